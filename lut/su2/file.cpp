#include <fmt/format.h>

#include <helmflash/io/numbers.hpp>
#include <helmflash/lut/su2/file.hpp>

namespace helmflash::lut {

void write_su2(io::OutputFile& file, const Su2File& mesh, const TableContext& context) {
  const Fields& fields = mesh.fields;
  file.write(fmt::format(
      "Dragon library\n{}\n\n<Header>\n[Version]\n1.0.1\n[Number of points]\n{}\n[Number of triangles]\n{}\n"
      "[Number of hull points]\n{}\n[Number of variables]\n{}\n[Variable names]\n",
      context.title, fields.values[0].size(), mesh.triangles.size(), mesh.hull.size(), fields.info.size()));
  for (std::size_t c = 0; c < fields.info.size(); ++c) file.write(fmt::format("{}:{}\n", c + 1, fields.info[c].name));
  file.write("</Header>\n\n<Data>\n");
  io::write_items(file, fields.values[0].size(), context.run_tasks, [&](std::string& text, std::size_t i) {
    for (const std::vector<double>& values : fields.values) {
      io::append_number(text, values[i]);
      text += ' ';
    }
    text.back() = '\n';
  });
  // Points are numbered from 1.
  file.write("</Data>\n\n<Connectivity>\n");
  io::write_items(file, mesh.triangles.size(), context.run_tasks, [&](std::string& text, std::size_t i) {
    const auto& [a, b, c] = mesh.triangles[i];
    text += fmt::format("{} {} {}\n", a + 1, b + 1, c + 1);
  });
  file.write("</Connectivity>\n\n<Hull>\n");
  io::write_items(file, mesh.hull.size(), context.run_tasks,
                  [&](std::string& text, std::size_t i) { text += fmt::format("{}\n", mesh.hull[i] + 1); });
  file.write("</Hull>\n");
}

}  // namespace helmflash::lut
