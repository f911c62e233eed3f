// Sources of states: files and grids.
#pragma once

#include <helmflash/io/file_reader.hpp>
#include <istream>
#include <memory>

namespace helmflash::io {

/// Tells text, .npy, HDF5 and workbooks apart by their first bytes. "-" is standard input.
std::unique_ptr<Reader> open_reader(const std::string& path, const ReadOptions& options);

/// Delimited text or Tecplot.
std::unique_ptr<FileReader> text_reader(std::unique_ptr<std::istream> stream, const std::string& origin,
                                        const ReadOptions& options);
std::unique_ptr<Reader> npy_reader(std::unique_ptr<std::istream> stream, const std::string& origin,
                                   const ReadOptions& options, Author author = Author::anyone);
std::unique_ptr<Reader> hdf5_reader(const std::string& path, const ReadOptions& options);
/// An .xlsx file.
std::unique_ptr<Reader> workbook_reader(const std::string& path, const ReadOptions& options);

/// Every pair of nodes; the first axis is slowest.
std::unique_ptr<Reader> grid_reader(const Axis& slow, const Axis& fast);
/// The same for three axes, of which one is Y.
std::unique_ptr<Reader> grid_reader(const std::array<Axis, 3>& axes);

}  // namespace helmflash::io
