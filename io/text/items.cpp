#include <algorithm>
#include <helmflash/io/text/items.hpp>

namespace helmflash::io {

void write_items(OutputFile& file, std::size_t count, const TaskRunner& run_tasks,
                 const std::function<void(std::string&, std::size_t)>& item) {
  constexpr std::size_t items_per_task = 2048;
  std::vector<std::string> pieces(32);
  for (std::size_t first = 0; first < count; first += pieces.size() * items_per_task) {
    const std::size_t tasks = std::min(pieces.size(), (count - first + items_per_task - 1) / items_per_task);
    run_tasks(tasks, [&](std::size_t task) {
      // Taken out of the list, so that two threads do not write to one cache line.
      std::string text = std::move(pieces[task]);
      text.clear();
      const std::size_t begin = first + task * items_per_task;
      for (std::size_t i = begin; i < std::min(count, begin + items_per_task); ++i) item(text, i);
      pieces[task] = std::move(text);
    });
    for (std::size_t task = 0; task < tasks; ++task) file.write(pieces[task]);
  }
}

}  // namespace helmflash::io
