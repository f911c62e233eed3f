// Delimited text, streamed.
#pragma once

#include <helmflash/io/file_reader.hpp>
#include <helmflash/io/text/records.hpp>

namespace helmflash::io {

/// `opening` is the preview of `lines`.
std::unique_ptr<FileReader> csv_reader(std::unique_ptr<LineReader> lines, const std::vector<std::string>& opening,
                                       const ReadOptions& options);

}  // namespace helmflash::io
