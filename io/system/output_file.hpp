// Outputs that appear whole or not at all.
#pragma once

#include <helmflash/io/system/part_file.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash::io {

/// A temporary file beside `target`, which `commit` renames onto it. It is removed otherwise, also when
/// a signal ends the program.
class PendingFile {
 public:
  explicit PendingFile(const std::string& target);
  /// Joins in a temporary file that another process made and will commit.
  PendingFile(std::string target, const std::string& temporary);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  const std::string& path() const { return temporary_; }
  /// Starts the disk on what has been written, so that `commit` has little to wait for.
  void start_storing() const;
  void commit();
  /// Leaves the file to the process that made it.
  void release();

 private:
  std::string target_, temporary_;
  std::optional<PartFile> own_;
};

/// Bytes to a file by way of a PendingFile; straight to standard output for "" or "-", a pipe or a device.
class OutputFile {
 public:
  explicit OutputFile(const std::string& target);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  void overwrite_start(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::optional<PendingFile> pending_;
  int descriptor_ = 1;
  std::size_t unstored_ = 0;
};

/// A folder in TMPDIR, removed with all that it holds.
class ScratchFolder {
 public:
  /// A signal that ends the program removes it too, if it holds only these files: a handler cannot list a folder.
  explicit ScratchFolder(const std::vector<std::string>& names);
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  std::vector<std::string> files_;
};

/// In lower case, with its dot.
std::string ending_of(const std::string& path);

/// Standard output, a pipe or a device: something that cannot be renamed onto.
bool is_stream(const std::string& target);

/// Throws an InputError, with the size, if about that many bytes cannot fit at `target`.
void check_room(const std::string& target, double states, double bytes);

/// A name in TMPDIR for mkstemp or mkdtemp to complete.
std::string scratch_pattern();

void write_file(const std::string& target, std::string_view bytes);

}  // namespace helmflash::io
