// The density exponents of eq. (2). Two layouts are known at compile time, which turns the sum into
// straight-line code of half the instructions; any fluid file that has one of them gets that code.
#pragma once

#include <helmflash/core/portability.hpp>
#include <helmflash/kernels/model.hpp>

namespace helmflash::detail {

/// Reads the exponents at run time.
struct AnyLayout {
  static constexpr bool fixed = false;
  const Terms& terms;

  HELMFLASH_INLINE int group_count() const { return terms.group_count; }
  HELMFLASH_INLINE int max_delta_power() const { return terms.max_delta_power; }
  HELMFLASH_INLINE int end(int group) const { return terms.group[group].end; }
  HELMFLASH_INLINE int l(int group) const { return terms.group[group].l; }
  HELMFLASH_INLINE double g(int group) const { return terms.group[group].g; }
  HELMFLASH_INLINE double reach(int group) const { return terms.group[group].reach; }
  HELMFLASH_INLINE int d(int term) const { return terms.term[term].d; }

  template <class Function>
  HELMFLASH_INLINE static void repeat(int begin, int end, const Function& f) {
    for (int i = begin; i < end; ++i) f(i);
  }
};

/// Groups with l = 0, 1, 2, 3 and g = 1. Each hexadecimal digit is a group's end or a term's d, from the left.
template <unsigned Ends, unsigned long long D>
struct FixedLayout {
  static constexpr bool fixed = true;

  HELMFLASH_INLINE static int group_count() { return 4; }
  HELMFLASH_INLINE static int max_delta_power() { return d(0); }
  HELMFLASH_INLINE static int end(int group) { return int(Ends >> unsigned(4 * (3 - group)) & 15U); }
  HELMFLASH_INLINE static int l(int group) { return group; }
  HELMFLASH_INLINE static double g(int /*group*/) { return 1; }
  HELMFLASH_INLINE static double reach(int /*group*/) { return -least_exponent; }
  HELMFLASH_INLINE static int d(int term) { return int(D >> unsigned(4 * (end(3) - 1 - term)) & 15U); }

  template <class Function>
  HELMFLASH_INLINE static void repeat(int begin, int end, const Function& f) {
    HELMFLASH_UNROLL
    for (int i = begin; i < end; ++i) f(i);
  }

  static bool matches(const Terms& terms) {
    bool same = terms.group_count == group_count() && terms.bell_count == 0;
    for (int k = 0; same && k < group_count(); ++k) {
      same = terms.group[k].end == end(k) && terms.group[k].l == l(k) && (k == 0 || terms.group[k].g == g(k));
    }
    for (int k = 0; same && k < end(3); ++k) same = terms.term[k].d == d(k);
    return same;
  }
};

/// The standard's 6 + 8 terms.
using StandardLayout = FixedLayout<0x6ADE, 0x732111'5211'411'2>;
/// Span and Wagner's 6 + 6 terms for non-polar fluids, such as n-dodecane.
using NonPolarLayout = FixedLayout<0x68AC, 0x732111'52'41'43>;

}  // namespace helmflash::detail
