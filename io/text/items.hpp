// Long texts, formatted on several threads.
#pragma once

#include <helmflash/io/columns.hpp>
#include <helmflash/io/system/output_file.hpp>

namespace helmflash::io {

/// The shortest digits of a finite x, as 3.5E2: a third quicker than `append_number`, for text that only programs read.
/// Returns the end, which is at most `longest_number` further on.
char* put_number(char* out, double x);
inline constexpr std::size_t longest_number = 24;

/// The text of `append_number`, sooner: the same digits, with the point moved.
void append_cell(std::string& out, double x);

/// piece(text, begin, end) replaces `text` with that of some items. The pieces are made on several threads, and written
/// in order.
void write_pieces(OutputFile& file, std::size_t count, const TaskRunner& run_tasks,
                  const std::function<void(std::string&, std::size_t, std::size_t)>& piece);

/// item(text, i) appends item i.
template <class Item>
void write_items(OutputFile& file, std::size_t count, const TaskRunner& run_tasks, const Item& item) {
  write_pieces(file, count, run_tasks, [&](std::string& text, std::size_t begin, std::size_t end) {
    text.clear();
    for (std::size_t i = begin; i < end; ++i) item(text, i);
  });
}

/// Faster, for items of at most `longest` characters: item(out, i) puts item i at `out`, and returns its end.
template <class Item>
void write_short_items(OutputFile& file, std::size_t count, std::size_t longest, const TaskRunner& run_tasks,
                       const Item& item) {
  write_pieces(file, count, run_tasks, [&](std::string& text, std::size_t begin, std::size_t end) {
    text.resize((end - begin) * longest);
    char* out = text.data();
    for (std::size_t i = begin; i < end; ++i) out = item(out, i);
    text.resize(std::size_t(out - text.data()));
  });
}

}  // namespace helmflash::io
