// A tile's phases wait here for their viscosity and conductivity, so that those which take the same rule share lanes.
#pragma once

#include <helmflash/kernels/cpu/mixture/transport_rows.hpp>
#include <helmflash/kernels/mixture/batch.hpp>
#include <vector>

namespace helmflash::detail {

class TransportQueue {
 public:
  TransportQueue(const MixtureBatch& batch, TransportKernel* kernel);

  /// Whether the batch has any transport column.
  bool is_needed() const { return !columns_.empty(); }

  /// For a row whose status and other columns are written.
  void add_whole(std::size_t row, const TransportInputs<double>& phase, double cp);
  void add_split(std::size_t row, const TransportInputs<double>& liquid, const TransportInputs<double>& gas);

  /// Writes the columns. A row for which a correlation has no answer becomes `out_of_range`.
  void finish();

 private:
  void add(std::size_t row, PhaseRole role, const TransportInputs<double>& phase, double cp);
  void write(const TransportRow& row) const;

  const MixtureBatch& batch_;
  TransportKernel* kernel_;
  std::vector<int> columns_;
  std::vector<TransportRow> waiting_[3];  ///< For the gas rule, for both, and for the liquid rule.
};

}  // namespace helmflash::detail
