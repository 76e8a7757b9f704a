#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "input/reader.hpp"
#include "table/table.hpp"

namespace cli {

/// A file cut into cells, and the row that is its header.
struct Layout {
  Table table;
  char separator;
  std::size_t header_row;
};

/// Chooses the separator and the header row under which most of `fields` are recognised.
Layout find_layout(std::string_view text, std::string_view fields, const std::string& source,
                   const Reader& reader);

}  // namespace cli
