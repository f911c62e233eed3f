// reader -> kernels -> writer, in chunks.
#pragma once

#include <helmflash/cli/jobs.hpp>

namespace helmflash::cli {

/// The format that goes with the output's ending, unless --format names another.
std::string output_format(const Settings& settings);

/// `axes` is empty unless the reader is a grid. Returns the exit code.
int stream(const Settings& settings, Job& job, io::Reader& reader, const std::vector<io::Axis>& axes, io::Team& team);

}  // namespace helmflash::cli
