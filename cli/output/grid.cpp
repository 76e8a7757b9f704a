#include "output/grid.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <ostream>
#include <utility>

#include "parallel.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

/// A leading apostrophe keeps a spreadsheet from running the text as a formula. Semicolons are
/// quoted as well, since some locales split on them.
void append_csv_text(std::string& line, std::string_view raw) {
  const auto is_plain = [](char c) {
    return is_digit(c) || is_upper(c) || is_lower(c) || c == '_' || c == ' ';
  };
  if (std::all_of(raw.begin(), raw.end(), is_plain)) {
    line += raw;
    return;
  }
  std::string text = printable(raw, true);
  if (text.find_first_of("=+-@") == 0) text.insert(text.begin(), '\'');
  if (text.find_first_of(",;\"\n|") == std::string::npos) {
    line += text;
    return;
  }
  line += '"';
  for (const char c : text) line.append(c == '"' ? 2 : 1, c);
  line += '"';
}

void append_csv(std::string& line, const Value& value) {
  if (const auto* number = std::get_if<double>(&value); number != nullptr && !std::isnan(*number))
    append_exact(line, *number);
  if (const auto* text = std::get_if<std::string_view>(&value)) append_csv_text(line, *text);
  if (const auto* count = std::get_if<std::size_t>(&value)) line += std::to_string(*count);
  if (const auto* flag = std::get_if<bool>(&value)) line += *flag ? "true" : "false";
}

/// For values from 0 to 1e15, and up to 8 decimals.
void append_fixed(std::string& to, double value, int decimals, bool grouped) {
  constexpr std::array<double, 9> kPowers{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8};
  const double scaled = value * kPowers.at(static_cast<std::size_t>(decimals));
  auto digits = static_cast<std::uint64_t>(scaled);
  const double rest = scaled - static_cast<double>(digits);
  digits += rest > 0.5 ? 1 : 0;
  // The product's rounding may hide on which side of a half the value lies.
  if (std::abs(rest - 0.5) <= 4e-16 * scaled) {
    std::string exact = fmt::format("{:.{}f}", value, decimals);
    exact.erase(std::remove(exact.begin(), exact.end(), '.'), exact.end());
    digits = std::stoull(exact);
  }
  std::array<char, 40> text;
  std::size_t at = text.size();
  for (int place = -decimals; place <= 0 || digits > 0; ++place, digits /= 10) {
    if (place == 0 && decimals > 0) text[--at] = '.';
    if (grouped && place > 0 && place % 3 == 0) text[--at] = ',';
    text[--at] = static_cast<char>('0' + digits % 10);
  }
  to.append(&text[at], text.size() - at);
}

void append_amount(std::string& to, double value, bool counts) {
  const double size = std::abs(value);
  if (size == 0 || size < 0.001 || !(size < 1e15)) {
    to += size == 0 ? "0" : fmt::format("{:.3g}", value);
    return;
  }
  if (value < 0) to += '-';
  const int decimals = size >= 10 ? 1 : 2 - static_cast<int>(std::floor(std::log10(size)));
  append_fixed(to, size, counts && size == std::floor(size) ? 0 : decimals, true);
}

void append_percent(std::string& to, double share) {
  const bool nearly_all = share > 0.999 && share < 1;
  const int decimals =
      nearly_all ? std::min(8, -1 - static_cast<int>(std::floor(std::log10(1 - share)))) : 2;
  if (std::abs(share) < 1e12) {
    if (share < 0) to += '-';
    append_fixed(to, 100 * std::abs(share), decimals, false);
  } else {
    to += fmt::format("{:.3g}", 100 * share);
  }
  to += '%';
}

/// Returns the width that it takes in a terminal.
std::size_t append_cell(std::string& to, const Column& column, std::size_t row) {
  const std::size_t before = to.size();
  const Value value = column.get(row);
  if (const auto* number = std::get_if<double>(&value); number != nullptr && !std::isnan(*number))
    column.percent ? append_percent(to, *number) : append_amount(to, *number, column.counts);
  if (const auto* count = std::get_if<std::size_t>(&value)) to += std::to_string(*count);
  if (const auto* flag = std::get_if<bool>(&value)) to += *flag ? "yes" : "no";
  const auto* text = std::get_if<std::string_view>(&value);
  if (text == nullptr) return to.size() - before;
  to += printable(*text);
  return display_width(std::string_view(to).substr(before));
}

/// Each cell is formatted here and again when it is written, since keeping them all would take half
/// as much memory again as the plan does.
std::vector<std::size_t> widths_of(const Grid& grid, Rows rows) {
  constexpr std::size_t kWidest = 60;  // One very long name must not pad every other row.
  constexpr std::size_t kChunk = 1024;
  std::vector<std::size_t> widths;
  widths.reserve(grid.size());
  for (const Column& column : grid) widths.push_back(display_width(column.title));
  std::vector chunks((rows.last - rows.first + kChunk - 1) / kChunk, widths);
  in_parallel(chunks.size(), [&](std::size_t i) {
    std::vector<std::size_t> own = widths;
    std::string text;
    const std::size_t first = rows.first + i * kChunk;
    for (std::size_t row = first; row < std::min(rows.last, first + kChunk); ++row, text.clear()) {
      for (std::size_t k = 0; k < grid.size(); ++k)
        own[k] = std::max(own[k], std::min(append_cell(text, grid[k], row), kWidest));
    }
    chunks[i] = std::move(own);
  });
  for (const std::vector<std::size_t>& own : chunks) {
    for (std::size_t k = 0; k < grid.size(); ++k) widths[k] = std::max(widths[k], own[k]);
  }
  return widths;
}

/// `append(text, column)` adds one cell, and returns its width.
template <typename Append>
void append_aligned(std::string& lines, const std::vector<std::size_t>& widths,
                    const std::vector<bool>& left, const Append& append) {
  std::size_t spaces = 0;  // Owed, so that none trail a line.
  for (std::size_t column = 0; column < widths.size(); ++column) {
    const std::size_t start = lines.size();
    const std::size_t padding = widths[column] - std::min(widths[column], append(lines, column));
    if (!left[column]) spaces += padding;
    if (lines.size() > start) lines.insert(start, std::exchange(spaces, 0), ' ');
    spaces += left[column] ? padding + 2 : 2;
  }
  lines += '\n';
}

}  // namespace

void append_exact(std::string& to, double value) {
  std::array<char, 32> digits;
  const char* const end = fmt::format_to(digits.data(), FMT_COMPILE("{}"), value);
  to.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

std::string amount_text(double value) {
  std::string text;
  append_amount(text, value, false);
  return text;
}

std::string count_text(double value) {
  std::string text;
  append_amount(text, value, true);
  return text;
}

std::string percent_text(double share) {
  std::string text;
  append_percent(text, share);
  return text;
}

std::string cell_text(const Column& column, std::size_t row) {
  std::string text;
  append_cell(text, column, row);
  return text;
}

void write_text(std::ostream& out, const Grid& grid, Rows rows) {
  Grid shown;
  std::copy_if(grid.begin(), grid.end(), std::back_inserter(shown),
               [](const Column& column) { return !column.title.empty(); });
  std::vector<bool> left;
  for (const Column& column : shown) {
    left.push_back(rows.first < rows.last &&
                   std::holds_alternative<std::string_view>(column.get(rows.first)));
  }
  const std::vector<std::size_t> widths = widths_of(shown, rows);
  std::string titles;
  append_aligned(titles, widths, left, [&](std::string& text, std::size_t column) {
    text += shown[column].title;
    return display_width(shown[column].title);
  });
  out << titles;
  write_in_order(out, rows.first, rows.last, [&](std::string& lines, std::size_t row) {
    append_aligned(lines, widths, left, [&](std::string& text, std::size_t column) {
      return append_cell(text, shown[column], row);
    });
  });
}

void write_csv(std::ostream& out, const Grid& grid, Rows rows) {
  std::string line;
  for (const Column& column : grid) {
    append_csv_text(line, column.key);
    line += ',';
  }
  line.back() = '\n';
  out << line;
  write_in_order(out, rows.first, rows.last, [&](std::string& lines, std::size_t row) {
    for (const Column& column : grid) {
      append_csv(lines, column.get(row));
      lines += ',';
    }
    lines.back() = '\n';
  });
}

}  // namespace cli
