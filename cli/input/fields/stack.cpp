#include "input/fields/stack.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <unordered_map>

#include "input/fields/groups.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// For each of `headers`, its column among `others`; SIZE_MAX if there is none, or it has no name.
std::vector<std::size_t> match_columns(const std::vector<std::string>& headers,
                                       const std::vector<std::string>& others) {
  std::multimap<std::string, std::size_t> left;
  for (std::size_t column = 0; column < others.size(); ++column)
    left.emplace(lower(others[column]), column);
  std::vector<std::size_t> columns;
  for (const std::string& header : headers) {
    const auto found = left.lower_bound(lower(header));
    const bool matches = !header.empty() && found != left.end() && found->first == lower(header);
    columns.push_back(matches ? left.extract(found).mapped() : SIZE_MAX);
  }
  return columns;
}

/// One of `headers` that `others` lack, or "".
std::string_view lacking(const std::vector<std::string>& headers,
                         const std::vector<std::string>& others) {
  const std::vector<std::size_t> columns = match_columns(headers, others);
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (columns[column] == SIZE_MAX && !headers[column].empty()) return headers[column];
  }
  return {};
}

void require_columns(const Layout& of, const Layout& in) {
  const std::string_view header = lacking(of.headers, in.headers);
  if (header.empty()) return;
  throw InputError(fmt::format(
      "{} has no column {}, as {} has, so they cannot be stacked; give them the same columns",
      in.parts[0].name, in_quotes(header), of.parts[0].name));
}

void add_rows(Layout& all, const Layout& part) {
  for (const Layout::Part& own : part.parts)
    all.parts.push_back({own.name, all.table.rows() + std::max(own.first_row, part.header_row + 1) -
                                       part.header_row - 1});
  const std::vector<std::size_t> columns = match_columns(all.headers, part.headers);
  for (std::size_t row = part.header_row + 1; row < part.table.rows(); ++row) {
    for (const std::size_t column : columns) all.table.add_cell(part.table.cell(row, column));
    // Cells beyond the header are a fault, which must still be seen.
    for (std::size_t column = part.headers.size(); column < part.table.columns(row); ++column) {
      if (!part.table.cell(row, column).empty()) all.table.add_cell(part.table.cell(row, column));
    }
    all.table.end_row(part.table.row_number(row));
  }
}

}  // namespace

bool have_one_layout(const std::vector<std::string>& headers,
                     const std::vector<std::string>& others) {
  return lacking(headers, others).empty() && lacking(others, headers).empty();
}

bool overlap(const std::vector<Layout>& layouts, const Wanted& wanted) {
  const std::vector<std::size_t> keys = key_columns(layouts.front(), wanted);
  std::unordered_map<std::string, const Layout*> seen;
  for (const Layout& layout : layouts) {
    const std::vector<std::size_t> columns = match_columns(layouts.front().headers, layout.headers);
    for (std::size_t row = layout.header_row + 1; row < layout.table.rows(); ++row) {
      std::string key;
      for (const std::size_t column : keys)
        key.append(layout.table.cell(row, columns[column])) += '\n';
      if (seen.emplace(std::move(key), &layout).first->second != &layout) return true;
    }
  }
  return false;
}

Layout stack(std::vector<Layout> layouts, Log& log) {
  if (layouts.size() == 1) return std::move(layouts.front());
  const Layout& first = layouts.front();
  Layout all{{}, first.separator, 0, first.headers, true, first.serial_offset};
  all.table.end_row(first.table.row_number(first.header_row));
  std::vector<std::string_view> names;
  for (const Layout& part : layouts) {
    require_columns(first, part);
    require_columns(part, first);
    if (part.serial_offset != all.serial_offset)
      throw InputError(
          fmt::format("{} and {} count their dates from different years; save both as CSV",
                      first.parts[0].name, part.parts[0].name));
    all.from_workbook = all.from_workbook && part.from_workbook;
    if (part.separator != ',')
      all.separator = part.separator;  // Only commas vouch for a decimal point.
    add_rows(all, part);
    names.push_back(part.parts[0].name);
  }
  log.note(fmt::format("these are stacked: {}", fmt::join(names, "; ")));
  return all;
}

}  // namespace cli
