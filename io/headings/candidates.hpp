// A file's columns as they might serve for inputs, judged by their headings and their neighbours'.
#pragma once

#include <helmflash/io/headings/inputs.hpp>

namespace helmflash::io {

inline constexpr std::string_view total_doubt = "a total value, not the static one", time_doubt = "it is the time";

struct Candidate {
  std::size_t index;
  Heading heading;
  std::string doubt;  ///< Why it is not what its name suggests; empty if nothing speaks against it.
};

struct Candidates {
  std::vector<Candidate> all;
  Author author;                         ///< Perhaps better known than before.
  bool may_be_flow = false;              ///< It has coordinates, a time or a velocity.
  bool all_pressures_are_gauge = false;  ///< Unless they say absolute.
};

Candidates find_candidates(std::span<const Label> labels, Author author);

/// The heading by a label's name, or else by its description. Its remarks may qualify it.
std::optional<Heading> heading_of(const Label& label);

/// Each label's heading, with the names that only its author or its neighbours explain.
std::vector<std::optional<Heading>> headings_of(std::span<const Label> labels, Author author);

/// A pressure's sense, as far as its unit shows it.
Sense sense_in_unit(const std::string& unit);

}  // namespace helmflash::io
