#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <helmflash/cli/mpi/rendezvous.hpp>
#include <helmflash/core/error.hpp>
#include <thread>
#include <vector>

namespace helmflash::cli {
namespace {

/// The file holds one for each rank.
struct Seat {
  enum State : std::uint64_t { empty, waiting, left, gave_up };
  State state;
  std::uint64_t job, output;
  std::time_t expires;  ///< So that a run that was killed here cannot mislead a later one of the same name.
};

/// The file, opened and locked anew for each look: that is what makes a network file system show others' writes.
class Room {
 public:
  explicit Room(std::filesystem::path path) : path_(std::move(path)) {
    for (struct stat status{}; status.st_nlink == 0;) {
      if (descriptor_ >= 0) close(descriptor_);
      descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
      if (descriptor_ < 0) return;
      is_locked_ = lockf(descriptor_, F_LOCK, 0) == 0;
      // The last to leave may have removed it while we waited.
      if (!is_locked_ || (fstat(descriptor_, &status) != 0 && errno != ESTALE)) return;
    }
  }
  Room(const Room&) = delete;
  Room& operator=(const Room&) = delete;
  ~Room() {
    if (descriptor_ >= 0) close(descriptor_);
  }

  bool is_open() const { return descriptor_ >= 0; }
  bool is_locked() const { return is_locked_; }
  void remove() const { unlink(path_.c_str()); }

  std::vector<Seat> seats(int count) const {
    std::vector<Seat> all(count);
    if (pread(descriptor_, all.data(), all.size() * sizeof(Seat), 0) < 0) fail();
    std::ranges::replace_if(
        all, [now = std::time(nullptr)](const Seat& seat) { return seat.expires < now; }, Seat{});
    return all;
  }

  void set(int rank, const Seat& seat) const {
    if (pwrite(descriptor_, &seat, sizeof seat, off_t(rank * sizeof seat)) != sizeof seat) fail();
  }

 private:
  [[noreturn]] void fail() const {
    const std::string cause = std::generic_category().message(errno);
    remove();
    throw IoError(fmt::format("{}: the ranks cannot compare their jobs here: {}", path_.string(), cause));
  }

  std::filesystem::path path_;
  int descriptor_ = -1;
  bool is_locked_ = false;
};

/// No seat empties during a rendezvous, and nobody gives up once all are taken, so all ranks or none find `same_job`.
std::optional<Verdict> judge(const std::vector<Seat>& seats, const Seat& mine) {
  const auto any = [&](const auto& test) { return std::ranges::any_of(seats, test); };
  const auto differs = [&](const Seat& seat) { return seat.state != Seat::empty && seat.job != mine.job; };
  if (any([&](const Seat& seat) { return differs(seat) && seat.output == mine.output; })) return Verdict::same_output;
  if (any(differs)) return Verdict::other_jobs;
  if (any([](const Seat& seat) { return seat.state == Seat::gave_up; })) return Verdict::not_all_came;
  if (any([](const Seat& seat) { return seat.state == Seat::empty; })) return std::nullopt;
  return Verdict::same_job;
}

}  // namespace

Verdict rendezvous(const Launch& launch, const std::filesystem::path& output, std::uint64_t job) {
  using namespace std::chrono_literals;
  const std::hash<std::string> hash;
  // Runs with no name must not take each other's seats, so each output has its own rendezvous. Ranks that write
  // different files then learn of that only by waiting.
  const std::string name =
      launch.run.empty() ? fmt::format("{} {}", launch.size, output.filename().string()) : launch.run;
  const auto path = output.parent_path() / fmt::format(".helmflash-{:016x}.ranks", hash(name));
  // Many ranks take longer to start, and to take their turns at the lock.
  const auto patience = 5s + 100ms * launch.size;
  const auto deadline = std::chrono::steady_clock::now() + patience;
  // The minute is for the difference between the nodes' clocks.
  const std::time_t expires = std::time(nullptr) + (2 * patience + 1min) / 1s;
  const Seat mine{Seat::waiting, job, hash(output.filename().string()), expires};
  for (;; std::this_thread::sleep_for(2ms * launch.size)) {
    const Room room(path);
    // Then the output cannot be written either, and its writer says why.
    if (!room.is_open()) return Verdict::other_jobs;
    if (!room.is_locked()) {
      room.remove();
      return Verdict::no_locks;
    }
    std::vector<Seat> seats = room.seats(launch.size);
    Seat& seat = seats[std::size_t(launch.rank)];
    seat = mine;
    room.set(launch.rank, seat);
    const std::optional<Verdict> verdict = judge(seats, mine);
    if (!verdict && std::chrono::steady_clock::now() < deadline) continue;

    seat.state = verdict ? Seat::left : Seat::gave_up;
    room.set(launch.rank, seat);
    if (std::ranges::count(seats, Seat::waiting, &Seat::state) == 0) room.remove();
    return verdict.value_or(Verdict::not_all_came);
  }
}

}  // namespace helmflash::cli
