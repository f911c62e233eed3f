#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/gnuplot.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/system/program.hpp>

namespace helmflash::io {

std::string gnuplot_text(const std::string& text) {
  std::string safe = text;
  std::replace_if(
      safe.begin(), safe.end(), [](unsigned char c) { return c < ' ' || c == '\'' || c == '`' || c == '@'; }, ' ');
  return "'" + safe + "'";
}

void draw(const std::string& script, const std::string& target) {
  const bool svg = lower_case(target).ends_with(".svg");
  if (!svg && !lower_case(target).ends_with(".png"))
    throw InputError(target + ": a picture's name must end in .svg or .png");
  const std::string terminal = svg ? "set terminal svg size 900,600 noenhanced background 'white'\n"
                                   : "set terminal pngcairo size 900,600 noenhanced\n";
  // The picture comes back through a pipe, because gnuplot does not report a full disk. -d ignores the user's settings.
  OutputFile picture(target);
  const std::optional<Finished> drawn = run_program({"gnuplot", "-d"}, terminal + script);
  if (!drawn) throw IoError("plot needs gnuplot; on Debian, install gnuplot-nox");
  if (drawn->code != 0 || drawn->output.empty()) throw IoError("gnuplot could not draw " + target);
  picture.write(drawn->output);
  picture.commit();
}

}  // namespace helmflash::io
