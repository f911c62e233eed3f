#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <helmflash/core/encoding.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/json_field.hpp>
#include <nlohmann/json.hpp>
#include <set>

namespace helmflash {

using nlohmann::json;

JsonField::JsonField(std::shared_ptr<const json> value, std::string origin, std::string path)
    : value_(std::move(value)), origin_(std::move(origin)), path_(std::move(path)) {}

JsonField JsonField::child(const json& value, std::string path) const {
  return {std::shared_ptr<const json>(value_, &value), origin_, std::move(path)};
}

JsonField JsonField::parse(std::string_view text, const std::string& origin) {
  return parse_utf8(Decoder(text, origin).decode(text, true), origin);
}

JsonField JsonField::parse_utf8(std::string_view utf8, const std::string& origin) {
  std::vector<std::set<std::string>> open_objects;
  const auto watch = [&](int depth, json::parse_event_t event, json& parsed) {
    if (depth > max_json_depth) {
      throw InputError(fmt::format("{}: nested deeper than {} levels", origin, max_json_depth));
    }
    if (event == json::parse_event_t::object_start) open_objects.emplace_back();
    if (event == json::parse_event_t::object_end) open_objects.pop_back();
    if (event == json::parse_event_t::key && !open_objects.back().insert(parsed.get<std::string>()).second) {
      throw InputError(fmt::format("{}: the field {} appears twice", origin, parsed.dump()));
    }
    return true;
  };
  try {
    return {std::make_shared<const json>(json::parse(utf8, watch, true, true)), origin, ""};
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{}: not valid JSON: {}", origin, message.substr(message.find("] ") + 2, 200)));
  }
}

void JsonField::refuse(std::string_view reason) const {
  throw InputError(fmt::format("{}: {}{}{}", origin_, path_, path_.empty() ? "" : ": ", reason));
}

bool JsonField::has(std::string_view key) const { return value_->is_object() && value_->contains(key); }

JsonField JsonField::operator[](std::string_view key) const {
  if (!value_->is_object()) refuse("must be an object");
  if (!has(key)) refuse(fmt::format("the field '{}' is missing", key));
  return child(value_->at(key), path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key));
}

std::optional<JsonField> JsonField::find(std::string_view key) const {
  return has(key) ? std::optional((*this)[key]) : std::nullopt;
}

void JsonField::allow_only(const std::vector<std::string_view>& keys) const {
  if (!value_->is_object()) refuse("must be an object");
  for (const auto& item : value_->items()) {
    if (item.key() != "source" && std::find(keys.begin(), keys.end(), item.key()) == keys.end()) {
      refuse(fmt::format("unknown field '{}'; known: {}", item.key(), fmt::join(keys, ", ")));
    }
  }
}

bool JsonField::is_list() const { return value_->is_array(); }
bool JsonField::is_null() const { return value_->is_null(); }

std::vector<JsonField> JsonField::items() const {
  if (!is_list()) refuse("must be a list");
  std::vector<JsonField> all;
  for (const json& item : *value_) all.push_back(child(item, fmt::format("{}[{}]", path_, all.size())));
  return all;
}

std::vector<std::string> JsonField::keys() const {
  if (!value_->is_object()) refuse("must be an object");
  std::vector<std::string> all;
  for (const auto& item : value_->items()) all.push_back(item.key());
  return all;
}

std::string JsonField::text() const {
  if (!value_->is_string()) refuse("must be text");
  return value_->get<std::string>();
}

bool JsonField::boolean() const {
  if (!value_->is_boolean()) refuse("must be true or false");
  return value_->get<bool>();
}

double JsonField::number() const {
  if (!value_->is_number()) refuse("must be a number");
  return value_->get<double>();
}

double JsonField::positive() const {
  if (!(number() > 0)) refuse(fmt::format("must be positive, not {}", number()));
  return number();
}

int JsonField::integer(int low, int high) const {
  const double value = number();
  if (value != std::floor(value) || value < low || value > high) {
    refuse(fmt::format("must be a whole number from {} to {}, not {}", low, high, value));
  }
  return int(value);
}

std::vector<double> JsonField::numbers() const {
  std::vector<double> all;
  for (const JsonField& item : items()) all.push_back(item.number());
  return all;
}

std::vector<JsonField> JsonField::column(std::string_view key, std::size_t count) const {
  const JsonField list = (*this)[key];
  std::vector<JsonField> all = list.items();
  if (all.size() != count) list.refuse(fmt::format("has {} entries, not {}", all.size(), count));
  return all;
}

std::vector<double> JsonField::numbers(std::string_view key, std::size_t count, std::optional<double> fallback) const {
  std::vector<double> all;
  if (fallback && !has(key)) {
    all.assign(count, *fallback);
  } else {
    for (const JsonField& item : column(key, count)) all.push_back(item.number());
  }
  return all;
}

double JsonField::number_or(std::string_view key, double fallback) const {
  return has(key) ? (*this)[key].number() : fallback;
}

std::string JsonField::text_or(std::string_view key, const std::string& fallback) const {
  return has(key) ? (*this)[key].text() : fallback;
}

bool is_file(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored) && !std::filesystem::is_directory(path, ignored);
}

std::string read_small_file(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError(path + ": is a folder, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  std::string text;
  std::array<char, 1U << 16U> block{};
  while (file.read(block.data(), block.size()) || file.gcount() > 0) {
    text.append(block.data(), std::size_t(file.gcount()));
    if (text.size() > max_json_bytes) {
      throw InputError(fmt::format("{}: larger than the limit of {} MiB", path, max_json_bytes >> 20U));
    }
  }
  if (file.bad()) throw IoError(path + ": read error");
  return text;
}

}  // namespace helmflash
