// The regression that makes a fluid from data.
#pragma once

#include <helmflash/fit/data.hpp>
#include <helmflash/fit/least_squares.hpp>
#include <helmflash/fit/spec.hpp>

namespace helmflash::fit {

struct Outcome {
  FluidDefinition fluid;
  Vector deviations;  ///< Eq. (4) for each datum.
};

Outcome fit_fluid(const Spec& spec, const std::vector<Datum>& data);

/// CSV: for each data set and property, its kind, its size and its deviations in percent.
std::string deviation_table(const std::vector<Datum>& data, const Vector& deviations);

// The stages, in order. Each changes its own part of `outcome`, if there are data for it.
void fit_ideal_gas(const Spec& spec, const std::vector<Datum>& data, Outcome& outcome);
void fit_residual_part(const Spec& spec, const std::vector<Datum>& data, Outcome& outcome);
void fit_transport(const Spec& spec, const std::vector<Datum>& data, Outcome& outcome);
void fit_melting_line(const std::vector<Datum>& data, Outcome& outcome);

}  // namespace helmflash::fit
