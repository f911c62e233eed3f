// REFPROP's .FLD files, of versions 8 to 10. They are lines of numbers in a fixed order, in blocks such as #EOS.
#pragma once

#include <helmflash/core/definition.hpp>
#include <span>

namespace helmflash::refprop {

struct Line {
  std::size_t number;
  std::string text;
};

/// Reads a block's lines in turn. It lasts as long as its file.
class Block {
 public:
  Block(const std::string& origin, std::span<const Line> lines) : origin_(origin), lines_(lines) {}

  /// Names the line that was last read.
  [[noreturn]] void refuse(std::string_view reason) const;

  std::string word();
  /// All of the next line's numbers, of which there must be `least` or more.
  std::vector<double> numbers(std::size_t least);
  double number() { return numbers(1)[0]; }
  /// A number of the last line that must be whole, from 0 to `most`.
  int whole(double value, int most) const;
  /// Passes the four limits of T, p and rho that start every model.
  void skip_limits();

  std::string model;  ///< Such as FEQ or VS1.
  std::string title;

 private:
  const Line& next();

  const std::string& origin_;
  std::span<const Line> lines_;
  std::size_t read_ = 0;
};

class File {
 public:
  /// Nothing if the text is some other kind of file.
  static std::optional<File> parse(std::string_view utf8, const std::string& origin);

  const std::string& origin() const { return origin_; }
  /// The names and constants before the first block.
  Block head() const { return {origin_, lines_}; }
  /// The recommended model under a keyword such as "ETA".
  std::optional<Block> recommended(std::string_view keyword) const;
  bool has_secondary(std::string_view keyword) const;
  /// The auxiliary block that a model points to.
  std::optional<Block> auxiliary(std::string_view model) const;

 private:
  Block block_at(std::size_t index) const;

  std::string origin_;
  std::vector<Line> lines_;
};

/// Refuses an equation that has an unsupported term. Other models that cannot be evaluated are named in `omitted`.
FluidDefinition read(const File& file);

/// Sets the models that can be evaluated here, and returns the names of the others.
std::vector<std::string> read_transport(const File& file, double p_critical, FluidDefinition& fluid);

}  // namespace helmflash::refprop
