// Streaming writers of rows.
#pragma once

#include <helmflash/io/columns.hpp>
#include <helmflash/io/communicator.hpp>
#include <memory>
#include <set>

namespace helmflash::io {

std::unique_ptr<Writer> csv_writer(const std::string& target, Schema schema, TaskRunner run_tasks);
std::unique_ptr<Writer> npy_writer(const std::string& target, Schema schema);
/// Every rank calls this, and writes its own rows.
std::unique_ptr<Writer> hdf5_writer(const std::string& target, Schema schema, Communicator& communicator);

/// Hands out each name once.
class FreeNames {
 public:
  std::string take(std::string name, std::string_view suffix = "_input");

 private:
  std::set<std::string> taken_{"status", "axes", "."};
};

/// A name for each of the user's own columns that is neither empty nor taken by one of ours.
std::vector<std::string> extra_names(std::span<const ExtraColumn> extras, const Schema& schema);
std::vector<std::string> extra_names(std::span<const ExtraColumn> extras, FreeNames& free);

/// Binary formats store a text column as numbers if its first chunk is numbers.
ExtraColumn::Kind storage_kind(const ExtraColumn& column);
/// The column as that kind; throws an InputError if a later row does not fit it.
ExtraColumn converted(const ExtraColumn& column, ExtraColumn::Kind kind, std::uint64_t first_row);

}  // namespace helmflash::io
