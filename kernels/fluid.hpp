// Batch evaluation on host arrays. This header needs no Kokkos; views.hpp has the same for Kokkos Views.
#pragma once

#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/kernels/model.hpp>
#include <helmflash/kernels/runtime.hpp>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace helmflash {

/// `kokkos` runs on Kokkos' default execution space, and `cpu` on the host even where that is a GPU. `reference` is the
/// slow, independent scalar code.
enum class Backend { kokkos, reference, cpu };

/// Throws an InputError that lists the names.
Backend parse_backend(std::string_view name);

struct Options {
  Branch phase = Branch::equilibrium;
  bool extrapolate = false;
  Backend backend = Backend::kokkos;
  int threads = 0;  ///< At most this many; 0 for all.
  /// Any but `automatic` also keeps the work on the CPU when there is a GPU.
  InstructionSet instruction_set = InstructionSet::automatic;
  bool molar_Q = false;  ///< A given Q is the gas's share of a mixture's moles, and not of its mass.
  /// Any of the host's threads may ask this between pieces of work. Once it says yes the call ends soon, and what it
  /// has written must not be used.
  const std::function<bool()>* is_cancelled = nullptr;
};

/// Where one property's values go.
struct Column {
  Property property;
  std::span<double> values;
};

/// Columns that own their memory.
struct Result {
  std::vector<Property> properties;
  std::vector<std::vector<double>> columns;
  std::vector<Status> status;

  /// Throws an InputError if the property was not asked for.
  const std::vector<double>& operator[](Property property) const;
};

// The same in single precision.
struct SingleColumn {
  Property property;
  std::span<float> values;
};

struct SingleResult {
  std::vector<Property> properties;
  std::vector<std::vector<float>> columns;
  std::vector<Status> status;

  const std::vector<float>& operator[](Property property) const;
};

/// The equation's own critical and triple points, in mass-based SI units.
struct FixedPoints {
  double T_critical, p_critical, rho_critical, T_triple, p_triple;
};

class Mixture;

/// Cheap to copy, and safe to use from several threads at once.
class Fluid {
 public:
  /// A built-in fluid, a fluid file, or a blend by mole fractions. Without `reference_state`, the file's own.
  explicit Fluid(const std::string& name_or_path = std::string(default_fluid),
                 std::optional<ReferenceState> reference_state = {});
  explicit Fluid(FluidDefinition definition);
  /// For code that takes a fluid. Two streams need Y, which only `Mixture::eval` takes.
  explicit Fluid(const Mixture& mixture);

  const FluidDefinition& definition() const;
  FixedPoints fixed_points() const;
  /// What this stands for, or null if it is pure.
  const Mixture* mixture() const;

  /// Fills the columns and `status` for the states (x[i], y[i]). A state with no answer gets NaN and its
  /// status. Throws an InputError for a property that the fluid lacks, or unequal or overlapping arrays.
  void eval(Inputs inputs, std::span<const double> x, std::span<const double> y, std::span<const Column> columns,
            std::span<Status> status, const Options& options = {}) const;

  Result eval(Inputs inputs, std::span<const double> x, std::span<const double> y,
              const std::vector<Property>& properties, const Options& options = {}) const;

  /// Float in, float out, and about twice as fast. T, rho, cp and w are within 1e-4 of what `eval` gives for the same
  /// inputs, with the same status and phase; docs/accuracy.md has the other bounds.
  void eval_single(Inputs inputs, std::span<const float> x, std::span<const float> y,
                   std::span<const SingleColumn> columns, std::span<Status> status, const Options& options = {}) const;

  SingleResult eval_single(Inputs inputs, std::span<const float> x, std::span<const float> y,
                           const std::vector<Property>& properties, const Options& options = {}) const;

  /// For `Point` on the host. It is valid as long as this fluid or a copy of it lives.
  Equation equation(Inputs inputs) const;

 private:
  struct Data;
  std::shared_ptr<Data> data_;
};

namespace detail {

inline bool says_yes(const std::function<bool()>* question) { return question != nullptr && (*question)(); }

// For code that is written once for both precisions.
template <class Number>
using ColumnOf = std::conditional_t<std::is_same_v<Number, float>, SingleColumn, Column>;

template <class Number>
void eval_in(const Fluid& fluid, Inputs inputs, std::span<const Number> x, std::span<const Number> y,
             std::span<const ColumnOf<Number>> columns, std::span<Status> status, const Options& options) {
  if constexpr (std::is_same_v<Number, float>) {
    fluid.eval_single(inputs, x, y, columns, status, options);
  } else {
    fluid.eval(inputs, x, y, columns, status, options);
  }
}

}  // namespace detail
}  // namespace helmflash
