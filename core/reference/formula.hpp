// A formula's value, one operation at a time.
#pragma once

#include <array>
#include <cmath>
#include <helmflash/core/numerics/operate.hpp>

namespace helmflash::reference {

using numerics::operate;

template <class Real>
struct FormulaValue {
  Real result, dilute;
};

template <class Real>
HELMFLASH_OWN_COPY FormulaValue<Real> evaluate(const Formula& formula,
                                               const std::array<Real, formula_input_count>& inputs) {
  std::vector<Real> values;
  for (const Formula::Node& node : formula.nodes()) {
    const auto operand = [&](int position, int index) { return position < node.operand_count() ? values[index] : 0; };
    values.push_back(node.kind == Formula::Node::given
                         ? inputs[node.a]
                         : operate<Real>(node, operand(0, node.a), operand(1, node.b), operand(2, node.c)));
  }
  return {values[formula.result()], values[formula.dilute()]};
}

}  // namespace helmflash::reference
