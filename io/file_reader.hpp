// What the readers of every format share: the choice of inputs, and the notes on how the file was read.
#pragma once

#include <helmflash/io/columns.hpp>
#include <helmflash/io/headings/inputs.hpp>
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

  void add_note(std::string note) { inputs_.notes.push_back(std::move(note)); }

  void read(InputChunk& chunk, std::size_t limit) final {
    chunk.more_fractions.resize(std::max<std::size_t>(inputs_.columns.size(), 3) - 3);
    // A mechanism may have thousands of species.
    read_rows(chunk, std::min(limit, max_chunk_values / inputs_.columns.size()));
    std::vector<std::span<double>> values;
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) values.emplace_back(chunk.input(k));
    inputs_.finish(values, std::exchange(rows_read_, rows_read_ + chunk.size()), origin_);
  }

 protected:
  explicit FileReader(std::string origin) : origin_(std::move(origin)) {}

  virtual void read_rows(InputChunk& chunk, std::size_t limit) = 0;
  virtual void add_notes(std::vector<std::string>& /*notes*/) const {}

  const std::string origin_;
  InputChoice inputs_;

 private:
  static constexpr std::size_t max_chunk_values = 4'000'000;
  std::uint64_t rows_read_ = 0;
};

}  // namespace helmflash::io
