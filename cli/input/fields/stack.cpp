#include "input/fields/stack.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "input/fields/groups.hpp"
#include "table/period.hpp"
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

bool is_dated_period(std::string_view header) {
  const std::optional<Period> period = read_period(header);
  return period ? period->dated : is_period_header(header);
}

/// Whether both have a column per period, and no period in common.
bool lie_side_by_side(const Layout& one, const Layout& other) {
  const std::vector<std::size_t> columns = match_columns(one.headers, other.headers);
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (columns[column] != SIZE_MAX && is_period_header(one.headers[column])) return false;
  }
  return std::any_of(one.headers.begin(), one.headers.end(), is_dated_period) &&
         std::any_of(other.headers.begin(), other.headers.end(), is_dated_period);
}

/// A header that `of` has and `in` lacks, or "".
std::string_view lacking(const Layout& of, const Layout& in) {
  const std::vector<std::size_t> columns = match_columns(of.headers, in.headers);
  const bool periods_differ = lie_side_by_side(of, in);
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const std::string& header = of.headers[column];
    if (columns[column] != SIZE_MAX || header.empty()) continue;
    if (!periods_differ || !(is_period_header(header) || is_totals_header(header))) return header;
  }
  return {};
}

void require_columns(const Layout& of, const Layout& in) {
  const std::string_view header = lacking(of, in);
  if (header.empty()) return;
  throw InputError(fmt::format(
      "{} has no column {}, as {} has, so they cannot be stacked; give them the same columns",
      in.parts[0].name, in_quotes(header), of.parts[0].name));
}

/// The last number of four digits that could be a year, or "".
std::string_view year_in(std::string_view name) {
  std::string_view year;
  for (const std::string_view word : split(name.substr(name.rfind('/') + 1), " _-.,\"FY")) {
    if (word.size() == 4 && read_period("Jan " + std::string(word))) year = word;
  }
  return year;
}

/// Where a cell lies in time, with days and months in that `order`.
std::optional<Day> day_of(std::string_view text, std::size_t order) {
  const DateReadings readings = read_date(text);
  if (readings != DateReadings{})
    return readings.at(order) ? readings.at(order) : readings.at(1 - order);
  const std::optional<Period> period = read_period(text);
  return period && period->dated ? first_day(period->grain, period->number)
                                 : read_serial_date(text);
}

/// The first and the last day of each item in one layout. `keys` are its columns.
using Spans = std::unordered_map<std::string, std::pair<Day, Day>>;

Spans spans_of(const Layout& layout, const std::vector<std::size_t>& keys, std::size_t date,
               std::size_t order) {
  Spans spans;
  std::string_view last;
  std::optional<Day> day;
  for (std::size_t row = layout.header_row + 1; row < layout.table.rows(); ++row) {
    const std::string_view text = layout.table.cell(row, date);
    if (text != std::exchange(last, text)) day = day_of(text, order);
    std::string item;
    for (const std::size_t column : keys)
      item.append(column == date && day ? "" : layout.table.cell(row, column)) += '\n';
    auto& span = spans.try_emplace(std::move(item), day.value_or(0), day.value_or(0)).first->second;
    span = {std::min(span.first, day.value_or(0)), std::max(span.second, day.value_or(0))};
  }
  return spans;
}

bool meet(const Spans& one, const Spans& other) {
  return std::any_of(one.begin(), one.end(), [&](const auto& item) {
    const auto same = other.find(item.first);
    return same != other.end() && same->second.first <= item.second.second &&
           item.second.first <= same->second.second;
  });
}

bool overlap_in_order(const std::vector<Layout>& layouts, const Wanted& wanted, std::size_t order) {
  const std::vector<std::string>& headers = layouts.front().headers;
  std::vector<Spans> spans;
  for (const Layout& layout : layouts) {
    const std::vector<std::size_t> columns = match_columns(headers, layout.headers);
    std::vector<std::size_t> keys;
    std::size_t date = SIZE_MAX;
    for (const std::size_t key : key_columns(layouts.front(), wanted)) {
      keys.push_back(columns[key]);
      if (date == SIZE_MAX && wanted.names_any(headers[key], "date")) date = columns[key];
    }
    spans.push_back(spans_of(layout, keys, date, order));
    for (std::size_t i = 0; i + 1 < spans.size(); ++i) {
      if (!lie_side_by_side(layouts[i], layout) && meet(spans[i], spans.back())) return true;
    }
  }
  return false;
}

/// Those of the first, and the periods that only the others have.
std::vector<std::string> all_headers(const std::vector<Layout>& layouts) {
  std::vector<std::string> headers = layouts.front().headers;
  for (const Layout& part : layouts) {
    const std::vector<std::size_t> known = match_columns(part.headers, headers);
    for (std::size_t column = 0; column < known.size(); ++column) {
      if (known[column] == SIZE_MAX && is_period_header(part.headers[column]))
        headers.push_back(part.headers[column]);
    }
  }
  return headers;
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

void date_by_names(std::vector<Layout>& layouts) {
  std::set<std::string_view> years;
  for (const Layout& layout : layouts) {
    if (layout.headers == layouts.front().headers) years.insert(year_in(layout.parts[0].name));
  }
  if (layouts.size() < 2 || years.size() < layouts.size() || years.count("") > 0) return;
  for (Layout& layout : layouts)
    layout.headers = with_year(layout.headers, year_in(layout.parts[0].name));
}

bool have_one_layout(const Layout& one, const Layout& other) {
  return lacking(one, other).empty() && lacking(other, one).empty();
}

// Dates such as 01/02/2024 are not settled yet, so both orders must show it.
bool overlap(const std::vector<Layout>& layouts, const Wanted& wanted) {
  return overlap_in_order(layouts, wanted, 0) && overlap_in_order(layouts, wanted, 1);
}

Layout stack(std::vector<Layout> layouts, Log& log) {
  if (layouts.size() == 1) return std::move(layouts.front());
  const Layout& first = layouts.front();
  Layout all{{}, first.separator, 0, all_headers(layouts), true, first.serial_offset};
  all.side_by_side = lie_side_by_side(first, layouts.back());
  all.table.end_row(first.table.row_number(first.header_row));
  std::vector<std::string_view> names;
  for (const Layout& part : layouts) {
    for (const Layout* earlier = &first; earlier != &part; ++earlier) {
      require_columns(*earlier, part);
      require_columns(part, *earlier);
      all.side_by_side = all.side_by_side && lie_side_by_side(*earlier, part);
    }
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
