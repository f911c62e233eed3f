#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/hot_gas.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/lut/request.hpp>

namespace helmflash::lut {
namespace {

using Axes = std::array<io::Axis, 2>;

double node_count(const Axes& axes) { return double(axes[0].count) * double(axes[1].count); }

/// Errors go as the square of the spacing. A coarse grid predicts badly, so no step is more than fourfold.
Axes refined(Axes axes, std::array<bool, 2> open, const Errors& errors, double target) {
  const double fixed = (open[0] ? 0 : errors.along[0]) + (open[1] ? 0 : errors.along[1]);
  const double share = std::max(target - fixed, 0.05 * target) / (int(open[0]) + int(open[1]));
  const double worst = errors.worst_field().worst;
  const double edges = errors.along[0] + errors.along[1];
  for (std::size_t k = 0; k < 2; ++k) {
    if (!open[k]) continue;
    const double error = edges > 0 ? errors.along[k] * std::max(worst / edges, 1.0) : worst / 2;
    axes[k].count =
        1 + std::uint64_t(std::ceil(double(axes[k].count - 1) * std::clamp(std::sqrt(error / share), 1.0, 4.0)));
  }
  return axes;
}

}  // namespace

bool has_fixed_columns(std::string_view format) {
  return format == "openfoam" || format == "su2" || format == "rgp" || format == "starccm" || format == "moose";
}

bool is_solver_format(std::string_view format) { return has_fixed_columns(format) || format == "vtk"; }

std::string failure_of(std::string_view solver, const Errors& errors) {
  const auto worst = std::ranges::max_element(errors.replays, {}, &Replay::share);
  if (worst == errors.replays.end() || !worst->many_fail()) return "";
  return fmt::format("{} would fail on {:.2g} % of this table's states ({})", solver, 100 * worst->share(),
                     worst->name);
}

void require_rising(const io::Axis& axis) {
  if (axis.first < axis.last && std::ranges::adjacent_find(axis.listed, std::greater_equal()) == axis.listed.end())
    return;
  throw InputError(fmt::format("the {} axis must rise", name_of(axis.variable)));
}

namespace {

/// Above its bubble line a blend may still split, as into two liquids. No line in Q bounds that, so a grid is tested.
void refuse_other_splits(const Request& request, const io::Axis& p, const io::Axis& T) {
  constexpr std::uint64_t count = 50;
  Vector at_T;
  Vector at_p;
  for (const double one_T : io::Axis{Property::T, T.first, T.last, count, false, {}}.nodes()) {
    for (const double one_p : io::Axis{Property::p, p.first, p.last, count, p.logarithmic, {}}.nodes()) {
      at_T.push_back(one_T);
      at_p.push_back(one_p);
    }
  }
  const Vector Q = request.fluid.eval(Inputs::T_p, at_T, at_p, {Property::Q}, {.extrapolate = true}).columns[0];
  const auto split = std::size_t(std::ranges::find_if(Q, [](double one) { return one >= 0; }) - Q.begin());
  if (split == Q.size()) return;
  throw InputError(fmt::format(
      "the blend splits at T = {:.6g} K, p = {:.6g} Pa, and its {} table holds one phase; {}narrow the axes",
      at_T[split], at_p[split], request.format,
      request.format == "su2" ? "" : "add --phase liquid to keep it whole, or "));
}

}  // namespace

void refuse_dome_of_blend(const Request& request, const io::Axis& p, const io::Axis& T) {
  if (request.options.phase != Branch::equilibrium) return;
  const Vector along = io::Axis{Property::T, T.first, T.last, 200, false, {}}.nodes();
  const auto line = [&](double Q) {
    return request.fluid.eval(Inputs::T_Q, along, Vector(along.size(), Q), {Property::p}, {.extrapolate = true})
        .columns[0];
  };
  const Vector bubble = line(0);
  const Vector dew = line(1);
  // Past the critical point the dome's top is a dew line too.
  const double top = std::fmin(request.fluid.fixed_points().p_critical, HUGE_VAL);
  double lowest = HUGE_VAL;
  double highest = 0;
  for (std::size_t i = 0; i < along.size(); ++i) {
    lowest = std::fmin(lowest, dew[i]);
    highest = std::fmax(highest, std::isnan(bubble[i]) && dew[i] > 0 ? top : bubble[i]);
  }
  if (lowest > p.last || highest < p.first) return refuse_other_splits(request, p, T);
  throw InputError(fmt::format(
      "the grid reaches between the blend's dew and bubble lines, and its {} table holds one phase; {}keep p above "
      "{:.6g} Pa or below {:.6g} Pa",
      request.format, request.format == "su2" ? "" : "add --phase liquid or --phase gas, or ", highest, lowest));
}

void refuse_node(const Request& request, const std::string& place, Status status) {
  const bool far = request.options.extrapolate;
  throw InputError(fmt::format("the table's node at {} is {} ({}); narrow the axes{}", place, name_of(status),
                               describe_range(request.fluid.definition(), far), far ? "" : " or add --extrapolate"));
}

Axes choose_counts(const Request& request, Axes axes, const std::function<Errors(const Axes&)>& errors_of) {
  const std::array open{axes[0].count == 0, axes[1].count == 0};
  if ((open[0] || open[1]) && request.tolerance == 0)
    throw InputError("an axis has no count; give one, as in FIRST:LAST:100, or give --tolerance");
  for (io::Axis& axis : axes) {
    if (axis.count == 0) axis.count = 5;
    if (axis.count < 2 || axis.first == axis.last)
      throw InputError(fmt::format("the {} axis needs a range and at least two points", name_of(axis.variable)));
  }
  if (node_count(axes) > request.max_nodes) {
    throw InputError(
        fmt::format("{:.3g} nodes would make a file of about {}, and the limit is {:.3g} nodes; use fewer points or "
                    "raise --max-nodes",
                    node_count(axes), io::human_size(150 * node_count(axes)), request.max_nodes));
  }
  for (int round = 0;; ++round) {
    const Errors errors = errors_of(axes);
    // The margin is for the points between the probes.
    if (request.tolerance == 0 || errors.fields.empty() || errors.worst_field().worst <= 0.97 * request.tolerance)
      return axes;
    const FieldError& worst = errors.worst_field();
    const auto refuse = [&](const std::string& why) {
      throw InputError(fmt::format(
          "the tolerance {:g} cannot be met {}: on {} x {} nodes {} is off by {:.2g} at {} = {:.6g}, {} = {:.6g}; "
          "loosen it or narrow the axes",
          request.tolerance, why, axes[0].count, axes[1].count, worst.name, worst.worst, name_of(errors.variables[0]),
          worst.worst_at[0], name_of(errors.variables[1]), worst.worst_at[1]));
    };
    for (std::size_t k = 0; k < 2; ++k) {
      if (!open[k] && (!open[1 - k] || errors.along[k] > request.tolerance)) refuse("with the counts given");
    }
    Axes next = refined(axes, open, errors, 0.9 * request.tolerance);
    const double excess = node_count(next) / request.max_nodes;
    for (std::size_t k = 0; k < 2 && excess > 1; ++k) {
      if (open[k])
        next[k].count =
            std::max(axes[k].count, std::uint64_t(double(next[k].count) / (open[1 - k] ? std::sqrt(excess) : excess)));
    }
    if (round == 40 || node_count(next) > request.max_nodes ||
        (excess > 1 && node_count(next) < 1.2 * node_count(axes))) {
      refuse(fmt::format("within --max-nodes {:g}", request.max_nodes));
    }
    axes = next;
  }
}

}  // namespace helmflash::lut
