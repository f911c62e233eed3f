#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/lut/vtk/file.hpp>

namespace helmflash::lut {
namespace {

constexpr std::string_view vtk_ending = "\n</AppendedData>\n</VTKFile>\n";

struct VtkAxis {
  std::string name;
  std::vector<double> nodes;
};

/// Up to the appended arrays, each of which follows its length: the fields, then the axes, from the fastest.
std::string vtk_opening(const std::string& title, const std::vector<io::ColumnInfo>& fields,
                        const std::array<VtkAxis, 3>& axes) {
  std::string text = fmt::format(
      "<?xml version=\"1.0\"?>\n<!-- {0} -->\n<VTKFile type=\"RectilinearGrid\" version=\"1.0\" "
      "byte_order=\"{1}Endian\" header_type=\"UInt64\">\n"
      "<RectilinearGrid WholeExtent=\"0 {2} 0 {3} 0 {4}\">\n<Piece Extent=\"0 {2} 0 {3} 0 {4}\">\n<PointData>\n",
      replaced(title, {{"--", "-_"}}), std::endian::native == std::endian::little ? "Little" : "Big",
      axes[0].nodes.size() - 1, axes[1].nodes.size() - 1, axes[2].nodes.size() - 1);
  std::uint64_t offset = 0;
  const auto declare = [&](const std::string& name, std::uint64_t count) {
    text += fmt::format("<DataArray type=\"Float64\" Name=\"{}\" format=\"appended\" offset=\"{}\"/>\n", name, offset);
    offset += 8 * (count + 1);
  };
  for (const io::ColumnInfo& field : fields)
    declare(field.name, axes[0].nodes.size() * axes[1].nodes.size() * axes[2].nodes.size());
  text += "</PointData>\n<Coordinates>\n";
  for (const VtkAxis& axis : axes) declare(axis.name, axis.nodes.size());
  return text + "</Coordinates>\n</Piece>\n</RectilinearGrid>\n<AppendedData encoding=\"raw\">\n_";
}

template <class Number>
std::string_view bytes_of(const Number* first, std::size_t count) {
  return {reinterpret_cast<const char*>(first), count * sizeof(Number)};
}

/// Each chunk goes to its place in every array.
class VtkWriter final : public io::Writer {
 public:
  VtkWriter(const std::string& target, io::Schema schema, const std::string& title)
      : target_(target),
        pending_(target),
        file_(pending_.path(), std::ios::binary),
        rows_(schema.row_count.value_or(0)) {
    std::array<VtkAxis, 3> axes;
    for (std::size_t k = 0; k < 3; ++k) axes[2 - k] = {name_of(schema.axes.at(k).variable), schema.axes[k].nodes()};
    schema.columns.push_back({"status", "1", false, ""});
    const std::string opening = vtk_opening(title, schema.columns, axes);
    put(0, opening);
    start_ = opening.size();
    std::uint64_t at = start_;
    const auto begin_array = [&](std::uint64_t count) {
      const std::uint64_t bytes = 8 * count;
      put(at, bytes_of(&bytes, 1));
      return std::exchange(at, at + 8 + bytes) + 8;
    };
    for (std::size_t c = 0; c < schema.columns.size(); ++c) begin_array(rows_);
    for (const VtkAxis& axis : axes)
      put(begin_array(axis.nodes.size()), bytes_of(axis.nodes.data(), axis.nodes.size()));
    put(at, vtk_ending);
  }

  void write(const io::OutputChunk& chunk) override {
    std::vector<double> values(chunk.status.size());
    for (std::size_t c = 0; c <= chunk.columns.size(); ++c) {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = c < chunk.columns.size() ? chunk.columns[c][i] : double(chunk.status[i]);
      put(start_ + 8 * (c * (rows_ + 1) + 1 + chunk.first_row), bytes_of(values.data(), values.size()));
    }
  }

  void finish() override {
    file_.close();
    check();
    pending_.commit();
  }

 private:
  void check() const {
    if (file_.fail()) throw IoError(fmt::format("{}: cannot write: {}", target_, std::strerror(errno)));
  }

  void put(std::uint64_t at, std::string_view bytes) {
    file_.seekp(std::streamoff(at)).write(bytes.data(), std::ssize(bytes));
    check();
  }

  std::string target_;
  io::PendingFile pending_;
  std::ofstream file_;
  std::uint64_t rows_, start_ = 0;
};

}  // namespace

void write_vtk(io::OutputFile& file, const Grid& grid, const TableContext& context) {
  const std::array<VtkAxis, 3> axes{
      {{name_of(grid.variables[1]), grid.nodes[1]}, {name_of(grid.variables[0]), grid.nodes[0]}, {"z", {0}}}};
  file.write(vtk_opening(context.title, grid.fields.info, axes));
  const auto append = [&](const std::vector<double>& values) {
    const std::uint64_t bytes = 8 * values.size();
    file.write(bytes_of(&bytes, 1));
    file.write(bytes_of(values.data(), values.size()));
  };
  std::ranges::for_each(grid.fields.values, append);
  std::ranges::for_each(axes, append, &VtkAxis::nodes);
  file.write(vtk_ending);
}

std::unique_ptr<io::Writer> vtk_writer(const std::string& target, io::Schema schema, const std::string& title) {
  return std::make_unique<VtkWriter>(target, std::move(schema), title);
}

}  // namespace helmflash::lut
