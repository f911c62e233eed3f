// reader -> kernels -> writer, in chunks.
#pragma once

#include <helmflash/cli/jobs.hpp>

namespace helmflash::cli {

/// The format that goes with the output's ending, unless --format names another.
std::string output_format(const Settings& settings);

/// `axes` is empty unless the reader is a grid. Returns the exit code.
/// `product` is the user's file, if `settings.output` is only a step towards it.
int stream(const Settings& settings, Job& job, io::Reader& reader, const std::vector<io::Axis>& axes,
           io::Communicator& communicator, const std::string& product = "");

}  // namespace helmflash::cli
