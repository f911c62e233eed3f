#include <helmflash/helmflash.h>

#include <cmath>
#include <vector>

#include "properties.hpp"

namespace helmflash::foam {
namespace {

class ExactProperties final : public Properties {
 public:
  ExactProperties(const Foam::dictionary& settings, bool enthalpy) {
    const auto require = [&](bool holds, const char* otherwise) {
      if (!holds) FatalIOErrorInFunction(settings) << "helmflash: " << otherwise << Foam::exit(Foam::FatalIOError);
    };
    // A misspelt setting would otherwise be passed over.
    for (const Foam::word& key : settings.toc()) {
      require(Foam::wordList({"fluid", "energy", "phase", "extrapolate", "referenceState"}).found(key),
              ("unknown setting " + key + "; use fluid, energy, phase, extrapolate or referenceState").c_str());
    }
    const auto phase = settings.lookupOrDefault<Foam::word>("phase", "stable");
    require(phase == "stable" || phase == "liquid" || phase == "gas", "phase must be stable, liquid or gas");
    const int flags = (phase == "liquid" ? HELMFLASH_LIQUID : 0) | (phase == "gas" ? HELMFLASH_GAS : 0) |
                      (settings.lookupOrDefault("extrapolate", false) ? HELMFLASH_EXTRAPOLATE : 0);
    auto name = settings.get<Foam::fileName>("fluid");
    const auto zero = settings.lookupOrDefault<Foam::word>("referenceState", "");
    helmflash_fluid* opened = nullptr;
    require(helmflash_open(name.expand().c_str(), zero.c_str(), &opened) == HELMFLASH_SUCCESS, helmflash_last_error());
    const std::unique_ptr<helmflash_fluid, decltype(&helmflash_close)> fluid(opened, helmflash_close);
    molar_mass_ = 1000 * helmflash_molar_mass(opened);

    const auto prepare = [&](const std::string& given, const std::string& sought, Plan& plan) {
      helmflash_plan* prepared = nullptr;
      const std::string properties = sought + ",rho,K_T,mu,lambda,cp,cv";
      require(
          helmflash_prepare(opened, ("p," + given).c_str(), properties.c_str(), flags, &prepared) == HELMFLASH_SUCCESS,
          helmflash_last_error());
      plan.reset(prepared);
    };
    prepare("T", enthalpy ? "h" : "u", by_T_);
    prepare(enthalpy ? "h" : "u", "T", by_he_);
  }

  scalar molar_mass() const override { return molar_mass_; }

  std::optional<Failure> evaluate(Given given, const States& at) const override {
    const bool by_T = given == Given::T;
    // psi holds the bulk modulus at first.
    scalar* const out[] = {(by_T ? at.he : at.T).data(),
                           at.rho.data(),
                           at.psi.data(),
                           at.mu.data(),
                           at.kappa.data(),
                           at.Cp.data(),
                           at.Cv.data()};
    std::vector<unsigned char> status(at.p.size());
    if (helmflash_run((by_T ? by_T_ : by_he_).get(), status.size(), at.p.cdata(), 1, (by_T ? at.T : at.he).cdata(), 1,
                      out, 1, status.data(), 1) != HELMFLASH_SUCCESS) {
      return Failure{0, helmflash_last_error()};
    }
    forAll(at.p, i) {
      if (status[i] > HELMFLASH_EXTRAPOLATED) return Failure{i, helmflash_status_name(status[i])};
      if (std::isnan(at.Cp[i]))
        return Failure{i, "two_phase; `phase liquid;` or `phase gas;` continues one past saturation"};
      at.psi[i] = at.rho[i] / at.psi[i];
    }
    return std::nullopt;
  }

 private:
  using Plan = std::unique_ptr<helmflash_plan, decltype(&helmflash_release)>;
  Plan by_T_{nullptr, helmflash_release}, by_he_{nullptr, helmflash_release};
  scalar molar_mass_;
};

}  // namespace

std::unique_ptr<Properties> exact_properties(const Foam::dictionary& settings, bool enthalpy) {
  return std::make_unique<ExactProperties>(settings, enthalpy);
}

}  // namespace helmflash::foam
