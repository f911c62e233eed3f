#include <helmflash/helmflash.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <helmflash/core/text.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/kernels/plan.hpp>
#include <mutex>
#include <set>

struct helmflash_fluid {
  helmflash::Fluid fluid;

  explicit helmflash_fluid(helmflash::Fluid opened) : fluid(std::move(opened)) {}

  /// The notes grow as states are evaluated. Each text that was handed out is kept, so that its pointer stays valid.
  const char* notes() const {
    if (fluid.mixture() == nullptr) return "";
    const helmflash::MixtureDefinition& mixture = fluid.mixture()->definition();
    std::string text;
    for (const std::string& note : mixture.notes) text += note + "\n";
    for (const std::size_t i : fluid.mixture()->hot_components()) text += note_on_hot_component(mixture, i) + "\n";
    const std::lock_guard lock(turn_);
    return texts_.insert(text).first->c_str();
  }

 private:
  mutable std::mutex turn_;
  mutable std::set<std::string> texts_;
};

struct helmflash_plan {
  helmflash::Plan plan;
  bool swapped;  ///< Whether the caller's x is the pair's second input.
};

namespace {

using namespace helmflash;

thread_local std::array<char, 1024> last_error;

int fail(int code, const std::exception& error) {
  std::snprintf(last_error.data(), last_error.size(), "%s", error.what());
  return code;
}

template <class Action>
int guarded(const Action& action) noexcept try {
  action();
  return HELMFLASH_SUCCESS;
} catch (const InputError& error) {
  return fail(HELMFLASH_BAD_ARGUMENT, error);
} catch (const IoError& error) {
  return fail(HELMFLASH_IO_ERROR, error);
} catch (const std::bad_alloc& error) {
  return fail(HELMFLASH_OUT_OF_MEMORY, error);
} catch (const std::exception& error) {
  return fail(HELMFLASH_INTERNAL_ERROR, error);
}

Options options_from(unsigned flags) {
  const unsigned phase = flags & (HELMFLASH_LIQUID | HELMFLASH_GAS);
  if (flags >= 2 * HELMFLASH_CPU || phase > HELMFLASH_GAS) throw InputError("unknown or contradictory flags");
  return {.phase = Branch(phase),
          .extrapolate = (flags & HELMFLASH_EXTRAPOLATE) != 0,
          .backend = (flags & HELMFLASH_CPU) != 0 ? Backend::cpu : Backend::kokkos,
          .threads = (flags & HELMFLASH_ONE_THREAD) != 0 ? 1 : 0};
}

std::string text_of(const char* optional) { return optional != nullptr ? optional : ""; }

InputOrder order_of(const char* inputs) {
  const std::vector<std::string> given = split(inputs, ',');
  if (given.size() != 2) throw InputError("inputs must be two names, as in \"T,p\"");
  return inputs_for(parse_property(given[0]), parse_property(given[1]));
}

template <class Number>
int evaluate(const helmflash_fluid* fluid, const char* inputs, size_t count, const Number* x, const Number* y,
             const Number* Y, const char* properties, int flags, Number* out, size_t out_size, unsigned char* status) {
  return guarded([&] {
    const bool has_arrays = count == 0 || (x != nullptr && y != nullptr && out != nullptr && status != nullptr);
    if (fluid == nullptr || inputs == nullptr || properties == nullptr || !has_arrays)
      throw InputError("helmflash_eval: a pointer is null");
    const InputOrder order = order_of(inputs);
    const std::vector<std::string> names = split(properties, ',');
    if (out_size / names.size() < count)
      throw InputError("out is too small: it needs one value for each state and property");
    std::vector<detail::ColumnOf<Number>> columns;
    columns.reserve(names.size());
    for (const std::string& name : names)
      columns.push_back({parse_property(name), {out + columns.size() * count, count}});
    const std::span first(order.swapped ? y : x, count);
    const std::span second(order.swapped ? x : y, count);
    const std::span statuses(reinterpret_cast<Status*>(status), count);
    detail::eval_in<Number>(fluid->fluid, order.inputs, first, second, {Y, Y != nullptr ? count : 0}, columns, statuses,
                            options_from(unsigned(flags)));
  });
}

template <class Number>
int run(const helmflash_plan* plan, size_t count, Strided<const Number> x, Strided<const Number> y,
        Strided<Number* const> out, unsigned char* status, ptrdiff_t status_stride) {
  return guarded([&] {
    if (plan != nullptr && count == 0) return;
    if (plan == nullptr || x.data == nullptr || y.data == nullptr || out.data == nullptr || status == nullptr ||
        std::count(out.data, out.data + plan->plan.properties().size(), nullptr) > 0) {
      throw InputError("helmflash_run: a pointer is null");
    }
    plan->plan(count, plan->swapped ? y : x, plan->swapped ? x : y, out,
               {reinterpret_cast<Status*>(status), status_stride});
  });
}

}  // namespace

int helmflash_open(const char* name, const char* reference_state, helmflash_fluid** fluid) {
  return guarded([&] {
    if (name == nullptr || fluid == nullptr) throw InputError("helmflash_open: a pointer is null");
    *fluid = nullptr;
    *fluid = new helmflash_fluid(Fluid(name, chosen_reference_state(text_of(reference_state))));
  });
}

int helmflash_open_mixture(const char* first, const char* second, const char* basis, const char* pairs,
                           const char* reference_state, helmflash_fluid** fluid) {
  return guarded([&] {
    if (first == nullptr || fluid == nullptr) throw InputError("helmflash_open_mixture: a pointer is null");
    *fluid = nullptr;
    const Mixture mixture(first, text_of(second), text_of(basis).empty() ? Basis::mole : parse_basis(basis),
                          {load_pairs(text_of(pairs)), chosen_reference_state(text_of(reference_state))});
    *fluid = new helmflash_fluid(Fluid(mixture));
  });
}

const char* helmflash_notes(const helmflash_fluid* fluid) {
  const char* notes = "";
  if (fluid != nullptr) guarded([&] { notes = fluid->notes(); });
  return notes;
}

int helmflash_eval_mixture(const helmflash_fluid* fluid, const char* inputs, size_t count, const double* x,
                           const double* y, const double* Y, const char* properties, int flags, double* out,
                           size_t out_size, unsigned char* status) {
  return evaluate(fluid, inputs, count, x, y, Y, properties, flags, out, out_size, status);
}

void helmflash_close(helmflash_fluid* fluid) { delete fluid; }

double helmflash_molar_mass(const helmflash_fluid* fluid) {
  return fluid != nullptr ? fluid->fluid.definition().molar_mass : NAN;
}

int helmflash_eval(const helmflash_fluid* fluid, const char* inputs, size_t count, const double* x, const double* y,
                   const char* properties, int flags, double* out, size_t out_size, unsigned char* status) {
  return evaluate<double>(fluid, inputs, count, x, y, nullptr, properties, flags, out, out_size, status);
}

int helmflash_eval_single(const helmflash_fluid* fluid, const char* inputs, size_t count, const float* x,
                          const float* y, const char* properties, int flags, float* out, size_t out_size,
                          unsigned char* status) {
  return evaluate<float>(fluid, inputs, count, x, y, nullptr, properties, flags, out, out_size, status);
}

int helmflash_prepare(const helmflash_fluid* fluid, const char* inputs, const char* properties, int flags,
                      helmflash_plan** plan) {
  return guarded([&] {
    if (plan != nullptr) *plan = nullptr;
    if (fluid == nullptr || inputs == nullptr || properties == nullptr || plan == nullptr)
      throw InputError("helmflash_prepare: a pointer is null");
    const InputOrder order = order_of(inputs);
    std::vector<Property> wanted;
    for (const std::string& name : split(properties, ',')) wanted.push_back(parse_property(name));
    *plan = new helmflash_plan{Plan(fluid->fluid, order.inputs, wanted, options_from(unsigned(flags))), order.swapped};
  });
}

void helmflash_release(helmflash_plan* plan) { delete plan; }

size_t helmflash_property_count(const helmflash_plan* plan) {
  return plan != nullptr ? plan->plan.properties().size() : 0;
}

int helmflash_run(const helmflash_plan* plan, size_t count, const double* x, ptrdiff_t x_stride, const double* y,
                  ptrdiff_t y_stride, double* const* out, ptrdiff_t out_stride, unsigned char* status,
                  ptrdiff_t status_stride) {
  return run<double>(plan, count, {x, x_stride}, {y, y_stride}, {out, out_stride}, status, status_stride);
}

int helmflash_run_single(const helmflash_plan* plan, size_t count, const float* x, ptrdiff_t x_stride, const float* y,
                         ptrdiff_t y_stride, float* const* out, ptrdiff_t out_stride, unsigned char* status,
                         ptrdiff_t status_stride) {
  return run<float>(plan, count, {x, x_stride}, {y, y_stride}, {out, out_stride}, status, status_stride);
}

int helmflash_run_one(const helmflash_plan* plan, double x, double y, double* out) {
  if (plan == nullptr || out == nullptr) return HELMFLASH_INVALID_INPUT;
  return int(plan->swapped ? plan->plan(y, x, out) : plan->plan(x, y, out));
}

const char* helmflash_last_error(void) { return last_error.data(); }

const char* helmflash_status_name(int status) {
  return status >= 0 && status < status_count ? name_of(Status(status)).data() : "unknown";
}
