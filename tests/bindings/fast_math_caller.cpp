// A user's program, which tests/bindings/test_caller_flags.py builds with flags such as -ffast-math. It prints what
// `Point`, `MixturePoint` and the batch call give, and leaves the judging to that test.
#include <cstdio>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/kernels/mixture_point.hpp>
#include <helmflash/kernels/point.hpp>

namespace {

using helmflash::Inputs;
using helmflash::Property;

constexpr Property columns[] = {Property::T, Property::p, Property::rho, Property::h, Property::w, Property::Q};

template <class State>
void print(helmflash::Status status, const State& value_of) {
  std::printf("%d", int(status));
  for (const Property column : columns) std::printf(" %.17g", value_of(column));
  std::printf("\n");
}

}  // namespace

/// These leave this file's own copies of the library's inline functions, for the linker to find first.
double own_copies(const helmflash::Equation& equation, const helmflash::reference::Fluid<double>& exact,
                  const helmflash::detail::MixtureModel& model, const helmflash::detail::PerComponent& z) {
  helmflash::detail::Isotherm<double> scratch;
  helmflash::detail::State<double> state;
  helmflash::detail::AnyEquilibrium phases;
  helmflash::detail::Bulk<double> bulk;
  helmflash::detail::flash_point({equation, {}}, 1, 1, scratch, state);
  helmflash::detail::flash_mixture(model, z, equation.inputs, 1, 1, {}, {}, phases, bulk);
  return helmflash::reference::homogeneous_state(exact.definition(), 1.0, 1.0).p;
}

/// Each line of its input is an input pair's code, x, y and Y. A negative Y stands for the pure fluid.
int main() {
  const helmflash::Fluid fuel("n-dodecane");
  const helmflash::Mixture spray("n-dodecane", "nitrogen");
  for (std::array<double, 4> line{}; std::fread(line.data(), sizeof line, 1, stdin) == 1;) {
    const auto [code, x, y, Y] = line;
    const auto inputs = Inputs(int(code));
    const std::vector<Property> all(std::begin(columns), std::end(columns));
    const helmflash::Result batch =
        Y < 0 ? fuel.eval(inputs, {&x, 1}, {&y, 1}, all, {.instruction_set = helmflash::InstructionSet::scalar})
              : spray.eval(inputs, {&x, 1}, {&y, 1}, {&Y, 1}, all);
    print(batch.status[0], [&](Property which) { return batch[which][0]; });
    const auto print_point = [](const auto& point) {
      print(point.status(), [&](Property which) { return point[which]; });
    };
    Y < 0 ? print_point(helmflash::Point(fuel.equation(inputs), x, y))
          : print_point(helmflash::MixturePoint(spray.model(), inputs, x, y, Y));
  }
}
