// A file's columns as they might serve for inputs, judged by their headings and their neighbours'.
#pragma once

#include <helmflash/io/inputs.hpp>

namespace helmflash::io {

struct Candidate {
  std::size_t index;
  Heading heading;
  std::string doubt;  ///< Why it is not what its name suggests; empty if nothing speaks against it.
};

struct Candidates {
  std::vector<Candidate> all;
  Author author;             ///< Perhaps better known than before.
  bool may_be_flow = false;  ///< It has coordinates, a time or a velocity.
};

Candidates find_candidates(std::span<const Label> labels, Author author);

/// The column that holds the mass fraction of that stream. Throws an InputError unless there is just one.
std::size_t find_fraction(std::span<const Label> labels, const std::string& stream);

/// The heading by a label's name, or else by its description.
std::optional<Heading> heading_of(const Label& label);

/// A pressure's sense, as far as its unit shows it.
Sense sense_in_unit(const std::string& unit);

}  // namespace helmflash::io
