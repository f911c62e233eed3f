// Turns a mixture's definition into what the kernels read. Host only.
#pragma once

#include <helmflash/core/mixture.hpp>
#include <helmflash/kernels/mixture/envelope.hpp>
#include <helmflash/kernels/mixture/tie_map.hpp>

namespace helmflash::detail {

/// `model` points into `parts`, and to the components' own models.
struct BuiltMixture {
  MixtureModel model;
  std::vector<MixturePart> parts;
};

std::unique_ptr<BuiltMixture> build_mixture(const MixtureDefinition& mixture, std::span<const Model* const> pure);

/// A blend in one phase: all the components' terms as one equation, without transport. Its dome is not the blend's.
FluidDefinition one_equation_of(const MixtureDefinition& blend, const MixtureModel& model);

std::unique_ptr<Envelope> build_envelope(const MixtureDefinition& blend, const MixtureModel& model);

/// Whether the map has been shown to miss no split of this mixture.
bool suits_tie_map(const MixtureDefinition& mixture);
std::unique_ptr<TieMap> build_tie_map(const MixtureModel& model);

}  // namespace helmflash::detail
