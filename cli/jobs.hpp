// What to compute for each chunk of inputs.
#pragma once

#include <helmflash/cli/settings.hpp>
#include <helmflash/io/columns.hpp>

namespace helmflash::cli {

class Job {
 public:
  /// The inputs, Y last among them, then the properties asked for.
  static Job states(const Settings& settings, const Fluid& fluid, std::array<Property, 2> given);
  /// T and p, then each property for the saturated liquid and the saturated gas.
  static Job saturation(const Settings& settings, const Fluid& fluid, Property given);

  const Fluid& fluid() const { return fluid_; }
  std::array<Property, 2> given() const { return given_; }
  io::Schema schema() const;

  /// The result points into this job and into `chunk`.
  io::OutputChunk run(const io::InputChunk& chunk);

 private:
  /// One call of the kernels. `quality` replaces the second input, if it is set.
  struct Pass {
    std::optional<double> quality;
    std::vector<std::pair<Property, std::size_t>> outputs;  ///< With their places in `Buffers::values`.
  };

  /// The inputs as the kernels take them, and the outputs.
  template <class Number>
  struct Buffers {
    std::vector<Number> first, second, Y, quality;
    std::vector<std::vector<Number>> values;
  };

  template <class Number>
  io::OutputChunk run(const std::vector<Number>& first, const std::vector<Number>& second, const std::vector<Number>& Y,
                      Buffers<Number>& buffers);

  Job(const Settings& settings, Fluid fluid, std::array<Property, 2> given);
  void add_column(const io::Output& output, const std::string& suffix, std::size_t pass);

  Fluid fluid_;
  Options options_;
  std::array<Property, 2> given_;
  InputOrder order_;
  std::size_t echoed_ = 0;  ///< How many of the inputs lead the columns.
  std::vector<io::ColumnInfo> columns_;
  std::vector<io::Conversion> to_si_;  ///< For each of `Buffers::values`.
  std::vector<Pass> passes_;
  bool single_;
  Buffers<double> doubles_;
  Buffers<float> floats_;
  std::vector<Status> status_, pass_status_;
};

}  // namespace helmflash::cli
