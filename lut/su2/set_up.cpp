#include <fmt/format.h>

#include <helmflash/lut/su2/set_up.hpp>

namespace helmflash::lut {

using P = Property;

std::string su2_table_lines(const std::string& path, const std::string& zeros, double relaxation) {
  const bool is_one_word = path.find_first_of(" \t(){}:,;%=\\") == std::string::npos;
  return fmt::format(
      "% In the table, {}\n"
      "% It holds only within its axes. Keep dimensional SI values, and use Riemann or Giles boundaries.\n"
      "FLUID_MODEL= DATADRIVEN_FLUID\nINTERPOLATION_METHOD= LUT\n{}"
      "FILENAMES_INTERPOLATOR= ({})\nDATADRIVEN_NEWTON_RELAXATION= {}\n",
      zeros,
      is_one_word ? "" : "% WARNING: SU2 cannot read this path; move the table to one with no blank or punctuation.\n",
      path, relaxation);
}

std::string su2_transport_lines(const Request& request, const OperatingPoint& point,
                                const std::vector<Su2Trial>& trials) {
  Vector T{point.T}, p{point.p};
  for (const Su2Trial& trial : trials) T.push_back(trial.T), p.push_back(trial.p);
  const auto lines = [&](P which, std::string_view model, std::string_view constant) {
    if (!provides(request.fluid.definition(), which))
      return fmt::format("% This fluid has no {0} model. Set {0}_MODEL yourself: SU2's default is for air.\n", model);
    Vector values = request.fluid.eval(Inputs::T_p, T, p, {which}, request.options).columns[0];
    const double own = values[0];
    if (std::isnan(own))
      throw InputError(fmt::format("{} has no value at the operating point; move --operating-point", name_of(which)));
    std::erase_if(values, [](double value) { return std::isnan(value); });
    const auto [least, most] = std::ranges::minmax(values);
    return fmt::format(
        "% Across the table it is {0:.2g} to {1:.2g} times this.\n{2}_MODEL= CONSTANT_{2}\n{3}= {4:.6g}\n", least / own,
        most / own, model, constant, own);
  };
  return fmt::format("% Viscosity and conductivity at the operating point, T = {:.6g} K and p = {:.6g} Pa.\n", point.T,
                     point.p) +
         lines(P::mu, "VISCOSITY", "MU_CONSTANT") + lines(P::lambda, "CONDUCTIVITY", "THERMAL_CONDUCTIVITY_CONSTANT");
}

}  // namespace helmflash::lut
