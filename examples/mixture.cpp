// n-Dodecane in nitrogen: a batch of states, and then one state by itself.
#include <cstdio>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/kernels/mixture_point.hpp>

int main() try {
  using helmflash::Inputs;
  using helmflash::Property;
  const helmflash::Mixture spray("n-dodecane", "nitrogen");
  const std::vector<double> T{363, 500, 900};
  const std::vector<double> p(T.size(), 6e6);
  const std::vector<double> Y{1, 0.5, 0};  // The mass fraction of fuel.
  const helmflash::Result out = spray.eval(Inputs::T_p, T, p, Y, {Property::rho, Property::h});
  for (std::size_t i = 0; i < T.size(); ++i) {
    if (out.status[i] != helmflash::Status::ok) return 1;
    std::printf("%g K, Y = %g: rho = %.2f kg/m3\n", T[i], Y[i], out[Property::rho][i]);
  }

  const helmflash::MixturePoint cell(spray.model(), Inputs::p_h, p[1], out[Property::h][1], Y[1]);
  if (cell.status() != helmflash::Status::ok) return 1;
  std::printf("By p and h: T = %.3f K, with %.0f %% of the mass as gas\n", cell[Property::T], 100 * cell[Property::Q]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
