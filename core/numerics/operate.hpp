// One operation of a formula. The reference runs these, and the reader folds constants with them.
#pragma once

#include <cmath>
#include <helmflash/core/formula.hpp>
#include <helmflash/core/portability.hpp>

namespace helmflash::numerics {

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

}  // namespace helmflash::numerics
