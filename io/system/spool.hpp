// Numbers set aside in a nameless temporary file, so that memory does not grow with the input.
#pragma once

#include <cstdint>
#include <vector>

namespace helmflash::io {

class Spool {
 public:
  Spool() = default;
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  void push(double value) {
    fresh_.push_back(value);
    if (fresh_.size() == 32768) flush();
  }
  std::uint64_t size() const { return stored_ + fresh_.size(); }
  /// Replaces `out` with that many numbers.
  void read(std::uint64_t first, std::size_t count, std::vector<double>& out);

 private:
  void flush();

  int descriptor_ = -1;
  std::uint64_t stored_ = 0;
  std::vector<double> fresh_;
};

}  // namespace helmflash::io
