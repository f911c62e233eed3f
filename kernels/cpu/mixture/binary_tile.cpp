// Two pure streams. The tie map places each state, Newton's method solves it on SIMD lanes, and the map checks the
// result. A state on the wrong side of a phase boundary goes round again; one that is left takes the general flash.
#include <algorithm>
#include <helmflash/kernels/cpu/mixture/binary_lanes.hpp>
#include <helmflash/kernels/cpu/mixture/tiles.hpp>
#include <helmflash/kernels/cpu/mixture/transport_queue.hpp>

namespace helmflash::detail {
namespace {

class BinaryTile {
 public:
  BinaryTile(const MixtureBatch& batch, const TieMap& map, const MixtureKernels& kernels, int count)
      : batch_(batch),
        model_(*batch.model),
        map_(map),
        kernel_(kernels.binary),
        given_(variables_of(batch.inputs)),
        rows_(count),
        transport_(batch, kernels.transport) {}

  void run(std::size_t begin) {
    for (Row& row : rows_) {
      row.index = begin++;
      start(row);
    }
    for (bool busy = true; busy;) {
      busy = false;
      for (const Form form : {Form::split, Form::tie_line, Form::one_phase}) {
        const std::vector<BinaryRow*> now = std::move(waiting_[int(form)]);
        waiting_[int(form)].clear();
        busy = busy || !now.empty();
        kernel_(batch_, form, now.data(), int(now.size()));
        for (BinaryRow* row : now) judge(form, static_cast<Row&>(*row));
      }
    }
    transport_.finish();
  }

 private:
  using P = Property;
  using Place = TieMap::Place;

  struct Row : BinaryRow {
    Hint hint;
    Place place;
    int split_tries, one_phase_tries;  ///< How many of each it has tried.
    /// A result in one phase, kept while its tie line is solved.
    BinaryPhase one_phase;
  };

  float light_of(const Row& row) const { return float(row.z[map_.light]); }
  void queue(Form form, Row& row) { waiting_[int(form)].push_back(&row); }
  void leave(const Row& row) const { flash_mixture_row(batch_, row.index, row.hint); }

  Place place_of(const Row& row) const {
    const double x = batch_.x[row.index];
    const double y = batch_.y[row.index];
    if (batch_.inputs == Inputs::T_p) return {map_.row_of(x), map_.column_of(y)};
    const auto molar = [&](P which, double value) {
      return float(per_mole<double>({which, value}, molar_mass_of(model_, row.z)));
    };
    const float w = light_of(row);
    if (given_.x == P::T)
      return {map_.row_of(x), map_.column_on_isotherm(map_.row_of(x), given_.y, molar(given_.y, y), w)};
    if (given_.x == P::p || given_.y == P::p) {
      const double column = map_.column_of(given_.x == P::p ? x : y);
      const P other = given_.x == P::p ? given_.y : given_.x;
      return {map_.row_on_isobar(column, other, molar(other, given_.x == P::p ? y : x), w), column};
    }
    const double at_row = map_.row_on_isochore(molar(P::rho, x), given_.y, molar(given_.y, y), w);
    return {at_row, map_.column_on_isotherm(at_row, P::rho, molar(P::rho, x), w)};
  }

  void start(Row& row) {
    const double x = batch_.x[row.index];
    const double y = batch_.y[row.index];
    if (!are_valid_inputs(batch_.inputs, x, y, batch_.Y[row.index])) return leave(row);
    set_feed(model_, batch_.Y[row.index], row.z);
    row.place = place_of(row);
    if (!map_.knows(row.place)) return leave(row);
    row.hint = batch_.inputs == Inputs::T_p ? Hint{x, y} : Hint{map_.T_at(row.place.row), map_.p_at(row.place.column)};
    row.T = row.hint.T;
    row.p = row.hint.p;
    const TieNode node = map_.between(row.place);
    const bool may_split = map_.may_split(row.place, row.z);
    if (batch_.inputs == Inputs::T_p && may_split) return try_tie_line(node, row);
    const bool looks_split = may_split && node.splits && light_of(row) > node.w[0] && light_of(row) <= node.w[1];
    looks_split ? try_split(node, row) : try_one_phase(node, row);
  }

  static bool looks_like_gas(const TieNode& node, float w) { return 2 * w > node.w[0] + node.w[1]; }

  void try_one_phase(const TieNode& node, Row& row, std::optional<bool> as_gas = {}) {
    ++row.one_phase_tries;
    const double volume =
        given_.x == P::rho || given_.y == P::rho
            ? molar_mass_of(model_, row.z) / (given_.x == P::rho ? batch_.x : batch_.y)[row.index]
            : node.volume_in_one_phase(light_of(row), as_gas.value_or(looks_like_gas(node, light_of(row))));
    for (int i = 0; i < 2; ++i) row.ln_c[0][i] = std::log(row.z[i] / volume);
    queue(Form::one_phase, row);
  }

  static void take_tie_line(const TieNode& node, Row& row) {
    for (int k = 0; k < 2; ++k) std::copy_n(node.ln_c[k], 2, row.ln_c[k]);
  }

  void try_tie_line(const TieNode& node, Row& row) {
    if (!node.splits) return leave(row);
    take_tie_line(node, row);
    queue(Form::tie_line, row);
  }

  void try_split(const TieNode& node, Row& row) {
    if (!node.splits) return leave(row);
    ++row.split_tries;
    take_tie_line(node, row);
    row.beta = std::clamp((light_of(row) - node.w[0]) / (node.w[1] - node.w[0]), 0.0F, 1.0F);
    queue(Form::split, row);
  }

  /// A false root lies much further from the map's density than this.
  static bool agrees(double rho, float volume) { return rho * volume > 0.78 && rho * volume < 1.28; }

  /// Whether a phase lies deep inside the dome of its own composition. The map alone cannot rule that out: where it
  /// lacks a tie line, it may draw a volume between a liquid's and a gas's.
  static bool is_among_false_loops(const Row& row, int k) {
    const double cold = row.phase[k].tau - 1;
    return cold > 0.05 && row.phase[k].delta > 1 - std::min(3 * cold, 0.75) &&
           row.phase[k].delta < 1 + std::min(4.5 * cold, 1.1);
  }

  /// Of a result. False if the map does not know it.
  bool relocate(Row& row) const {
    if (batch_.inputs != Inputs::T_p) row.place = {map_.row_of(row.T), map_.column_of(row.p)};
    return map_.knows(row.place);
  }

  bool matches_mapped_tie_line(const Row& row) const {
    const TieNode node = map_.between(row.place);
    const auto mass_density = [&](int k) { return row.phase[k].rho * molar_mass_of(model_, row.phase[k].x); };
    // A very short one is for the general flash, whose descent cannot stop short of the equilibrium.
    const bool is_long =
        row.ln_c[1][map_.light] - row.ln_c[0][map_.light] + row.ln_c[0][1 - map_.light] - row.ln_c[1][1 - map_.light] >
        0.05;
    return is_long && node.splits && agrees(row.phase[0].rho, node.v[1]) && agrees(row.phase[1].rho, node.v[2]) &&
           mass_density(0) > mass_density(1);
  }

  /// For one phase on that side of the tie line. A nearly pure feed has a root on the other side too.
  bool is_stable_root(const TieNode& node, const Row& row, bool as_gas) const {
    if (row.one_phase.tau < hottest_loop) return true;
    const float own = node.volume_in_one_phase(light_of(row), as_gas);
    const float other = node.v[as_gas ? 1 : 2];
    const bool is_narrow = node.splits && node.w[1] - node.w[0] < 0.2F;
    return agrees(row.one_phase.rho, own) && (!is_narrow || (row.one_phase.rho * (own + other) < 2) == (own > other));
  }

  void judge(Form form, Row& row) {
    const bool is_inside = row.beta >= 0 && row.beta <= 1;
    if (is_among_false_loops(row, 0) || (form != Form::one_phase && is_among_false_loops(row, 1))) row.converged = 0;
    if (form == Form::one_phase) return judge_one_phase(row);
    if (form == Form::tie_line)
      return row.converged != 0 && matches_mapped_tie_line(row) ? judge_tie_line(is_inside, row) : leave(row);
    if (row.converged != 0 && is_inside)
      return relocate(row) && matches_mapped_tie_line(row) ? accept(row, true) : leave(row);
    row.T = row.hint.T;
    row.one_phase_tries > 0
        ? leave(row)
        : try_one_phase(map_.between(row.place), row, row.converged != 0 ? std::optional(row.beta > 1) : std::nullopt);
  }

  void judge_one_phase(Row& row) {
    const Place first = row.place;
    if (row.converged != 0 && relocate(row)) {
      const TieNode node = map_.between(row.place);
      const bool is_proved = batch_.inputs == Inputs::T_p || !map_.may_split(row.place, row.z);
      row.one_phase = row.phase[0];
      if (!is_proved) return try_tie_line(node, row);
      if (is_stable_root(node, row, looks_like_gas(node, light_of(row)))) return accept(row, false);
    }
    row.place = first;
    row.T = row.hint.T;
    batch_.inputs == Inputs::T_p || row.split_tries > 0 ? leave(row) : try_split(map_.between(first), row);
  }

  /// For inputs other than T and p, the tie line is that of a result in one phase.
  void judge_tie_line(bool is_inside, Row& row) {
    if (batch_.inputs == Inputs::T_p)
      return is_inside ? accept(row, true) : try_one_phase(map_.between(row.place), row, row.beta > 1);
    if (!is_inside && is_stable_root(map_.between(row.place), row, row.beta > 1)) return accept(row, false);
    row.beta = std::clamp(row.beta, 0.0, 1.0);
    row.split_tries++ == 2 ? leave(row) : queue(Form::split, row);
  }

  void accept(const Row& row, bool two_phase) {
    double richest[2] = {row.z[0], row.z[1]};
    for (int i = 0; i < 2 && two_phase; ++i) richest[i] = std::max(row.phase[0].x[i], row.phase[1].x[i]);
    const Status status = mixture_range_status(model_, richest, row.T, row.p, batch_.options.extrapolate);
    for (int c = 0; c < batch_.column_count; ++c) {
      if (batch_.properties[c] == P::Y) batch_.columns[c][row.index] = batch_.Y[row.index];
    }
    batch_.set_status(row.index, status);
    if (has_answer(status)) batch_.note_temperature(row.z, row.T);
    if (!transport_.is_needed() || !has_answer(status)) return;
    const auto inputs = [&](const BinaryPhase& phase) -> TransportInputs<double> {
      return {row.T, row.p, phase.rho, phase.tau, phase.delta, phase.dp_drho_reduced, {phase.x[0], phase.x[1]}};
    };
    two_phase ? transport_.add_split(row.index, inputs(row.phase[0]), inputs(row.phase[1]))
              : transport_.add_whole(row.index, inputs(row.one_phase), row.cp);
  }

  const MixtureBatch& batch_;
  const MixtureModel& model_;
  const TieMap& map_;
  BinaryKernel* kernel_;
  InputVariables given_;
  std::vector<Row> rows_;
  TransportQueue transport_;
  std::vector<BinaryRow*> waiting_[3];  ///< By `Form`.
};

}  // namespace

void binary_scalar(const MixtureBatch& batch, Form form, BinaryRow* const* rows, int count) {
  solve_binary_rows<double>(batch, form, rows, count);
}

bool suits_tie_map(Inputs inputs) { return !is_given(inputs, Property::Q) && inputs != Inputs::h_s; }

void binary_tile(const MixtureBatch& batch, const TieMap& map, const MixtureKernels& kernels, std::size_t begin,
                 int count) {
  BinaryTile(batch, map, kernels, count).run(begin);
}

}  // namespace helmflash::detail
