#include <fmt/compile.h>
#include <fmt/format.h>

#include <helmflash/io/units/numbers.hpp>
#include <helmflash/lut/su2/file.hpp>

namespace helmflash::lut {

void write_su2(io::OutputFile& file, const IsochoreMesh& mesh, const TableContext& context) {
  std::vector<std::size_t> hull;
  for (std::size_t k = 0; k < mesh.isochore_count(); ++k) {
    const std::size_t first = mesh.isochores[k], last = mesh.isochores[k + 1] - 1;
    const bool is_outermost = k == 0 || k + 1 == mesh.isochore_count();
    for (std::size_t node = first; node <= last; node += is_outermost ? 1 : last - first) hull.push_back(node + 1);
  }
  file.write(fmt::format(
      "Dragon library\n{}\n\n<Header>\n[Version]\n1.0.1\n[Number of points]\n{}\n[Number of triangles]\n{}\n"
      "[Number of hull points]\n{}\n[Number of variables]\n{}\n[Variable names]\n",
      context.title, mesh.nodes.size(), mesh.triangles.size(), hull.size(), su2_names.size()));
  for (std::size_t c = 0; c < su2_names.size(); ++c) file.write(fmt::format("{}:{}\n", c + 1, su2_names[c]));
  file.write("</Header>\n\n<Data>\n");
  constexpr std::size_t longest = su2_names.size() * (io::longest_number + 1);
  io::write_short_items(file, mesh.nodes.size(), longest, context.run_tasks, [&](char* out, std::size_t i) {
    for (const double value : mesh.nodes[i].values()) {
      out = io::put_number(out, value);
      *out++ = ' ';
    }
    out[-1] = '\n';
    return out;
  });
  // Points are numbered from 1.
  file.write("</Data>\n\n<Connectivity>\n");
  io::write_short_items(file, mesh.triangles.size(), 33, context.run_tasks, [&](char* out, std::size_t i) {
    const auto& [a, b, c] = mesh.triangles[i];
    return fmt::format_to(out, FMT_COMPILE("{} {} {}\n"), a + 1, b + 1, c + 1);
  });
  file.write(fmt::format("</Connectivity>\n\n<Hull>\n{}\n</Hull>\n", fmt::join(hull, "\n")));
}

}  // namespace helmflash::lut
