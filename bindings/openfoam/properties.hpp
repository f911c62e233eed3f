// Where the thermo gets a whole field's properties: the exact equation, or one of our tables.
#pragma once

#include <dictionary.H>
#include <scalarField.H>

#include <memory>
#include <optional>
#include <string>

namespace helmflash::foam {

using Foam::label;
using Foam::scalar;
using Foam::scalarField;

enum class Given { T, he };

/// Fields of one length. One of T and he is given; the others but p are set.
struct States {
  const scalarField& p;
  scalarField &T, &he, &rho, &psi, &mu, &kappa, &Cp, &Cv;
};

struct Failure {
  label index;
  std::string status;
};

class Properties {
 public:
  virtual ~Properties() = default;
  /// In kg/kmol.
  virtual scalar molar_mass() const = 0;
  /// Returns the first state that has no answer. Where he is given, T holds a first guess.
  virtual std::optional<Failure> evaluate(Given given, const States& states) const = 0;
};

/// `settings` is the `helmflash` dictionary.
std::unique_ptr<Properties> exact_properties(const Foam::dictionary& settings, bool enthalpy);
/// `mixture` includes a file of `helmflash table --format openfoam`.
std::unique_ptr<Properties> table_properties(const Foam::dictionary& mixture, bool enthalpy);

}  // namespace helmflash::foam
