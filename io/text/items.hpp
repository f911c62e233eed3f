// Long texts, formatted on several threads.
#pragma once

#include <helmflash/io/columns.hpp>
#include <helmflash/io/output_file.hpp>

namespace helmflash::io {

/// Writes item(text, 0) ... item(text, count - 1) in order, formatting them on several threads.
void write_items(OutputFile& file, std::size_t count, const TaskRunner& run_tasks,
                 const std::function<void(std::string&, std::size_t)>& item);

}  // namespace helmflash::io
