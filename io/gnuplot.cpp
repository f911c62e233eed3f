#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/gnuplot.hpp>
#include <helmflash/io/output_file.hpp>
#include <memory>

namespace helmflash::io {

std::string gnuplot_text(const std::string& text) {
  std::string safe = text;
  std::replace_if(
      safe.begin(), safe.end(), [](unsigned char c) { return c < ' ' || c == '\'' || c == '`' || c == '@'; }, ' ');
  return "'" + safe + "'";
}

void draw(const std::string& script, const std::string& target) {
  const bool svg = lower_case(target).ends_with(".svg");
  if (!svg && !lower_case(target).ends_with(".png"))
    throw InputError(target + ": a picture's name must end in .svg or .png");
  const std::string terminal = svg ? "set terminal svg size 900,600 noenhanced background 'white'\n"
                                   : "set terminal pngcairo size 900,600 noenhanced\n";
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> input(std::tmpfile(), std::fclose);
  if (!input || std::fputs((terminal + script).c_str(), input.get()) < 0 || std::fseek(input.get(), 0, SEEK_SET) != 0) {
    throw IoError("cannot write a temporary file for gnuplot");
  }

  // The picture comes back through a pipe, because gnuplot does not report a full disk.
  OutputFile picture(target);
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) throw IoError("cannot open a pipe to gnuplot");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(input.get()), 0);
  posix_spawn_file_actions_adddup2(&actions, ends[1], 1);
  std::string program = "gnuplot";
  std::string no_user_settings = "-d";
  char* arguments[] = {program.data(), no_user_settings.data(), nullptr};
  pid_t child = 0;
  const bool started = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments, environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string bytes;
  char block[65536];
  for (ssize_t count = 0; (count = read(ends[0], block, sizeof block)) > 0;) bytes.append(block, std::size_t(count));
  close(ends[0]);
  if (!started) throw IoError("plot needs gnuplot; on Debian, install gnuplot-nox");
  int status = 0;
  if (waitpid(child, &status, 0) != child || status != 0 || bytes.empty())
    throw IoError("gnuplot could not draw " + target);
  picture.write(bytes);
  picture.commit();
}

}  // namespace helmflash::io
