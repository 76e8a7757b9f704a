#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "output/grid.hpp"

namespace cli {

/// Streams one JSON object. A tree of a million rows would not fit in memory.
class JsonWriter {
 public:
  /// Opens the object, with the format's version and the unit of time ("" if unknown).
  JsonWriter(std::ostream& out, std::string_view time_unit);

  void field(std::string_view key, const Value& value);
  void fields(const Grid& grid, std::size_t row);

  void object(std::string_view key, const std::function<void(JsonWriter&)>& write_fields);

  /// An array with one object per row.
  void array(std::string_view key, const Grid& grid, Rows rows);

  /// The same, with each object's fields from a function that threads can share.
  void array(std::string_view key, Rows rows,
             const std::function<void(JsonWriter&, std::size_t)>& write_fields);

  /// Adds the warnings and closes the object.
  void finish(const std::vector<std::string>& warnings);

 private:
  JsonWriter() = default;  ///< For a part of an array, which only fills its buffer.

  void open_array(std::string_view key);
  void open_object();
  void close();
  void separate(bool new_line);
  void write_key(std::string_view key);
  void write_value(const Value& value);

  std::ostream* out_ = nullptr;
  std::string buffer_ = "{";
  std::string closers_ = "}";
  bool empty_ = true;
};

}  // namespace cli
