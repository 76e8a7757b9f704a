#include "output/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iterator>
#include <ostream>

#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

/// A leading apostrophe keeps a spreadsheet from running the text as a formula. Semicolons are
/// quoted as well, since some locales split on them.
void append_csv_text(std::string& line, std::string_view raw) {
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
    fmt::format_to(std::back_inserter(line), "{}", *number);
  if (const auto* text = std::get_if<std::string_view>(&value)) append_csv_text(line, *text);
  if (const auto* count = std::get_if<std::size_t>(&value)) line += std::to_string(*count);
  if (const auto* flag = std::get_if<bool>(&value)) line += *flag ? "true" : "false";
}

/// For values under 1e15. fmt's fixed format slows a table of a million rows.
std::string fixed_text(double value, int decimals) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::fixed, decimals);
  return {text.data(), written.ptr};
}

}  // namespace

std::string amount_text(double value) {
  const double size = std::abs(value);
  if (size == 0) return "0";
  if (size < 0.001 || !(size < 1e15)) return fmt::format("{:.3g}", value);
  const int decimals = size >= 10 ? 1 : 2 - static_cast<int>(std::floor(std::log10(size)));
  std::string text = fixed_text(size, decimals);
  for (std::size_t at = text.find('.'); at > 3; at -= 3) text.insert(at - 3, 1, ',');
  if (value < 0) text.insert(text.begin(), '-');
  return text;
}

std::string count_text(double value) {
  const std::string text = amount_text(value);
  return value == std::floor(value) && std::abs(value) < 1e15 ? text.substr(0, text.find('.'))
                                                              : text;
}

std::string percent_text(double share) {
  const bool nearly_all = share > 0.999 && share < 1;
  const int decimals =
      nearly_all ? std::min(8, -1 - static_cast<int>(std::floor(std::log10(1 - share)))) : 2;
  return std::abs(share) < 1e12 ? fixed_text(100 * share, decimals) + '%'
                                : fmt::format("{:.3g}%", 100 * share);
}

std::string cell_text(const Column& column, std::size_t row) {
  const Value value = column.get(row);
  if (const auto* number = std::get_if<double>(&value); number != nullptr && !std::isnan(*number))
    return column.percent  ? percent_text(*number)
           : column.counts ? count_text(*number)
                           : amount_text(*number);
  if (const auto* text = std::get_if<std::string_view>(&value)) return printable(*text);
  if (const auto* count = std::get_if<std::size_t>(&value)) return std::to_string(*count);
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "yes" : "no";
  return {};
}

void write_text(std::ostream& out, const Grid& grid, Rows rows) {
  constexpr std::size_t kWidest = 60;  // One very long name must not pad every other row.
  struct Shown {
    const Column* column;
    std::size_t width;
    bool left;
  };
  std::vector<Shown> shown;
  for (const Column& column : grid) {
    if (column.title.empty()) continue;
    const bool left =
        rows.first < rows.last && std::holds_alternative<std::string_view>(column.get(rows.first));
    shown.push_back({&column, display_width(column.title), left});
    // Each cell is formatted twice, which costs less than keeping them all.
    for (std::size_t row = rows.first; row < rows.last; ++row) {
      shown.back().width =
          std::max(shown.back().width, std::min(kWidest, display_width(cell_text(column, row))));
    }
  }
  std::string line;
  const auto write_line = [&](const auto& text_of) {
    line.clear();
    for (const Shown& each : shown) {
      const std::string text = text_of(*each.column);
      const std::size_t padding = each.width - std::min(each.width, display_width(text));
      line.append(each.left ? 0 : padding, ' ')
          .append(text)
          .append(each.left ? padding + 2 : 2, ' ');
    }
    line.erase(line.find_last_not_of(' ') + 1);
    out << (line += '\n');
  };
  write_line([](const Column& column) { return column.title; });
  for (std::size_t row = rows.first; row < rows.last; ++row) {
    write_line([row](const Column& column) { return cell_text(column, row); });
  }
}

void write_csv(std::ostream& out, const Grid& grid, Rows rows) {
  std::string line;
  for (const Column& column : grid) {
    append_csv_text(line, column.key);
    line += ',';
  }
  line.back() = '\n';
  out << line;
  for (std::size_t row = rows.first; row < rows.last; ++row) {
    line.clear();
    for (const Column& column : grid) {
      append_csv(line, column.get(row));
      line += ',';
    }
    line.back() = '\n';
    out << line;
  }
}

}  // namespace cli
