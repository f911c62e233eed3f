// Any grid, for ParaView.
#include <fmt/format.h>

#include <helmflash/lut/solvers.hpp>
#include <helmflash/lut/vtk/file.hpp>

namespace helmflash::lut {

Solver vtk_viewer(const Request& request) {
  const auto set_up = [axes = request.axes](const std::string& path) {
    return fmt::format(
        "paraview {}\nx is {} and y is {}. To see a square, apply the Transform filter with Scale {:.3g} {:.3g} 1.\n",
        path, name_of(axes[1].variable), name_of(axes[0].variable), 1 / (axes[1].last - axes[1].first),
        1 / (axes[0].last - axes[0].first));
  };
  return {exact_source(request.fluid, {request.axes[0].variable, request.axes[1].variable}, request.properties,
                       request.options),
          {},
          write_vtk,
          set_up};
}

}  // namespace helmflash::lut
