// The hidden file in which an output is written before it takes its name.
#pragma once

#include <string>

namespace helmflash::io {

/// It holds a lock on the file, which the system drops even after `kill -9`. So a later run can tell a file that was
/// abandoned from one that is being written, and each new one clears the abandoned ones from its folder.
class PartFile {
 public:
  /// Makes ".NAME.1234abcd.part" beside `target`. Throws an IoError.
  explicit PartFile(const std::string& target);
  PartFile(const PartFile&) = delete;
  PartFile& operator=(const PartFile&) = delete;
  /// Removes the file, unless it has been renamed.
  ~PartFile();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  int descriptor_ = -1;
};

}  // namespace helmflash::io
