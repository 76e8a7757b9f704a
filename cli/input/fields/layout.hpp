#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "input/fields/reader.hpp"
#include "table/table.hpp"

namespace cli {

/// A file cut into cells, and the row that is its header.
struct Layout {
  Table table;
  char separator;
  std::size_t header_row;
  bool from_workbook;
};

/// Reads a file, and chooses the sheet, the separator and the header row under which most of
/// `fields` are recognised.
Layout read_layout(const std::string& path, std::string_view fields, Reader& reader);

/// Whether a header is a date, or the label of a period.
bool is_period_header(std::string_view text);

}  // namespace cli
