#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <helmflash/io/binary_field.hpp>

namespace helmflash::io {
namespace {

template <class T>
T load(const char* at, bool swapped) {
  std::array<char, sizeof(T)> bytes{};
  std::memcpy(bytes.data(), at, bytes.size());
  if (swapped) std::ranges::reverse(bytes);
  return std::bit_cast<T>(bytes);
}

/// Calls use(a zero of the type).
template <class Use>
void with_number_type(char kind, std::size_t size, const Use& use) {
  if (kind == 'f') return size == 4 ? use(0.0F) : use(0.0);
  const bool is_signed = kind == 'i';
  switch (size) {
    case 1: return is_signed ? use(std::int8_t{}) : use(std::uint8_t{});
    case 2: return is_signed ? use(std::int16_t{}) : use(std::uint16_t{});
    case 4: return is_signed ? use(std::int32_t{}) : use(std::uint32_t{});
    default: return is_signed ? use(std::int64_t{}) : use(std::uint64_t{});
  }
}

template <class To>
void read_numbers(const BinaryField& field, const RecordSpan& records, std::vector<To>& out) {
  out.resize(records.count);
  with_number_type(field.kind, field.size, [&]<class From>(From /*zero*/) {
    if constexpr (std::is_floating_point_v<To> || std::is_integral_v<From>) {
      for (std::size_t i = 0; i < records.count; ++i)  // The plus makes a number of a signed char.
        out[i] = To(+load<From>(records.first + i * records.stride + field.offset, field.swapped));
    }
  });
}

std::string text_at(const BinaryField& field, const char* at) {
  if (field.kind == 'S') return {at, std::find(at, at + field.size, '\0')};
  if (field.kind == 'O') return load<const char*>(at, false) != nullptr ? load<const char*>(at, false) : "";
  std::string utf8;
  for (std::size_t i = 0; i < field.size && load<std::uint32_t>(at + i, false) != 0; i += 4) {
    const std::uint32_t code = load<std::uint32_t>(at + i, field.swapped) & 0x1FFFFFU;
    append_utf8(utf8, code);
  }
  return utf8;
}

}  // namespace

void append_utf8(std::string& out, std::uint32_t code) {
  const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += char((tail == 0 ? 0 : 0xFF80U >> tail) | code >> 6 * tail);
  for (unsigned k = tail; k-- > 0;) out += char(0x80U | (code >> 6 * k & 0x3FU));
}

void read_reals(const BinaryField& field, const RecordSpan& records, std::vector<double>& out) {
  read_numbers(field, records, out);
}

void read_extra(const BinaryField& field, const RecordSpan& records, ExtraColumn& out) {
  using Kind = ExtraColumn::Kind;
  out.clear();
  out.kind = field.is_text() ? Kind::text : field.kind == 'f' ? Kind::real : Kind::integer;
  out.type = field.is_text() ? NumberType() : NumberType{field.kind, field.size};
  if (out.kind == Kind::real) return read_numbers(field, records, out.reals);
  if (out.kind == Kind::integer) return read_numbers(field, records, out.integers);
  for (std::size_t i = 0; i < records.count; ++i)
    out.add_text(text_at(field, records.first + i * records.stride + field.offset));
}

std::string stored_bytes(const ExtraColumn& column) {
  std::string bytes;
  with_number_type(column.type.kind, column.type.size, [&]<class To>(To /*zero*/) {
    const auto store = [&](const auto& values) {
      bytes.resize(values.size() * sizeof(To));
      for (std::size_t i = 0; i < values.size(); ++i) {
        const auto value = To(values[i]);
        std::memcpy(&bytes[i * sizeof(To)], &value, sizeof(To));
      }
    };
    if constexpr (std::is_floating_point_v<To>) {
      store(column.reals);
    } else {
      store(column.integers);
    }
  });
  return bytes;
}

}  // namespace helmflash::io
