// What a file says of one column, and of the program that wrote it.
#pragma once

#include <string>
#include <string_view>

namespace helmflash::io {

struct Label {
  std::string name;
  std::string unit = {};         ///< From a row or an attribute of its own.
  std::string path = {};         ///< If the file has groups.
  std::string description = {};  ///< A longer name, which may stand in for the name.
  std::string remarks = {};      ///< All that its attributes say in words.
  std::string fault = {};        ///< Why its numbers are no values, if that is so.

  const std::string& full_name() const { return path.empty() ? name : path; }
};

/// What is known of the program that wrote a file.
enum class Author { anyone, solver, cantera, converge, openfoam, fluent, cfd_post, starccm, comsol };

/// A program whose plain pressure is measured from a reference, and its name for the absolute one.
struct GaugeAuthor {
  Author author;
  std::string_view name, absolute;
};

inline constexpr GaugeAuthor gauge_authors[] = {{Author::fluent, "Fluent", "absolute-pressure"},
                                                {Author::cfd_post, "CFD-Post", "Absolute Pressure"},
                                                {Author::starccm, "STAR-CCM+", "Absolute Pressure"},
                                                {Author::comsol, "COMSOL", "spf.pA"}};

/// Null for any other.
inline const GaugeAuthor* gauge_author_of(Author author) {
  for (const GaugeAuthor& one : gauge_authors) {
    if (one.author == author) return &one;
  }
  return nullptr;
}

}  // namespace helmflash::io
