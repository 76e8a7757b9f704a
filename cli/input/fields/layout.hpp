#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields/reader.hpp"
#include "table/table.hpp"

namespace cli {

/// One or more files cut into cells, under one header.
struct Layout {
  Table table;
  char separator;
  std::size_t header_row;            ///< The header's last.
  std::vector<std::string> headers;  ///< Its rows are joined.
  bool from_workbook = false;
  int serial_offset = 0;  ///< As a workbook's.

  /// A file or a sheet that is stacked with others.
  struct Part {
    std::string name;
    std::size_t first_row;
  };
  std::vector<Part> parts{};  ///< In order; at least one.
  bool side_by_side = false;  ///< Each part has periods of its own, so items may recur.

  const std::string& name_at(std::size_t row) const;
};

/// Reads the files and stacks them. In each it chooses the sheets, the separator and the header
/// under which most of `fields` are recognised.
Layout read_layout(const std::vector<std::string>& paths, std::string_view fields, Reader& reader);

/// Whether a header is a date, or the label of a period.
bool is_period_header(std::string_view text);

}  // namespace cli
