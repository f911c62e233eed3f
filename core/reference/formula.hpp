// A formula's value, one operation at a time.
#pragma once

#include <array>
#include <cmath>
#include <helmflash/core/formula.hpp>
#include <helmflash/core/portability.hpp>

namespace helmflash::reference {

/// For any node but `given`.
template <class Real>
HELMFLASH_OWN_COPY Real operate(const Formula::Node& node, Real a, Real b, Real c) {
  using Node = Formula::Node;
  switch (node.kind) {
    case Node::add: return a + b;
    case Node::subtract: return a - b;
    case Node::multiply: return a * b;
    case Node::divide: return a / b;
    case Node::power: return std::pow(a, Real(node.value));
    case Node::exp: return std::exp(a);
    case Node::ln: return std::log(a);
    case Node::atan: return std::atan(a);
    case Node::sin: return std::sin(a);
    case Node::if_negative: return a < 0 ? b : c;
    default: return node.value;
  }
}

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
