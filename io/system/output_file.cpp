#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/units/numbers.hpp>

namespace helmflash::io {
namespace {

namespace fs = std::filesystem;

std::array<std::atomic<const char*>, 16> open_temporaries;

void remove_temporaries_and_die(int signal) {
  for (const auto& slot : open_temporaries) {
    if (const char* path = slot) unlink(path);
  }
  for (const auto& slot : open_temporaries) {
    if (const char* path = slot) rmdir(path);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void watch(const char* path) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
    // A signal that the program ignores or handles itself stays that way.
    if (const auto previous = std::signal(signal, remove_temporaries_and_die); previous != SIG_DFL)
      std::signal(signal, previous);
  }
  // Past a file size limit, let the write fail like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  for (auto& slot : open_temporaries) {
    const char* empty = nullptr;
    if (slot.compare_exchange_strong(empty, path)) return;
  }
}

void unwatch(const char* path) {
  for (auto& slot : open_temporaries) {
    if (slot == path) slot = nullptr;
  }
}

[[noreturn]] void cannot_write(const std::string& name) {
  throw IoError(fmt::format("{}: cannot write: {}", name, std::strerror(errno)));
}

/// Writing through a link must replace the file that it points to, not the link.
std::string resolved(const std::string& target) {
  std::error_code error;
  const fs::path path = fs::weakly_canonical(target, error);
  return error ? target : path.string();
}

}  // namespace

PendingFile::PendingFile(const std::string& target) : target_(resolved(target)) {
  struct stat earlier {};
  const bool exists = stat(target_.c_str(), &earlier) == 0;
  if (exists && !S_ISREG(earlier.st_mode)) throw IoError(target + ": cannot write: not a regular file");
  if (exists && access(target_.c_str(), W_OK) != 0) cannot_write(target);
  temporary_ = own_.emplace(target_).path();
  watch(temporary_.c_str());
  if (exists) chmod(temporary_.c_str(), earlier.st_mode & 0777U);
}

PendingFile::PendingFile(std::string target, const std::string& temporary) : target_(std::move(target)) {
  temporary_ = temporary;
  watch(temporary_.c_str());
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
  release();
}

void PendingFile::release() {
  unwatch(temporary_.c_str());
  temporary_.clear();
}

void PendingFile::start_storing() const {
#if defined(__linux__)
  const int descriptor = open(temporary_.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
  close(descriptor);
#endif
}

void PendingFile::commit() {
  // Without this a crash soon after the rename could leave neither the old file nor the new one.
  const int descriptor = open(temporary_.c_str(), O_WRONLY | O_CLOEXEC);
  const bool stored = descriptor >= 0 && (fdatasync(descriptor) == 0 || errno == EINVAL);
  if (descriptor >= 0) close(descriptor);
  if (!stored || rename(temporary_.c_str(), target_.c_str()) != 0) cannot_write(target_);
  release();
}

ScratchFolder::ScratchFolder(const std::vector<std::string>& names) : path_(scratch_pattern()) {
  if (mkdtemp(path_.data()) == nullptr)
    throw IoError(fmt::format("{}: cannot create: {}; TMPDIR names its folder", path_, std::strerror(errno)));
  watch(path_.c_str());
  for (const std::string& name : names) files_.push_back(path_ + "/" + name);
  for (const std::string& file : files_) watch(file.c_str());
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
  unwatch(path_.c_str());
  for (const std::string& file : files_) unwatch(file.c_str());
}

std::string ending_of(const std::string& path) { return lower_case(fs::path(path).extension().string()); }

bool is_stream(const std::string& target) {
  std::error_code ignored;
  return target.empty() || target == "-" || target == "/dev/stdout" || fs::is_other(target, ignored);
}

OutputFile::OutputFile(const std::string& target) : name_(target) {
  if (target.empty() || target == "-" || target == "/dev/stdout") {
    name_ = "standard output";
    return;
  }
  if (!is_stream(target)) pending_.emplace(target);
  descriptor_ = open((pending_ ? pending_->path() : target).c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ > 2) close(descriptor_);
}

void OutputFile::fail() const { cannot_write(name_); }

void OutputFile::write(std::string_view bytes) {
  constexpr std::size_t worth_storing = std::size_t{8} << 20U;
  if (pending_ && unstored_ > worth_storing) {
    pending_->start_storing();
    unstored_ = 0;
  }
  unstored_ += bytes.size();
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    bytes.remove_prefix(std::size_t(std::max<ssize_t>(written, 0)));
  }
}

void OutputFile::overwrite_start(std::string_view bytes) {
  if (pwrite(descriptor_, bytes.data(), bytes.size(), 0) != ssize_t(bytes.size())) fail();
}

void OutputFile::commit() {
  if (pending_) pending_->commit();
}

void check_room(const std::string& target, double states, double bytes) {
  constexpr double max_streamed_bytes = 1e12;
  double room = max_streamed_bytes;
  if (!is_stream(target)) {
    std::error_code error;
    const fs::space_info space = fs::space(fs::absolute(target).parent_path(), error);
    if (!error) room = double(space.available);
  }
  if (bytes <= room) return;
  throw InputError(fmt::format("{:.3g} states would take about {}, but {} {}; use fewer points", states,
                               human_size(bytes), is_stream(target) ? "the limit for a stream is" : "the disk has only",
                               human_size(room)));
}

std::string scratch_pattern() {
  const char* folder = std::getenv("TMPDIR");
  return std::string(folder != nullptr && *folder != '\0' ? folder : "/tmp") + "/helmflash-XXXXXX";
}

void write_file(const std::string& target, std::string_view bytes) {
  OutputFile file(target);
  file.write(bytes);
  file.commit();
}

}  // namespace helmflash::io
