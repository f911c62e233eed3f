// One column's place and type in the records of a binary file.
#pragma once

#include <helmflash/io/columns.hpp>

namespace helmflash::io {

struct BinaryField {
  /// Besides NumberType's kinds: S for bytes, U for UTF-32, and O for a pointer to a C string.
  char kind = 'f';
  std::size_t size = 0, offset = 0;
  bool swapped = false;  ///< Whether its byte order is not this machine's.

  bool is_text() const { return kind == 'S' || kind == 'U' || kind == 'O'; }
};

/// Some records in memory.
struct RecordSpan {
  const char* first;
  std::size_t stride, count;
};

/// Replaces `out` with a field's numbers.
void read_reals(const BinaryField& field, const RecordSpan& records, std::vector<double>& out);
/// The same for a column that passes through, which keeps its type.
void read_extra(const BinaryField& field, const RecordSpan& records, ExtraColumn& out);

/// A numeric column in its own type, one value after another.
std::string stored_bytes(const ExtraColumn& column);

void append_utf8(std::string& out, std::uint32_t code);

}  // namespace helmflash::io
