// The Helmholtz equation of a .FLD file, and its zero of h and s.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/fluid_files/refprop/file.hpp>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash::refprop {
namespace {

bool any_count_from(const std::vector<double>& counts, std::size_t first) {
  return std::ranges::any_of(std::span(counts).subspan(first), [](double count) { return count != 0; });
}

void read_terms(Block& block, FluidDefinition& fluid) {
  // Pairs of a count and the numbers on a line: ordinary terms, bell-shaped ones, and other kinds.
  const std::vector<double> counts = block.numbers(4);
  for (std::size_t kind = 4; kind < counts.size(); kind += 2) {
    if (counts[kind] != 0) block.refuse("only power, exponential and Gaussian terms are supported");
  }
  const int powers = block.whole(counts[0], max_terms);
  const int bells = block.whole(counts[2], max_terms - powers);
  if (counts[1] != 4 && counts[1] != 5) block.refuse("a power term must have 4 or 5 numbers");
  for (int i = 0; i < powers; ++i) {
    const std::vector<double> z = block.numbers(std::size_t(counts[1]));
    const int l = block.whole(z[3], max_density_exponent);
    fluid.power.push_back({z[0], block.whole(z[2], max_density_exponent), z[1], l, counts[1] == 5 && l > 0 ? z[4] : 1});
  }
  for (int i = 0; i < bells; ++i) {
    const std::vector<double> z = block.numbers(12);
    if (z[3] != 2 || z[4] != 2 || z[9] != 0 || z[10] != 0 || z[11] != 0)
      block.refuse("this term is not Gaussian; only power, exponential and Gaussian terms are supported");
    fluid.gaussian.push_back({z[0], block.whole(z[2], max_density_exponent), z[1], -z[5], z[8], -z[6], z[7]});
  }
}

/// CPP: cp0 as powers of T, Planck-Einstein terms, and Aly and Lee's hyperbolic terms.
IdealGas read_heat_capacity(Block& block, double gas_constant) {
  block.skip_limits();
  const std::vector<double> reducing = block.numbers(2);
  const double T_unit = reducing[0];
  const double scale = reducing[1] / gas_constant;
  const std::vector<double> counts = block.numbers(4);
  if (any_count_from(counts, 4)) block.refuse("this form of the ideal gas's heat capacity is not supported");
  IdealGas gas;
  for (int i = block.whole(counts[0], max_terms); i > 0; --i) {
    const std::vector<double> z = block.numbers(2);
    gas.power.push_back({scale * z[0] / std::pow(T_unit, z[1]), z[1]});
  }
  for (int i = block.whole(counts[1], max_terms); i > 0; --i) {
    const std::vector<double> z = block.numbers(2);
    gas.einstein.push_back({scale * z[0], z[1] * T_unit, 1});
  }
  for (const double q : {-1, 1}) {
    for (int i = block.whole(counts[q < 0 ? 2 : 3], max_terms); i > 0; --i) {
      // c T^-2 cosh(theta T^-1)^-2, and then the same with sinh.
      const std::vector<double> z = block.numbers(5);
      if (z[1] != -2 || z[3] != -1 || z[4] != -2) block.refuse("this hyperbolic term is not supported");
      gas.einstein.push_back({q * scale * z[0] / (z[2] * z[2]), 2 * std::abs(z[2]) * T_unit, q});
    }
  }
  return gas;
}

/// PH0: alpha0 itself. Its terms in tau^0 and tau^1 only set the zero of h and s.
IdealGas read_ideal_energy(Block& block, double T_reducing) {
  block.skip_limits();
  const std::vector<double> counts = block.numbers(3);
  if (any_count_from(counts, 3)) block.refuse("this form of the ideal gas's energy is not supported");
  IdealGas gas{{{1, 0}}, {}, 0, 0};
  for (std::size_t kind = 0; kind < 3; ++kind) {
    for (int i = block.whole(counts[kind], max_terms); i > 0; --i) {
      const std::vector<double> z = block.numbers(2);
      const double n = z[0];
      const double t = z[1];
      if (kind == 0) gas.power[0].c += n * t;
      if (kind == 1 && t != 0 && t != 1) gas.power.push_back({n * std::pow(T_reducing, t) * t * (1 - t), -t});
      if (kind == 2) gas.einstein.push_back({n, -t * T_reducing, 1});
    }
  }
  return gas;
}

/// Sets the offsets for one of REFPROP's reference states. `head` has just given its name.
void set_zero(const std::string& name, Block& head, FluidDefinition& fluid) {
  if (name == "NBP") return;
  fluid.reference_state = ReferenceState::native;
  double T = 0, p = -1, h = 0, s = 0;
  if (name == "IIR") {
    T = 273.15, h = 200e3, s = 1e3;
  } else if (name.starts_with("ASH")) {
    T = 233.15;
  } else if (name == "OTH" || name == "OT0") {
    const std::vector<double> z = head.numbers(4);
    T = z[0], p = z[1] < 0 ? z[1] : z[1] * 1e3, h = z[2] / fluid.molar_mass, s = z[3] / fluid.molar_mass;
  } else {
    head.refuse(fmt::format("the reference state '{}' is not one of NBP, IIR, ASH, OTH and OT0", name.substr(0, 20)));
  }
  const double R = fluid.specific_gas_constant();
  reference::State<double> state;
  if (name == "OT0") {
    FluidDefinition ideal = fluid;
    ideal.power.clear(), ideal.gaussian.clear();
    state = reference::homogeneous_state(ideal, T, p / (R * T));
  } else {
    // A pressure of -1 stands for the saturated liquid, and -2 for the vapour.
    state = reference::Fluid<double>(fluid).flash(p < 0 ? Inputs::T_Q : Inputs::T_p, T, p < 0 ? -p - 1 : p);
  }
  if (!has_answer(state.status) || !std::isfinite(state.h + state.s))
    head.refuse(fmt::format("the fluid has no state at the reference state {}", name));
  fluid.ideal.h_offset = (h - state.h) / R;
  fluid.ideal.s_offset = (s - state.s) / R;
}

}  // namespace

FluidDefinition read(const File& file) {
  if (lower_case(file.origin()).ends_with(".ppf"))
    throw InputError(file.origin() + ": is a pseudo-pure mixture, whose bubble and dew lines differ");
  std::optional<Block> equation = file.recommended("EOS");
  if (!equation) throw InputError(file.origin() + ": has no #EOS block");
  Block& block = *equation;
  if (!block.model.starts_with("FE")) {
    block.refuse(
        fmt::format("its equation is of the kind {}; only a Helmholtz equation, FEQ, is supported. If the "
                    "file has one under @EOS, swap that @ with the #",
                    block.model.substr(0, 20)));
  }
  Block head = file.head();
  FluidDefinition fluid;
  fluid.name = head.word();
  fluid.source = "REFPROP fluid file. " + block.title;
  fluid.T_triple = block.number();
  fluid.T_max = block.number();
  fluid.p_max = block.number() * 1e3;
  block.number();  // The highest density.
  const std::string pointer = block.word();
  std::optional<Block> ideal = file.auxiliary(pointer);
  if (!ideal || !(pointer.starts_with("CP") || pointer.starts_with("PH")))
    block.refuse(fmt::format("the file has no ideal gas '{}' of the kinds CPP and PH0", pointer.substr(0, 20)));
  fluid.molar_mass = block.number() / 1e3;
  // The triple point's T, p and rho, the boiling point and the acentric factor follow from the equation.
  for (int line = 0; line < 5; ++line) block.number();
  const double p_critical = block.numbers(3)[1] * 1e3;
  const std::vector<double> reducing = block.numbers(2);
  fluid.T_reducing = reducing[0];
  fluid.rho_reducing = reducing[1] * 1e3;
  fluid.gas_constant = block.number();
  read_terms(block, fluid);
  fluid.ideal = pointer.starts_with("CP") ? read_heat_capacity(*ideal, fluid.gas_constant)
                                          : read_ideal_energy(*ideal, fluid.T_reducing);

  std::vector<std::string> omitted = read_transport(file, p_critical, fluid);
  if (file.recommended("MLT")) omitted.emplace_back("melting line");
  fluid.omitted = fmt::format("{}", fmt::join(omitted, ", "));
  validate(fluid, file.origin());
  // The head's 14th line names the reference state.
  for (int line = 2; line < 14; ++line) head.word();
  set_zero(head.word(), head, fluid);
  return fluid;
}

}  // namespace helmflash::refprop
