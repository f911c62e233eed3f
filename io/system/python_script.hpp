// Runs one of the command's Python scripts, for a format whose library is Python's.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace helmflash::io {

struct PythonScript {
  std::string_view text;
  std::string_view reads;     ///< "a mesh"
  std::string_view library;   ///< "VTK"
  std::string_view packages;  ///< What pip installs.
};

/// Returns what it prints, from the first interpreter that has its library. It exits with 2 to refuse the file at
/// `path`, and with 4 if the library is missing.
std::string run_script(const PythonScript& script, const std::vector<std::string>& arguments, const std::string& path);

}  // namespace helmflash::io
