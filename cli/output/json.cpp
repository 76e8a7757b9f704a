#include "output/json.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <ostream>

#include "text.hpp"

namespace cli {
namespace {

constexpr std::size_t kFormatVersion = 1;

void append_string(std::string& buffer, std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::all_of(text.begin(), text.end(), is_plain)) {
    buffer.append(1, '"').append(text).append(1, '"');
    return;
  }
  // JSON lets some characters through that a terminal obeys; then all but ASCII is escaped.
  const bool only_ascii = printable(text) != text;
  buffer += nlohmann::json(text).dump(-1, ' ', only_ascii);
}

}  // namespace

JsonWriter::JsonWriter(std::ostream& out, std::string_view time_unit) : out_(&out) {
  field("format_version", kFormatVersion);
  field("time_unit", time_unit.empty() ? Value() : Value(time_unit));
}

void JsonWriter::separate(bool new_line) {
  if (!empty_) buffer_ += new_line ? "," : ", ";
  if (new_line) buffer_.append(1, '\n').append(closers_.size(), ' ');
  empty_ = false;
}

void JsonWriter::write_key(std::string_view key) {
  separate(closers_.size() == 1);
  buffer_.append(1, '"').append(key).append("\": ");
}

void JsonWriter::write_value(const Value& value) {
  if (const auto* number = std::get_if<double>(&value);
      number != nullptr && std::isfinite(*number)) {
    std::array<char, 32> digits{};
    buffer_.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), *number));
  } else if (const auto* text = std::get_if<std::string_view>(&value)) {
    append_string(buffer_, *text);
  } else if (const auto* count = std::get_if<std::size_t>(&value)) {
    buffer_ += std::to_string(*count);
  } else if (const auto* flag = std::get_if<bool>(&value)) {
    buffer_ += *flag ? "true" : "false";
  } else {
    buffer_ += "null";
  }
}

void JsonWriter::field(std::string_view key, const Value& value) {
  write_key(key);
  write_value(value);
}

void JsonWriter::fields(const Grid& grid, std::size_t row) {
  for (const Column& column : grid) field(column.key, column.get(row));
}

void JsonWriter::array(std::string_view key, const Grid& grid, Rows rows) {
  open_array(key);
  for (std::size_t row = rows.first; row < rows.last; ++row) {
    open_object();
    fields(grid, row);
    close();
  }
  close();
}

void JsonWriter::open_array(std::string_view key) {
  write_key(key);
  buffer_ += '[';
  closers_ += ']';
  empty_ = true;
}

void JsonWriter::open_object() {
  separate(true);
  buffer_ += '{';
  closers_ += '}';
  empty_ = true;
}

void JsonWriter::close() {
  buffer_ += closers_.back();
  closers_.pop_back();
  empty_ = false;
  if (buffer_.size() < 65536) return;
  *out_ << buffer_;
  buffer_.clear();
}

void JsonWriter::finish(const std::vector<std::string>& warnings) {
  open_array("warnings");
  for (const std::string& warning : warnings) {
    separate(true);
    append_string(buffer_, warning);
  }
  close();
  *out_ << buffer_ << "\n}\n";
}

}  // namespace cli
