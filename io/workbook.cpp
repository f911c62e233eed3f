// Workbooks. openpyxl writes their sheets as delimited text, which is then read as any other.
#include <fmt/format.h>

#include <fstream>
#include <helmflash/core/error.hpp>
#include <helmflash/io/file_reader.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/system/python_script.hpp>
#include <nlohmann/json.hpp>

namespace helmflash::io {
namespace {

constexpr const char* workbook_script =
#include <helmflash/workbook_script.inc>
    ;

}  // namespace

std::unique_ptr<Reader> workbook_reader(const std::string& path, const ReadOptions& options) {
  // An open file can still be read once the folder is gone.
  const ScratchFolder folder({"0.csv", "1.csv", "2.csv"});
  const std::string mark = options.decimal == DecimalMark::comma ? "," : ".";
  const std::vector<std::string> sheets = nlohmann::json::parse(run_script(
      {workbook_script, "a workbook", "openpyxl", "openpyxl"}, {path, folder.path(), mark, options.sheet}, path));
  if (sheets.empty()) throw InputError(path + ": is empty");

  ReadOptions as_text = options;
  as_text.encoding = "UTF-8";
  std::unique_ptr<FileReader> reader;
  std::vector<std::string> usable, refusals;
  for (std::size_t k = 0; k < sheets.size(); ++k) {
    try {
      auto text = std::make_unique<std::ifstream>(fmt::format("{}/{}.csv", folder.path(), k), std::ios::binary);
      reader = text_reader(std::move(text), fmt::format("{}, sheet '{}'", path, sheets[k]), as_text);
      usable.push_back(fmt::format("--sheet '{}'", sheets[k]));
    } catch (const InputError& error) {
      if (refusals.size() < 4) refusals.emplace_back(error.what());
    }
  }
  if (usable.empty()) throw InputError(fmt::format("{}", fmt::join(refusals, ". ")));
  if (usable.size() > 1) {
    throw InputError(fmt::format("{}: {} sheets could each hold the inputs; choose with {}", path, usable.size(),
                                 fmt::join(std::span(usable).first(std::min<std::size_t>(usable.size(), 6)), " or ")));
  }
  if (sheets.size() > 1)
    reader->add_note(
        fmt::format("the only one of {} sheets whose inputs are clear; --sheet chooses another", sheets.size()));
  return reader;
}

}  // namespace helmflash::io
