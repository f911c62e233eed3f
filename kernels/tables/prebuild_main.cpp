// Writes the file that prebuilt.cpp embeds.
#include <cstdio>
#include <fstream>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/prebuilt.hpp>

int main(int argc, char** argv) try {
  using namespace helmflash;
  using namespace helmflash::detail;
  static_assert(sizeof(Prebuilt) == sizeof(Model) + sizeof(Guesses));
  if (argc != 2) return 2;
  std::ofstream file(argv[1], std::ios::binary);
  for (const std::string& name : builtin_fluid_names()) {
    const auto model = build_model(load_fluid(name));
    file.write(reinterpret_cast<const char*>(model.get()), sizeof(Model));
    file.write(reinterpret_cast<const char*>(build_guesses(*model, Inputs::T_p).get()), sizeof(Guesses));
  }
  return file.flush() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
