#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/fit/data.hpp>

namespace helmflash::fit {
namespace {

constexpr std::array<std::string_view, 16> names{"rho", "p",     "cv",         "cp",      "w",     "h",
                                                 "B",   "p_sat", "rho_liquid", "rho_gas", "c_sat", "h_vap",
                                                 "cp0", "mu",    "lambda",     "p_melt"};

}  // namespace

std::string_view name_of(Quantity quantity) { return names.at(std::size_t(quantity)); }

void complete(Datum& datum, std::string_view quantity) {
  using Q = Quantity;
  const auto* found =
      std::ranges::find_if(names, [&](std::string_view name) { return lower_case(name) == lower_case(quantity); });
  if (found == names.end())
    throw InputError(fmt::format("unknown property '{}'; known: {}", quantity, fmt::join(names, ", ")));
  const Quantity q = datum.quantity = Quantity(found - names.begin());
  if (std::isnan(datum.weight)) datum.weight = q == Q::cv || q == Q::cp || q == Q::c_sat ? 0.5 : 1;

  const auto usable = [](double x) { return std::isfinite(x) && x > 0; };
  if (!usable(datum.T)) throw InputError("T must be positive");
  if (!std::isfinite(datum.weight) || datum.weight < 0) throw InputError("the weight must not be negative");
  if (!usable(q == Q::B || q == Q::h ? std::abs(datum.value) : datum.value))
    throw InputError("the value must be positive; B and h may be negative, but not zero");
  const bool is_transport = q == Q::mu || q == Q::lambda;
  if (q > Q::h && !is_transport) return;
  const bool has_rho = usable(datum.rho) || (is_transport && datum.rho == 0);
  if (q == Q::rho ? !usable(datum.p) : q == Q::p ? !has_rho : !usable(datum.p) && !has_rho) {
    throw InputError(fmt::format("{} needs a positive {}", quantity,
                                 q == Q::rho ? "p"
                                 : q == Q::p ? "rho"
                                             : "p or rho"));
  }
}

}  // namespace helmflash::fit
