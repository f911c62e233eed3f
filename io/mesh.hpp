// VTK's files, by way of VTK's own Python package. Their arrays come and go as .npy files in a temporary folder.
#pragma once

#include <helmflash/io/columns.hpp>
#include <helmflash/io/headings/inputs.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <memory>

namespace helmflash::io {

/// By the ending of its name.
bool is_mesh(const std::string& path);

class Mesh {
 public:
  /// `target` is the mesh that will be written, or "" if the arrays are only to be read.
  Mesh(std::string path, std::string target);

  /// `data` is "point" or "cell". Null if there is no such data.
  std::unique_ptr<Reader> reader(const std::string& data, const ReadOptions& options) const;
  /// The .npy file in which `write` looks for that data's results.
  std::string results(const std::string& data) const;
  /// Writes the mesh with all its own arrays and the results, whole or not at all.
  void write() const;

 private:
  void run(const std::vector<std::string>& arguments) const;

  std::string path_, target_;
  ScratchFolder folder_;
};

}  // namespace helmflash::io
