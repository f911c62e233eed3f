// Carries an HDF5 input's other datasets to the output as they are stored, compression and attributes included.
#pragma once

#include <helmflash/io/hdf5/hdf5_handle.hpp>
#include <helmflash/io/writers.hpp>

namespace helmflash::io::hdf5 {

/// To the root of `file`, with their dimension scales. Returns the name there of each scale of the states' axes, or "".
std::vector<std::string> copy_datasets(const Layout& input, hid_t file, FreeNames& names);

/// `scales` names a dataset at the root for each axis, or has "".
void attach_scales(hid_t file, hid_t dataset, const std::vector<std::string>& scales);

}  // namespace helmflash::io::hdf5
