// Writes one chunk on a thread of its own while the caller computes the next.
#pragma once

#include <future>
#include <helmflash/io/columns.hpp>

namespace helmflash::cli {

/// A chunk's memory must last until the next `submit` returns. A write's error comes out of that call, or of `finish`.
class WriteBehind {
 public:
  /// Unless it `overlaps`, `submit` writes at once.
  WriteBehind(io::Writer& writer, bool overlaps) : writer_(writer), overlaps_(overlaps) {}

  /// Begins to write the chunk that was last submitted, if any.
  void start() {
    if (!held_) return;
    writing_ = std::async(std::launch::async, [this, chunk = std::move(*held_)] { writer_.write(chunk); });
    held_.reset();
  }

  /// Waits for what `start` began, and holds this chunk for the next.
  void submit(io::OutputChunk chunk) {
    if (writing_.valid()) writing_.get();
    held_ = std::move(chunk);
    if (!overlaps_) finish();
  }

  void finish() {
    if (writing_.valid()) writing_.get();
    if (held_) writer_.write(*held_);
    held_.reset();
  }

 private:
  io::Writer& writer_;
  bool overlaps_;
  std::optional<io::OutputChunk> held_;
  std::future<void> writing_;
};

}  // namespace helmflash::cli
