#include <helmflash/io/numbers.hpp>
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
    io::write_items(file, grid.nodes[0].size() * width, context.run_tasks, [&](std::string& text, std::size_t i) {
      text.append(labels[0][i / width]).append(labels[1][i % width]);
      for (const std::vector<double>& values : grid.fields.values) io::append_number(text += ',', values[i]);
      text += '\n';
    });
  };
}

}  // namespace helmflash::lut
