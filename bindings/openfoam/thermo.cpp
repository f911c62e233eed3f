// A rhoThermo that asks for a whole field's properties at once, where OpenFOAM's own ask cell by cell.
#include <gradientEnergyFvPatchScalarField.H>
#include <mixedEnergyFvPatchScalarField.H>
#include <rhoThermo.H>

#include "properties.hpp"

namespace helmflash::foam {
namespace {

using Foam::labelList;
using Foam::volScalarField;
using Foam::word;
using Field = Foam::tmp<volScalarField>;
using Values = Foam::tmp<scalarField>;

constexpr label cells = -1;  ///< In place of a patch's number.

scalarField& part(volScalarField& field, label patch) {
  return patch == cells ? field.primitiveFieldRef() : field.boundaryFieldRef()[patch];
}

const scalarField& part(const volScalarField& field, label patch) {
  return patch == cells ? field.primitiveField() : field.boundaryField()[patch];
}

/// For states other than the solution's own.
struct OwnStates {
  explicit OwnStates(const scalarField& given_T)
      : T(given_T),
        he(T.size()),
        rho(T.size()),
        psi(T.size()),
        mu(T.size()),
        kappa(T.size()),
        Cp(T.size()),
        Cv(T.size()) {}
  States at(const scalarField& p) { return {p, T, he, rho, psi, mu, kappa, Cp, Cv}; }
  scalarField T, he, rho, psi, mu, kappa, Cp, Cv;
};

class Thermo final : public Foam::rhoThermo {
 public:
  Thermo(const Foam::fvMesh& mesh, const word& phase)
      : rhoThermo(mesh, phase),
        enthalpy_(reads_enthalpy()),
        properties_(is_exact() ? exact_properties(subDict("helmflash"), enthalpy_)
                               : table_properties(subDict("mixture"), enthalpy_)),
        he_(named(enthalpy_ ? "h" : "e"), mesh, Foam::dimEnergy / Foam::dimMass, heBoundaryTypes(),
            heBoundaryBaseTypes()),
        Cp_(named("thermo:Cp"), mesh, he_.dimensions() / Foam::dimTemperature),
        Cv_(named("thermo:Cv"), mesh, Cp_.dimensions()) {
    start(p_, T_, he_, rho_, psi_);
  }

  word thermoName() const override { return "helmflash"; }
  bool incompressible() const override { return false; }
  bool isochoric() const override { return false; }

  void correct() override {
    for (label patch = cells; patch < p_.boundaryField().size(); ++patch) {
      const bool T_is_given = !updateT() || (patch != cells && T_.boundaryField()[patch].fixesValue());
      update(T_is_given ? Given::T : Given::he, patch, p_, T_, he_, rho_, psi_);
    }
  }

  volScalarField& he() override { return he_; }
  const volScalarField& he() const override { return he_; }
  Field he(const volScalarField& p, const volScalarField& T) const override {
    Field out = uniform("he", he_.dimensions(), 0);
    for (label patch = cells; patch < p.boundaryField().size(); ++patch)
      part(out.ref(), patch) = he(part(p, patch), part(T, patch), patch);
    return out;
  }
  Values he(const scalarField& p, const scalarField& T, label patch) const override { return copy(at(p, T, patch).he); }
  Values he(const scalarField& p, const scalarField& T, const labelList& in) const override {
    return copy(at(p, T, cells, &in).he);
  }
  Values THE(const scalarField& he, const scalarField& p, const scalarField& T0, label patch) const override {
    return temperature(he, p, T0, patch, nullptr);
  }
  Values THE(const scalarField& he, const scalarField& p, const scalarField& T0, const labelList& in) const override {
    return temperature(he, p, T0, cells, &in);
  }
  Field hc() const override { return uniform("hc", he_.dimensions(), 0); }
  Field W() const override { return uniform("W", Foam::dimMass / Foam::dimMoles, properties_->molar_mass()); }

  Field Cp() const override { return renamed("Cp", Cp_); }
  Field Cv() const override { return renamed("Cv", Cv_); }
  Field gamma() const override { return renamed("gamma", Cp_ / Cv_); }
  Field Cpv() const override { return renamed("Cpv", enthalpy_ ? Cp_ : Cv_); }
  Field CpByCpv() const override { return enthalpy_ ? uniform("CpByCpv", Foam::dimless, 1) : gamma(); }
  Values Cp(const scalarField& p, const scalarField& T, label patch) const override { return copy(at(p, T, patch).Cp); }
  Values Cv(const scalarField& p, const scalarField& T, label patch) const override { return copy(at(p, T, patch).Cv); }
  Values gamma(const scalarField& p, const scalarField& T, label patch) const override {
    const OwnStates states = at(p, T, patch);
    return states.Cp / states.Cv;
  }
  Values Cpv(const scalarField& p, const scalarField& T, label patch) const override {
    return enthalpy_ ? Cp(p, T, patch) : Cv(p, T, patch);
  }
  Values CpByCpv(const scalarField& p, const scalarField& T, label patch) const override {
    return enthalpy_ ? Values::New(T.size(), 1.0) : gamma(p, T, patch);
  }

  // alpha is kappa / Cp.
  Field kappa() const override { return renamed("kappa", Cp_ * alpha_); }
  Field kappaEff(const volScalarField& alphat) const override { return renamed("kappaEff", Cp_ * (alpha_ + alphat)); }
  Field alphahe() const override { return for_energy("alphahe", alpha_); }
  Field alphaEff(const volScalarField& alphat) const override { return for_energy("alphaEff", alpha_ + alphat); }
  Values kappa(label patch) const override { return part(Cp_, patch) * alpha(patch); }
  Values kappaEff(const scalarField& alphat, label patch) const override {
    return part(Cp_, patch) * (alpha(patch) + alphat);
  }
  Values alphahe(label patch) const override { return for_energy(copy(alpha(patch)), patch); }
  Values alphaEff(const scalarField& alphat, label patch) const override {
    return for_energy(alpha(patch) + alphat, patch);
  }

#if OPENFOAM > 1912
  // NOLINTBEGIN(modernize-use-override): not every release since then has both
  Values Cp(const scalarField& p, const scalarField& T, const labelList& in) const {
    return copy(at(p, T, cells, &in).Cp);
  }
  Values rhoEoS(const scalarField& p, const scalarField& T, const labelList& in) const {
    return copy(at(p, T, cells, &in).rho);
  }
  // NOLINTEND(modernize-use-override)
#endif

 private:
  bool is_exact() const { return !isDict("thermoType"); }

  bool reads_enthalpy() const {
    const Foam::dictionary& settings = subDict(is_exact() ? "helmflash" : "thermoType");
    const auto energy = settings.lookupOrDefault<word>("energy", "sensibleEnthalpy");
    if (energy != "sensibleEnthalpy" && energy != "sensibleInternalEnergy") {
      FatalIOErrorInFunction(settings) << "helmflash: energy must be sensibleEnthalpy or sensibleInternalEnergy"
                                       << Foam::exit(Foam::FatalIOError);
    }
    return energy == "sensibleEnthalpy";
  }

  Foam::IOobject named(const word& name) const { return {phasePropertyName(name), time().timeName(), T_.mesh()}; }
  Foam::IOobject unlisted(const word& name) const {
    return {name, time().timeName(), T_.mesh(), IOobject::NO_READ, IOobject::NO_WRITE, false};
  }
  Field uniform(const word& name, const Foam::dimensionSet& unit, scalar value) const {
    return Field::New(unlisted(name), T_.mesh(), Foam::dimensionedScalar(name, unit, value));
  }
  Field renamed(const word& name, const Field& field) const { return Field::New(unlisted(name), field); }
  static Values copy(const scalarField& values) { return Values::New(values); }

  Field for_energy(const word& name, const Field& diffusivity) const {
    return enthalpy_ ? renamed(name, diffusivity) : renamed(name, diffusivity * Cp_ / Cv_);
  }
  Values for_energy(const Values& diffusivity, label patch) const {
    return enthalpy_ ? diffusivity : diffusivity * part(Cp_, patch) / part(Cv_, patch);
  }

  /// From p and T, at every time that they hold, the oldest first.
  void start(const volScalarField& p, volScalarField& T, volScalarField& he, volScalarField& rho, volScalarField& psi) {
    if (p.nOldTimes() + T.nOldTimes() > 0) start(p.oldTime(), T.oldTime(), he.oldTime(), rho.oldTime(), psi.oldTime());
    for (label patch = cells; patch < p.boundaryField().size(); ++patch) update(Given::T, patch, p, T, he, rho, psi);
    for (Foam::fvPatchScalarField& patch : he.boundaryFieldRef()) {
#if OPENFOAM >= 2112
      patch.useImplicit(T.boundaryField()[patch.patch().index()].useImplicit());
#endif
      if (auto* by_gradient = dynamic_cast<Foam::gradientEnergyFvPatchScalarField*>(&patch))
        by_gradient->gradient() = patch.fvPatchField::snGrad();
      if (auto* mixed = dynamic_cast<Foam::mixedEnergyFvPatchScalarField*>(&patch))
        mixed->refGrad() = patch.fvPatchField::snGrad();
    }
  }

  void update(Given given, label patch, const volScalarField& p, volScalarField& T, volScalarField& he,
              volScalarField& rho, volScalarField& psi) {
    evaluate(given,
             {part(p, patch), part(T, patch), part(he, patch), part(rho, patch), part(psi, patch), part(mu_, patch),
              part(alpha_, patch), part(Cp_, patch), part(Cv_, patch)},
             patch, nullptr);
    part(alpha_, patch) /= part(Cp_, patch);
  }

  /// With a list of cells, some callers pass those cells' p. Others, such as limitTemperature, pass the whole mesh's.
  Values pressures_for(const scalarField& p, const labelList* in) const {
    const bool is_of_mesh =
        in != nullptr && p.size() == p_.size() && (p.size() != in->size() || p.cdata() == p_.cdata());
    return is_of_mesh ? Values::New(p, *in) : Values(p);
  }

  OwnStates at(const scalarField& p, const scalarField& T, label patch, const labelList* in = nullptr) const {
    OwnStates states(T);
    const Values own_p = pressures_for(p, in);
    evaluate(Given::T, states.at(own_p()), patch, in);
    return states;
  }

  Values temperature(const scalarField& he, const scalarField& p, const scalarField& T0, label patch,
                     const labelList* in) const {
    OwnStates states(T0);
    states.he = he;
    const Values own_p = pressures_for(p, in);
    evaluate(Given::he, states.at(own_p()), patch, in);
    return copy(states.T);
  }

  /// Stops the run at a state that has no answer. `in` lists the states' cells, if they are not all.
  void evaluate(Given given, const States& states, label patch, const labelList* in) const {
    if (states.p.size() != states.T.size() || states.he.size() != states.T.size()) {
      FatalErrorInFunction << "helmflash: was given " << states.p.size() << " pressures for " << states.T.size()
                           << " states" << Foam::exit(Foam::FatalError);
    }
    const std::optional<Failure> failure = properties_->evaluate(given, states);
    if (!failure) return;
    const label i = failure->index;
    const Foam::fvMesh& mesh = T_.mesh();
    Foam::Ostream& message = FatalErrorInFunction << "helmflash: no state for p = " << states.p[i] << ", ";
    given == Given::T ? message << "T = " << states.T[i] : message << he_.name() << " = " << states.he[i];
    if (patch != cells) message << " on face " << i << " of patch " << mesh.boundary()[patch].name() << ",";
    const label cell = patch != cells ? mesh.boundary()[patch].faceCells()[i] : in != nullptr ? (*in)[i] : i;
    // Not mesh.C(), which would wait for the other processors.
    message << " in cell " << cell << " at " << mesh.cellCentres()[cell] << ": " << failure->status.c_str()
            << Foam::exit(Foam::FatalError);
  }

  bool enthalpy_;
  std::unique_ptr<Properties> properties_;
  volScalarField he_, Cp_, Cv_;
};

/// `thermoType helmflash;`, and the names that the set-up lines of our tables make.
template <class Base>
struct Selectable {
  using Entry = typename Base::template addfvMeshConstructorToTable<Thermo>;
  Entry exact{"helmflash"};
  Entry by_h{"heRhoThermo<pureMixture<tabulated<hTabulated<rhoTabulated<specie>>,sensibleEnthalpy>>>"};
  Entry by_e{"heRhoThermo<pureMixture<tabulated<eTabulated<rhoTabulated<specie>>,sensibleInternalEnergy>>>"};
};

const Selectable<Foam::basicThermo> as_basic_thermo;
const Selectable<Foam::fluidThermo> as_fluid_thermo;
const Selectable<Foam::rhoThermo> as_rho_thermo;

}  // namespace
}  // namespace helmflash::foam
