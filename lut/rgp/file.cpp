#include <fmt/format.h>

#include <cmath>
#include <cstring>
#include <helmflash/lut/rgp/file.hpp>
#include <numbers>

namespace helmflash::lut {
namespace {

std::string material_block(const Grid& grid, const RgpMaterial& material) {
  const std::vector<double>& p = grid.nodes[0];
  const std::vector<double>& T = grid.nodes[1];
  std::vector<std::string> entries;
  const auto add = [&](std::string_view key, const auto& value) {
    entries.push_back(fmt::format("{}\n{}\n", key, value));
  };
  add("DESCRIPTION", material.description.substr(0, 50));
  add("NAME", material.name);
  add("INDEX", material.name);
  add("DATABASE", "helmflash");
  add("MODEL", 3);
  add("UNITS", 1);
  for (const auto& [key, value] : {std::pair("PMIN_SUPERHEAT", p.front()),
                                   {"PMAX_SUPERHEAT", p.back()},
                                   {"TMIN_SUPERHEAT", T.front()},
                                   {"TMAX_SUPERHEAT", T.back()},
                                   {"TMIN_SATURATION", material.saturation_T.front()},
                                   {"TMAX_SATURATION", material.saturation_T.back()},
                                   {"SUPERCOOLING", 0},
                                   {"P_CRITICAL", material.p_critical},
                                   {"P_TRIPLE", material.p_triple},
                                   {"T_CRITICAL", material.T_critical},
                                   {"T_TRIPLE", material.T_triple},
                                   {"GAS_CONSTANT", material.gas_constant}}) {
    add(key, fmt::format("{:.9E}", value));
  }
  for (std::size_t k = 1; k <= grid.fields.values.size(); ++k)
    add(fmt::format("TABLE_{}", k), fmt::format("{} {}", T.size(), p.size()));
  add("SAT_TABLE", fmt::format("{} 4 9", material.saturation_T.size()));
  return fmt::format("$$${}\n1\n$$PARAM\n{}\n{}", material.name, entries.size(), fmt::join(entries, ""));
}

/// As %17.9E. fmt and to_chars round exactly, at several times the cost of scaling, which may only differ in the
/// last digit of a near tie.
char* put_fixed_width(char* out, double x) {
  constexpr int reach = 60;
  static const auto powers = [] {
    std::array<double, 2 * reach + 1> all{};
    for (int k = -reach; k <= reach; ++k) all[k + reach] = std::pow(10.0, k);
    return all;
  }();
  const double size = std::abs(x);
  if (!(size > 1e-40 && size < 1e40)) return fmt::format_to(out, "{:17.9E}", x);
  int exponent = int(std::ilogb(size) * (std::numbers::ln2 / std::numbers::ln10) + reach) - reach;  // Or one too few.
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is positive, and far from 2^53
  const auto digits_for = [&] { return std::int64_t(size * powers[reach + 9 - exponent] + 0.5); };
  while (digits_for() >= 10'000'000'000) ++exponent;
  const fmt::format_int digits(digits_for());
  const std::array head{' ', x < 0 ? '-' : ' ', digits.data()[0], '.'};
  const std::array tail{'E', exponent < 0 ? '-' : '+', char('0' + std::abs(exponent) / 10),
                        char('0' + std::abs(exponent) % 10)};
  std::memcpy(out, head.data(), 4);
  std::memcpy(out + 4, digits.data() + 1, 9);
  std::memcpy(out + 13, tail.data(), 4);
  return out + 17;
}

}  // namespace

void write_rgp(io::OutputFile& file, const Grid& grid, const RgpMaterial& material, const TableContext& context) {
  // Five numbers to a line, 17 characters each, as the oldest readers expect.
  const auto array = [&](const std::vector<double>& values) {
    io::write_short_items(file, values.size(), 18, context.run_tasks, [&](char* out, std::size_t i) {
      out = put_fixed_width(out, values[i]);
      if (i % 5 == 4 || i + 1 == values.size()) *out++ = '\n';
      return out;
    });
  };
  const std::string block = material_block(grid, material);
  file.write(fmt::format("$$$$HEADER\n{0}$$$$DATA\n{0}$$SUPER_TABLE\n9\n", block));
  for (std::size_t k = 0; k < grid.fields.values.size(); ++k) {
    file.write(fmt::format("$TABLE_{}\n{} {}\n", k + 1, grid.nodes[1].size(), grid.nodes[0].size()));
    for (const auto* values :
         {&grid.nodes[1], &grid.nodes[0], &grid.fields.values[k], &material.clip_T, &material.at_clip.values[k]})
      array(*values);
  }
  file.write(fmt::format("$$SAT_TABLE\n{} 4 9\n", material.saturation_T.size()));
  const std::vector<double> zeros(material.saturation_T.size());
  for (const auto* values : {&material.saturation_p, &material.saturation_T, &zeros, &zeros}) array(*values);
  for (const Fields* phase : {&material.liquid, &material.gas}) {
    for (const std::vector<double>& values : phase->values) array(values);
  }
}

}  // namespace helmflash::lut
