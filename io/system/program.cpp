#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <helmflash/core/error.hpp>
#include <helmflash/io/system/program.hpp>
#include <memory>

namespace helmflash::io {

std::optional<Finished> run_program(std::vector<std::string> arguments, const std::string& input) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> given(std::tmpfile(), std::fclose);
  if (!given || std::fputs(input.c_str(), given.get()) < 0 || std::fseek(given.get(), 0, SEEK_SET) != 0)
    throw IoError("cannot write a temporary file for " + arguments[0]);
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) throw IoError("cannot open a pipe to " + arguments[0]);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(given.get()), 0);
  posix_spawn_file_actions_adddup2(&actions, ends[1], 1);
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t k = 0; k < arguments.size(); ++k) pointers[k] = arguments[k].data();
  pid_t child = 0;
  const bool started = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string output;
  char block[65536];
  for (ssize_t count = 0; (count = read(ends[0], block, sizeof block)) > 0;) output.append(block, std::size_t(count));
  close(ends[0]);
  if (!started) return std::nullopt;
  int status = 0;
  const bool exited = waitpid(child, &status, 0) == child && WIFEXITED(status);
  return Finished{exited ? WEXITSTATUS(status) : -1, std::move(output)};
}

}  // namespace helmflash::io
