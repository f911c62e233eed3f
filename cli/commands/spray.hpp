// The forms that table and plot take for two streams.
#pragma once

#include <helmflash/cli/settings.hpp>

namespace helmflash::cli {

int run_spray_table(const Settings& settings, io::Communicator& communicator);
int plot_mixing_line(const Settings& settings, std::span<const std::string> arguments);

}  // namespace helmflash::cli
