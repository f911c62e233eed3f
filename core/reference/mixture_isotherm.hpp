// The outer roots of a mixture's isotherm, found by walking a fixed grid of densities from each end.
#pragma once

#include <helmflash/core/mixture.hpp>

namespace helmflash::reference {

using Fractions = std::vector<double>;

struct OuterRoot {
  double rho;  ///< In mol/m3.
  double delta;
  double g;  ///< sum x_i ln f_i, with f in Pa: the Gibbs energy in RT, less terms that are linear in x.
};
/// The liquid's and the gas's. Without a loop they are the same.
using OuterRoots = std::array<std::optional<OuterRoot>, 2>;

/// Every residual term of a mixture. All but the non-analytic ones are a factor in tau times a factor in delta, and the
/// factors in delta are kept for the grid.
class MixtureTerms {
 public:
  explicit MixtureTerms(const MixtureDefinition& mixture);

  /// The reduced densities at which delta Z = `wanted`, each with the residual energy there.
  struct Root {
    double delta, alphar;
  };
  std::array<std::optional<Root>, 2> roots(const Fractions& x, double tau, double wanted) const;

 private:
  /// x_i x_j n tau^t exp(-h tau^m - beta (tau - gamma)^2) delta^d exp(-g delta^l - eta (delta - epsilon)^2), where a
  /// component's own term has no j. With b, the Gaussian in tau is ammonia's: exp(1 / (beta (tau - gamma)^2 + b)).
  struct Term {
    int i = 0, j = -1;
    double n = 0, t = 0, d = 0, g = 0, l = 0, eta = 0, epsilon = 0, beta = 0, gamma = 0, h = 0, m = 0, b = 0;
  };
  /// What something adds to alphar, to Z, and to (dp/drho) / RT.
  struct Sums {
    double alphar = 0, Z = 0, dp_drho_reduced = 0;
  };
  class Isotherm;

  static Sums in_delta(const Term& term, double delta);

  std::vector<Term> terms_;
  std::vector<std::pair<int, NonAnalyticTerm>> non_analytic_;
  std::vector<double> grid_;
  std::vector<std::vector<Sums>> on_grid_;  ///< By node, then by term.
};

}  // namespace helmflash::reference
