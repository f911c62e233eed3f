#include <fmt/format.h>

#include <cmath>
#include <helmflash/core/coolprop_file.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash {
namespace {

/// Gathers CoolProp's forms of alpha0 as a heat capacity and two offsets.
class IdealPart {
 public:
  explicit IdealPart(double T_reducing) : T_reducing_(T_reducing) {}

  void read(const JsonField& term) {
    const std::string type = term["type"].text();
    const std::string_view form = std::string_view(type).substr(type.starts_with("IdealGasHelmholtz") ? 17 : 0);
    const auto n = term.has("n") ? term["n"].numbers() : std::vector<double>();
    const auto list = [&](std::string_view key) { return term.numbers(key, n.size()); };
    // Some forms reduce by a temperature of their own.
    const double stretch = term.number_or("Tc", term.number_or("Tcrit", T_reducing_)) / T_reducing_;
    if (form == "Lead" || form == "EnthalpyEntropyOffset") {
      add_power(term["a1"].number(), 0);
      add_power(term["a2"].number(), 1);
    } else if (form == "LogTau") {
      gas_.power[0].c += term["a"].number();
      add_power(term["a"].number() * (std::log(T_reducing_) - 1), 0);
    } else if (form == "Power") {
      for (std::size_t i = 0; i < n.size(); ++i) add_power(n[i], list("t")[i]);
    } else if (form == "PlanckEinstein" || form == "PlanckEinsteinFunctionT") {
      for (std::size_t i = 0; i < n.size(); ++i)
        add_logarithm(n[i], 1, -1, form == "PlanckEinstein" ? -list("t")[i] * T_reducing_ : -list("v")[i] / stretch);
    } else if (form == "PlanckEinsteinGeneralized") {
      for (std::size_t i = 0; i < n.size(); ++i)
        add_logarithm(n[i], list("c")[i], list("d")[i], list("t")[i] * T_reducing_);
    } else {
      read_heat_capacity(term, form, stretch);
    }
  }

  const IdealGas& gas() const { return gas_; }

 private:
  void read_heat_capacity(const JsonField& term, std::string_view form, double stretch) {
    const auto add = [&](double c, double k) {
      add_heat_capacity(c * std::pow(stretch, k), k, term["T0"].positive() / stretch);
    };
    if (form == "CP0Constant") {
      add(term["cp_over_R"].number(), 0);
    } else if (form == "CP0PolyT") {
      const auto c = term["c"].numbers();
      for (std::size_t i = 0; i < c.size(); ++i) add(c[i], term.numbers("t", c.size())[i]);
    } else if (form == "CP0AlyLee") {
      const auto c = term.numbers("c", 5);
      add(c[0], 0);
      add_logarithm(c[1], 1, -1, -2 * c[2] / stretch);
      add_logarithm(-c[3], 1, 1, -2 * c[4] / stretch);
    } else {
      term.refuse(fmt::format("the term {} is not supported", term["type"].text()));
    }
  }

  /// n tau^t
  void add_power(double n, double t) {
    if (t == 0) {
      gas_.s_offset -= n;
    } else if (t == 1) {
      gas_.h_offset += n * T_reducing_;
    } else {
      gas_.power.push_back({n * std::pow(T_reducing_, t) * t * (1 - t), -t});
    }
  }

  /// n ln(c + d exp(theta/T))
  void add_logarithm(double n, double c, double d, double theta) {
    if (n == 0) return;
    if (theta > 0) {
      gas_.h_offset += n * theta;
      std::swap(c, d);
    }
    gas_.s_offset -= n * std::log(c);
    gas_.einstein.push_back({n, std::abs(theta), -d / c});
  }

  /// cp0/R = c T^k, integrated from T0
  void add_heat_capacity(double c, double k, double T0) {
    gas_.power.push_back({c, k});
    gas_.h_offset -= k == -1 ? c * std::log(T0) : c * std::pow(T0, k + 1) / (k + 1);
    gas_.s_offset -= k == 0 ? c * std::log(T0) : c * std::pow(T0, k) / k;
  }

  double T_reducing_;
  IdealGas gas_{{{1, 0}}, {}, 0, 0};  // With cp0 = R, alpha0 is ln(delta) alone.
};

void read_alphar(const JsonField& term, FluidDefinition& fluid) {
  const std::string type = term["type"].text();
  const std::string_view form = std::string_view(type).substr(type.starts_with("ResidualHelmholtz") ? 17 : 0);
  if (!is_one_of(form, "Power Exponential Gaussian Lemmon2005 DoubleExponential GaoB NonAnalytic"))
    term.refuse(fmt::format("the term {} is not supported", type));
  const std::size_t count = term["n"].items().size();
  if (count + fluid.power.size() + fluid.gaussian.size() > max_terms)
    term.refuse(fmt::format("more than the limit of {} terms", max_terms));
  for (std::size_t i = 0; i < count; ++i) {
    const auto at = [&](std::string_view key) { return term.column(key, count)[i].number(); };
    const auto whole = [&](std::string_view key) {
      return term.column(key, count)[i].integer(0, max_density_exponent);
    };
    if (form == "Gaussian") {
      fluid.gaussian.push_back({at("n"), whole("d"), at("t"), at("eta"), at("epsilon"), at("beta"), at("gamma")});
    } else if (form == "GaoB") {
      fluid.associating.push_back(
          {at("n"), at("d"), at("t"), -at("eta"), at("epsilon"), at("beta"), at("gamma"), at("b")});
    } else if (form == "NonAnalytic") {
      fluid.non_analytic.push_back({at("n"), at("a"), at("b"), at("beta"), at("A"), at("B"), at("C"), at("D")});
    } else if (form == "DoubleExponential") {
      fluid.double_exponential.push_back({at("n"), at("d"), at("t"), at("gd"), at("ld"), at("gt"), at("lt")});
    } else if (form == "Lemmon2005" && at("m") != 0) {
      fluid.double_exponential.push_back({at("n"), at("d"), at("t"), at("l") != 0 ? 1.0 : 0.0, at("l"), 1, at("m")});
    } else if (form == "Exponential" && (at("g") == 0 || whole("l") == 0)) {
      fluid.power.push_back({at("n") * std::exp(-at("g")), whole("d"), at("t"), 0, 1});
    } else {
      fluid.power.push_back({at("n"), whole("d"), at("t"), whole("l"), form == "Exponential" ? at("g") : 1});
    }
  }
}

/// Returns whether the line has a form that we know.
bool read_melting_line(const JsonField& line, FluidDefinition& fluid) {
  const std::string type = line.text_or("type", "");
  if (!is_one_of(type, "Simon polynomial_in_Tr polynomial_in_Theta")) return false;
  for (const JsonField& part : line["parts"].items()) {
    // Ice melts under pressure, so some of its pieces lie below the triple point.
    if (part["T_max"].number() <= fluid.T_triple) continue;
    MeltingPiece piece{
        part["T_min"].number(), part["T_0"].number(), part["p_0"].number(), type == "polynomial_in_Theta", {}, {}};
    piece.a = type == "Simon" ? std::vector{part["a"].number()} : part["a"].numbers();
    piece.t = type == "Simon" ? std::vector{part["c"].number()} : part["t"].numbers();
    for (double& a : piece.a) a *= type == "Simon" ? 1 : piece.p_0;
    fluid.melting_pieces.push_back(piece);
  }
  return true;
}

PressureLine read_ancillary_pressure(const JsonField& line) {
  if (!line["using_tau_r"].boolean()) line.refuse("has a form that is not supported");
  return {line["T_r"].number(), line["reducing_value"].number(), line["n"].numbers(), line["t"].numbers()};
}

void read_ancillaries(const JsonField& ancillaries, FluidDefinition& fluid, std::vector<std::string>& omitted) {
  if (const auto line = ancillaries.find("melting_line"); line && !read_melting_line(*line, fluid))
    omitted.emplace_back("melting line");
  if (const auto sigma = ancillaries.find("surface_tension")) {
    const auto a = (*sigma)["a"].numbers();
    for (std::size_t i = 0; i < a.size(); ++i)
      fluid.surface_tension.push_back({a[i], sigma->numbers("n", a.size())[i]});
    fluid.surface_tension_Tc = sigma->number_or("Tc", 0);
  }
}

JsonField first_of(const JsonField& list) {
  if (list.items().empty()) list.refuse("is empty");
  return list.items()[0];
}

}  // namespace

bool is_coolprop_file(const JsonField& root) { return root.is_list() || root.has("EOS"); }

FluidDefinition read_coolprop(const JsonField& root) {
  if (root.is_list() && root.items().size() > 1) root.refuse("holds several fluids; give a file with one");
  const JsonField file = root.is_list() ? first_of(root) : root;
  const JsonField eos = first_of(file["EOS"]);

  FluidDefinition fluid;
  fluid.name = file["INFO"]["NAME"].text();
  fluid.source = fmt::format("CoolProp fluid file; equation of state {}.", eos.text_or("BibTeX_EOS", "unnamed"));
  fluid.gas_constant = eos["gas_constant"].positive();
  fluid.molar_mass = eos["molar_mass"].positive();
  const JsonField reducing = eos["STATES"]["reducing"];
  fluid.T_reducing = reducing["T"].positive();
  fluid.rho_reducing = reducing["rhomolar"].positive();
  // Some equations start above the triple point. Others give it twice, with different rounding.
  const double T_given = eos["STATES"]["sat_min_liquid"]["T"].positive();
  const double T_min = std::min(T_given, std::ceil(T_given * 1e6 - 1e-4) / 1e6);
  fluid.T_triple =
      std::abs(eos.number_or("Ttriple", T_min) / T_min - 1) < 1e-12 ? eos.number_or("Ttriple", T_min) : T_min;
  fluid.T_max = eos["T_max"].positive();
  fluid.p_max = eos["p_max"].positive();
  fluid.reference_state = ReferenceState::native;

  IdealPart ideal(fluid.T_reducing);
  for (const JsonField& term : eos["alpha0"].items()) ideal.read(term);
  fluid.ideal = ideal.gas();
  for (const JsonField& term : eos["alphar"].items()) read_alphar(term, fluid);

  std::vector<std::string> omitted;
  if (file.has("TRANSPORT")) omitted = read_coolprop_transport(file, reducing["p"].positive(), fluid);
  if (const auto ancillaries = file.find("ANCILLARIES")) read_ancillaries(*ancillaries, fluid, omitted);
  if (eos.has("pseudo_pure") && eos["pseudo_pure"].boolean()) {
    fluid.glide = {read_ancillary_pressure(file["ANCILLARIES"]["pL"]),
                   read_ancillary_pressure(file["ANCILLARIES"]["pV"])};
  }
  fluid.omitted = fmt::format("{}", fmt::join(omitted, ", "));
  return fluid;
}

}  // namespace helmflash
