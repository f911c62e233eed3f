// What the readers of every format share: the choice of inputs, and the notes on how the file was read.
#pragma once

#include <helmflash/io/columns.hpp>
#include <helmflash/io/inputs.hpp>
#include <utility>

namespace helmflash::io {

class FileReader : public Reader {
 public:
  std::array<Property, 2> variables() const final { return {inputs_[0].variable, inputs_[1].variable}; }

  std::vector<std::string> notes() const final {
    std::vector<std::string> all = inputs_.notes;
    add_notes(all);
    for (std::string& note : all) note.insert(0, origin_ + ": ");
    return all;
  }

  void read(InputChunk& chunk, std::size_t limit) final {
    read_rows(chunk, limit);
    if (!std::exchange(has_read_, true)) inputs_.check(chunk.first, chunk.second, origin_);
  }

 protected:
  explicit FileReader(std::string origin) : origin_(std::move(origin)) {}

  virtual void read_rows(InputChunk& chunk, std::size_t limit) = 0;
  virtual void add_notes(std::vector<std::string>& /*notes*/) const {}

  const std::string origin_;
  InputChoice inputs_;

 private:
  bool has_read_ = false;
};

}  // namespace helmflash::io
