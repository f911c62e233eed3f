// Three states of n-tridecane through the std::span interface.
#include <cstdio>
#include <helmflash/kernels/fluid.hpp>

int main() try {
  using helmflash::Property;
  const helmflash::Fluid fuel("n-tridecane");
  const std::vector<double> T{300, 500, 650};
  const std::vector<double> p{1e6, 1e5, 5e7};
  const helmflash::Result out = fuel.eval(helmflash::Inputs::T_p, T, p, {Property::rho, Property::w});
  for (std::size_t i = 0; i < T.size(); ++i) {
    if (out.status[i] != helmflash::Status::ok) return 1;
    std::printf("%g K, %g Pa: rho = %.3f kg/m3, w = %.1f m/s\n", T[i], p[i], out[Property::rho][i],
                out[Property::w][i]);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
