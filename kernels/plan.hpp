// For a solver's inner loop: a call that is checked and prepared once.
#pragma once

#include <helmflash/kernels/fluid.hpp>

namespace helmflash {

/// Element i is data[i * stride].
template <class Element>
struct Strided {
  Element* data;
  std::ptrdiff_t stride = 1;
};

/// It runs on the calling thread, with no allocation or lock, and gives the bits of `Fluid::eval`. Any number of
/// threads may share one.
class Plan {
 public:
  static constexpr std::size_t max_properties = 256;

  /// Throws an InputError for a property that the fluid lacks, or the reference back end.
  Plan(Fluid fluid, Inputs inputs, std::vector<Property> properties, const Options& options = {});

  const std::vector<Property>& properties() const { return properties_; }

  /// `out.data` holds one array for each property, and `out.stride` is the stride of each. An output may be the very
  /// array of an input, but may not overlap one otherwise. `Number` is double or float.
  template <class Number>
  void operator()(std::size_t count, Strided<const Number> x, Strided<const Number> y, Strided<Number* const> out,
                  Strided<Status> status) const;

  /// One state. `out` takes one value for each property.
  Status operator()(double x, double y, double* out) const;

 private:
  struct Prepared;
  Fluid fluid_;
  std::vector<Property> properties_;
  std::shared_ptr<const Prepared> prepared_;
};

}  // namespace helmflash
