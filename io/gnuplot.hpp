// Pictures, drawn by gnuplot.
#pragma once

#include <string>

namespace helmflash::io {

/// Runs `script` and writes the picture to `target`, an .svg or a .png, whole or not at all.
void draw(const std::string& script, const std::string& target);

/// A gnuplot string literal in which nothing is expanded.
std::string gnuplot_text(const std::string& text);

}  // namespace helmflash::io
