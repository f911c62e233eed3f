// Two pure streams over T and p: stored tie lines, and rough properties at any composition. They supply every first
// guess, and tell most states that they are far from splitting.
#pragma once

#include <helmflash/kernels/mixture/model.hpp>

namespace helmflash::detail {

/// At one T and p. w is the mole fraction of the more volatile component.
struct TieNode {
  /// A mole's v, h and s are straight lines in w between four knots: 0, w[0], w[1] and 1. Where there is a tie line,
  /// the inner two are its ends.
  float w[2], v[4], h[4], s[4];
  float ln_c[2][2];  ///< Of the liquid and the gas.
  bool splits;

  HELMFLASH_INLINE float at(const float (&knot)[4], float fraction) const {
    // No branch, since a search would mispredict each.
    const int k = int(fraction > w[0]) + int(fraction > w[1]);
    const float edge[4] = {0, w[0], w[1], 1};
    return knot[k] + (knot[k + 1] - knot[k]) * ((fraction - edge[k]) / (edge[k + 1] - edge[k] + 1e-30F));
  }

  /// For rho, the volume.
  HELMFLASH_INLINE float molar(Property which, float p, float fraction) const {
    if (which == Property::u) return at(h, fraction) - p * at(v, fraction);
    return at(which == Property::rho ? v : which == Property::h ? h : s, fraction);
  }

  /// As one phase, on the side of the tie line that `as_gas` names.
  HELMFLASH_INLINE float volume_in_one_phase(float fraction, bool as_gas) const {
    return at(v, !splits || (as_gas ? fraction > w[1] : fraction < w[0]) ? fraction : w[as_gas ? 1 : 0]);
  }
};

/// Between four nodes. A state may split only if it has more than this of both components. Negative where the map does
/// not know.
struct TieCell {
  float least_light, least_heavy;
};

struct TieMap {
  /// Rows are close up to just past the hottest tie line, and then far apart.
  static constexpr int close_rows = 128, rows = close_rows + 24, columns = 96;
  static constexpr double p_min = 100;
  int light;
  double T_min, close_step, far_step, ln_p_step;
  float p[columns];
  TieNode node[rows][columns];
  TieCell cell[rows - 1][columns - 1];

  /// Counted in rows and columns.
  struct Place {
    double row, column;
  };

  HELMFLASH_INLINE double T_at(double row) const {
    return T_min + close_step * smaller(row, close_rows) + far_step * larger(row - close_rows, 0);
  }
  HELMFLASH_INLINE double p_at(double column) const { return p_min * exp(column * ln_p_step); }
  HELMFLASH_INLINE double row_of(double T) const {
    const double row = (T - T_min) / close_step;
    return row < close_rows ? row : close_rows + (T - T_at(close_rows)) / far_step;
  }
  HELMFLASH_INLINE double column_of(double pressure) const { return log(pressure / p_min) / ln_p_step; }

  HELMFLASH_INLINE static bool covers(const Place& at) {
    constexpr double slack = 1e-9;
    return at.row > -slack && at.row < rows - 1 + slack && at.column > -slack && at.column < columns - 1 + slack;
  }
  HELMFLASH_INLINE static int first_of(double position, int count) { return int(clamped(position, 0, count - 2)); }

  HELMFLASH_INLINE const TieCell& cell_at(const Place& at) const {
    return cell[first_of(at.row, rows)][first_of(at.column, columns)];
  }
  HELMFLASH_INLINE bool knows(const Place& at) const { return covers(at) && cell_at(at).least_light >= 0; }
  HELMFLASH_INLINE bool may_split(const Place& at, const double (&z)[2]) const {
    return z[light] >= cell_at(at).least_light && z[1 - light] >= cell_at(at).least_heavy;
  }

  /// Where the two-phase region ends inside a cell, only the corners that have a tie line count.
  HELMFLASH_INLINE TieNode between(const Place& at) const {
    const int i = first_of(at.row, rows);
    const int j = first_of(at.column, columns);
    const auto a = float(at.row - i);
    const auto b = float(at.column - j);
    const TieNode* corner[4] = {&node[i][j], &node[i][j + 1], &node[i + 1][j], &node[i + 1][j + 1]};
    float weight[4] = {(1 - a) * (1 - b), (1 - a) * b, a * (1 - b), a * b};
    TieNode out{};
    const int tied = corner[0]->splits + corner[1]->splits + corner[2]->splits + corner[3]->splits;
    out.splits = tied > 0;
    if (tied % 4 != 0) {
      float sum = 0;
      for (int k = 0; k < 4; ++k) sum += weight[k] = corner[k]->splits ? weight[k] + 1e-6F : 0;
      for (float& part : weight) part /= sum;
    }
    for (int k = 0; k < 4; ++k) {
      for (int m = 0; m < 2; ++m) out.w[m] += weight[k] * corner[k]->w[m];
      for (int m = 0; m < 4; ++m) {
        out.v[m] += weight[k] * corner[k]->v[m];
        out.ln_c[m / 2][m % 2] += weight[k] * corner[k]->ln_c[m / 2][m % 2];
      }
    }
    return out;
  }

  /// Roughly where a state lies, from a mole's v, h, s or u at a given T, p or volume.
  HELMFLASH_INLINE double row_on_isobar(double column, Property which, float value, float w) const {
    const int j = first_of(column, columns);
    const auto part = float(column - j);
    return crossing(rows, [&](int i) { return mix(molar(i, j, which, w), molar(i, j + 1, which, w), part) - value; });
  }

  HELMFLASH_INLINE double column_on_isotherm(double row, Property which, float value, float w) const {
    const int i = first_of(row, rows);
    const auto part = float(row - i);
    return crossing(columns,
                    [&](int j) { return value - mix(molar(i, j, which, w), molar(i + 1, j, which, w), part); });
  }

  HELMFLASH_INLINE double row_on_isochore(float volume, Property which, float value, float w) const {
    return crossing(rows, [&](int i) {
      const double column = crossing(columns, [&](int j) { return volume - molar(i, j, Property::rho, w); });
      const int j = first_of(column, columns);
      return mix(molar(i, j, which, w), molar(i, j + 1, which, w), float(column - j)) - value;
    });
  }

 private:
  HELMFLASH_INLINE static float mix(float a, float b, float part) { return a + (b - a) * part; }
  HELMFLASH_INLINE float molar(int i, int j, Property which, float w) const { return node[i][j].molar(which, p[j], w); }

  /// Where a rising function of the nodes passes zero, or the nearer end.
  template <class Function>
  HELMFLASH_INLINE static double crossing(int count, const Function& f) {
    int end[2] = {-1, count};
    float value[2] = {0, 0};
    while (end[1] - end[0] > 1) {
      const int middle = (end[0] + end[1]) / 2;
      const float found = f(middle);
      const int side = found < 0 ? 0 : 1;
      end[side] = middle;
      value[side] = found;
    }
    return end[0] < 0 ? 0 : end[1] == count ? count - 1 : end[0] + double(value[0] / (value[0] - value[1]));
  }
};

}  // namespace helmflash::detail
