// The built-in fluids' terms as constants. Only the library's own sources can include this: the build writes them.
#pragma once

#include <helmflash/kernels/physics/model.hpp>
#include <type_traits>

// After model.hpp, whose types it uses.
#include <helmflash/builtin_terms.inc>

namespace helmflash::detail {

/// Calls use(std::type_identity<Set>()) with the fastest term set for `Model::builtin_terms`.
template <int Index = 0, class Use>
HELMFLASH_LAMBDA inline auto with_term_set(int builtin_terms, const Use& use) {
  if constexpr (Index == builtin_count) {
    return use(std::type_identity<AnyTerms>());
  } else {
    if (builtin_terms == Index) return use(std::type_identity<FixedTerms<Builtin<Index>>>());
    return with_term_set<Index + 1>(builtin_terms, use);
  }
}

/// Calls use(std::type_identity<Builtin<index>>()), if there is such a fluid.
template <int Index = 0, class Use>
HELMFLASH_LAMBDA inline void with_builtin(int index, const Use& use) {
  if constexpr (Index < builtin_count) {
    index == Index ? use(std::type_identity<Builtin<Index>>()) : with_builtin<Index + 1>(index, use);
  }
}

}  // namespace helmflash::detail
