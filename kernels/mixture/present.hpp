// A state's flash sees only the components that are present. The absent ones are put back afterwards, infinitely
// dilute, so that their fugacity coefficients and partial enthalpies exist.
#pragma once

#include <helmflash/kernels/mixture/phase_list.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE bool has_absent(const MixtureModel& model, const PerComponent& z) {
  bool found = false;
  for (int i = 0; i < model.count; ++i) found = found || z[i] < conventions::least_present;
  return found;
}

class PresentComponents {
 public:
  HELMFLASH_OUTLINE PresentComponents(const MixtureModel& whole, const PerComponent& whole_z)
      : model(whole), whole_(whole) {
    model.count = model.interaction_count = 0;
    model.T_all_molten = 0;
    for (int i = 0; i < whole.count; ++i) {
      place_[i] = whole_z[i] < conventions::least_present ? absent : model.count++;
      if (place_[i] == absent) continue;
      z[place_[i]] = whole_z[i];
      model.component[place_[i]] = whole.component[i];
      model.T_all_molten = larger(whole.component[i].pure->T_triple, model.T_all_molten);
    }
    for (int k = 0; k < whole.interaction_count; ++k) {
      BinaryInteraction interaction = whole.interaction[k];
      interaction.i = place_[interaction.i];
      interaction.j = place_[interaction.j];
      if (interaction.i != absent && interaction.j != absent)
        model.interaction[model.interaction_count++] = interaction;
    }
  }

  /// Turns a state of the present components into one of all, and gives the feed that its phases add up to.
  HELMFLASH_OUTLINE void restore_absent(AnyEquilibrium& state, PerComponent& whole_z) const {
    const double T = state.liquid().T;
    for (int k = 0; k < state.count; ++k) {
      AnyPhase& phase = state.phase[k];
      for (int i = whole_.count; i-- > 0;)
        phase.ln_c[i] = place_[i] == absent ? log(conventions::least_fraction * phase.rho) : phase.ln_c[place_[i]];
      set_phase(whole_, T, phase);
    }
    set_ideal_gases(whole_, T, state.ideal);
    for (int i = 0; i < whole_.count; ++i)
      whole_z[i] = place_[i] == absent ? conventions::least_fraction : z[place_[i]];
    if (state.count == 1) return;
    // Equal fugacities, with the least fraction in the phase that dissolves it best.
    for (int i = 0; i < whole_.count; ++i) {
      if (place_[i] != absent) continue;
      double ln_f = infinity;
      for (int k = 0; k < state.count; ++k)
        ln_f = smaller(state.phase[k].ln_c[i] + state.phase[k].mu_residual[i], ln_f);
      whole_z[i] = 0;
      for (int k = 0; k < state.count; ++k) {
        AnyPhase& phase = state.phase[k];
        phase.ln_c[i] = larger(ln_f - phase.mu_residual[i], -400);
        phase.x[i] = exp(phase.ln_c[i]) / phase.rho;
        whole_z[i] += larger(state.moles(k), 0) * phase.x[i];
      }
    }
  }

  MixtureModel model;
  PerComponent z = {};

 private:
  static constexpr int absent = -1;
  const MixtureModel& whole_;
  int place_[max_components] = {};
};

}  // namespace helmflash::detail
