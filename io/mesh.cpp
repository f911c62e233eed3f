#include <fmt/format.h>

#include <fstream>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/mesh.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/system/python_script.hpp>

namespace helmflash::io {
namespace {

constexpr const char* mesh_script =
#include <helmflash/mesh_script.inc>
    ;

std::string arrays_file(const std::string& data) { return data + ".npy"; }
std::string results_file(const std::string& data) { return data + "-results.npy"; }

}  // namespace

bool is_mesh(const std::string& path) {
  return is_one_of(ending_of(path), ".vtk .vtu .vtp .vts .vtr .vti .pvtu .pvtp .pvts .pvtr .pvti .vtm .pvd");
}

Mesh::Mesh(std::string path, std::string target)
    : path_(std::move(path)),
      target_(std::move(target)),
      folder_({arrays_file("point"), arrays_file("cell"), results_file("point"), results_file("cell")}) {
  run({"take", path_, folder_.path(), target_});
}

void Mesh::run(const std::vector<std::string>& arguments) const {
  run_script({mesh_script, "a mesh", "VTK", "vtk numpy"}, arguments, path_);
}

std::unique_ptr<Reader> Mesh::reader(const std::string& data, const ReadOptions& options) const {
  auto arrays = std::make_unique<std::ifstream>(folder_.path() + "/" + arrays_file(data), std::ios::binary);
  if (!*arrays) return nullptr;
  return npy_reader(std::move(arrays), fmt::format("{}, {} data", path_, data), options, Author::solver);
}

std::string Mesh::results(const std::string& data) const { return folder_.path() + "/" + results_file(data); }

void Mesh::write() const {
  PendingFile pending(target_);
  run({"put", path_, folder_.path(), target_, pending.path(),
       fmt::to_string(fmt::join(names_of<Status>(status_count), " ")),
       fmt::to_string(fmt::join(names_of<Phase>(phase_count), " "))});
  pending.commit();
}

}  // namespace helmflash::io
