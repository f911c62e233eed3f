// A transport formula as the kernels run it: a list of steps on a few slots. A CPU takes each step over a whole block.
#pragma once

#include <helmflash/core/formula.hpp>
#include <helmflash/kernels/physics/powers.hpp>

namespace helmflash::detail {

struct ProgramStep {
  enum Kind : std::uint8_t {
    affine,
    combine,
    multiply,
    divide,
    exponential,
    logarithm,
    square_root,
    arc_tangent,
    choose
  };
  Kind kind;
  std::uint8_t out, a, b, c;  ///< Slots. `out` may be an operand's.
  double k, l;
};

struct Program {
  static constexpr int max_steps = 640, max_slots = PowerPlan::max_slots;
  int count;
  unsigned inputs;  ///< A bit for each `FormulaInput` that it reads. That input starts in the slot of its number.
  int result, dilute;
  ProgramStep step[max_steps];

  HELMFLASH_INLINE bool reads(FormulaInput input) const { return (inputs >> unsigned(input) & 1U) != 0; }
};

/// Hands use(f) the step's value as a function of its three operands. A loop inside `use` holds no switch.
template <class Real, class Use>
HELMFLASH_INLINE void with_step(const ProgramStep& step, const Use& use) {
  const Real k = step.k;
  const Real l = step.l;
#define HELMFLASH_STEP(kind, value)                                                                                \
  case ProgramStep::kind:                                                                                          \
    return use([&]([[maybe_unused]] const Real& a, [[maybe_unused]] const Real& b, [[maybe_unused]] const Real& c) \
                   HELMFLASH_LAMBDA -> Real { return value; });
  switch (step.kind) {
    HELMFLASH_STEP(affine, mul_add(a, k, l))
    HELMFLASH_STEP(combine, mul_add(a, k, b * l))
    HELMFLASH_STEP(multiply, a * b)
    HELMFLASH_STEP(divide, a / b)
    HELMFLASH_STEP(exponential, exp(a * k))
    HELMFLASH_STEP(logarithm,
                   select(a >= 0.0 && a < infinity, log(larger(a, Real(least_positive<Real>))), Real(not_a_number)))
    HELMFLASH_STEP(square_root, sqrt(a))
    HELMFLASH_STEP(arc_tangent, atan(abs(a)) * select(a < 0.0, Real(-1), Real(1)))
    HELMFLASH_STEP(choose, select(a < 0.0, b, c))
  }
#undef HELMFLASH_STEP
}

}  // namespace helmflash::detail
