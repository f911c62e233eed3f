// What each single-phase solver wants of a (p, T) table.
#pragma once

#include <helmflash/lut/continuation.hpp>
#include <helmflash/lut/errors/grid_error.hpp>
#include <helmflash/lut/request.hpp>

namespace helmflash::lut {

using GridWriter = std::function<void(io::OutputFile&, const Grid&, const TableContext&)>;

struct Solver {
  Source source;
  Reading reading;
  GridWriter write;
  std::function<std::string(const std::string& path)> set_up;
  /// Runs the solver's own iterations on the finished table, and adds to its errors and warnings. May be empty.
  std::function<void(Table&)> replay = nullptr;
};

/// For "openfoam", "rgp", "starccm" and "moose".
Solver solver_for(const Request& request);

// Each is in its own folder.
Solver openfoam_solver(const Request& request);
Solver rgp_solver(const Request& request);
Solver starccm_solver(const Request& request);
Solver moose_solver(const Request& request);
Solver vtk_viewer(const Request& request);

/// Adds viscosity and conductivity where the fluid has them.
std::vector<Property> with_transport(const Fluid& fluid, std::vector<Property> properties);

/// A source whose fields are changed, node by node, by change(fields, T).
Source transformed(Source source, const std::function<Fields(Fields, const Vector& T)>& change);

/// f of the entries of two columns.
template <class Function>
Vector combined(const Vector& a, const Vector& b, const Function& f) {
  Vector out(a.size());
  std::ranges::transform(a, b, out.begin(), f);
  return out;
}

}  // namespace helmflash::lut
