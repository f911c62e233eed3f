#include <algorithm>
#include <helmflash/lut/fields.hpp>
#include <stdexcept>

namespace helmflash::lut {

const std::vector<double>& Fields::operator[](std::string_view name) const {
  const auto found = std::ranges::find(info, name, &io::ColumnInfo::name);
  return values.at(std::size_t(found - info.begin()));
}

void Fields::add(io::ColumnInfo column, std::vector<double> numbers) {
  info.push_back(std::move(column));
  values.push_back(std::move(numbers));
}

}  // namespace helmflash::lut
