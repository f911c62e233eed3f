// From a script's two inputs to a state.
#include <fmt/format.h>

#include <helmflash/core/hot_gas.hpp>
#include <helmflash/core/numerics/roots.hpp>
#include <helmflash/kernels/flash/one_state.hpp>
#include <numbers>

#include "state.hpp"

namespace helmflash::coolprop {
namespace {

/// (T, p) this close to the vapour pressure is refused, as in CoolProp: it does not say which phase is meant.
constexpr double ambiguous_pressure = 1e-6;
// By another pair, a state this close to the curve is the saturated phase.
constexpr double saturated_pressure = 1e-9, saturated_density = 1e-13, saturated_quality = 1e-12;

Status solve(const detail::Query& query, double x, double y, detail::State<double>& state) {
  // The commonest pair gets code of its own.
  if (query.equation.inputs == Inputs::T_p && detail::OneState<double, detail::AnyTerms>(query, Inputs::T_p, x, y)
                                                  .solve_in_one_phase<false>(detail::max_attempts, state))
    return detail::status_of_answer(state);
  detail::Isotherm<double> scratch;
  return detail::flash_point(query, x, y, scratch, state);
}

}  // namespace

bool State::heeds_imposed_phase(Inputs inputs) const {
  // CoolProp finds the phase by itself unless T is given.
  return !is_given(inputs, Property::Q) && (of_->lenient || is_given(inputs, Property::T));
}

FlashOptions State::options(Inputs inputs) const {
  if (!heeds_imposed_phase(inputs)) return {};
  if (imposed_ == PhaseIndex::liquid || imposed_ == PhaseIndex::supercritical_liquid) return {Branch::liquid};
  return {imposed_ == PhaseIndex::gas || imposed_ == PhaseIndex::supercritical_gas ? Branch::gas : Branch::equilibrium};
}

void State::start(Inputs inputs, double x, double y) {
  inputs_ = inputs, x_ = x, y_ = y, fault_ = nullptr;
  options_ = options(inputs);
  at(Property::mu) = at(Property::lambda) = 0;
  at(Property::Q) = NAN;
  at(variables_of(inputs).x) = x;
  at(variables_of(inputs).y) = y;
}

Status State::flash(Inputs inputs, double x, double y) {
  start(inputs, x, y);
  const Equation equation = of_->fluid.equation(inputs);
  status_ = solve({equation, options_}, x, y, solved_);
  const bool may_freeze = of_->lenient && !of_->fluid.definition().melting.empty();
  if (status_ == Status::out_of_range || (status_ == Status::solid && may_freeze)) {
    options_.extrapolate = true;
    status_ = solve({equation, options_}, x, y, solved_);
    if (has_answer(status_) && !may_freeze && solved_.p > of_->melting.pressure(solved_.T)) status_ = Status::solid;
  }
  is_solved_ = has_answer(status_);
  if (!is_solved_) return status_;
  for (int k = 0; k < variable_count; ++k) at(Property(k)) = detail::variable(solved_, Property(k));
  at(Property::cv) = solved_.cv;
  at(Property::cp) = detail::isobaric_heat_capacity(solved_);
  at(Property::w) = detail::sound_speed(of_->model, solved_);
  return status_;
}

const detail::State<double>& State::solved() {
  require_answer();
  if (!is_solved_ && !has_answer(solve({of_->fluid.equation(inputs_), options_}, x_, y_, solved_))) {
    // On an edge of the range, rounding may part a lone state's verdict from a batch's.
    solve({of_->fluid.equation(inputs_), {options_.phase, true}}, x_, y_, solved_);
  }
  is_solved_ = true;
  return solved_;
}

Status State::update(const Pair& pair, double first, double second) {
  const auto [x, y] = pair.convert(first, second);
  if (pair.needs_search()) return search_curve(pair.along_curve, x, y);
  return has_answer(flash(pair.inputs, x, y)) ? settle(x, y) : status_;
}

Status State::adopt(Inputs inputs, double x, double y, const Result& batch, std::size_t row) {
  start(inputs, x, y);
  status_ = Status::ok, is_solved_ = false;
  for (std::size_t c = 0; c < batch.columns.size(); ++c) at(batch.properties[c]) = batch.columns[c][row];
  return settle(x, y);
}

/// For a state in one phase: 0 or 1 if it is on the bubble or the dew line, else NaN.
double State::edge_of_dome() {
  const detail::Model& model = of_->model;
  const double T = at(Property::T);
  const double p = at(Property::p);
  if (T >= model.Tc) return NAN;
  // A cold liquid's pressure, from its density, may be mostly rounding.
  const double rough = detail::rough_saturation(model, T).p;
  if (std::abs(p - rough) > 2 * model.saturation.p_margin * rough + 1e-3) return NAN;
  const bool liquid = at(Property::rho) > model.rhoc;
  const double band = inputs_ == Inputs::T_p ? ambiguous_pressure : saturated_pressure;
  const bool on_curve = std::abs(p / detail::vapour_pressure(model, T) - 1) < band ||
                        (liquid && !is_given(inputs_, Property::p) &&
                         at(Property::rho) < detail::saturated_densities(model, T).liquid * (1 + saturated_density));
  return !on_curve ? NAN : liquid ? 0 : 1;
}

/// Sets the quality, which is 0 or 1 on the saturation curve by whichever pair it was reached.
Status State::settle(double x, double y) {
  const Inputs given = inputs_;
  if (is_given(given, Property::Q) || options_.phase != Branch::equilibrium) return status_;
  if (given == Inputs::T_p) {
    if (of_->lenient) return status_;
    if (imposed_ == PhaseIndex::twophase) return refuse("T and P do not fix a state in two phases");
    return std::isnan(edge_of_dome()) ? status_
                                      : refuse("P is within 1e-6 of the vapour pressure; give Q, or impose a phase");
  }
  const double T = at(Property::T);
  double Q = std::isnan(at(Property::cp))
                 ? detail::quality(detail::saturated_densities(of_->model, T), 1 / at(Property::rho))
                 : edge_of_dome();
  // At a low pressure, a trace of vapour already shows in the density.
  const bool is_liquid =
      Q < saturated_quality && at(Property::rho) > (1 - 1e-9) * detail::saturated_densities(of_->model, T).liquid;
  if (is_liquid || Q > 1 - saturated_quality) {
    Q = std::round(Q);
    if (!has_answer(flash(Inputs::T_Q, std::max(T, of_->model.T_triple), Q))) return status_;
    at(variables_of(given).x) = x;
    at(variables_of(given).y) = y;
  }
  at(Property::Q) = Q;
  return status_;
}

/// The saturation temperature at which that quality has that density, enthalpy or entropy: the only one, or the
/// nearest to the guess.
Status State::search_curve(Property which, double target, double Q) {
  constexpr std::size_t nodes = 128;
  const detail::Model& model = of_->model;
  std::vector<double> T(nodes);
  for (std::size_t k = 0; k < nodes; ++k)
    T[k] = std::lerp(model.Tc, model.T_triple, std::pow(std::sin(std::numbers::pi / 2 * double(k) / (nodes - 1)), 2));
  const Result scan =
      of_->fluid.eval(Inputs::T_Q, T, std::vector(nodes, Q), {which}, {.extrapolate = true, .threads = 1});
  const std::vector<double>& found = scan[which];
  const auto excess = [&](double at_T) { return has_answer(flash(Inputs::T_Q, at_T, Q)) ? at(which) - target : NAN; };
  int count = 0;
  double root = NAN;
  for (std::size_t k = 1; k < nodes; ++k) {
    if (!((found[k - 1] - target) * (found[k] - target) <= 0)) continue;
    // If rounding leaves no bracket, the root is a node.
    const double nearer = std::abs(found[k] - target) < std::abs(found[k - 1] - target) ? T[k] : T[k - 1];
    const double next = numerics::bracketed_root(excess, T[k], T[k - 1]).value_or(nearer);
    count += next == root ? 0 : 1;
    if (!(std::abs(next - T_guess_) > std::abs(root - T_guess_))) root = next;
  }
  if (count == 0) return refuse("no saturated state has these inputs");
  if (count > 1 && std::isnan(T_guess_)) return refuse("several saturated states have these inputs; give a guess of T");
  if (has_answer(flash(Inputs::T_Q, root, Q))) at(which) = target;
  return status_;
}

std::string State::fault() const {
  const FluidDefinition& fluid = of_->fluid.definition();
  if (fault_ != nullptr) return fmt::format("{}: no answer for this state: {}", fluid.name, fault_);
  return fmt::format("{}: no answer for ({}) = ({}, {}), by mass: {}{}", fluid.name, name_of(inputs_), x_, y_,
                     name_of(status_), status_ == Status::out_of_range ? "; " + describe_range(fluid, false) : "");
}

}  // namespace helmflash::coolprop
