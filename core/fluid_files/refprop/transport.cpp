// The transport forms of a .FLD file that eq. (11) and (12) can express: VS1 with CI1, TC1 with TK3, and ST1.
#include <algorithm>
#include <cmath>
#include <helmflash/core/fluid_files/refprop/file.hpp>
#include <helmflash/core/reference/transport.hpp>
#include <stdexcept>

namespace helmflash::refprop {
namespace {

struct OtherForm : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Rows = std::vector<std::vector<double>>;

Rows read_rows(Block& block, double count, std::size_t width) {
  Rows rows(std::size_t(block.whole(count, max_series_terms)));
  for (std::vector<double>& row : rows) row = block.numbers(width), row.resize(width);
  return rows;
}

/// Rows of n, the power of T / T_ref and, if they have one, the power of delta times `ratio`.
Series series_of(const Rows& rows, double scale, double T_ref, double ratio = 1) {
  Series series{scale, T_ref, {}};
  for (const std::vector<double>& row : rows) {
    const double d = row.size() > 2 ? row[2] : 0;
    series.terms.push_back({row[0] * std::pow(ratio, d), row[1], d, 0});
  }
  return series;
}

constexpr double micro = 1e-6;

void read_dilute_gas(const File& file, Block& block, const FluidDefinition& fluid, Viscosity& out) {
  if (block.number() != 1) throw OtherForm("VS1 with further dilute terms");
  const std::string pointer = block.word();
  std::optional<Block> collision = file.auxiliary(pointer);
  if (pointer != "CI1" || !collision) throw OtherForm("VS1 with " + pointer.substr(0, 20));
  const double sigma = block.number();
  const double epsilon = block.number();
  const std::vector<double> reducing = block.numbers(2);
  out.dilute = series_of(read_rows(block, 1, 2), reducing[1] * micro / (sigma * sigma), reducing[0]);
  collision->skip_limits();
  out.collision.T_ref = epsilon;
  for (const std::vector<double>& row : read_rows(*collision, collision->number(), 2))
    out.collision.terms.push_back({row[0], 0, 0, collision->whole(row[1], 8)});

  const double virial_terms = block.number();
  if (virial_terms == 0) return;
  // epsilon/k, and the second viscosity virial coefficient's unit in L/mol.
  const std::vector<double> units = block.numbers(2);
  out.virial = series_of(read_rows(block, virial_terms, 2), units[1] * fluid.rho_reducing / 1e3, units[0]);
  for (Monomial& term : out.virial.terms) term.d = 1;
}

/// Rows are n and the powers of theta, delta, the close-packed delta_0, and delta in an exponential.
void read_dense_fluid(Block& block, const FluidDefinition& fluid, Viscosity& out) {
  const std::vector<double> counts = block.numbers(6);
  if (counts[0] < 0) throw OtherForm("VS1 with an inverse close-packed density");
  if (counts[4] != 0 || counts[5] != 0) throw OtherForm("VS1 with exponentials");
  const std::vector<double> reducing = block.numbers(3);
  const double ratio = fluid.rho_reducing / (reducing[1] * 1e3);
  const auto series = [&](const Rows& rows, double scale) { return series_of(rows, scale, reducing[0], ratio); };
  const double unit = reducing[2] * micro;
  const Rows packed = read_rows(block, counts[0], 2);
  Rows simple = read_rows(block, counts[1], 5);
  const Rows numerator = read_rows(block, counts[2], 5);
  const Rows denominator = read_rows(block, counts[3], 5);
  if (block.word() != "NUL") throw OtherForm("VS1 with a critical enhancement");

  const auto require_plain = [](const Rows& rows) {
    for (const std::vector<double>& row : rows) {
      if (row[3] != 0 || row[4] != 0) throw OtherForm("VS1 with exponentials, or this use of the close-packed density");
    }
  };
  require_plain(numerator);
  // f (1 / (delta_0 - delta) - 1 / delta_0) is written as a quotient, and simple terms in 1 / delta_0.
  if (!packed.empty() && std::ranges::is_permutation(denominator, Rows{{1, 0, 0, 1, 0}, {-1, 0, 1, 0, 0}})) {
    for (const std::vector<double>& row : numerator) {
      const auto twin = std::ranges::find(simple, std::vector{-row[0], row[1], row[2], -1.0, 0.0});
      if (twin == simple.end()) throw OtherForm("VS1 with this use of the close-packed density");
      simple.erase(twin);
    }
    out.free_volume = series(numerator, unit / ratio);
    out.close_packed = series(packed, 1 / ratio);
  } else if (!numerator.empty()) {
    require_plain(denominator);
    // Our denominator is positive on the near side of its pole.
    const double sign = std::copysign(1, reference::sum_of(series(denominator, 1), fluid.T_reducing, 1.0));
    out.numerator = series(numerator, sign * unit);
    out.denominator = series(denominator, sign);
  }
  require_plain(simple);
  out.residual = series(simple, unit);
}

CriticalEnhancement read_enhancement(Block& block, double p_critical) {
  block.skip_limits();
  if (block.numbers(1)[0] != 9 || block.numbers(3)[2] != 1) throw OtherForm("TC1 with this form of TK3");
  const double nu = block.number();
  const double gamma = block.number();
  CriticalEnhancement out{.R0 = block.number(), .p_critical = p_critical, .exponent = nu / gamma};
  // Two constants of the viscosity's enhancement.
  block.number(), block.number();
  for (double* constant : {&out.xi0, &out.Gamma, &out.qD_inverse, &out.T_ref}) *constant = block.number();
  return out;
}

Conductivity read_conduction(const File& file, Block& block, double p_critical, const FluidDefinition& fluid) {
  Conductivity out;
  std::vector<double> counts = block.numbers(2);
  if (counts[0] == 0) throw OtherForm("TC1 with no dilute terms");
  std::vector<double> reducing = block.numbers(2);
  out.dilute = series_of(read_rows(block, counts[0], 2), reducing[1], reducing[0]);
  out.dilute_denominator = series_of(read_rows(block, counts[1], 2), 1, reducing[0]);
  // Powers from -96 to -99 are flags for terms in the viscosity and cp0.
  const auto is_flag = [](const Monomial& term) { return term.t <= -90; };
  if (std::ranges::any_of(out.dilute.terms, is_flag) || std::ranges::any_of(out.dilute_denominator.terms, is_flag))
    throw OtherForm("TC1 with dilute terms in the viscosity or heat capacity");

  counts = block.numbers(2);
  if (counts[1] != 0) throw OtherForm("TC1 with a quotient");
  if (counts[0] != 0) {
    reducing = block.numbers(3);
    const Rows rows = read_rows(block, counts[0], 4);
    if (std::ranges::any_of(rows, [](const auto& row) { return row[3] != 0; }))
      throw OtherForm("TC1 with exponentials");
    out.residual = series_of(rows, reducing[2], reducing[0], fluid.rho_reducing / (reducing[1] * 1e3));
  }
  const std::string pointer = block.word();
  if (pointer == "NUL") return out;
  std::optional<Block> enhancement = file.auxiliary(pointer);
  if (pointer != "TK3" || !enhancement) throw OtherForm("TC1 with " + pointer.substr(0, 20));
  if (!fluid.viscosity) throw OtherForm("needs the viscosity");
  out.critical = read_enhancement(*enhancement, p_critical);
  return out;
}

}  // namespace

std::vector<std::string> read_transport(const File& file, double p_critical, FluidDefinition& fluid) {
  std::vector<std::string> omitted;
  const bool by_corresponding_states = file.recommended("TRN") || file.has_secondary("TRN");
  const auto attempt = [&](const std::string& name, std::string_view keyword, std::string_view model,
                           const auto& read) {
    try {
      std::optional<Block> block = file.recommended(keyword);
      if (!block && by_corresponding_states && keyword != "STN") throw OtherForm("corresponding states");
      if (!block) return;
      if (block->model != model) throw OtherForm(block->model.substr(0, 20));
      block->skip_limits();
      read(*block);
    } catch (const OtherForm& reason) {
      omitted.push_back(name + " (" + reason.what() + ")");
    }
  };
  attempt("viscosity", "ETA", "VS1", [&](Block& block) {
    Viscosity model;
    read_dilute_gas(file, block, fluid, model);
    read_dense_fluid(block, fluid, model);
    fluid.viscosity = model;
  });
  attempt("conductivity", "TCX", "TC1",
          [&](Block& block) { fluid.conductivity = read_conduction(file, block, p_critical, fluid); });
  attempt("surface tension", "STN", "ST1", [&](Block& block) {
    const double count = block.number();
    block.number();  // The fit's critical temperature, for which the equation's own stands.
    for (const std::vector<double>& row : read_rows(block, count, 2)) fluid.surface_tension.push_back({row[0], row[1]});
  });
  return omitted;
}

}  // namespace helmflash::refprop
