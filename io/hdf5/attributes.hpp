// Attributes. Names are matched in any letter case.
#pragma once

#include <helmflash/io/hdf5/hdf5_handle.hpp>

namespace helmflash::io::hdf5 {

class Attributes {
 public:
  explicit Attributes(hid_t object);

  /// In lower case, and with an underscore for each blank.
  static std::string key_of(const std::string& name);

  // `names` has alternative keys, with blanks between.
  bool has(std::string_view names) const { return find(names) != nullptr; }
  /// None if it is absent; numbers as their digits.
  std::vector<std::string> texts(std::string_view names) const;
  /// The first of those, or "".
  std::string text(std::string_view names) const;
  /// Throws an InputError for text that is not a number.
  std::vector<double> numbers(std::string_view names) const;
  bool is_real(std::string_view names) const;

  /// All but those that point to other objects, or number netCDF's dimensions.
  void copy_to(hid_t target) const;

 private:
  const std::string* find(std::string_view names) const;

  hid_t object_;
  std::vector<std::string> names_;
};

void set_attribute(hid_t object, const std::string& name, hid_t type, const void* value);
/// Empty text sets nothing.
void set_attribute(hid_t object, const std::string& name, const std::string& text);

}  // namespace helmflash::io::hdf5
