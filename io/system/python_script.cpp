#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <helmflash/core/error.hpp>
#include <helmflash/io/system/program.hpp>
#include <helmflash/io/system/python_script.hpp>

namespace helmflash::io {
namespace {

// Or the user's own vtk.py or os.py would be imported.
constexpr const char* without_working_folder = "import sys; sys.path = [path for path in sys.path if path]\n";

constexpr int script_refuses = 2, script_lacks_library = 4;

/// The user's choice; else the one beside this program, as in a virtual environment, the build's own, the path's, and
/// the system's.
std::vector<std::string> pythons() {
  if (const char* chosen = std::getenv("HELMFLASH_PYTHON")) return {chosen};
  std::error_code ignored;
  const std::filesystem::path here = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  return {here / "python3", here / "../venv/bin/python3", "python3", "/usr/bin/python3"};
}

}  // namespace

std::string run_script(const PythonScript& script, const std::vector<std::string>& arguments, const std::string& path) {
  for (const std::string& python : pythons()) {
    std::vector<std::string> command{python, "-"};
    command.insert(command.end(), arguments.begin(), arguments.end());
    const std::optional<Finished> finished = run_program(command, without_working_folder + std::string(script.text));
    if (!finished || finished->code == script_lacks_library) continue;
    if (finished->code == 0) return finished->output;
    if (finished->code == script_refuses) throw InputError(finished->output);
    throw IoError(finished->output.empty() ? fmt::format("{}: {} failed on it", path, script.library)
                                           : finished->output);
  }
  throw IoError(fmt::format("{}: {} needs Python with {}: pip install {}. HELMFLASH_PYTHON names the interpreter", path,
                            script.reads, script.library, script.packages));
}

}  // namespace helmflash::io
