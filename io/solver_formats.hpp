// Writers of the tables that CFD codes read. docs/solver-tables.md has each layout's source.
#pragma once

#include <array>
#include <helmflash/io/columns.hpp>
#include <helmflash/io/output_file.hpp>

namespace helmflash::io {

/// Named columns of equal length, in memory.
struct Fields {
  std::vector<ColumnInfo> info;
  std::vector<std::vector<double>> values;

  const std::vector<double>& operator[](std::string_view name) const;
  void add(ColumnInfo column, std::vector<double> numbers);
};

/// Fields at every pair of nodes; the first axis is slowest. The solver formats have p first, then T.
struct Grid {
  std::array<Property, 2> variables{};
  std::array<std::vector<double>, 2> nodes;
  Fields fields;
};

/// Every writer is given these.
struct TableContext {
  std::string title;  ///< One line that says what made the table, for formats that take comments.
  TaskRunner run_tasks;
};

/// Sub-dictionaries of `mixture`. The grid holds rho, h or u, cp, cv, mu and lambda on even axes.
void write_openfoam(OutputFile& file, const Grid& grid, double molar_mass, const TableContext& context);

/// One row for each node, under the headings that the fields carry.
void write_solver_csv(OutputFile& file, const Grid& grid, const std::array<std::string, 2>& axis_names,
                      const TableContext& context);

/// An XML rectilinear grid, for ParaView.
void write_vtk(OutputFile& file, const Grid& grid, const TableContext& context);

struct RgpMaterial {
  std::string name;  ///< Up to eight characters.
  std::string description;
  double gas_constant = 0, p_critical = 0, T_critical = 0, p_triple = 0, T_triple = 0;
  /// For each pressure of the grid: the temperature at which the solver clips, and the grid's fields there.
  std::vector<double> clip_T;
  Fields at_clip;
  std::vector<double> saturation_p, saturation_T;
  Fields liquid, gas;  ///< h, cp, rho, (drho/dp)_T, s, cv, w, mu and lambda on the saturation curve.
};

/// The grid holds h, w, v, cv, cp, (dp/dv)_T, s, mu and lambda, in that order.
void write_rgp(OutputFile& file, const Grid& grid, const RgpMaterial& material, const TableContext& context);

struct Mesh {
  Fields fields;
  std::vector<std::array<std::size_t, 3>> triangles;
  std::vector<std::size_t> hull;
};

void write_su2(OutputFile& file, const Mesh& mesh, const TableContext& context);

/// Writes item(text, 0) ... item(text, count - 1) in order, formatting them on several threads.
void write_items(OutputFile& file, std::size_t count, const TaskRunner& run_tasks,
                 const std::function<void(std::string&, std::size_t)>& item);

}  // namespace helmflash::io
