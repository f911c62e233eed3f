#include <dragonbox/dragonbox_to_chars.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <helmflash/io/text/items.hpp>
#include <helmflash/io/units/numbers.hpp>

namespace helmflash::io {

char* put_number(char* out, double x) { return jkj::dragonbox::to_chars_n(x, out); }

void append_cell(std::string& out, double x) {
  if (!(std::abs(x) >= 1 && std::abs(x) < 1e10)) return append_number(out, x);
  // In that range the text is D.DDDEn or DEn, with one digit for n.
  char text[longest_number + 16];
  char* end = put_number(text, x) - 2;
  char* const point = text + (x < 0 ? 2 : 1);
  const int shift = end[1] - '0';
  const auto decimals = int(std::max<std::ptrdiff_t>(end - point - 1, 0));
  for (int k = 0; k < shift; ++k) point[k] = k < decimals ? point[k + 1] : '0';
  point[shift] = '.';
  out.append(text, std::size_t((shift < decimals ? end : point + shift) - text));
}

void write_pieces(OutputFile& file, std::size_t count, const TaskRunner& run_tasks,
                  const std::function<void(std::string&, std::size_t, std::size_t)>& piece) {
  constexpr std::size_t items_per_task = 2048, tasks_per_round = 32;
  std::vector<std::string> fresh(tasks_per_round), ready(tasks_per_round);
  std::size_t ready_count = 0;
  const auto write_ready = [&] {
    for (std::size_t task = 0; task < ready_count; ++task) file.write(ready[task]);
  };
  for (std::size_t first = 0; first < count; first += tasks_per_round * items_per_task) {
    const std::size_t tasks = std::min(tasks_per_round, (count - first + items_per_task - 1) / items_per_task);
    // One more task writes the round before, while the others format this one.
    const std::size_t writers = ready_count > 0 ? 1 : 0;
    std::exception_ptr error;
    run_tasks(writers + tasks, [&](std::size_t task) {
      if (task < writers) {
        try {
          write_ready();
        } catch (...) {
          error = std::current_exception();
        }
        return;
      }
      // Taken out of the list, so that two threads do not write to one cache line.
      std::string text = std::move(fresh[task - writers]);
      const std::size_t begin = first + (task - writers) * items_per_task;
      piece(text, begin, std::min(count, begin + items_per_task));
      fresh[task - writers] = std::move(text);
    });
    if (error) std::rethrow_exception(error);
    std::swap(fresh, ready);
    ready_count = tasks;
  }
  write_ready();
}

}  // namespace helmflash::io
