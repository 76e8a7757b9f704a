#include "input/fields/header_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <set>

#include "table/number.hpp"
#include "table/period.hpp"
#include "text.hpp"

namespace cli {
namespace {

using Cells = std::vector<std::string>;

/// The header may take so many rows more on either side.
constexpr int kMostJoined = 2;

bool is_short_number(std::string_view cell) {
  return cell.size() < 6 && is_digit(cell.front()) && is_digit(cell.back());
}

bool is_known(const std::string& text, const Wanted& wanted) {
  return !text.empty() && (is_period_header(text) || wanted.names_any(text, wanted.fields));
}

/// A merged cell has its text only in its first column, so an empty cell continues the last.
Cells spread_right(Cells cells, std::size_t width) {
  cells.resize(width);
  for (std::size_t column = 1; column < width; ++column) {
    if (cells[column].empty()) cells[column] = cells[column - 1];
  }
  return cells;
}

/// Neighbouring columns of periods under one cell, such as a year or "Revenue".
struct Block {
  std::string title;
  std::size_t first;
  std::size_t last;
};

std::vector<Block> blocks_of(const Cells& upper, const Cells& lower) {
  std::vector<Block> blocks;
  for (std::size_t column = 0; column < lower.size(); ++column) {
    if (!is_period_header(lower[column])) continue;
    if (column < upper.size() && !upper[column].empty() &&
        (blocks.empty() || blocks.back().title != upper[column])) {
      blocks.push_back({upper[column], column, column + 1});
    } else if (!blocks.empty()) {
      blocks.back().last = column + 1;
    }
  }
  return blocks;
}

/// The labels with their blocks' years; as they are if a block runs on into another year.
Cells with_years(const Cells& lower, const std::vector<Block>& blocks) {
  Cells dated = lower;
  for (const Block& block : blocks) {
    std::optional<int> last;
    for (std::size_t column = block.first; column < block.last; ++column) {
      if (!is_period_header(lower[column])) continue;
      const std::optional<Period> period = read_period(dated[column] += ' ' + block.title);
      if (!period || !period->dated || (last && std::abs(period->number - *last) != 1))
        return lower;
      last = period->number;
    }
  }
  return dated;
}

/// As "2024" and "2025" are, or "Last year" and "This year".
bool are_different_times(const Block& one, const Block& other) {
  const auto digits = [](std::string title) {
    title.erase(std::remove_if(title.begin(), title.end(), std::not_fn(is_digit)), title.end());
    return title;
  };
  const auto is_relative = [](const Header& title) {
    return title.unit() || title.has_word("ly|py|cy|ty");
  };
  if (!digits(one.title).empty() && !digits(other.title).empty())
    return digits(one.title) != digits(other.title);
  return is_relative(Header(one.title)) && is_relative(Header(other.title));
}

/// Blocks that repeat the same periods are different figures. Only one keeps its periods.
Cells with_one_block(Cells lower, const std::vector<Block>& blocks, const Wanted& wanted,
                     const std::string& source) {
  const char* field_name = is_one_of("forecast", wanted.fields) ? "forecast" : "quantity";
  const auto rank = [&](const Block& block) {
    const Header title(block.title);
    const std::string* chosen = wanted.reader.chosen_header(field_name);
    if (chosen != nullptr && cli::lower(*chosen) == cli::lower(block.title)) return -1;
    const int own =
        std::min({title.rank(field(field_name)), title.rank(field("quantity")), Header::kNoMatch});
    return title.says_money() ? Header::kNoMatch : own;
  };
  std::vector<int> ranks;
  std::vector<std::string> titles;
  for (const Block& block : blocks) {
    ranks.push_back(rank(block));
    titles.push_back(in_quotes(block.title));
  }
  const int best = *std::min_element(ranks.begin(), ranks.end());
  if (best == Header::kNoMatch || std::count(ranks.begin(), ranks.end(), best) > 1) {
    throw InputError(
        fmt::format("{}: the same periods stand under {}; pick the units with --column {}=TITLE",
                    source, fmt::join(titles, " and "), field_name));
  }
  if (best < 0) wanted.reader.mark_used("--column", field_name);
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    for (std::size_t column = blocks[k].first; ranks[k] != best && column < blocks[k].last;
         ++column)
      lower[column] = fmt::format("{} ({})", lower[column], blocks[k].title);
  }
  return lower;
}

/// `lower` is the header so far. A cell above helps only where it makes more of the one below.
Cells joined_upwards(const Cells& upper, Cells lower, const Wanted& wanted,
                     const std::string& source) {
  lower.resize(std::max(lower.size(), upper.size()));
  const std::vector<Block> blocks = blocks_of(upper, lower);
  const bool repeats = blocks.size() > 1 && lower[blocks[0].first] == lower[blocks[1].first];
  const auto are_rivals = [](const Block& one, const Block& other) {
    return !are_different_times(one, other);
  };
  const bool of_times =
      std::adjacent_find(blocks.begin(), blocks.end(), are_rivals) == blocks.end();
  lower = repeats && !of_times ? with_one_block(lower, blocks, wanted, source)
                               : with_years(lower, blocks);
  const Cells above = spread_right(upper, lower.size());
  const std::multiset<std::string> all(lower.begin(), lower.end());
  for (std::size_t column = 0; column < lower.size(); ++column) {
    std::string& cell = lower[column];
    const std::string own = column < upper.size() ? upper[column] : "";
    if (cell.empty()) {
      if (wanted.names_any(own, wanted.fields) || is_totals_header(own)) cell = own;
      continue;
    }
    const bool is_measure =
        is_period_header(above[column]) && !is_period_header(cell) && all.count(cell) > 1;
    const bool says_little =
        !is_known(cell, wanted) || (Header(cell).is_only_a_unit() && !own.empty());
    const std::string joined = fmt::format("{} {}", above[column], cell);
    if (is_measure || (says_little && is_known(joined, wanted))) cell = joined;
  }
  return lower;
}

/// `upper` is the header so far. Nothing if `lower` holds a number or a date, as data does.
std::optional<Cells> joined_downwards(const Cells& upper, const Cells& lower) {
  const auto is_data = [](const std::string& cell) {
    return read_number(cell).valid() || read_date(cell) != DateReadings{};
  };
  if (std::any_of(lower.begin(), lower.end(), is_data)) return std::nullopt;
  Cells joined = upper;
  joined.resize(std::max(lower.size(), upper.size()));
  const Cells above = spread_right(upper, joined.size());
  for (std::size_t column = 0; column < lower.size(); ++column) {
    const bool adds_nothing =
        !joined[column].empty() && is_one_of(cli::lower(lower[column]), "-|pcs|pc|ea|each");
    if (!lower[column].empty() && !adds_nothing)
      joined[column] = trim(above[column] + ' ' + lower[column]);
  }
  return joined;
}

}  // namespace

bool Wanted::names_any(std::string_view text, std::string_view some) const {
  const Header header(text);
  const std::vector<std::string_view> names = split(some, "|");
  return std::any_of(names.begin(), names.end(), [&](std::string_view name) {
    const std::string* chosen = reader.chosen_header(name);
    return is_one_of(name, fields) &&
           ((chosen != nullptr && lower(*chosen) == lower(text)) || header.names(name));
  });
}

std::size_t Wanted::score(const Cells& headers) const {
  std::vector<std::string_view> missing = split(fields, "|");
  const std::size_t all = missing.size();
  const bool history = is_one_of("date", fields);
  std::size_t periods = 0;
  for (const std::string& cell : headers) {
    if (cell.empty() || is_short_number(cell)) continue;
    const Header header(cell);
    const auto found = std::find_if(missing.begin(), missing.end(), [&](std::string_view name) {
      const std::string* chosen = reader.chosen_header(name);
      return (chosen != nullptr && lower(*chosen) == lower(cell)) || header.names(name);
    });
    if (found != missing.end()) {
      missing.erase(found);
    } else if (history && is_period_header(cell)) {
      ++periods;
    }
  }
  const std::size_t named = all - missing.size();
  const auto has = [&](std::string_view name) {
    return std::find(missing.begin(), missing.end(), name) == missing.end();
  };
  const bool whole =
      history && ((has("date") && has("quantity")) || periods >= (named > 0 ? 2U : 4U));
  return named + (whole ? all : 0);
}

bool is_totals_header(std::string_view text) {
  const std::vector<std::string_view> words = split(text, " ");
  return is_totals_label(text) || std::any_of(words.begin(), words.end(), is_totals_label);
}

Cells with_year(const Cells& headers, std::string_view year) {
  return with_years(headers, {{std::string(year), 0, headers.size()}});
}

Cells header_cells(const Table& table, std::size_t row) {
  Cells cells;
  for (std::size_t column = 0; column < std::min(table.columns(row), kMostColumns); ++column) {
    const std::string_view cell = table.cell(row, column);
    cells.push_back(cell.find('\n') == std::string_view::npos
                        ? std::string(cell)
                        : fmt::format("{}", fmt::join(split(cell, " \n"), " ")));
  }
  return cells;
}

std::size_t join_header_rows(Layout& layout, const Wanted& wanted) {
  const Table& table = layout.table;
  const auto touch = [&](std::size_t row) {
    return table.row_number(row) + 1 == table.row_number(row + 1);
  };
  std::size_t first = layout.header_row;
  for (int i = 0;
       i < kMostJoined && layout.header_row + 2 < table.rows() && touch(layout.header_row); ++i) {
    const std::optional<Cells> joined =
        joined_downwards(layout.headers, header_cells(table, layout.header_row + 1));
    if (!joined || wanted.score(*joined) < wanted.score(layout.headers)) break;
    layout.headers = *joined;
    ++layout.header_row;
  }
  for (std::size_t row = first, i = 0; i < kMostJoined && row > 0 && touch(row - 1); ++i, --row) {
    Cells joined =
        joined_upwards(header_cells(table, row - 1), layout.headers, wanted, layout.parts[0].name);
    while (joined.size() > layout.headers.size() && joined.back().empty()) joined.pop_back();
    if (joined != layout.headers) first = row - 1;
    layout.headers = std::move(joined);
  }
  return first;
}

}  // namespace cli
