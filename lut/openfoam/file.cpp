#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/lut/openfoam/file.hpp>

namespace helmflash::lut {

void write_openfoam(io::OutputFile& file, const Grid& grid, double molar_mass, const TableContext& context) {
  const std::vector<double>& p = grid.nodes[0];
  const std::vector<double>& T = grid.nodes[1];
  const auto table = [&](std::string_view keyword, const std::vector<double>& values) {
    file.write(
        fmt::format("    {}\n    {{\n        low ({} {});\n        high ({} {});\n        values {} {}\n        (\n",
                    keyword, p.front(), T.front(), p.back(), T.back(), p.size(), T.size()));
    io::write_short_items(file, values.size(), io::longest_number + 5, context.run_tasks,
                          [&](char* out, std::size_t i) {
                            const std::size_t column = std::uint32_t(i) % std::uint32_t(T.size());
                            *out++ = column == 0 ? '(' : ' ';
                            out = io::put_number(out, values[i]);
                            // A long run of digits with no point would overflow OpenFOAM's integer token.
                            if (std::abs(values[i]) < 1e16 && double(std::int64_t(values[i])) == values[i])
                              out = std::copy_n(".0", 2, out);
                            return column + 1 == T.size() ? std::copy_n(")\n", 2, out) : out;
                          });
    file.write("        );\n    }\n");
  };
  file.write(fmt::format("// {}\n\nspecie\n{{\n    molWeight {};\n}}\n\nequationOfState\n{{\n", context.title,
                         io::tidied(1000 * molar_mass)));
  table("rho", grid.fields["rho"]);
  file.write("}\n\nthermodynamics\n{\n    Hf 0;\n    Sf 0;\n");
  table(grid.fields.info[1].name == "h" ? "Hs" : "Es", grid.fields.values[1]);
  table("Cp", grid.fields["cp"]);
  table("Cv", grid.fields["cv"]);
  file.write("}\n\ntransport\n{\n");
  table("mu", grid.fields["mu"]);
  table("kappa", grid.fields["lambda"]);
  file.write("}\n");
}

}  // namespace helmflash::lut
