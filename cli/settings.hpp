// What the command line said.
#pragma once

#include <functional>
#include <helmflash/io/columns.hpp>
#include <helmflash/io/communicator.hpp>
#include <helmflash/io/headings/inputs.hpp>
#include <helmflash/io/headings/outputs.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <string>
#include <vector>

namespace helmflash::cli {

enum ExitCode { done = 0, io_failure = 1, bad_usage = 2, no_answer = 3 };

struct Settings {
  std::vector<std::string> arguments;
  std::string fluid{default_fluid};
  std::string props, backend, precision, reference_state, phase;
  std::string output, format, inputs, decimal, export_path, deviations, energy, operating_point;
  std::string encoding, gauge, kinematic, data, rest, sheet;
  std::string with, basis, pairs;
  double tolerance = 0, max_nodes = 4e6;
  int threads = 0;
  bool extrapolate = false, strict = false, json = false, no_mpi = false;
  mutable std::optional<Mixture> loaded_mixture;  ///< By `load`, for the notes that follow a command.

  bool single() const { return precision == "single"; }
  /// The fluid or the mixture, before its tables are built.
  FluidDefinition definition() const;
  Fluid load() const;
  /// `arguments`, or those from `first` on: two axes, and for two streams also Y, by mass. Only one state may have a
  /// mixture's Q by mole, which then is `Q_molar`.
  std::vector<io::Axis> axes(const Fluid& of, std::size_t first = 0, bool is_one_state = false) const;
  Options options() const;
  io::TaskRunner task_runner() const;
  /// What --props lists, checked against the fluid; `fallback` if it is absent.
  std::vector<io::Output> outputs(const Fluid& of, const std::vector<Property>& fallback) const;
  io::ReadOptions read_options(const Fluid& of) const;
};

/// Throws an InputError for an axis whose count the user left open.
void require_count(const io::Axis& axis);

/// Turns an axis of X into the Y of its nodes, and says so.
void convert_to_mass_fraction(const MixtureDefinition& mixture, io::Axis& axis);

// One function for each command.
int run_state(const Settings& settings, io::Communicator& communicator);
int run_eval(const Settings& settings, io::Communicator& communicator);
/// `eval` of a mesh.
int run_field(const Settings& settings, const Fluid& fluid);
int run_table(const Settings& settings, io::Communicator& communicator);
int run_sat(const Settings& settings, io::Communicator& communicator);
int run_mix(const Settings& settings, io::Communicator& communicator);
int run_plot(const Settings& settings, io::Communicator& communicator);
int run_fluids(const Settings& settings, io::Communicator& communicator);
int run_fit(const Settings& settings, io::Communicator& communicator);
/// `fit` of a pair.
int run_pair_fit(const Settings& settings);
int run_info(const Settings& settings, io::Communicator& communicator);

/// Starts MPI, or hands the process over to a program that can.
using StartMpi = std::function<std::unique_ptr<io::Communicator>()>;

/// Parses the command line, runs the command, reports any error and returns the exit code.
int run(int argc, char** argv, const StartMpi& start_mpi);

}  // namespace helmflash::cli
