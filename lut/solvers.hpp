// What each single-phase solver wants of a (p, T) table.
#pragma once

#include <helmflash/lut/continuation.hpp>
#include <helmflash/lut/request.hpp>

namespace helmflash::lut {

struct Solver {
  Source source;
  Scheme scheme = Scheme::bilinear;
  std::function<void(io::OutputFile&, const io::Grid&, const io::TableContext&)> write;
  std::function<std::string(const std::string& path)> set_up;
};

/// For "openfoam", "rgp", "starccm" and "moose".
Solver solver_for(const Request& request);
Solver rgp_solver(const Request& request);

/// A source whose fields are changed, node by node, by change(fields, T).
Source transformed(Source source, const std::function<io::Fields(const io::Fields&, const Vector& T)>& change);

/// f of the entries of two columns.
Vector combined(const Vector& a, const Vector& b, const std::function<double(double, double)>& f);

}  // namespace helmflash::lut
