// The CSV tables of STAR-CCM+ and MOOSE.
#include <helmflash/io/numbers.hpp>
#include <helmflash/io/solver_formats.hpp>

namespace helmflash::io {

void write_solver_csv(OutputFile& file, const Grid& grid, const std::array<std::string, 2>& axis_names,
                      const TableContext& context) {
  std::string header = (context.title.empty() ? "" : "# " + context.title + "\n") + axis_names[0] + "," + axis_names[1];
  for (const ColumnInfo& column : grid.fields.info) header += "," + column.name;
  file.write(header + "\n");
  const std::size_t width = grid.nodes[1].size();
  write_items(file, grid.nodes[0].size() * width, context.run_tasks, [&](std::string& text, std::size_t i) {
    append_number(text, grid.nodes[0][i / width]);
    append_number(text += ',', grid.nodes[1][i % width]);
    for (const std::vector<double>& values : grid.fields.values) append_number(text += ',', values[i]);
    text += '\n';
  });
}

}  // namespace helmflash::io
