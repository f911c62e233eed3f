// helmflash_prebuild tables FILE: writes the built-in fluids' tables, which prebuilt.cpp embeds.
// helmflash_prebuild terms FILE: writes the compiled fluids' terms as C++ constants, for `FixedTerms`.
#include <fmt/format.h>

#include <fstream>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/prebuilt/prebuilt.hpp>

namespace {

using namespace helmflash;
using namespace helmflash::detail;

/// Writes a value as its initialiser. Hexadecimal floating point is exact.
struct Initialiser {
  template <class... Parts>
  std::string braced(const Parts&... parts) const {
    return fmt::format("{{{}}}", fmt::join(std::vector<std::string>{of(parts)...}, ", "));
  }

  template <class T>
  std::string list(const T* first, int count) const {
    std::string text;
    for (int i = 0; i < count; ++i) text += of(first[i]) + (sizeof(T) > sizeof(Constant) ? ",\n" : ", ");
    return "{" + text + "}";
  }

  static std::string of(const std::string& text) { return text; }
  static std::string of(int x) { return std::to_string(x); }
  static std::string of(bool x) { return x ? "true" : "false"; }
  static std::string of(double x) { return fmt::format("{:a}", x); }
  static std::string of(const Constant& c) { return fmt::format("{{{:a}, {:a}F}}", c.full, double(c.in_float)); }

  template <int N>
  std::string of(const Constant (&all)[N]) const {
    return list(all, N);
  }

  std::string of(const PowerStep& s) const {
    return braced(fmt::format("PowerStep::Kind({})", int(s.kind)), s.left, s.right, s.exponent,
                  braced(s.in_ln_x.degree, s.in_ln_x.float_degree, list(s.in_ln_x.c, s.in_ln_x.degree + 1)));
  }
  std::string of(const PolynomialTerm& t) const { return braced(t.d, t.tau_power, t.weight); }
  std::string of(const ExponentialFactor& d) const { return braced(d.l, d.g); }
  std::string of(const ExponentialTerm& t) const {
    return braced(t.d, t.l, t.tau_power, t.factor, t.opens, t.closes, t.in_tau, t.minus_g_l, t.first, t.second,
                  t.third);
  }
  std::string of(const GaussianFactor& f) const {
    return braced(f.centre, f.minus_width, f.twice_width_centre, f.falling);
  }
  std::string of(const detail::GaussianTerm& t) const { return braced(t.d, t.tau_power, t.n, t.in_delta, t.in_tau); }
  std::string of(const PowerPlan& plan) const { return braced(plan.count, list(plan.step, plan.count)); }
  std::string of(const TransportTerm& t) const {
    return braced(t.n, t.tau_power, t.delta_power, t.k, t.closes, t.t, t.d);
  }
  std::string of(const TransportSeries& s) const { return braced(s.count, s.is_plain, s.shift, list(s.term, s.count)); }
  std::string of(const TransportTerms& t) const {
    const auto& [dilute, dilute_denominator, collision, virial, residual, numerator, denominator, free_volume,
                 close_packed, formula] = t.viscosity;
    return braced(t.of_tau, t.of_delta, t.needs_ln_delta,
                  braced(dilute, dilute_denominator, collision, virial, residual, numerator, denominator, free_volume,
                         close_packed, formula),
                  t.dilute, t.dilute_denominator, t.residual);
  }
  std::string of(const Terms& t) const {
    return braced(t.max_delta_power, t.polynomial_count, t.factor_count, t.exponential_count, t.gaussian_count, t.plan,
                  list(t.polynomial, t.polynomial_count), list(t.factor, t.factor_count),
                  list(t.exponential, t.exponential_count), list(t.gaussian, t.gaussian_count));
  }
};

void write_tables(std::ostream& out) {
  static_assert(sizeof(Prebuilt) == sizeof(Model) + sizeof(Guesses));
  int index = 0;
  for (const std::string& name : builtin_fluid_names()) {
    const auto model = build_model(load_fluid(name));
    if (index < compiled_fluid_count()) model->builtin_terms = model->transport.builtin_terms = index++;
    out.write(reinterpret_cast<const char*>(model.get()), sizeof(Model));
    out.write(reinterpret_cast<const char*>(build_guesses(*model, Inputs::T_p).get()), sizeof(Guesses));
  }
}

void write_terms(std::ostream& out) {
  const std::vector<std::string> names = builtin_fluid_names();
  out << fmt::format(
      "// Written by helmflash_prebuild.\n#pragma once\nnamespace helmflash::detail {{\n"
      "inline constexpr int builtin_count = {};\ntemplate <int>\nstruct Builtin;\n",
      compiled_fluid_count());
  for (int i = 0; i < compiled_fluid_count(); ++i) {
    const auto model = build_model(load_fluid(names[i]));
    out << fmt::format(
        "// {}\ntemplate <>\nstruct Builtin<{}> {{\nstatic constexpr Terms terms{};\n"
        "static constexpr TransportTerms transport{};\n}};\n",
        names[i], i, Initialiser().of(model->terms), Initialiser().of(model->transport.terms));
    if (names[i] == default_fluid) out << fmt::format("inline constexpr int default_builtin = {};\n", i);
  }
  out << "}\n";
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  std::ofstream out(argv[2], std::ios::binary);
  std::string_view(argv[1]) == "tables" ? write_tables(out) : write_terms(out);
  return out.flush() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
