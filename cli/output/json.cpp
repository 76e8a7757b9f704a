#include "output/json.hpp"

#include <algorithm>

#include <cmath>
#include <nlohmann/json.hpp>
#include <ostream>
#include <utility>

#include "parallel.hpp"
#include "text.hpp"

namespace cli {
namespace {

constexpr std::size_t kFormatVersion = 1;

void append_string(std::string& buffer, std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::all_of(text.begin(), text.end(), is_plain)) {
    ((buffer += '"') += text) += '"';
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
  if (!empty_) buffer_ += ',';
  if (!empty_ || new_line) buffer_ += new_line ? '\n' : ' ';
  if (new_line) buffer_.append(closers_.size(), ' ');
  empty_ = false;
}

void JsonWriter::write_key(std::string_view key) {
  separate(closers_.size() == 1);
  buffer_ += '"';
  buffer_ += key;
  for (const char c : {'"', ':', ' '}) buffer_ += c;
}

void JsonWriter::write_value(const Value& value) {
  if (const auto* number = std::get_if<double>(&value);
      number != nullptr && std::isfinite(*number)) {
    append_exact(buffer_, *number);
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

void JsonWriter::object(std::string_view key,
                        const std::function<void(JsonWriter&)>& write_fields) {
  write_key(key);
  buffer_ += '{';
  closers_ += '}';
  empty_ = true;
  write_fields(*this);
  close();
}

void JsonWriter::array(std::string_view key, const Grid& grid, Rows rows) {
  array(key, rows, [&](JsonWriter& object, std::size_t row) { object.fields(grid, row); });
}

void JsonWriter::array(std::string_view key, Rows rows,
                       const std::function<void(JsonWriter&, std::size_t)>& write_fields) {
  const auto write_object = [&](JsonWriter& to, std::size_t row) {
    to.open_object();
    write_fields(to, row);
    to.close();
  };
  open_array(key);
  if (out_ == nullptr || rows.last - rows.first < 512) {
    for (std::size_t row = rows.first; row < rows.last; ++row) write_object(*this, row);
    return close();
  }
  *out_ << std::exchange(buffer_, {});
  write_in_order(*out_, rows.first, rows.last, [&](std::string& text, std::size_t row) {
    JsonWriter part;
    part.buffer_.swap(text);
    part.closers_ = closers_;
    part.empty_ = row == rows.first;
    write_object(part, row);
    part.buffer_.swap(text);
  });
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
  if (out_ == nullptr || buffer_.size() < 65536) return;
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
