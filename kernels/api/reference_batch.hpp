// `Backend::reference`: a batch through the scalar reference, one state at a time.
#pragma once

#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/kernels/flash/batch.hpp>
#include <helmflash/kernels/fluid.hpp>
#include <helmflash/kernels/mixture/batch.hpp>

namespace helmflash::detail {

void run_reference(const reference::Fluid<double>& fluid, const Batch& batch, std::size_t count,
                   const Options& options);
void run_reference(const reference::Mixture& mixture, const MixtureBatch& batch, std::size_t count,
                   const Options& options);

}  // namespace helmflash::detail
