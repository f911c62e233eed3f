// Turns a formula's nodes into steps. Constant factors ride along until a step can take them in, and powers of one base
// share their products and their logarithm.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <map>
#include <numbers>
#include <tuple>

namespace helmflash::detail {
namespace {

class ProgramBuilder {
 public:
  ProgramBuilder(const Formula& formula, std::string origin) : origin_(std::move(origin)) {
    std::vector<Scaled> of_node;
    for (const Formula::Node& node : formula.nodes()) {
      const auto operand = [&](int position, int index) {
        return position < node.operand_count() ? of_node[index] : Scaled();
      };
      of_node.push_back(lower(node, operand(0, node.a), operand(1, node.b), operand(2, node.c)));
    }
    // Each result gets a step of its own, so that a program is never empty.
    result_ = affine(plain(of_node[formula.result()]), 1, 0);
    dilute_ = plain(of_node[formula.dilute()]);
  }

  /// Orders the steps depth first, which keeps few values alive, and gives each the first free slot.
  Program program() {
    uses_.resize(values_.size());
    slots_.assign(values_.size(), -1);
    count_uses(result_);
    count_uses(dilute_);
    for (int input = 0; input < formula_input_count; ++input) {
      slots_[input] = input;
      taken_[input] = uses_[input] > 0;
      out_.inputs |= (taken_[input] ? 1U : 0U) << unsigned(input);
    }
    out_.result = place(result_);
    out_.dilute = place(dilute_);
    return out_;
  }

 private:
  using Step = ProgramStep;
  static constexpr int none = -1;

  /// factor times a value, or the factor alone.
  struct Scaled {
    double factor = 1;
    int value = none;
  };

  /// A step whose operands are other values. The first values are the inputs.
  struct Value {
    Step::Kind kind;
    std::array<int, 3> operands;
    double k, l;
  };

  int make(Step::Kind kind, int a, int b = none, int c = none, double k = 0, double l = 0) {
    const auto [found, is_new] = made_.try_emplace({kind, a, b, c, bits_of(k), bits_of(l)}, int(values_.size()));
    if (is_new) values_.push_back({kind, {a, b, c}, k, l});
    if (values_.size() > std::size_t{4} * Program::max_steps) refuse("steps", Program::max_steps);
    return found->second;
  }

  int affine(int x, double k, double l) { return make(Step::affine, x, none, none, k, l); }
  int times(int a, int b) { return make(Step::multiply, std::min(a, b), std::max(a, b)); }

  int plain(const Scaled& x) {
    if (x.value == none) return affine(int(FormulaInput::T), 0, x.factor);
    return x.factor == 1 ? x.value : affine(x.value, x.factor, 0);
  }

  Scaled sum(const Scaled& a, const Scaled& b) {
    if (a.factor == 0 || b.factor == 0) return a.factor == 0 ? b : a;
    if (b.value == none)
      return a.value == none ? Scaled{a.factor + b.factor} : Scaled{1, affine(a.value, a.factor, b.factor)};
    return a.value == none ? sum(b, a) : Scaled{1, make(Step::combine, a.value, b.value, none, a.factor, b.factor)};
  }

  Scaled product(const Scaled& a, const Scaled& b) {
    return {a.factor * b.factor, a.value == none ? b.value : b.value == none ? a.value : times(a.value, b.value)};
  }

  Scaled ratio(const Scaled& a, const Scaled& b) {
    if (b.value == none) return {a.factor / b.factor, a.value};
    return {a.factor / b.factor, make(Step::divide, plain({1, a.value}), b.value)};
  }

  Scaled whole_power(int x, int exponent) {
    if (exponent < 0) return whole_power(ratio({}, {1, x}).value, -exponent);
    if (exponent <= 1) return {1, exponent == 1 ? x : none};
    return product(whole_power(x, exponent / 2), whole_power(x, exponent - exponent / 2));
  }

  Scaled power(int x, double exponent) {
    const double whole = std::floor(exponent);
    const double rest = exponent - whole;
    if (rest == 0) return whole_power(x, int(whole));
    if (4 * rest != std::floor(4 * rest))
      return {1, make(Step::exponential, make(Step::logarithm, x), none, none, exponent)};
    const int half = make(Step::square_root, x);
    return product(whole_power(x, int(whole)),
                   rest == 0.5 ? Scaled{1, half} : whole_power(make(Step::square_root, half), int(4 * rest)));
  }

  /// Taylor's series, on the angle less its whole turns.
  Scaled sine(const Scaled& angle) {
    constexpr double turn = 2 * std::numbers::pi;
    const Scaled turns = sum(sum(product(angle, {1 / turn}), {rounder_of<double>}), {-rounder_of<double>});
    const Scaled x = sum(angle, product(turns, {-turn}));
    Scaled series;
    for (int k = 28; k > 0; k -= 2) series = sum(product(product(series, product(x, x)), {-1.0 / (k * (k + 1))}), {1});
    return product(series, x);
  }

  Scaled lower(const Formula::Node& node, const Scaled& a, const Scaled& b, const Scaled& c) {
    using Node = Formula::Node;
    switch (node.kind) {
      case Node::constant: return {node.value};
      case Node::given: return {1, node.a};
      case Node::add: return sum(a, b);
      case Node::subtract: return sum(a, {-b.factor, b.value});
      case Node::multiply: return product(a, b);
      case Node::divide: return ratio(a, b);
      case Node::power: return power(plain(a), node.value);
      case Node::exp:
        return a.value == none || a.factor == 0 ? Scaled{std::exp(a.factor)}
                                                : Scaled{1, make(Step::exponential, a.value, none, none, a.factor)};
      case Node::ln: return {1, make(Step::logarithm, plain(a))};
      case Node::atan: return {1, make(Step::arc_tangent, plain(a))};
      case Node::sin: return sine(a);
      default:
        if (a.value == none) return a.factor < 0 ? b : c;
        const std::array operands{plain(a), plain(b), plain(c)};
        return {1, make(Step::choose, operands[0], operands[1], operands[2])};
    }
  }

  void count_uses(int value) {
    if (value == none || uses_[value]++ > 0 || value < formula_input_count) return;
    for (const int operand : values_[value].operands) count_uses(operand);
  }

  int place(int value) {
    if (slots_[value] >= 0) return slots_[value];
    const auto [kind, operands, k, l] = values_[value];
    std::array<std::uint8_t, 3> from{};
    for (std::size_t n = 0; n < from.size(); ++n)
      from[n] = operands[n] == none ? from[0] : std::uint8_t(place(operands[n]));
    for (const int operand : operands) {
      if (operand != none && --uses_[operand] == 0) taken_[slots_[operand]] = false;
    }
    const auto free = std::size_t(std::ranges::find(taken_, false) - taken_.begin());
    if (free == taken_.size()) refuse("values at once", Program::max_slots);
    if (out_.count == Program::max_steps) refuse("steps", Program::max_steps);
    taken_[free] = true;
    out_.step[out_.count++] = {kind, std::uint8_t(free), from[0], from[1], from[2], k, l};
    return slots_[value] = int(free);
  }

  [[noreturn]] void refuse(const char* what, int limit) const {
    throw InputError(fmt::format("{}: the formula needs more than the limit of {} {}", origin_, limit, what));
  }

  std::string origin_;
  std::vector<Value> values_ = std::vector<Value>(formula_input_count);
  std::map<std::tuple<int, int, int, int, std::uint64_t, std::uint64_t>, int> made_;
  int result_ = 0, dilute_ = 0;
  std::vector<int> uses_, slots_;
  std::array<bool, Program::max_slots> taken_{};
  Program out_{};
};

}  // namespace

Program compile(const Formula& formula, const std::string& origin) { return ProgramBuilder(formula, origin).program(); }

}  // namespace helmflash::detail
