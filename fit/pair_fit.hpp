// Fits a pair's parameters to bubble points and liquid densities.
#pragma once

#include <cmath>
#include <helmflash/core/mixture.hpp>
#include <helmflash/fit/least_squares.hpp>

namespace helmflash::fit {

/// A bubble point if it has no density.
struct PairDatum {
  double x1, T, p, rho;

  bool is_bubble_point() const { return std::isnan(rho); }
};

struct PairSpec {
  std::array<FluidDefinition, 2> fluids;
  std::vector<std::string> data_files;
  std::optional<BinaryPair> start;
  std::optional<std::vector<std::string>> free;  ///< Among betaT, gammaT, betaV, gammaV and departure.
};

bool is_pair_spec(const std::string& path);
PairSpec read_pair_spec(const std::string& path);

/// Each datum's bubble pressure or density with that pair; NaN where there is none.
using PairModel = std::function<Vector(const BinaryPair& pair)>;

/// The pair's `deviation` says how well it does.
BinaryPair fit_pair(const PairSpec& spec, const std::vector<PairDatum>& data, const PairModel& model);

}  // namespace helmflash::fit
