#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <helmflash/core/error.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/system/spool.hpp>

namespace helmflash::io {
namespace {

/// Repeats a call of pread or pwrite until all has gone through.
template <class Transfer>
void transfer_all(const Transfer& transfer, int descriptor, std::vector<double>& numbers, std::uint64_t first) {
  char* const bytes = reinterpret_cast<char*>(numbers.data());
  const std::size_t size = numbers.size() * sizeof(double);
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = transfer(descriptor, bytes + done, size - done, off_t(first * sizeof(double) + done));
    if (count <= 0 && errno != EINTR)
      throw IoError(fmt::format("cannot use a temporary file: {}; TMPDIR names its folder", std::strerror(errno)));
    done += std::size_t(std::max<ssize_t>(count, 0));
  }
}

}  // namespace

Spool::~Spool() {
  if (descriptor_ >= 0) close(descriptor_);
}

void Spool::flush() {
  if (descriptor_ < 0) {
    std::string path = scratch_pattern();
    descriptor_ = mkstemp(path.data());
    if (descriptor_ < 0)
      throw IoError(fmt::format("{}: cannot create: {}; TMPDIR names its folder", path, std::strerror(errno)));
    unlink(path.c_str());
  }
  transfer_all(pwrite, descriptor_, fresh_, stored_);
  stored_ += fresh_.size();
  fresh_.clear();
}

void Spool::read(std::uint64_t first, std::size_t count, std::vector<double>& out) {
  if (first >= stored_) return out.assign(fresh_.data() + (first - stored_), fresh_.data() + (first - stored_) + count);
  if (first + count > stored_) flush();
  out.resize(count);
  transfer_all(pread, descriptor_, out, first);
}

}  // namespace helmflash::io
