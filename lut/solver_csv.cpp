#include <algorithm>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/lut/solver_csv.hpp>

namespace helmflash::lut {

GridWriter csv_with(const std::array<std::string, 2>& axis_names, const std::vector<std::string>& names,
                    bool takes_comments) {
  return [=](io::OutputFile& file, const Grid& grid, const TableContext& context) {
    std::string header = (takes_comments ? "# " + context.title + "\n" : "") + axis_names[0] + "," + axis_names[1];
    for (std::size_t c = 0; c < grid.fields.info.size(); ++c) header += "," + names[c];
    file.write(header + "\n");
    const std::size_t width = grid.nodes[1].size();
    std::array<std::vector<std::string>, 2> labels;
    for (std::size_t k = 0; k < 2; ++k) {
      for (const double node : grid.nodes[k]) io::append_number(labels[k].emplace_back(k == 0 ? "" : ","), node);
    }
    const std::size_t longest = (grid.fields.values.size() + 2) * (io::longest_number + 1);
    io::write_short_items(
        file, grid.nodes[0].size() * width, longest, context.run_tasks, [&](char* out, std::size_t i) {
          out = std::ranges::copy(labels[1][i % width], std::ranges::copy(labels[0][i / width], out).out).out;
          for (const std::vector<double>& values : grid.fields.values) {
            *out++ = ',';
            out = io::put_number(out, values[i]);
          }
          *out++ = '\n';
          return out;
        });
  };
}

}  // namespace helmflash::lut
