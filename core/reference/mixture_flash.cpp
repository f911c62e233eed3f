// Phase equilibrium by Michelsen's two stages, with successive substitution; other inputs by bracketing.
#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/core/reference/roots.hpp>
#include <helmflash/core/variables.hpp>
#include <numeric>

namespace helmflash::reference {
namespace {

using Vector = std::vector<double>;

double distance(const Vector& a, const Vector& b) {
  double most = 0;
  for (std::size_t i = 0; i < a.size(); ++i) most = std::max(most, std::abs(a[i] - b[i]));
  return most;
}

Vector logarithms(Vector x) {
  for (double& value : x) value = std::log(value);
  return x;
}

Fractions normalised(Fractions x) {
  const double sum = std::accumulate(x.begin(), x.end(), 0.0);
  for (double& value : x) value /= sum;
  return x;
}

/// Each row ends in its right-hand side.
Vector gauss_jordan(std::vector<Vector> rows) {
  const std::size_t n = rows.size();
  for (std::size_t k = 0; k < n; ++k) {
    std::swap(rows[k],
              *std::max_element(rows.begin() + std::ptrdiff_t(k), rows.end(),
                                [&](const Vector& a, const Vector& b) { return std::abs(a[k]) < std::abs(b[k]); }));
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = i == k ? 0 : rows[i][k] / rows[k][k];
      for (std::size_t j = 0; j <= n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  Vector solution(n);
  for (std::size_t k = 0; k < n; ++k) solution[k] = rows[k][n] / rows[k][k];
  return solution;
}

/// Finds x = map(x) by substitution, and once that has all but stopped, by Newton's method on differences. `map` gives
/// an empty vector to give up. On success its last call was at the solution.
template <class Map>
bool fixed_point(const Map& map, Vector x) {
  double last_miss = HUGE_VAL;
  for (int iteration = 0; iteration < 5000; ++iteration) {
    const Vector next = map(x);
    if (next.empty()) return false;
    const double miss = distance(next, x);
    if (miss < 1e-14 || (miss < 1e-11 && miss > last_miss / 2)) return true;
    const bool is_slow = miss < 1e-5 && miss > last_miss / 20 && miss < last_miss;
    last_miss = miss;
    if (!is_slow) {
      x = next;
      continue;
    }
    constexpr double step = 1e-6;
    std::vector<Vector> rows(x.size(), Vector(x.size() + 1));
    for (std::size_t j = 0; j < x.size(); ++j) {
      Vector near = x;
      near[j] += step;
      near = map(near);
      if (near.empty()) return false;
      for (std::size_t i = 0; i < x.size(); ++i) rows[i][j] = (i == j ? 1 : 0) - (near[i] - next[i]) / step;
      rows[j].back() = next[j] - x[j];
    }
    const Vector change = gauss_jordan(rows);
    // Substitution goes downhill, so a step against it leads to a saddle.
    double along = 0;
    for (std::size_t i = 0; i < x.size(); ++i) along += change[i] * (next[i] - x[i]);
    const double length = distance(change, Vector(x.size()));
    const double part = std::min(1.0, 0.01 / length) * (along < 0 && length > 1e-3 ? -1 : 1);
    for (std::size_t i = 0; i < x.size(); ++i) x[i] += part * change[i];
  }
  return false;
}

}  // namespace

std::optional<MixturePhase> Mixture::more_stable_than(const MixturePhase& feed) const {
  std::optional<MixturePhase> best;
  // Its potentials have more rounding error than the kernels'.
  double lowest = -50 * conventions::least_instability * (2 + 2 * feed.alphar[0][1] + feed.alphar[0][2]);
  // From each component, nearly pure, and from the ideal gas.
  for (std::size_t start = 0; start <= feed.x.size(); ++start) {
    Vector ln_W = feed.ln_f;
    for (std::size_t i = 0; i < ln_W.size() && start < ln_W.size(); ++i) ln_W[i] = i == start ? 0 : -10;
    const auto substitute = [&](Vector next) {
      for (double& W : next) W = std::exp(W);
      const auto trial = phase_at(feed.T, feed.p, normalised(next));
      if (!trial) return Vector();
      const bool is_feed = distance(logarithms(trial->x), logarithms(feed.x)) < 1e-4;
      if (is_feed) return Vector();
      double height = 0;
      for (std::size_t i = 0; i < next.size(); ++i) {
        height += trial->x[i] * (trial->ln_f[i] - feed.ln_f[i]);
        next[i] = feed.ln_f[i] - std::log(feed.p) - trial->ln_phi[i];
      }
      if (height < lowest) best = trial, lowest = height;
      return next;
    };
    fixed_point(substitute, ln_W);
  }
  return best;
}

Mixture::Found Mixture::split(double T, double p, double Y, const Fractions& first, const Fractions& second) const {
  const Fractions z = definition_.mole_fractions(Y);
  std::optional<MixturePhase> a;
  std::optional<MixturePhase> b;
  double beta = 0;
  const auto substitute = [&](Vector ln_K) {
    const auto [least, most] = std::ranges::minmax(ln_K);
    if (!(least < 0 && most > 0)) return Vector();
    const auto rachford_rice = [&](double at) {
      double sum = 0;
      for (std::size_t i = 0; i < z.size(); ++i) sum += z[i] * std::expm1(ln_K[i]) / (1 + at * std::expm1(ln_K[i]));
      return sum;
    };
    constexpr double inside = 1 - 1e-15;
    beta = bracketed_root(rachford_rice, -inside / std::expm1(most), -inside / std::expm1(least)).value_or(NAN);
    if (std::isnan(beta)) return Vector();
    Fractions x = z;
    Fractions y = z;
    for (std::size_t i = 0; i < z.size(); ++i) {
      x[i] = z[i] / (1 - beta + beta * std::exp(ln_K[i]));
      y[i] = x[i] * std::exp(ln_K[i]);
    }
    a = phase_at(T, p, normalised(x));
    b = phase_at(T, p, normalised(y));
    if (!a || !b) return Vector();
    for (std::size_t i = 0; i < z.size(); ++i) ln_K[i] = a->ln_phi[i] - b->ln_phi[i];
    return ln_K;
  };
  Vector ln_K = logarithms(second);
  for (std::size_t i = 0; i < z.size(); ++i) ln_K[i] -= std::log(first[i]);
  if (!fixed_point(substitute, ln_K) || distance(logarithms(a->x), logarithms(b->x)) < 1e-4) return std::nullopt;
  if (a->rho < b->rho) std::swap(a, b), beta = 1 - beta;

  MixtureState state{Status::ok, Y, {}, {*a, *b}};
  State<double>& whole = state.whole;
  whole.two_phase = true;
  whole.T = T;
  whole.p = p;
  whole.Q = beta * b->molar_mass / definition_.molar_mass(z);
  const auto lever = [&](double of_liquid, double of_gas) { return (1 - whole.Q) * of_liquid + whole.Q * of_gas; };
  whole.rho = 1 / lever(1 / a->rho, 1 / b->rho);
  whole.h = lever(a->h, b->h);
  whole.s = lever(a->s, b->s);
  whole.u = lever(a->u, b->u);
  return state;
}

Mixture::Found Mixture::from_T_p(double T, double p, double Y, Branch branch) const {
  const auto feed = phase_at(T, p, definition_.mole_fractions(Y), branch);
  if (!feed) return std::nullopt;
  const auto other = branch == Branch::equilibrium ? more_stable_than(*feed) : std::nullopt;
  if (!other) return MixtureState{Status::ok, Y, *feed, {*feed}};
  const Found state = split(T, p, Y, feed->x, other->x);
  const bool has_third =
      state && std::ranges::any_of(definition_.components, may_demix) && more_stable_than(state->phases[0]);
  return has_third ? std::nullopt : state;
}

Mixture::Found Mixture::along(Property fixed, double at, Property given, double value, double Y, Branch branch) const {
  const bool on_isobar = fixed == Property::p;
  const auto state_at = [&](double ln) {
    return on_isobar ? from_T_p(std::exp(ln), at, Y, branch) : from_T_p(at, std::exp(ln), Y, branch);
  };
  const auto miss = [&](double ln) -> double {
    const Found state = state_at(ln);
    if (!state) return NAN;
    // Past the dome's edges Q goes on as -1 and 2, so that they are roots too.
    if (given == Property::Q && !state->whole.two_phase) return (state->phases[0].delta > 1 ? -1 : 2) - value;
    return given == Property::rho ? std::log(state->whole.rho / value) : state->whole.variable(given) - value;
  };
  const double margin = 1 + conventions::search_margin;
  const double low = on_isobar ? definition_.T_min * conventions::extrapolated_cold_factor / margin : 1e-9;
  const double high = (on_isobar ? hottest_.state : definition_.p_max * conventions::extrapolated_p_factor) * margin;
  const auto root = scanned_root(miss, std::log(low), std::log(high), 1);
  if (!root) return std::nullopt;
  if (given != Property::Q) return state_at(*root);
  for (const double nudge : {0.0, 1e-11, -1e-11}) {
    Found near = state_at(*root + nudge);
    if (near && near->whole.two_phase && std::abs(near->whole.Q - value) < 1e-6) return near;
  }
  return std::nullopt;
}

Mixture::Found Mixture::solve(Inputs inputs, double x, double y, double Y, Branch branch) const {
  using P = Property;
  const InputVariables given = variables_of(inputs);
  if (inputs == Inputs::T_p) return from_T_p(x, y, Y, branch);
  if (given.x == P::T || given.x == P::p) return along(given.x, x, given.y, y, Y, branch);
  if (inputs == Inputs::rho_p) return along(P::p, y, P::rho, x, Y, branch);
  // Each isotherm has one state of that density, or of that entropy.
  const bool by_rho = given.x == P::rho;
  const auto state_at = [&](double T) { return along(P::T, T, by_rho ? P::rho : P::s, by_rho ? x : y, Y, branch); };
  const auto miss = [&](double T) -> double {
    const Found state = state_at(T);
    return !state ? NAN : by_rho ? state->whole.variable(given.y) - y : state->whole.h - x;
  };
  const auto T =
      scanned_root(miss, definition_.T_min * conventions::extrapolated_cold_factor, hottest_.state, by_rho ? 1 : 16);
  return T ? state_at(*T) : std::nullopt;
}

Status Mixture::range_status(const MixtureState& state, bool extrapolate) const {
  const double T = state.whole.T;
  const double p = state.whole.p;
  const auto is_within = [&](double T_low, double T_high, double p_high) {
    constexpr double slack = 1 + conventions::solved_p_slack;
    return T * slack >= T_low && T <= T_high * slack && p <= p_high * slack;
  };
  const Fractions z = definition_.mole_fractions(state.Y);
  bool solid = false;
  for (std::size_t i = 0; i < z.size(); ++i)
    solid = solid || (z[i] >= conventions::least_present && p > pure_[i].melting_line().pressure(T));
  if (is_within(definition_.T_min, definition_.T_max, definition_.p_max) && !(solid && extrapolate))
    return solid ? Status::solid : Status::ok;
  return extrapolate && is_within(definition_.T_min * conventions::extrapolated_cold_factor, hottest_.state,
                                  definition_.p_max * conventions::extrapolated_p_factor)
             ? Status::extrapolated
             : Status::out_of_range;
}

MixtureState Mixture::flash(Inputs inputs, double x, double y, double Y, FlashOptions options) const {
  const auto is_valid = [](Property which, double value) {
    if (which == Property::Q) return value >= 0 && value <= 1;
    return std::isfinite(value) && (which > Property::rho || value > 0);
  };
  const InputVariables given = variables_of(inputs);
  if (!is_valid(given.x, x) || !is_valid(given.y, y) || !(Y >= 0 && Y <= 1)) return {Status::invalid_input, Y, {}, {}};
  if (inputs == Inputs::T_p) {
    MixtureState place{Status::ok, Y, {.T = x, .p = y}, {}};
    if (place.status = range_status(place, options.extrapolate); !has_answer(place.status)) return place;
  }
  Found state = solve(inputs, x, y, Y, options.phase);
  const bool must_exist = inputs == Inputs::T_p && options.phase == Branch::equilibrium;
  if (!state) return {must_exist ? Status::not_converged : Status::out_of_range, Y, {}, {}};
  // A pure end boils at one temperature, and bracketing ends on that jump.
  const auto is_met = [&](Property which, double value) {
    return std::abs(state->whole.variable(which) - value) <=
           1e-6 * (std::abs(value) + (which > Property::rho ? 1e3 : 0));
  };
  state->status =
      is_met(given.x, x) && is_met(given.y, y) ? range_status(*state, options.extrapolate) : Status::not_converged;
  if (given.y != Property::Q) return *state;
  if (y == 0 || y == 1) state->whole = static_cast<const State<double>&>(state->phases[y == 0 ? 0 : 1]);
  state->whole.Q = y;
  return *state;
}

}  // namespace helmflash::reference
