// Bilinear, with psi from the slope of rho, as openfoam.org reads the same file: so the table's report holds for both.
#include <Pair.H>
#include <RectangularMatrix.H>

#include <algorithm>

#include "properties.hpp"

namespace helmflash::foam {
namespace {

class TableProperties final : public Properties {
 public:
  TableProperties(const Foam::dictionary& mixture, bool enthalpy)
      : molar_mass_(mixture.subDict("specie").get<scalar>("molWeight")) {
    const Foam::dictionary& density = mixture.subDict("equationOfState").subDict("rho");
    low_ = density.get<Foam::Pair<scalar>>("low");
    high_ = density.get<Foam::Pair<scalar>>("high");
    rho_ = Matrix(density.lookup("values"));
    const auto read = [&](const char* part, const char* name) {
      const Foam::dictionary& table = mixture.subDict(part).subDict(name);
      Matrix values(table.lookup("values"));
      if (values.sizes() != rho_.sizes() || std::min(values.m(), values.n()) < 2 ||
          table.get<Foam::Pair<scalar>>("low") != low_ || table.get<Foam::Pair<scalar>>("high") != high_ ||
          !(low_[0] < high_[0] && low_[1] < high_[1])) {
        FatalIOErrorInFunction(table) << "helmflash: every table needs the same rising axes, of at least two points"
                                      << Foam::exit(Foam::FatalIOError);
      }
      return values;
    };
    he_ = read("thermodynamics", enthalpy ? "Hs" : "Es");
    Cp_ = read("thermodynamics", "Cp");
    Cv_ = read("thermodynamics", "Cv");
    mu_ = read("transport", "mu");
    kappa_ = read("transport", "kappa");
    step_ = {(high_[0] - low_[0]) / (rho_.m() - 1), (high_[1] - low_[1]) / (rho_.n() - 1)};
  }

  scalar molar_mass() const override { return molar_mass_; }

  std::optional<Failure> evaluate(Given given, const States& at) const override {
    forAll(at.p, i) {
      if (!is_within(0, at.p[i])) return beyond(i);
      const Place p = place(0, at.p[i]);
      if (given == Given::he) at.T[i] = temperature(p, at.he[i], at.T[i]);
      if (!is_within(1, at.T[i])) return beyond(i);
      const Place T = place(1, at.T[i]);
      if (given == Given::T) at.he[i] = value(he_, p, T);
      at.rho[i] = value(rho_, p, T);
      at.psi[i] = (value(rho_, {p.cell, 1}, T) - value(rho_, {p.cell, 0}, T)) / step_[0];
      at.mu[i] = value(mu_, p, T);
      at.kappa[i] = value(kappa_, p, T);
      at.Cp[i] = value(Cp_, p, T);
      at.Cv[i] = value(Cv_, p, T);
    }
    return std::nullopt;
  }

 private:
  using Matrix = Foam::RectangularMatrix<scalar>;
  struct Place {
    label cell;
    scalar fraction;
  };

  static Failure beyond(label index) { return {index, "outside the table"}; }

  /// Axis 0 is p, and 1 is T. The slack is for rounding.
  bool is_within(label axis, scalar x) const {
    return std::isfinite(x) && x >= low_[axis] - 1e-9 * step_[axis] && x <= high_[axis] + 1e-9 * step_[axis];
  }

  Place place(label axis, scalar x) const {
    const scalar position = (x - low_[axis]) / step_[axis];
    const auto cell = label(std::clamp<scalar>(position, 0, (axis == 0 ? rho_.m() : rho_.n()) - 2));
    return {cell, position - cell};
  }

  static scalar value(const Matrix& table, Place p, Place T) {
    const auto along_p = [&](label j) {
      return table(p.cell, j) + p.fraction * (table(p.cell + 1, j) - table(p.cell, j));
    };
    return along_p(T.cell) + T.fraction * (along_p(T.cell + 1) - along_p(T.cell));
  }

  /// The energy rises along an isobar, and is linear in each cell.
  scalar temperature(Place p, scalar he, scalar guess) const {
    if (!std::isfinite(he)) return he;
    label cell = is_within(1, guess) ? place(1, guess).cell : 0;
    while (cell > 0 && he < value(he_, p, {cell, 0})) --cell;
    while (cell < rho_.n() - 2 && he > value(he_, p, {cell, 1})) ++cell;
    const scalar below = value(he_, p, {cell, 0});
    return low_[1] + step_[1] * (cell + (he - below) / (value(he_, p, {cell, 1}) - below));
  }

  scalar molar_mass_;
  Foam::Pair<scalar> low_, high_, step_;
  Matrix rho_, he_, Cp_, Cv_, mu_, kappa_;
};

}  // namespace

std::unique_ptr<Properties> table_properties(const Foam::dictionary& mixture, bool enthalpy) {
  return std::make_unique<TableProperties>(mixture, enthalpy);
}

}  // namespace helmflash::foam
