#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/mesh.hpp>
#include <helmflash/io/output_file.hpp>
#include <helmflash/io/program.hpp>
#include <helmflash/io/readers.hpp>

namespace helmflash::io {
namespace {

constexpr const char* mesh_script =
#include <helmflash/mesh_script.inc>
    ;

// Or the user's own vtk.py or os.py would be imported.
constexpr const char* without_working_folder = "import sys; sys.path = [path for path in sys.path if path]\n";

// The script's exit codes.
constexpr int script_refuses = 2, script_lacks_vtk = 4;

/// The user's choice; else the one beside this program, as in a virtual environment, the build's own, and the path's.
std::vector<std::string> pythons() {
  if (const char* chosen = std::getenv("HELMFLASH_PYTHON")) return {chosen};
  std::error_code ignored;
  const std::filesystem::path here = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  return {here / "python3", here / "../venv/bin/python3", "python3"};
}

std::string arrays_file(const std::string& data) { return data + ".npy"; }
std::string results_file(const std::string& data) { return data + "-results.npy"; }

template <class Enum>
std::string words_for(int count) {
  std::string words;
  for (int code = 0; code < count; ++code) words += fmt::format("{} ", name_of(Enum(code)));
  return words;
}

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
  for (const std::string& python : pythons()) {
    std::vector<std::string> command{python, "-"};
    command.insert(command.end(), arguments.begin(), arguments.end());
    const std::optional<Finished> finished = run_program(command, without_working_folder + std::string(mesh_script));
    if (!finished || finished->code == script_lacks_vtk) continue;
    if (finished->code == 0) return;
    if (finished->code == script_refuses) throw InputError(finished->output);
    throw IoError(finished->output.empty() ? path_ + ": VTK failed on it" : finished->output);
  }
  throw IoError(path_ +
                ": a mesh needs Python with VTK: pip install vtk numpy. HELMFLASH_PYTHON names the interpreter");
}

std::unique_ptr<Reader> Mesh::reader(const std::string& data, const ReadOptions& options) const {
  auto arrays = std::make_unique<std::ifstream>(folder_.path() + "/" + arrays_file(data), std::ios::binary);
  if (!*arrays) return nullptr;
  return npy_reader(std::move(arrays), fmt::format("{}, {} data", path_, data), options, Author::solver);
}

std::string Mesh::results(const std::string& data) const { return folder_.path() + "/" + results_file(data); }

void Mesh::write() const {
  PendingFile pending(target_);
  run({"put", path_, folder_.path(), target_, pending.path(), words_for<Status>(status_count),
       words_for<Phase>(phase_count)});
  pending.commit();
}

}  // namespace helmflash::io
