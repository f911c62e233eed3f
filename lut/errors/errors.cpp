#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/lut/errors/errors.hpp>

namespace helmflash::lut {

const FieldError& Errors::worst_field() const {
  return *std::ranges::max_element(
      fields, {}, [](const FieldError& field) { return field.order == FieldError::Order::second ? field.worst : -1; });
}

void Errors::add(const Errors& part) {
  cells += part.cells;
  cells_left_out += part.cells_left_out;
  psi_along_T = std::max(psi_along_T, part.psi_along_T);
  for (std::size_t k = 0; k < 2; ++k) along[k] = std::max(along[k], part.along[k]);
  for (std::size_t c = 0; c < part.fields.size(); ++c) {
    fields[c].squares += part.fields[c].squares;
    fields[c].points += part.fields[c].points;
    fields[c].record(part.fields[c].worst, part.fields[c].worst_at, false, part.fields[c].worst_cell);
  }
}

std::string Errors::report() const {
  std::string text = fmt::format("{:<24}{:>10}{:>10}  worst at\n", "interpolation error", "worst", "rms");
  for (const FieldError& field : fields) {
    if (field.points == 0) continue;
    text += fmt::format("  {:<22}{:>10.2e}{:>10.2e}  {} = {:.6g}, {} = {:.6g}\n", field.name, field.worst,
                        std::sqrt(field.squares / double(field.points)), name_of(variables[0]), field.worst_at[0],
                        name_of(variables[1]), field.worst_at[1]);
  }
  if (sampled) text += fmt::format("  from a sample of {} cells; the true worst may be larger\n", cells);
  if (cells_left_out > 0) text += fmt::format("  {} of {} cells {}\n", cells_left_out, cells, left_out_reason);
  if (!replays.empty()) text += fmt::format("{:<24}{:>10}{:>10}\n", "solver's inversions", "failed", "of");
  for (const Replay& replay : replays) {
    text += fmt::format("  {:<22}{:>10}{:>10}", replay.name, replay.failed, replay.tried);
    if (replay.failed > 0)
      text += fmt::format("  such as p = {:.6g}, T = {:.6g}", replay.first_failure[0], replay.first_failure[1]);
    text += '\n';
  }
  return text + remarks;
}

Vector error_floors(const Fields& fields) {
  Vector floors;
  for (std::size_t c = 0; c < fields.info.size(); ++c) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const double value : fields.values[c]) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
    const io::ColumnInfo& column = fields.info[c];
    const bool arbitrary_zero = column.unit == "J/kg" || column.name == "s" || column.name == "Q";
    // An infinite floor marks a column of codes, which nobody interpolates.
    floors.push_back(column.is_phase                                     ? HUGE_VAL
                     : high > low && (arbitrary_zero || low * high <= 0) ? (high - low) / 10
                                                                         : 0);
  }
  return floors;
}

}  // namespace helmflash::lut
