#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/fit/fit.hpp>

namespace helmflash::fit {

Outcome fit_fluid(const Spec& spec, const std::vector<Datum>& data) {
  if (data.empty()) throw InputError("there are no data to fit");
  if (spec.start.has_rare_terms())
    throw InputError(spec.start.name + ": the fit takes a starting fluid with power and Gaussian terms only");
  Outcome outcome{spec.start, Vector(data.size(), NAN)};
  fit_ideal_gas(spec, data, outcome);
  fit_residual_part(spec, data, outcome);
  fit_transport(spec, data, outcome);
  fit_melting_line(data, outcome);
  return outcome;
}

std::string deviation_table(const std::vector<Datum>& data, const Vector& deviations) {
  std::string table = "set,kind,property,points,mean_abs_percent,bias_percent,rms_percent,max_abs_percent\n";
  const auto quoted = [](const std::string& text) { return '"' + replaced(text, {{"\"", "\"\""}}) + '"'; };
  std::vector<bool> reported(data.size());
  for (std::size_t first = 0; first < data.size(); ++first) {
    if (reported[first]) continue;
    double count = 0, absolute = 0, sum = 0, squares = 0, worst = 0;
    for (std::size_t i = first; i < data.size(); ++i) {
      if (data[i].quantity != data[first].quantity || data[i].set != data[first].set) continue;
      reported[i] = true;
      const double percent = 100 * deviations[i];
      count += 1;
      absolute += std::abs(percent);
      sum += percent;
      squares += percent * percent;
      worst = std::max(worst, std::abs(percent));
    }
    table += fmt::format("{},{},{},{},{:.3f},{:.3f},{:.3f},{:.3f}\n", quoted(data[first].set), quoted(data[first].kind),
                         name_of(data[first].quantity), count, absolute / count, sum / count,
                         std::sqrt(squares / count), worst);
  }
  return table;
}

}  // namespace helmflash::fit
