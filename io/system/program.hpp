// Runs another program to its end.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace helmflash::io {

struct Finished {
  int code;  ///< -1 if a signal ended it.
  std::string output;
};

/// Nothing if it could not be started. Its standard error is ours.
std::optional<Finished> run_program(std::vector<std::string> arguments, const std::string& input);

}  // namespace helmflash::io
