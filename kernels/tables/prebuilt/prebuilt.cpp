#include <algorithm>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/kernels/tables/prebuilt/prebuilt.hpp>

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

void match_builtin_terms(Model& model) {
  for (int i = compiled_fluid_count(); i-- > 0;) {
    const Model& builtin = helmflash_prebuilt[i].model;
    if (builtin.terms == model.terms && model.rare.count == 0) model.builtin_terms = i;
    if (builtin.transport.terms == model.transport.terms) model.transport.builtin_terms = i;
  }
}

}  // namespace helmflash::detail
