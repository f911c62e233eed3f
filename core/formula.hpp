// A correlation written out as its paper prints it. docs/fluid-files.md has the language.
#pragma once

#include <string>
#include <vector>

namespace helmflash {

inline constexpr int max_formula_lines = 200;
inline constexpr int max_formula_line = 2000;  ///< In bytes.
inline constexpr int max_formula_list = 32;

/// What a formula may read of a state, in SI units and by mass.
enum class FormulaInput { T, rho, rho_molar, R, p, cp0, cv, cp, dp_dT, dp_drho, s_residual, xi, mu };
inline constexpr int formula_input_count = 13;

class Formula {
 public:
  /// One operation, on nodes that come before it.
  struct Node {
    enum Kind { constant, given, add, subtract, multiply, divide, power, exp, ln, atan, sin, if_negative };
    Kind kind = constant;
    int a = 0, b = 0, c = 0;  ///< For `given`, `a` is the quantity. `if_negative` is a < 0 ? b : c.
    double value = 0;         ///< The constant, or the power's exponent.

    int operand_count() const { return kind <= given ? 0 : kind <= divide ? 2 : kind == if_negative ? 3 : 1; }
  };

  /// Each line is `name = value`. They must set `dilute` and `result`. Throws an InputError that names the line.
  Formula(std::vector<std::string> lines, const std::string& result);

  const std::vector<std::string>& lines() const { return lines_; }
  /// Only those that the two results need.
  const std::vector<Node>& nodes() const { return nodes_; }
  int result() const { return result_; }
  /// The thin gas's share.
  int dilute() const { return dilute_; }
  bool reads(FormulaInput quantity) const;

 private:
  std::vector<std::string> lines_;
  std::vector<Node> nodes_;
  int result_ = 0, dilute_ = 0;
};

}  // namespace helmflash
