// What the command says on standard error about a batch.
#pragma once

#include <chrono>
#include <helmflash/cli/jobs.hpp>

namespace helmflash::cli {

using StatusCounts = std::array<std::uint64_t, status_count>;

std::uint64_t unanswered(const StatusCounts& counts);

/// A line on standard error. It may quote the user's file, so control characters become blanks.
void report(std::string message);

/// Counts by cause the rows that are not plain `ok`.
void report_statuses(const StatusCounts& counts, const FluidDefinition& fluid, bool extrapolate);

/// If another unit for one input would bring most of `sample` into range, says so.
void hint_at_units(Job& job, const io::InputChunk& sample);

/// One line that says what made a table, for the formats that take comments.
std::string title_of(const FluidDefinition& fluid, bool has_uncertainties = false);

/// The caveats that some columns carry.
void report_notes(const io::Schema& schema);

/// Says once which components any rank has used above their own T_max. Every rank must call it.
void report_hot_components(const Mixture& mixture, io::Communicator& communicator);

/// A line that rewrites itself, if standard error is a terminal and the work takes a while.
class Progress {
 public:
  Progress(std::optional<std::uint64_t> total, bool wanted);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();
  void update(std::uint64_t rows);

 private:
  std::optional<std::uint64_t> total_;
  bool enabled_, shown_ = false;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace helmflash::cli
