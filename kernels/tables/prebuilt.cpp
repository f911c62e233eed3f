#include <algorithm>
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

const Prebuilt* prebuilt_named(std::string_view name) {
  const std::vector<std::string> names = builtin_fluid_names();
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? nullptr : &helmflash_prebuilt[found - names.begin()];
}

int find_builtin_terms(const Terms& terms) {
  const auto count = int(builtin_fluid_names().size());
  for (int i = 0; i < count; ++i) {
    if (helmflash_prebuilt[i].model.terms == terms) return i;
  }
  return -1;
}

}  // namespace helmflash::detail
