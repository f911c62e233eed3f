// Finds the inputs among an HDF5 file's groups.
#pragma once

#include <helmflash/io/hdf5/catalogue.hpp>

namespace helmflash::io::hdf5 {

struct Found {
  std::vector<Column> columns;  ///< The inputs and their neighbours.
  InputChoice inputs;
  std::vector<Group> groups;  ///< In which they lie.
};

/// By the paths in `options.inputs`; else at the root; else wherever there is one choice.
Found find_inputs_in(hid_t file, const ReadOptions& options, const std::string& origin);

}  // namespace helmflash::io::hdf5
