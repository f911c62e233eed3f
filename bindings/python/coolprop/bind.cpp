// A single state goes from Python's floats to the kernel and back, with no array, parsing or allocation.
#include "bind.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <helmflash/core/variables.hpp>

#include "../without_gil.hpp"
#include "state.hpp"

namespace helmflash::coolprop {
namespace {

namespace py = nanobind;

Key key_of(int number) {
  if (number <= 0 || number >= int(Key::count))
    throw InputError(std::to_string(number) + " is not a parameter's index");
  return Key(number);
}

void warn_of_extrapolation(const Substance& substance, int level) {
  const std::string text = substance.fluid.definition().name + ": some states lie outside the equation's range";
  if (PyErr_WarnEx(PyExc_RuntimeWarning, text.c_str(), level) != 0) throw py::python_error();
}

double meaningful(double value, const char* name) {
  if (std::isnan(value)) throw InputError(std::string("'") + name + "' has no meaning at this state");
  return value;
}

/// A key alone; two for a derivative along the saturation curve; three for a partial derivative; five for a second.
struct Output {
  std::string name;
  std::vector<Key> keys;

  double of(State& state) const {
    const std::vector<Key>& k = keys;
    if (k.size() <= 2) return k.size() == 1 ? state.value(k[0]) : state.along_saturation(k[0], k[1]);
    return k.size() == 3 ? state.partial(k[0], k[1], k[2]) : state.second_partial(k[0], k[1], k[2], k.at(3), k.at(4));
  }
};

/// A `PropsSI` call, less its numbers.
class Call {
 public:
  Call(const Substance& substance, int first, int second, int phase,
       const std::vector<std::pair<std::string, std::vector<int>>>& outputs)
      : substance_(substance), phase_(PhaseIndex(phase)), pair_(substance.pair(key_of(first), key_of(second))) {
    for (const auto& [name, numbers] : outputs) {
      Output& output = outputs_.emplace_back(Output{name, {}});
      for (const int number : numbers) output.keys.push_back(key_of(number));
      const Key key = output.keys.at(0);
      if (key == Key::viscosity || key == Key::Prandtl) columns_.push_back(Property::mu);
      if (key == Key::conductivity || key == Key::Prandtl) columns_.push_back(Property::lambda);
    }
    for (int k = 0; k <= int(Property::w); ++k) {
      if (Property(k) != Property::g && !is_given(pair_.inputs, Property(k))) columns_.push_back(Property(k));
    }
  }

  /// The first output, or None unless both inputs are plain numbers.
  py::object one(py::handle first, py::handle second) const {
    const auto is_number = [](py::handle x) { return PyFloat_Check(x.ptr()) || PyLong_Check(x.ptr()); };
    if (!is_number(first) || !is_number(second)) return py::none();
    const double x = PyFloat_AsDouble(first.ptr());
    const double y = PyFloat_AsDouble(second.ptr());
    if (PyErr_Occurred() != nullptr) throw py::python_error();
    State state(substance_, phase_);
    const Status status = state.update(pair_, x, y);
    if (!has_answer(status)) throw InputError(state.fault());
    if (status == Status::extrapolated) warn_of_extrapolation(state.substance(), 2);
    return py::float_(meaningful(outputs_.at(0).of(state), outputs_[0].name.c_str()));
  }

  using Column = py::ndarray<const double, py::ndim<1>, py::c_contig, py::device::cpu>;
  using Table = py::ndarray<double, py::ndim<2>, py::c_contig, py::device::cpu>;

  /// A row of `out` for each state, with infinity for what has no answer.
  void many(const Column& first, const Column& second, const Table& out) const {
    if (second.size() != first.size() || out.size() != first.size() * outputs_.size())
      throw InputError("the arrays' sizes differ");
    constexpr std::size_t chunk = 65536;
    bool extrapolated = false;
    for (std::size_t begin = 0; begin < first.size(); begin += chunk) {
      extrapolated |= fill(first.data() + begin, second.data() + begin, std::min(chunk, first.size() - begin),
                           out.data() + begin * outputs_.size());
    }
    if (extrapolated) warn_of_extrapolation(substance_, 3);
  }

 private:
  /// A batch answers most states. Each of the rest is tried by itself. Returns whether any is extrapolated.
  bool fill(const double* first, const double* second, std::size_t count, double* out) const {
    std::vector<double> x(count);
    std::vector<double> y(count);
    for (std::size_t row = 0; row < count; ++row)
      std::tie(x[row], y[row]) = std::tuple_cat(pair_.convert(first[row], second[row]));
    State state(substance_, phase_);
    Result batch;
    if (!pair_.needs_search()) {
      const WithoutGil unlocked;
      batch = state.substance().fluid.eval(pair_.inputs, x, y, columns_, {.phase = state.options(pair_.inputs).phase});
    }
    bool extrapolated = false;
    for (std::size_t row = 0; row < count; ++row) {
      if (row % 256 == 255 && PyErr_CheckSignals() != 0) throw py::python_error();
      const bool in_batch = !batch.status.empty() && batch.status[row] == Status::ok;
      const Status status = in_batch ? state.adopt(pair_.inputs, x[row], y[row], batch, row)
                                     : state.update(pair_, first[row], second[row]);
      extrapolated = extrapolated || status == Status::extrapolated;
      for (const Output& output : outputs_) {
        const double value = has_answer(status) ? output.of(state) : NAN;
        *out++ = std::isnan(value) ? HUGE_VAL : value;
      }
    }
    return extrapolated;
  }

  const Substance& substance_;
  PhaseIndex phase_;
  Pair pair_;
  std::vector<Output> outputs_;
  std::vector<Property> columns_;  ///< What a batch computes.
};

/// What `AbstractState` derives from.
class LoopState : public State {
 public:
  /// `pairs` holds the two keys of each of CoolProp's input pairs.
  LoopState(const Substance& substance, std::vector<std::pair<int, int>> pairs)
      : State(substance), pairs_(std::move(pairs)) {}

  void update_by(int number, double first, double second) {
    clear();
    if (number != pair_number_) {
      if (number <= 0 || number >= std::ssize(pairs_))
        throw InputError(std::to_string(number) + " is not an input pair");
      pair_ = substance().pair(key_of(pairs_[number].first), key_of(pairs_[number].second));
      pair_number_ = number;
    }
    const Status status = update(pair_, first, second);
    if (!has_answer(status)) throw InputError(fault());
    if (status == Status::extrapolated) warn_of_extrapolation(substance(), 1);
  }

 private:
  std::vector<std::pair<int, int>> pairs_;
  int pair_number_ = INT_MIN;
  Pair pair_{};
};

// clang-format off
constexpr std::pair<const char*, Key> getters[] = {
    {"T", Key::T}, {"p", Key::P}, {"Q", Key::Q}, {"Qmass", Key::Qmass}, {"tau", Key::Tau}, {"delta", Key::Delta},
    {"rhomass", Key::Dmass}, {"rhomolar", Key::Dmolar}, {"hmass", Key::Hmass}, {"hmolar", Key::Hmolar},
    {"smass", Key::Smass}, {"smolar", Key::Smolar}, {"umass", Key::Umass}, {"umolar", Key::Umolar},
    {"gibbsmass", Key::Gmass}, {"gibbsmolar", Key::Gmolar}, {"helmholtzmass", Key::Helmholtzmass},
    {"helmholtzmolar", Key::Helmholtzmolar}, {"cpmass", Key::Cpmass}, {"cpmolar", Key::Cpmolar},
    {"cvmass", Key::Cvmass}, {"cvmolar", Key::Cvmolar}, {"cp0mass", Key::Cp0mass}, {"cp0molar", Key::Cp0molar},
    {"hmass_idealgas", Key::Hmass_idealgas}, {"hmolar_idealgas", Key::Hmolar_idealgas},
    {"smass_idealgas", Key::Smass_idealgas}, {"smolar_idealgas", Key::Smolar_idealgas},
    {"umass_idealgas", Key::Umass_idealgas}, {"umolar_idealgas", Key::Umolar_idealgas},
    {"hmolar_residual", Key::Hmolar_residual}, {"smolar_residual", Key::Smolar_residual},
    {"gibbsmolar_residual", Key::Gmolar_residual}, {"compressibility_factor", Key::Z}, {"viscosity", Key::viscosity},
    {"conductivity", Key::conductivity}, {"surface_tension", Key::surface_tension}, {"Prandtl", Key::Prandtl},
    {"speed_sound", Key::speed_sound}, {"isothermal_compressibility", Key::isothermal_compressibility},
    {"isobaric_expansion_coefficient", Key::isobaric_expansion_coefficient},
    {"fundamental_derivative_of_gas_dynamics", Key::fundamental_derivative_of_gas_dynamics}, {"alphar", Key::alphar},
    {"alpha0", Key::alpha0}, {"Bvirial", Key::Bvirial}, {"Cvirial", Key::Cvirial}, {"dBvirial_dT", Key::dBvirial_dT},
    {"dCvirial_dT", Key::dCvirial_dT}, {"PIP", Key::PIP}, {"gas_constant", Key::gas_constant},
    {"molar_mass", Key::molar_mass}, {"acentric_factor", Key::acentric_factor},
    {"rhomolar_reducing", Key::rhomolar_reducing}, {"rhomolar_critical", Key::rhomolar_critical},
    {"rhomass_reducing", Key::rhomass_reducing}, {"rhomass_critical", Key::rhomass_critical},
    {"T_reducing", Key::T_reducing}, {"T_critical", Key::T_critical}, {"p_critical", Key::P_critical},
    {"Ttriple", Key::T_triple}, {"p_triple", Key::P_triple}, {"Tmin", Key::T_min}, {"Tmax", Key::T_max},
    {"pmax", Key::P_max}};
// clang-format on

}  // namespace

void bind(py::module_& module) {
  py::class_<Substance>(module, "Substance")
      .def(py::init<Fluid, const std::map<int, double>&, double, double, bool>())
      .def("melting_pressure", [](const Substance& of, double T) { return of.melting.pressure(T); });
  py::class_<Call>(module, "Call")
      .def(py::init<const Substance&, int, int, int, const std::vector<std::pair<std::string, std::vector<int>>>&>(),
           py::keep_alive<1, 2>())
      .def("one", &Call::one)
      .def("many", &Call::many);
  constexpr const char* derivative = "the derivative";
  py::class_<LoopState> state(module, "State");
  state.def(py::init<const Substance&, std::vector<std::pair<int, int>>>(), py::keep_alive<1, 2>())
      .def("update", &LoopState::update_by)
      .def("clear", [](LoopState& of) { of.clear(); })
      .def("_guess", [](LoopState& of, double T) { of.guess(T); })
      .def("specify_phase",
           [](LoopState& of, int phase) {
             if (phase < 0 || phase > int(PhaseIndex::not_imposed)) throw InputError("that is not a phase's index");
             of.impose(PhaseIndex(phase));
           })
      .def("keyed_output", [](LoopState& of, int key) { return meaningful(of.value(key_of(key)), "the output"); })
      .def("first_partial_deriv",
           [](LoopState& of, int a, int b, int c) {
             return meaningful(of.partial(key_of(a), key_of(b), key_of(c)), derivative);
           })
      .def("second_partial_deriv",
           [](LoopState& of, int a, int b, int c, int d, int e) {
             return meaningful(of.second_partial(key_of(a), key_of(b), key_of(c), key_of(d), key_of(e)), derivative);
           })
      .def(
          "first_saturation_deriv",
          [](LoopState& of, int a, int b) { return meaningful(of.along_saturation(key_of(a), key_of(b)), derivative); })
      .def("_alpha",
           [](LoopState& of, bool residual, int i, int j) { return meaningful(of.alpha(residual, i, j), derivative); })
      .def("_fugacity_coefficient", [](LoopState& of) { return meaningful(of.column(Property::phi), "fugacity"); });
  for (const auto& getter : getters)
    state.def(getter.first, [getter](LoopState& of) { return meaningful(of.value(getter.second), getter.first); });
}

}  // namespace helmflash::coolprop
