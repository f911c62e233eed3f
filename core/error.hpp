#pragma once

#include <stdexcept>

namespace helmflash {

/// A request or a file that cannot be understood. The message names the cause and the place.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The system failed to read or write.
class IoError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace helmflash
