#include <fcntl.h>
#include <fmt/format.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <helmflash/core/error.hpp>
#include <helmflash/io/system/part_file.hpp>
#include <random>

namespace helmflash::io {
namespace {

constexpr std::string_view part_ending = ".part";
constexpr std::size_t part_tail_size = 8 + part_ending.size();

/// On one byte far past the data, clear of the locks of MPI-IO. Returns errno, or 0.
int lock_part(int descriptor) {
  struct flock byte {};
  byte.l_type = F_WRLCK, byte.l_whence = SEEK_SET, byte.l_start = off_t{1} << 60U, byte.l_len = 1;
  return fcntl(descriptor, F_OFD_SETLK, &byte) == 0 ? 0 : errno;
}

/// ".NAME." of a part file's name, or "".
std::string_view stem_of_part(std::string_view name) {
  if (name.size() < part_tail_size + 3 || !name.starts_with('.') || !name.ends_with(part_ending)) return "";
  const std::string_view stem = name.substr(0, name.size() - part_tail_size);
  const bool is_hex = name.substr(stem.size(), 8).find_first_not_of("0123456789abcdef") == std::string_view::npos;
  return is_hex && stem.ends_with('.') ? stem : "";
}

/// A cluster's file system may keep each node's locks to itself.
bool is_on_own_disk(const std::filesystem::path& folder) {
  constexpr unsigned own_kinds[] = {EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, TMPFS_MAGIC,
                                    OVERLAYFS_SUPER_MAGIC};
  struct statfs about {};
  return statfs(folder.c_str(), &about) == 0 && std::ranges::count(own_kinds, unsigned(about.f_type)) > 0;
}

/// Where a free lock proves nothing, another output's file goes only after a day without a write.
void clear_abandoned(const std::filesystem::path& folder, std::string_view own_stem) {
  constexpr std::time_t day = 86400;
  const bool trusts_locks = is_on_own_disk(folder);
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (stem_of_part(name).empty()) continue;
    const int descriptor = open(entry->path().c_str(), O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0) continue;
    struct stat status {};
    const bool is_ours = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && status.st_uid == geteuid();
    const bool may_go = trusts_locks || stem_of_part(name) == own_stem || status.st_mtime + day < std::time(nullptr);
    if (is_ours && may_go && lock_part(descriptor) == 0) unlink(entry->path().c_str());
    close(descriptor);
  }
}

}  // namespace

PartFile::PartFile(const std::string& target) {
  const std::filesystem::path whole = std::filesystem::absolute(target);
  const std::string stem = fmt::format(".{}.", whole.filename().string().substr(0, 200));
  clear_abandoned(whole.parent_path(), stem);
  // Another run may clear the new file before it is locked.
  for (struct stat status{}; status.st_nlink == 0;) {
    if (descriptor_ >= 0) close(descriptor_);
    path_ = whole.parent_path() / fmt::format("{}{:08x}{}", stem, std::random_device()(), part_ending);
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0) throw IoError(fmt::format("{}: cannot write: {}", target, std::strerror(errno)));
    const int failure = lock_part(descriptor_);
    if (failure != EAGAIN && failure != EACCES && fstat(descriptor_, &status) != 0) break;
  }
}

PartFile::~PartFile() {
  unlink(path_.c_str());
  close(descriptor_);
}

}  // namespace helmflash::io
