// Batch evaluation of mixtures on host arrays. docs/mixtures.md describes their inputs and columns.
#pragma once

#include <helmflash/core/mixture.hpp>
#include <helmflash/kernels/fluid.hpp>

namespace helmflash {
namespace detail {
struct MixtureModel;
}

/// A blend, or two streams. Cheap to copy, and safe to use from several threads at once.
class Mixture {
 public:
  /// Each stream is a fluid, a named blend, or a blend such as "n-heptane:0.4+n-undecane:0.6".
  explicit Mixture(const std::string& first, const std::string& second = "", Basis basis = Basis::mole,
                   const MixtureOptions& options = {});
  explicit Mixture(MixtureDefinition definition);

  const MixtureDefinition& definition() const;

  /// A blend's critical point, to about 1e-4, or NaN. `T_triple` is its lowest temperature, and `p_triple` its dew
  /// point there.
  FixedPoints fixed_points() const;

  /// As `Fluid::eval`. Y is the mass fraction of the first stream in each state, and is empty for a blend.
  void eval(Inputs inputs, std::span<const double> x, std::span<const double> y, std::span<const double> Y,
            std::span<const Column> columns, std::span<Status> status, const Options& options = {}) const;

  Result eval(Inputs inputs, std::span<const double> x, std::span<const double> y, std::span<const double> Y,
              const std::vector<Property>& properties, const Options& options = {}) const;

  /// Computes in double, and rounds.
  void eval_single(Inputs inputs, std::span<const float> x, std::span<const float> y, std::span<const float> Y,
                   std::span<const SingleColumn> columns, std::span<Status> status, const Options& options = {}) const;

  /// The components that some answer of this mixture, or of a copy, has used above their own T_max. The status does not
  /// show that; `note_on_hot_component` has the words for a user.
  std::vector<std::size_t> hot_components() const;

  /// A blend as one equation, whose saturation curve lies inside the true dome: its limits are those of a liquid or gas
  /// that keeps its composition. It has no transport. Throws an InputError if the terms do not fit into one equation.
  const Fluid& in_one_phase() const;

  /// Valid as long as this mixture or a copy of it lives.
  const detail::MixtureModel& model() const;

 private:
  struct Data;
  std::shared_ptr<Data> data_;
};

namespace detail {

/// For code that is written once for pure fluids and mixtures, and for both precisions.
template <class Number>
void eval_in(const Fluid& fluid, Inputs inputs, std::span<const Number> x, std::span<const Number> y,
             std::span<const Number> Y, std::span<const ColumnOf<Number>> columns, std::span<Status> status,
             const Options& options) {
  if (Y.empty()) return eval_in<Number>(fluid, inputs, x, y, columns, status, options);
  if (fluid.mixture() == nullptr) throw InputError(fluid.definition().name + " is a pure fluid, and takes no Y");
  if constexpr (std::is_same_v<Number, float>) {
    fluid.mixture()->eval_single(inputs, x, y, Y, columns, status, options);
  } else {
    fluid.mixture()->eval(inputs, x, y, Y, columns, status, options);
  }
}

}  // namespace detail
}  // namespace helmflash
