// Tecplot's ASCII data files.
#pragma once

#include <helmflash/io/file_reader.hpp>
#include <helmflash/io/text/records.hpp>

namespace helmflash::io {

/// From a file's opening lines.
bool is_tecplot(const std::vector<std::string>& lines);

/// Reads all of `lines` at once, into a temporary file: a BLOCK zone's first state needs its last variable.
std::unique_ptr<FileReader> tecplot_reader(LineReader& lines, const ReadOptions& options);

}  // namespace helmflash::io
