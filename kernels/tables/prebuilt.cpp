#include <helmflash/core/fluid_file.hpp>
#include <helmflash/kernels/tables/prebuilt.hpp>

asm(".pushsection .rodata\n"
    ".balign 64\n"
    "helmflash_prebuilt:\n"
    ".incbin \"" HELMFLASH_PREBUILT_FILE
    "\"\n"
    ".popsection\n");
extern "C" __attribute__((visibility("hidden"))) const helmflash::detail::Prebuilt helmflash_prebuilt[];

namespace helmflash::detail {

const Prebuilt* find_prebuilt(const FluidDefinition& fluid) {
  const std::vector<std::string> names = builtin_fluid_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (fluid.name == names[i] && format_fluid(fluid) == format_fluid(load_fluid(names[i])))
      return &helmflash_prebuilt[i];
  }
  return nullptr;
}

}  // namespace helmflash::detail
