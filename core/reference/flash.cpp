// Every input pair as nested one-dimensional bracketed solves.
#include <helmflash/core/conventions.hpp>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/core/reference/roots.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash::reference {
namespace {

/// A branch can leave and re-enter its domain along a path, so such a path is searched in pieces.
constexpr int metastable_pieces = 48;

template <class Real>
bool is_valid_input(Inputs inputs, Property which, Real value, Branch branch) {
  if (!std::isfinite(value)) return false;
  switch (which) {
    case Property::T: return value > 0;
    case Property::rho: return value > 0 || (value == 0 && inputs == Inputs::T_rho);
    case Property::p: return value > 0 || (branch == Branch::liquid && inputs != Inputs::p_Q);
    case Property::Q: return value >= 0 && value <= 1;
    default: return true;
  }
}

}  // namespace

/// The state on `path`, a function that may find nothing, at which `given` has `value`.
template <class Real>
template <class Path>
auto Fluid<Real>::along(const Path& path, Property given, Real value, Real low, Real high, int pieces) const -> Found {
  for (const bool into_the_solid : {false, true}) {
    const auto excess = [&](Real x) -> Real {
      const Found state = path(x);
      const bool is_frozen = state && !into_the_solid &&
                             state->p > melting_.pressure(double(state->T) * (1 + conventions::melting_search_margin));
      return state && !is_frozen ? state->variable(given) - value : State<Real>::nan;
    };
    if (const auto x = scanned_root(excess, low, high, pieces)) return path(*x);
    if (melting_.pieces().empty()) break;
  }
  return std::nullopt;
}

/// Where a liquid shrinks as it warms, its entropy rises with density to a peak. This is the root below the peak.
template <class Real>
auto Fluid<Real>::cold_liquid_from_T_s(Real T, Real s) const -> Found {
  const Real saturated = saturation_.at_T(T).rho_liquid;
  const auto expansion = [&](Real rho) { return homogeneous(T, rho).dp_dT; };
  const auto peak = scanned_root<Real>(expansion, saturated, rho_high_, 16);
  return peak ? between_densities(T, Property::s, s, saturated * (1 - conventions::liquid_density_band), *peak)
              : std::nullopt;
}

/// Such a liquid's isentrope turns back in T, but not in density.
template <class Real>
auto Fluid<Real>::cold_liquid_from_h_s(Real h, Real s) const -> Found {
  const auto path = [&](Real rho) {
    const auto excess = [&](Real T) { return homogeneous(T, rho).s - s; };
    const auto T = bracketed_root<Real>(excess, Real(0.98) * T_low_, Real(1.3) * T_densest_);
    return T ? Found(homogeneous(*T, rho)) : std::nullopt;
  };
  const Found found = along(path, Property::h, h, Real(0.99) * saturation_.triple().rho_liquid, rho_high_, 1);
  if (!found || found->rho < saturation_.at_T(found->T).rho_liquid * (1 - conventions::liquid_density_band))
    return std::nullopt;
  return from_T_rho(found->T, found->rho, Branch::equilibrium);
}

template <class Real>
auto Fluid<Real>::from_T_rho(Real T, Real rho, Branch branch) const -> Found {
  if (rho > rho_high_) return std::nullopt;
  // The critical temperature is itself known only to rounding.
  if (T >= saturation_.critical().T * (1 - 4e-15)) return homogeneous(T, rho);
  if (branch != Branch::equilibrium) {
    const Real edge = saturation_.spinodal_density(T, branch);
    return (branch == Branch::liquid ? rho >= edge : rho <= edge) ? Found(homogeneous(T, rho)) : std::nullopt;
  }
  const Saturated saturated = saturation_.at_T(T);
  if (rho <= saturated.rho_gas * (1 + conventions::saturation_band)) return homogeneous(T, rho);
  if (rho >= saturated.rho_liquid * (1 - conventions::liquid_density_band)) {
    State<Real> liquid = homogeneous(T, rho);
    liquid.p = std::max(liquid.p, saturated.p);
    return liquid;
  }
  return mixture(saturated, (1 / rho - 1 / saturated.rho_liquid) / (1 / saturated.rho_gas - 1 / saturated.rho_liquid));
}

template <class Real>
auto Fluid<Real>::between_densities(Real T, Property given, Real value, Real low, Real high) const -> Found {
  const auto at = [&](Real ln_ratio) { return homogeneous(T, high * std::exp(ln_ratio)); };
  const auto excess = [&](Real ln_ratio) { return at(ln_ratio).variable(given) - value; };
  const auto root = bracketed_root<Real>(excess, std::log(low / high), 0);
  return root ? Found(at(*root)) : std::nullopt;
}

/// `given` is p or s.
template <class Real>
auto Fluid<Real>::from_T(Real T, Property given, Real value, Branch branch) const -> Found {
  if (T >= saturation_.critical().T) return between_densities(T, given, value, rho_low_, rho_high_);
  if (branch == Branch::liquid) {
    return between_densities(T, given, value, saturation_.spinodal_density(T, branch), rho_high_);
  }
  if (branch == Branch::gas)
    return between_densities(T, given, value, rho_low_, saturation_.spinodal_density(T, branch));

  const Saturated saturated = saturation_.at_T(T);
  State<Real> liquid = on_saturation_curve(saturated, 0);
  State<Real> gas = on_saturation_curve(saturated, 1);
  liquid.Q = gas.Q = State<Real>::nan;
  if (given == Property::s && value > liquid.s && value < gas.s) {
    return mixture(saturated, (value - liquid.s) / (gas.s - liquid.s));
  }
  const bool is_liquid =
      given == Property::p ? value >= saturated.p * (1 - conventions::saturation_band) : value <= liquid.s;
  Found found = is_liquid ? between_densities(T, given, value, liquid.rho, rho_high_)
                          : between_densities(T, given, value, rho_low_, gas.rho);
  if (found) return found;
  // Rounding can put a root on the line just outside its bracket.
  const State<Real>& edge = is_liquid ? liquid : gas;
  const Real scale = given == Property::p ? edge.rho * edge.dp_drho + edge.p : edge.cv;
  return std::abs(edge.variable(given) - value) < 1e-11 * scale ? Found(edge) : std::nullopt;
}

template <class Real>
auto Fluid<Real>::along_isobar(Real p, Property given, Real value, Branch branch, Real T_low, Real T_high) const
    -> Found {
  const auto path = [&](Real T) { return from_T(T, Property::p, p, branch); };
  const Found found = along(path, given, value, T_low, T_high, 1);
  if (!found || found->dp_drho > Real(0.01) * definition_.specific_gas_constant() * found->T) return found;
  // On a nearly flat isotherm p fixes T well but rho badly; the other input does better.
  const Found refined = between_densities(found->T, given, value, found->rho * Real(0.98), found->rho * Real(1.02));
  return refined ? refined : found;
}

/// `given` is h, s or u.
template <class Real>
auto Fluid<Real>::from_p(Real p, Property given, Real value, Branch branch) const -> Found {
  const Real Tc = saturation_.critical().T;
  if (p >= saturation_.critical().p) {
    if (branch != Branch::gas) return along_isobar(p, given, value, Branch::equilibrium, T_low_, T_high_);
    return along_isobar(p, given, value, branch, Tc, T_high_);
  }
  if (branch == Branch::liquid) {
    const Found cold = along_isobar(p, given, value, branch, T_low_, Tc * (1 - std::numeric_limits<Real>::epsilon()));
    return cold ? cold : along_isobar(p, given, value, branch, Tc, T_high_);
  }
  const auto saturated = saturation_.at_p(p);
  if (branch == Branch::gas || !saturated) return along_isobar(p, given, value, Branch::gas, T_low_, T_high_);

  const State<Real> liquid = on_saturation_curve(*saturated, 0);
  const State<Real> gas = on_saturation_curve(*saturated, 1);
  const Real below = value - liquid.variable(given);
  const Real above = value - gas.variable(given);
  if (below > 0 && above < 0) return mixture(*saturated, below / (below - above));
  Found found = below <= 0 ? along_isobar(p, given, value, Branch::liquid, T_low_, saturated->T)
                           : along_isobar(p, given, value, Branch::gas, saturated->T, T_high_);
  if (found) return found;
  // Rounding can put a root on the line just outside its bracket.
  const State<Real>& edge = below <= 0 ? liquid : gas;
  if (std::abs(edge.variable(given) - value) < 1e-12 * edge.cv * (given == Property::s ? 1 : edge.T))
    return homogeneous(edge.T, edge.rho);
  // Or, beside the critical point, leave T too few digits to tell the isobar's states apart.
  found = between_densities(edge.T, given, value, edge.rho * Real(0.98), edge.rho * Real(1.02));
  return found && std::abs(found->p / p - 1) < 1e-11 ? found : std::nullopt;
}

template <class Real>
auto Fluid<Real>::solve(Inputs inputs, Real x, Real y, Branch branch) const -> Found {
  const auto [first, second] = variables_of(inputs);
  if (first == Property::T && (x < T_low_ || x > hottest_.state * (1 + conventions::search_margin)))
    return std::nullopt;
  if (inputs == Inputs::T_Q) {
    if (x > saturation_.critical().T * (1 + conventions::saturation_band)) return std::nullopt;
    return on_saturation_curve(saturation_.at_T(x), y);
  }
  if (inputs == Inputs::p_Q) {
    const auto saturated = saturation_.at_p(x);
    return saturated ? Found(on_saturation_curve(*saturated, y)) : std::nullopt;
  }
  if (inputs == Inputs::T_rho) return from_T_rho(x, y, branch);
  if (branch != Branch::gas && second == Property::s && T_densest_ > 0) {
    const Real top = homogeneous(T_densest_, saturation_.at_T(T_densest_).rho_liquid).s;
    const Found cold = inputs == Inputs::T_s && x < T_densest_ ? cold_liquid_from_T_s(x, y)
                       : inputs == Inputs::h_s && y < top      ? cold_liquid_from_h_s(x, y)
                                                               : std::nullopt;
    if (cold) return cold;
  }
  if (first == Property::T) return from_T(x, second, y, branch);
  if (first == Property::p) return from_p(x, second, y, branch);
  return on_path(inputs, x, y, branch, T_low_, T_high_);
}

/// For the pairs that give neither T nor p.
template <class Real>
auto Fluid<Real>::on_path(Inputs inputs, Real x, Real y, Branch branch, Real T_low, Real T_high) const -> Found {
  const auto [first, second] = variables_of(inputs);
  const int pieces = branch == Branch::equilibrium ? 1 : metastable_pieces;
  if (inputs == Inputs::h_s) {
    const Found found =
        along([&](Real T) { return from_T(T, Property::s, y, branch); }, first, x, T_low, T_high, pieces);
    // Below the density maximum this path has a jump, which a bracket can close in on.
    return found && found->T < T_densest_ && std::abs(found->h - x) > 1e-9 * found->cv * found->T ? std::nullopt
                                                                                                  : found;
  }
  if (x <= rho_low_) return std::nullopt;
  // Far past the pressure limit an equation need not be monotonic: the isochore ends there.
  const auto isochore = [&](Real T) -> Found {
    const Found state = from_T_rho(T, x, branch);
    // Around a density maximum, (rho, p) means the warmer state.
    if (state && inputs == Inputs::rho_p && T < T_densest_ && state->dp_dT < 0) return Found();
    return state && state->p < 2 * conventions::extrapolated_p_factor * definition_.p_max ? state : std::nullopt;
  };
  return along(isochore, second, y, T_low, T_high, pieces);
}

/// Above the first search, for the pairs that must find T.
template <class Real>
auto Fluid<Real>::solve_hot(Inputs inputs, Real x, Real y) const -> Found {
  const auto [first, second] = variables_of(inputs);
  const Real T_low = T_high_ * (1 - conventions::search_margin);
  const Real T_high = hottest_.state * (1 + conventions::search_margin);
  if (first == Property::T || second == Property::Q || T_high <= T_high_) return std::nullopt;
  if (first == Property::p) return along_isobar(x, second, y, Branch::equilibrium, T_low, T_high);
  return on_path(inputs, x, y, Branch::equilibrium, T_low, T_high);
}

template <class Real>
Status Fluid<Real>::range_status(const State<Real>& state, Inputs inputs, bool extrapolate) const {
  const Real T_slack = is_given(inputs, Property::T) ? 0
                       : inputs == Inputs::h_s       ? conventions::solved_T_slack_h_s
                                                     : conventions::solved_T_slack;
  const Real p_slack = is_given(inputs, Property::p) ? 0 : conventions::solved_p_slack;
  const auto within = [&](double T_max, double p_max) {
    return state.T >= definition_.T_triple * (1 - T_slack) && state.T <= T_max * (1 + T_slack) &&
           state.p <= p_max * (1 + p_slack);
  };
  if (const auto& glide = definition_.glide) {
    const Real dew = pressure_on(glide->dew, double(state.T));
    const Real own = state.T > T_low_ && state.T < saturation_.critical().T ? saturation_.at_T(state.T).p : dew;
    const auto [low, high] = std::minmax<Real>({dew, own, pressure_on(glide->bubble, double(state.T))});
    if (!std::isnan(state.Q) || (state.T < glide->dew.T_0 && state.p > low && state.p < high))
      return Status::out_of_range;
  }
  const bool solid =
      state.p > melting_.pressure(double(state.T * (1 + std::max<Real>(T_slack, conventions::solved_T_slack))));
  if (within(definition_.T_max, definition_.p_max) && !solid) return Status::ok;
  if (extrapolate && within(hottest_.state, definition_.p_max * conventions::extrapolated_p_factor)) {
    return Status::extrapolated;
  }
  return solid && state.p <= definition_.p_max * (1 + p_slack) ? Status::solid : Status::out_of_range;
}

template <class Real>
State<Real> Fluid<Real>::flash(Inputs inputs, Real x, Real y, FlashOptions options) const {
  const auto [first, second] = variables_of(inputs);
  State<Real> none;
  none.status = Status::invalid_input;
  if (!is_valid_input(inputs, first, x, options.phase) || !is_valid_input(inputs, second, y, options.phase))
    return none;
  if (inputs == Inputs::T_p) {
    State<Real> asked;
    asked.T = x;
    asked.p = y;
    none.status = range_status(asked, inputs, options.extrapolate);
    if (!has_answer(none.status)) return none;
  }
  none.status = Status::out_of_range;
  Found found = solve(inputs, x, y, options.phase);
  if (!found && options.extrapolate) found = solve_hot(inputs, x, y);
  if (!found || !(found->cv > 0) || found->dp_drho < 0) return none;
  if (is_given(inputs, Property::p)) found->p = first == Property::p ? x : y;
  none.status = found->status = range_status(*found, inputs, options.extrapolate);
  return has_answer(found->status) ? *found : none;
}

template State<double> Fluid<double>::flash(Inputs, double, double, FlashOptions) const;
template State<long double> Fluid<long double>::flash(Inputs, long double, long double, FlashOptions) const;

}  // namespace helmflash::reference
