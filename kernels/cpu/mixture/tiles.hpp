// The units of work of a CPU thread for a mixture. Each evaluates `count` states from `begin` on.
#pragma once

#include <helmflash/kernels/cpu/mixture/kernels.hpp>
#include <helmflash/kernels/fluid.hpp>
#include <helmflash/kernels/mixture/envelope.hpp>
#include <helmflash/kernels/mixture/general_flash.hpp>
#include <helmflash/kernels/mixture/tie_map.hpp>

namespace helmflash::detail {

/// One row by the general flash.
void flash_mixture_row(const MixtureBatch& batch, std::size_t row, Hint hint = {});

/// For a row whose other columns are written: those that `is_late` names, from the T and ln c of its one phase. Sets
/// its status.
void finish_mixture_row(const MixtureBatch& batch, std::size_t row, Status status, double p, bool (*is_late)(Property),
                        AnyEquilibrium& state);

/// Whether the tie map can place a state with those inputs.
bool suits_tie_map(Inputs inputs);
void binary_tile(const MixtureBatch& batch, const TieMap& map, const MixtureKernels& kernels, std::size_t begin,
                 int count);

/// `one_phase` is the blend as one equation.
void blend_tile(const MixtureBatch& batch, const Fluid& one_phase, const Envelope& envelope, const Options& options,
                const MixtureKernels& kernels, std::size_t begin, int count);

}  // namespace helmflash::detail
