#include "input/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "text.hpp"

namespace cli {
namespace {

constexpr std::size_t kMostTitleRows = 50;
constexpr std::size_t kMostColumns = 16384;

/// Excel's first line `sep=;`.
std::optional<char> take_separator_line(std::string_view& text) {
  std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  const std::size_t size = line.size();
  const bool quoted = take_prefix(line, "\"");
  if (line.size() < 5 || lower(line.substr(0, 4)) != "sep=") return std::nullopt;
  const char separator = line[4];
  line.remove_prefix(5);
  if (quoted) take_prefix(line, "\"");
  const bool usable =
      static_cast<unsigned char>(separator) < 0x80 && separator != '"' && separator != ' ';
  if (!usable || line.find_first_not_of(std::string{separator, ' '}) != std::string_view::npos)
    return std::nullopt;
  text.remove_prefix(size);  // Its line end stays, so that rows keep their numbers.
  return separator;
}

std::size_t fields_in_row(const Table& table, std::size_t row, std::string_view fields,
                          const Reader& reader) {
  std::vector<std::string_view> missing = split(fields, "|");
  const std::size_t all = missing.size();
  for (std::size_t column = 0; column < std::min(table.columns(row), kMostColumns); ++column) {
    const std::string_view cell = table.cell(row, column);
    if (cell.empty()) continue;
    const Header header(cell);
    const auto found = std::find_if(missing.begin(), missing.end(), [&](std::string_view name) {
      const std::string* chosen = reader.chosen_header(name);
      return (chosen != nullptr && lower(*chosen) == lower(cell)) ||
             header.match(field(name)) != Header::Match::none;
    });
    if (found != missing.end()) missing.erase(found);
  }
  return all - missing.size();
}

struct Guess {
  std::size_t fields = 0;
  char separator = ',';
  std::size_t row = 0;
};

/// The rows at the top, up to the first that cannot be read with this separator.
Table top_rows(std::string_view text, char separator, const std::string& source,
               std::string& failure) {
  for (std::size_t rows = kMostTitleRows; rows > 0; --rows) {
    try {
      return {text, separator, source, rows};
    } catch (const InputError& error) {
      if (failure.empty()) failure = error.what();
    }
  }
  return {{}, separator, source};
}

}  // namespace

Layout find_layout(std::string_view text, std::string_view fields, const std::string& source,
                   const Reader& reader) {
  const std::optional<char> declared = take_separator_line(text);
  if (trim(text).empty()) throw InputError(source + ": the file is empty");
  Guess best;
  std::string failure;
  for (const char separator : declared ? std::string(1, *declared) : ",;\t|") {
    const Table top = top_rows(text, separator, source, failure);
    for (std::size_t row = 0; row < top.rows(); ++row) {
      const std::size_t count = fields_in_row(top, row, fields, reader);
      if (count > best.fields) best = {count, separator, row};
    }
  }
  if (best.fields == 0 && !failure.empty()) throw InputError(failure);
  if (best.fields == 0) {
    throw InputError(
        fmt::format("{}: no header was found in the first {} rows; add one with the fields {}, or "
                    "pick columns with --column FIELD=HEADER",
                    source, kMostTitleRows, fmt::join(split(fields, "|"), ", ")));
  }
  Table table(text, best.separator, source);
  if (table.columns(best.row) > kMostColumns)
    throw InputError(source + ": the header is over the limit of 16,384 columns");
  if (table.rows() == best.row + 1)
    throw InputError(source + ": there are no rows below the header");
  return {std::move(table), best.separator, best.row};
}

}  // namespace cli
