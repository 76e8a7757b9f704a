#include "input/fields/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "table/bytes.hpp"
#include "table/period.hpp"
#include "table/workbook.hpp"
#include "text.hpp"
#include "unicode.hpp"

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

/// The fields that a row names. In a history, the dates and quantities outweigh all the rest.
std::size_t fields_in_row(const Table& table, std::size_t row, std::string_view fields,
                          const Reader& reader) {
  std::vector<std::string_view> missing = split(fields, "|");
  const std::size_t all = missing.size();
  const bool history = is_one_of("date", fields);
  std::size_t periods = 0;
  for (std::size_t column = 0; column < std::min(table.columns(row), kMostColumns); ++column) {
    const std::string_view cell = table.cell(row, column);
    if (cell.empty() || (cell.size() < 6 && is_digit(cell.front()) && is_digit(cell.back())))
      continue;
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

struct Guess {
  std::size_t fields = 0;
  char separator = ',';
  std::size_t row = 0;
  std::string failure{};
  std::string widest_row{};  ///< What a message can show if nothing is recognised.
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

Guess guess_layout(std::string_view text, std::string_view separators, std::string_view fields,
                   const std::string& source, const Reader& reader) {
  Guess best;
  std::size_t widest = 0;
  for (const char separator : separators) {
    const Table top = top_rows(text, separator, source, best.failure);
    for (std::size_t row = 0; row < top.rows(); ++row) {
      const std::size_t count = fields_in_row(top, row, fields, reader);
      if (count > best.fields)
        std::tie(best.fields, best.separator, best.row) = std::tuple(count, separator, row);
      if (top.columns(row) <= widest) continue;
      widest = top.columns(row);
      best.widest_row = fmt::format("row {} has", top.row_number(row));
      for (std::size_t column = 0; column < std::min<std::size_t>(widest, 12); ++column)
        best.widest_row += (column > 0 ? ", " : " ") + in_quotes(top.cell(row, column));
    }
  }
  return best;
}

/// The sheet that suits best: among those that --sheet names, or else among the visible ones.
std::string sheet_text(const Workbook& book, std::string_view fields, const std::string& source,
                       Reader& reader) {
  const std::vector<std::string>& wanted = reader.flags().sheets;
  const auto flag_for = [&](const Workbook::Tab& tab) {
    return std::find_if(wanted.begin(), wanted.end(), [&](const std::string& name) {
      return plain_letters(trim(name)) == plain_letters(trim(tab.name));
    });
  };
  const bool named = std::any_of(book.tabs().begin(), book.tabs().end(),
                                 [&](const auto& tab) { return flag_for(tab) != wanted.end(); });
  std::vector<std::pair<std::size_t, const Workbook::Tab*>> ranked;
  std::vector<std::string> names;
  for (const Workbook::Tab& tab : book.tabs()) {
    names.push_back(in_quotes(tab.name));
    if (named ? flag_for(tab) == wanted.end() : tab.hidden) continue;
    ranked.emplace_back(
        guess_layout(book.text(tab, kMostTitleRows), ",", fields, source, reader).fields, &tab);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  if (ranked.empty() || (ranked.size() > 1 && ranked[0].first == ranked[1].first)) {
    throw InputError(
        fmt::format("{}: it is not clear which sheet to read; pick one of {} with --sheet NAME",
                    source, fmt::join(names, ", ")));
  }
  const Workbook::Tab& tab = *ranked[0].second;
  if (named) reader.mark_used("--sheet", *flag_for(tab));
  if (!named && names.size() > 1) {
    reader.log().note(fmt::format("{}: of the sheets {}, {} is read; --sheet picks another", source,
                                  fmt::join(names, ", "), in_quotes(tab.name)));
  }
  return one_spelling(book.text(tab));
}

}  // namespace

bool is_period_header(std::string_view text) {
  return read_date(text) != DateReadings{} || read_period(text);
}

Layout read_layout(const std::string& path, std::string_view fields, Reader& reader) {
  const std::string source = source_name(path);
  std::string bytes = reader.read_file(path);
  const bool workbook = Workbook::is_workbook(bytes);
  const std::string whole =
      workbook ? sheet_text(Workbook(std::move(bytes), source), fields, source, reader)
               : decode(std::move(bytes), reader.flags().encoding, source, reader.log());
  std::string_view text = whole;
  const std::optional<char> declared = workbook ? ',' : take_separator_line(text);
  if (trim(text).empty()) throw InputError(source + ": the file is empty");
  const Guess best =
      guess_layout(text, declared ? std::string(1, *declared) : ",;\t|", fields, source, reader);
  if (best.fields == 0 && !best.failure.empty()) throw InputError(best.failure);
  if (best.fields == 0) {
    std::vector<std::string_view> first = split(fields, "|");
    first.resize(std::min<std::size_t>(first.size(), is_one_of("date", fields) ? 4 : 8));
    throw InputError(
        fmt::format("{}: no header in the first {} rows is known ({}); use fields such as {}, or "
                    "pick columns with --column FIELD=HEADER",
                    source, kMostTitleRows, best.widest_row, fmt::join(first, ", ")));
  }
  Table table(text, best.separator, source);
  if (table.columns(best.row) > kMostColumns)
    throw InputError(source + ": the header is over the limit of 16,384 columns");
  if (table.rows() == best.row + 1)
    throw InputError(source + ": there are no rows below the header");
  return {std::move(table), best.separator, best.row, workbook};
}

}  // namespace cli
