// A look-up table with a known error.
#pragma once

#include <helmflash/lut/errors/errors.hpp>

namespace helmflash::lut {

struct Request {
  Fluid fluid;
  Options options;
  std::string format;
  std::array<io::Axis, 2> axes;      ///< A count of 0 is for `tolerance` to choose.
  std::vector<Property> properties;  ///< For the formats that do not fix their columns.
  Property energy = Property::h;     ///< For OpenFOAM: h or u.
  double tolerance = 0;              ///< 0 for none.
  double max_nodes = 4e6;
  std::string operating_point;  ///< As the user wrote it; empty for the middle of the table.
  bool maps_errors = false;     ///< Whether each cell's own worst error is wanted.
};

/// Chooses the open counts of `axes`, so that errors_of(axes) meets the tolerance. The last call of
/// `errors_of` is for the result. Throws an InputError if that takes more nodes than the limit.
std::array<io::Axis, 2> choose_counts(const Request& request, std::array<io::Axis, 2> axes,
                                      const std::function<Errors(const std::array<io::Axis, 2>&)>& errors_of);

/// A table in memory, ready to be written.
struct Table {
  std::string summary;  ///< Its size and where its values come from.
  Errors errors;
  std::vector<std::string> warnings;  ///< What the solver would get wrong, and what to change.
  std::function<void(io::OutputFile&, const TableContext&)> write;
  std::function<std::string(const std::string& path)> set_up;  ///< The lines to paste into the solver.
  std::shared_ptr<const SampledGrid> grid;                     ///< Null for SU2's mesh.
  std::array<io::Axis, 2> axes;
};

bool is_solver_format(std::string_view format);
/// A solver's table, whose columns the solver dictates; VTK's are the user's choice.
bool has_fixed_columns(std::string_view format);

/// For any format but "su2". csv, npy and hdf5 get no `write`: they are streamed.
Table make_grid_table(const Request& request);
Table make_su2_table(const Request& request);

/// "SU2 would fail on 3 % of ...", if one of the replays fails often; else empty.
std::string failure_of(std::string_view solver, const Errors& errors);

void require_rising(const io::Axis& axis);

/// Throws an InputError if a table of a blend in one phase would reach into its dome.
void refuse_dome_of_blend(const Request& request, const io::Axis& p, const io::Axis& T);

/// Throws an InputError that names the state and the way out.
[[noreturn]] void refuse_node(const Request& request, const std::string& place, Status status);

}  // namespace helmflash::lut
