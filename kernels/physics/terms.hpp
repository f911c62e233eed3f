// The terms of eq. (2) as the kernels read them: at run time for any fluid, or as constants for a built-in one.
#pragma once

#include <helmflash/core/definition.hpp>
#include <helmflash/kernels/physics/powers.hpp>

namespace helmflash::detail {

inline constexpr int max_exponential_factors = 15;

/// Where tau^i delta^j d^(i+j) alpha / (d tau^i d delta^j) is kept: the order of the ar_ij properties.
HELMFLASH_INLINE constexpr int slot(int i, int j) { return (i + j) * (i + j + 1) / 2 + j; }
inline constexpr int derivative_count = 10;

/// n delta^d tau^t
struct PolynomialTerm {
  int d;
  int tau_power;                      ///< The slot of tau^t.
  Constant weight[derivative_count];  ///< n times the falling factorials of t and d, by slot.
  bool operator==(const PolynomialTerm&) const = default;
};

/// exp(-g delta^l)
struct ExponentialFactor {
  int l;
  double g;
  bool operator==(const ExponentialFactor&) const = default;
};

/// n delta^d tau^t exp(-g delta^l). Terms with one exponential factor follow each other, by falling d.
struct ExponentialTerm {
  int d, l, tau_power, factor;
  bool opens, closes;  ///< Whether it is the first, and the last, of those.
  Constant in_tau[4];  ///< n times the falling factorials of t.
  Constant minus_g_l;
  /// delta^j f^(j) / f, for f = delta^d exp(-g delta^l), is a polynomial in x = -g l delta^l that leads with x^j. These
  /// are its other coefficients, lowest first.
  Constant first[1], second[2], third[3];
  bool operator==(const ExponentialTerm&) const = default;
};

/// x^power exp(-width (x - centre)^2)
struct GaussianFactor {
  Constant centre, minus_width, twice_width_centre;
  Constant falling[3];  ///< The falling factorials of the power, from the first.
  bool operator==(const GaussianFactor&) const = default;
};

/// n delta^d tau^t exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)
struct GaussianTerm {
  int d, tau_power;
  Constant n;
  GaussianFactor in_delta, in_tau;
  bool operator==(const GaussianTerm&) const = default;
};

/// The kinds of term that few fluids have. They are read from memory, and make their own powers.
struct RareTerms {
  int count;  ///< Of all kinds.
  int double_exponential_count, associating_count, non_analytic_count;
  DoubleExponentialTerm double_exponential[max_rare_terms];
  AssociatingTerm associating[max_rare_terms];
  NonAnalyticTerm non_analytic[max_rare_terms];
};

struct Terms {
  int max_delta_power, polynomial_count, factor_count, exponential_count, gaussian_count;
  PowerPlan plan;
  PolynomialTerm polynomial[max_terms];
  ExponentialFactor factor[max_exponential_factors];  ///< By rising l.
  ExponentialTerm exponential[max_terms];
  GaussianTerm gaussian[max_terms];
  bool operator==(const Terms&) const = default;
};

/// One bit for each slot of the powers of tau that a term reads. Only for plans of up to 64 slots.
constexpr std::uint64_t read_by(const Terms& terms) {
  std::uint64_t slots = terms.gaussian_count > 0 ? 1U << PowerPlan::itself : 0;
  for (int k = 0; k < terms.polynomial_count; ++k) slots |= std::uint64_t{1} << unsigned(terms.polynomial[k].tau_power);
  for (int k = 0; k < terms.exponential_count; ++k)
    slots |= std::uint64_t{1} << unsigned(terms.exponential[k].tau_power);
  for (int k = 0; k < terms.gaussian_count; ++k) slots |= std::uint64_t{1} << unsigned(terms.gaussian[k].tau_power);
  return slots;
}

/// A term set calls f(index, entry) for each entry of one of the lists. This one reads them from memory.
struct AnyTerms : Rolled {
  static constexpr bool fixed = false;
  static constexpr int slots = PowerPlan::max_slots, delta_powers = max_density_exponent + 1;
  const Terms& terms;

  HELMFLASH_INLINE explicit AnyTerms(const Terms& of) : terms(of) {}
  HELMFLASH_INLINE int max_delta_power() const { return terms.max_delta_power; }

#define HELMFLASH_EACH(name, list, count)                                         \
  template <class Function>                                                       \
  HELMFLASH_INLINE void name(const Function& f) const {                           \
    repeat(0, terms.count, [&](int k) HELMFLASH_LAMBDA { f(k, terms.list[k]); }); \
  }
  HELMFLASH_EACH(each_step, plan.step, plan.count)
  HELMFLASH_EACH(each_polynomial, polynomial, polynomial_count)
  HELMFLASH_EACH(each_factor, factor, factor_count)
  HELMFLASH_EACH(each_exponential, exponential, exponential_count)
  HELMFLASH_EACH(each_gaussian, gaussian, gaussian_count)
#undef HELMFLASH_EACH
};

/// The same as straight-line code on `Fluid::terms`, in which every exponent is a constant and zero weights vanish.
template <class Fluid>
struct FixedTerms : Unrolled {
  static constexpr bool fixed = true;
  static constexpr int slots = PowerPlan::given_slots + Fluid::terms.plan.count;
  static constexpr int delta_powers = Fluid::terms.max_delta_power + 1;
  static constexpr std::uint64_t slots_read = read_by(Fluid::terms);

  HELMFLASH_INLINE explicit FixedTerms(const Terms& /*the_same*/) {}
  HELMFLASH_INLINE static int max_delta_power() { return delta_powers - 1; }

  /// Whether a term reads that power of tau; the others only lead to those.
  HELMFLASH_INLINE static bool reads(int slot) { return (slots_read >> unsigned(slot) & 1U) != 0; }

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define HELMFLASH_EACH(name, list, count)                 \
  template <int K = 0, class Function>                    \
  HELMFLASH_INLINE static void name(const Function& f) {  \
    if constexpr (K < Fluid::terms.count) {               \
      static constexpr auto entry = Fluid::terms.list[K]; \
      f(K, entry);                                        \
      name<K + 1>(f);                                     \
    }                                                     \
  }
  HELMFLASH_EACH(each_step, plan.step, plan.count)
  HELMFLASH_EACH(each_polynomial, polynomial, polynomial_count)
  HELMFLASH_EACH(each_factor, factor, factor_count)
  HELMFLASH_EACH(each_exponential, exponential, exponential_count)
  HELMFLASH_EACH(each_gaussian, gaussian, gaussian_count)
#undef HELMFLASH_EACH
  // NOLINTEND(bugprone-macro-parentheses)
};

}  // namespace helmflash::detail
