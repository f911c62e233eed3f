// The terms of eq. (2) as the kernels read them: at run time for any fluid, or as constants for a built-in one.
#pragma once

#include <helmflash/core/definition.hpp>
#include <helmflash/kernels/physics/powers.hpp>

namespace helmflash::detail {

inline constexpr int max_dampings = 15;

/// Where tau^i delta^j d^(i+j) alpha / (d tau^i d delta^j) is kept: the order of the ar_ij properties.
HELMFLASH_INLINE constexpr int slot(int i, int j) { return (i + j) * (i + j + 1) / 2 + j; }
inline constexpr int derivative_count = 10;

/// n delta^d tau^t
struct PlainTerm {
  int d;
  int tau_power;                      ///< The slot of tau^t.
  Constant weight[derivative_count];  ///< n times the falling factorials of t and d, by slot.
  bool operator==(const PlainTerm&) const = default;
};

/// exp(-g delta^l)
struct Damping {
  int l;
  double g;
  bool operator==(const Damping&) const = default;
};

/// n delta^d tau^t exp(-g delta^l). Terms with one damping follow each other, by falling d.
struct DampedTerm {
  int d, l, tau_power, damping;
  bool opens, closes;  ///< Whether it is the first, and the last, of those.
  Constant in_tau[4];  ///< n times the falling factorials of t.
  Constant minus_g_l;
  /// delta^j f^(j) / f, for f = delta^d exp(-g delta^l), is a polynomial in x = -g l delta^l that leads with x^j. These
  /// are its other coefficients, lowest first.
  Constant first[1], second[2], third[3];
  bool operator==(const DampedTerm&) const = default;
};

/// x^power exp(-width (x - centre)^2)
struct BellFactor {
  Constant centre, minus_width, twice_width_centre;
  Constant falling[3];  ///< The falling factorials of the power, from the first.
  bool operator==(const BellFactor&) const = default;
};

/// n delta^d tau^t exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)
struct BellTerm {
  int d, tau_power;
  Constant n;
  BellFactor in_delta, in_tau;
  bool operator==(const BellTerm&) const = default;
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
  int max_delta_power, plain_count, damping_count, damped_count, bell_count;
  PowerPlan plan;
  PlainTerm plain[max_terms];
  Damping damping[max_dampings];  ///< By rising l.
  DampedTerm damped[max_terms];
  BellTerm bell[max_terms];
  bool operator==(const Terms&) const = default;
};

/// One bit for each slot of the powers of tau that a term reads. Only for plans of up to 64 slots.
constexpr std::uint64_t read_by(const Terms& terms) {
  std::uint64_t slots = terms.bell_count > 0 ? 1U << PowerPlan::itself : 0;
  for (int k = 0; k < terms.plain_count; ++k) slots |= std::uint64_t{1} << unsigned(terms.plain[k].tau_power);
  for (int k = 0; k < terms.damped_count; ++k) slots |= std::uint64_t{1} << unsigned(terms.damped[k].tau_power);
  for (int k = 0; k < terms.bell_count; ++k) slots |= std::uint64_t{1} << unsigned(terms.bell[k].tau_power);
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
  HELMFLASH_EACH(each_plain, plain, plain_count)
  HELMFLASH_EACH(each_damping, damping, damping_count)
  HELMFLASH_EACH(each_damped, damped, damped_count)
  HELMFLASH_EACH(each_bell, bell, bell_count)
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
  HELMFLASH_EACH(each_plain, plain, plain_count)
  HELMFLASH_EACH(each_damping, damping, damping_count)
  HELMFLASH_EACH(each_damped, damped, damped_count)
  HELMFLASH_EACH(each_bell, bell, bell_count)
#undef HELMFLASH_EACH
  // NOLINTEND(bugprone-macro-parentheses)
};

}  // namespace helmflash::detail
