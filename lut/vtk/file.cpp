#include <fmt/format.h>

#include <bit>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/lut/vtk/file.hpp>

namespace helmflash::lut {

void write_vtk(io::OutputFile& file, const Grid& grid, const TableContext& context) {
  std::vector<const std::vector<double>*> arrays;
  std::uint64_t offset = 0;
  const auto declare = [&](const std::string& name, const std::vector<double>& values) {
    file.write(
        fmt::format("<DataArray type=\"Float64\" Name=\"{}\" format=\"appended\" offset=\"{}\"/>\n", name, offset));
    arrays.push_back(&values);
    offset += 8 * (values.size() + 1);
  };
  file.write(fmt::format(
      "<?xml version=\"1.0\"?>\n<!-- {0} -->\n<VTKFile type=\"RectilinearGrid\" version=\"1.0\" "
      "byte_order=\"{1}Endian\" header_type=\"UInt64\">\n"
      "<RectilinearGrid WholeExtent=\"0 {2} 0 {3} 0 0\">\n<Piece Extent=\"0 {2} 0 {3} 0 0\">\n<PointData>\n",
      replaced(context.title, {{"--", "-_"}}), std::endian::native == std::endian::little ? "Little" : "Big",
      grid.nodes[1].size() - 1, grid.nodes[0].size() - 1));
  for (std::size_t c = 0; c < grid.fields.info.size(); ++c) declare(grid.fields.info[c].name, grid.fields.values[c]);
  file.write("</PointData>\n<Coordinates>\n");
  const std::vector<double> flat{0};
  declare(name_of(grid.variables[1]), grid.nodes[1]);
  declare(name_of(grid.variables[0]), grid.nodes[0]);
  declare("z", flat);
  file.write("</Coordinates>\n</Piece>\n</RectilinearGrid>\n<AppendedData encoding=\"raw\">\n_");
  for (const std::vector<double>* values : arrays) {
    const std::uint64_t bytes = 8 * values->size();
    file.write({reinterpret_cast<const char*>(&bytes), sizeof bytes});
    file.write({reinterpret_cast<const char*>(values->data()), bytes});
  }
  file.write("\n</AppendedData>\n</VTKFile>\n");
}

}  // namespace helmflash::lut
