// How an instruction set runs the stages. On Skylake and Zen 1, other widths and block sizes gained at most 1 %.
#pragma once

namespace helmflash::detail {

struct Tuning {
  int register_bytes;
  int block_bytes;  ///< Of one array of a block. All the arrays in use should fit the L1 cache.
  // How many registers each kind of stage works on side by side, to hide the latency of a chain of operations.
  int series;        ///< Polynomials: long chains with few live values.
  int powers;        ///< A built-in fluid's powers of tau.
  int sums;          ///< Eq. (2), which keeps ten running sums.
  int state;         ///< The state after the step, which keeps as many values.
  int mixed;         ///< Whatever else is in the block's own precision: Newton's step, the dome, the columns.
  int guess;         ///< The stages that are in float for either precision.
  bool fixed_terms;  ///< Whether the built-in fluids get term stages of their own.
};

}  // namespace helmflash::detail
