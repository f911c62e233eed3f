// Compiled by nvcc, never run: shows that the per-point code is valid device code, with no Kokkos at hand.
#include <helmflash/kernels/mixture_point.hpp>
#include <helmflash/kernels/point.hpp>

__global__ void flash_cells(helmflash::Equation equation, const double* x, const double* y, helmflash::Property wanted,
                            double* out) {
  const unsigned cell = blockIdx.x * blockDim.x + threadIdx.x;
  out[cell] = helmflash::Point(equation, x[cell], y[cell])[wanted];
}

__global__ void flash_mixed_cells(const helmflash::detail::MixtureModel* model, helmflash::Inputs inputs,
                                  const double* x, const double* y, const double* Y, helmflash::Property wanted,
                                  double* out) {
  const unsigned cell = blockIdx.x * blockDim.x + threadIdx.x;
  out[cell] = helmflash::MixturePoint(*model, inputs, x[cell], y[cell], Y[cell])[wanted];
}
