// Which kernels a call launches, and in what order.
#pragma once

#include <algorithm>
#include <helmflash/kernels/gpu/kernels.hpp>
#include <helmflash/kernels/tables/prebuilt/builtin_terms.hpp>

namespace helmflash::detail {

/// `launcher.all<Kernel>()` runs a kernel on every row, and `launcher.waiting<Kernel>(mark)` on those with that status.
/// `model` is the host's copy. A launcher that is not `for_device` spares the build most of the fixed term sets.
template <class Launcher>
class Launches {
 public:
  Launches(const Launcher& launcher, const Model& model, const DeviceBatch& batch)
      : launcher_(launcher), model_(model), batch_(batch) {}

  void run() const {
    switch (batch_.query.equation.inputs) {
      case Inputs::T_rho: return run_lean<Inputs::T_rho>();
      case Inputs::T_p: return run_lean<Inputs::T_p>();
      case Inputs::p_h: return run_lean<Inputs::p_h>();
      case Inputs::rho_u: return run_lean<Inputs::rho_u>();
      default: return launcher_.template all<General>();
    }
  }

 private:
  template <Inputs Pair>
  void run_lean() const {
    if (std::all_of(batch_.properties, batch_.properties + batch_.column_count,
                    [](Property which) { return is_basic(which); })) {
      if constexpr (Launcher::for_device) {
        with_term_set(model_.builtin_terms, [&](auto set) { first_attempt<Pair, typename decltype(set)::type>(); });
      } else if (model_.builtin_terms == default_builtin) {
        first_attempt<Pair, FixedTerms<Builtin<default_builtin>>>();
      } else {
        first_attempt<Pair, AnyTerms>();
      }
      finish<Pair, true>();
    } else {
      launcher_.template all<FirstAttempt<Pair, double, AnyTerms, false>>();
      finish<Pair, false>();
    }
  }

  template <Inputs Pair, class Set>
  void first_attempt() const {
    if (batch_.holds_float && computes_in_float(model_, Pair, batch_.properties, batch_.column_count)) {
      launcher_.template all<FirstAttempt<Pair, Float, Set, true>>();
    } else {
      launcher_.template all<FirstAttempt<Pair, double, Set, true>>();
    }
  }

  template <Inputs Pair, bool Basic>
  void finish() const {
    launcher_.template waiting<Retry<Pair, Basic>>(waits::for_retry);
    if constexpr (Pair != Inputs::T_p) launcher_.template waiting<InDome<Pair, Basic>>(waits::for_dome);
    launcher_.template waiting<General>(waits::for_general);
  }

  const Launcher& launcher_;
  const Model& model_;
  const DeviceBatch& batch_;
};

}  // namespace helmflash::detail
