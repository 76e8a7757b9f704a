#include "input/fields/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "input/fields/groups.hpp"
#include "input/fields/stack.hpp"
#include "table/bytes.hpp"
#include "table/period.hpp"
#include "table/workbook.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

constexpr std::size_t kMostTitleRows = 50;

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

Guess guess_layout(std::string_view text, std::string_view separators, const std::string& source,
                   const Wanted& wanted) {
  Guess best;
  std::size_t widest = 0;
  for (const char separator : separators) {
    const Table top = top_rows(text, separator, source, best.failure);
    for (std::size_t row = 0; row < top.rows(); ++row) {
      const std::size_t count = wanted.score(header_cells(top, row));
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

/// The rows of one file or sheet. `separators` are those that it may have.
Layout lay_out(std::string_view text, std::string_view separators, const std::string& source,
               const Wanted& wanted) {
  if (trim(text).empty()) throw InputError(source + ": the file is empty");
  const Guess best = guess_layout(text, separators, source, wanted);
  if (best.fields == 0 && !best.failure.empty()) throw InputError(best.failure);
  if (best.fields == 0) {
    std::vector<std::string_view> first = split(wanted.fields, "|");
    first.resize(std::min<std::size_t>(first.size(), is_one_of("date", wanted.fields) ? 4 : 8));
    throw InputError(
        fmt::format("{}: no header in the first {} rows is known ({}); use fields such as {}, or "
                    "pick columns with --column FIELD=HEADER",
                    source, kMostTitleRows, best.widest_row, fmt::join(first, ", ")));
  }
  Layout layout{{text, best.separator, source}, best.separator, best.row, {}};
  const Table& table = layout.table;
  if (table.columns(best.row) > kMostColumns)
    throw InputError(source + ": the header is over the limit of 16,384 columns");
  if (table.rows() == best.row + 1)
    throw InputError(source + ": there are no rows below the header");
  layout.headers = header_cells(table, best.row);
  layout.parts = {{source, 0}};
  const std::size_t first = join_header_rows(layout, wanted);
  const std::string rows = first == layout.header_row
                               ? fmt::format("row {} is", table.row_number(first))
                               : fmt::format("rows {} to {} are", table.row_number(first),
                                             table.row_number(layout.header_row));
  if (layout.header_row > 0)
    wanted.reader.log().note(fmt::format("{}: {} the header{}", source, rows,
                                         first > 0 ? "; what stands above it is skipped" : ""));
  ungroup(layout, wanted);
  return layout;
}

/// Reads the sheets that suit best: among those that --sheet names, or else among the visible ones.
class SheetChoice {
 public:
  SheetChoice(const Workbook& book, const std::string& source, const Wanted& wanted)
      : book_(book), source_(source), wanted_(wanted) {
    named_ = std::any_of(book.tabs().begin(), book.tabs().end(),
                         [&](const Workbook::Tab& tab) { return flag_for(tab) != nullptr; });
    std::size_t best = 0;
    for (const Workbook::Tab& tab : book.tabs()) {
      names_.push_back(in_quotes(tab.name));
      if (named_ ? flag_for(tab) == nullptr : tab.hidden) continue;
      const std::size_t fields =
          guess_layout(book.text(tab, kMostTitleRows).csv, ",", source, wanted).fields;
      if (fields > best) chosen_.clear();
      if (fields >= best) chosen_.push_back(&tab);
      best = std::max(best, fields);
    }
    if (chosen_.empty() || (best == 0 && chosen_.size() > 1)) refuse("");
  }

  Layout read() const {
    std::vector<Layout> layouts;
    layouts.reserve(chosen_.size());
    for (const Workbook::Tab* tab : chosen_) layouts.push_back(read_tab(*tab));
    date_by_names(layouts);
    for (const Layout& layout : layouts) {
      if (!named_ && !have_one_layout(layouts.front(), layout)) refuse("");
    }
    if (layouts.size() > 1 && !named_ && overlap(layouts, wanted_))
      refuse("; to stack several, give that flag for each");
    if (layouts.size() == 1 && !named_ && names_.size() > 1) {
      log().note(fmt::format("{}: of the sheets {}, {} is read; --sheet picks another", source_,
                             fmt::join(names_, ", "), in_quotes(chosen_[0]->name)));
    }
    return stack(std::move(layouts), log());
  }

 private:
  Log& log() const { return wanted_.reader.log(); }

  const std::string* flag_for(const Workbook::Tab& tab) const {
    for (const std::string& name : wanted_.reader.flags().sheets) {
      if (plain_letters(trim(name)) == plain_letters(trim(tab.name))) return &name;
    }
    return nullptr;
  }

  [[noreturn]] void refuse(const char* more) const {
    throw InputError(
        fmt::format("{}: it is not clear which sheet to read; pick one of {} with --sheet NAME{}",
                    source_, fmt::join(names_, ", "), more));
  }

  Layout read_tab(const Workbook::Tab& tab) const {
    if (named_) wanted_.reader.mark_used("--sheet", *flag_for(tab));
    const std::string source =
        chosen_.size() > 1 ? fmt::format("{}, sheet {}", source_, in_quotes(tab.name)) : source_;
    Workbook::Text text = book_.text(tab);
    if (text.hidden_rows > 0) {
      log().warn(
          fmt::format("{}: {} rows are hidden, as by a filter, and they count all the same; delete "
                      "them, or leave them out with --where",
                      source, text.hidden_rows));
    }
    Layout layout = lay_out(one_spelling(std::move(text.csv)), ",", source, wanted_);
    layout.from_workbook = true;
    layout.serial_offset = book_.serial_offset();
    return layout;
  }

  const Workbook& book_;
  const std::string& source_;
  const Wanted& wanted_;
  bool named_ = false;
  std::vector<std::string> names_;
  std::vector<const Workbook::Tab*> chosen_;
};

Layout read_one_file(const std::string& path, const Wanted& wanted) {
  const std::string source = source_name(path);
  std::string bytes = wanted.reader.read_file(path);
  if (Workbook::is_workbook(bytes))
    return SheetChoice(Workbook(std::move(bytes), source), source, wanted).read();
  const std::string whole =
      decode(std::move(bytes), wanted.reader.flags().encoding, source, wanted.reader.log());
  std::string_view text = whole;
  const std::optional<char> declared = take_separator_line(text);
  return lay_out(text, declared ? std::string(1, *declared) : ",;\t|", source, wanted);
}

}  // namespace

bool is_period_header(std::string_view text) {
  return read_date(text) != DateReadings{} || read_period(text);
}

const std::string& Layout::name_at(std::size_t row) const {
  const auto later = std::partition_point(
      parts.begin() + 1, parts.end(), [row](const Part& part) { return part.first_row <= row; });
  return later[-1].name;
}

Layout read_layout(const std::vector<std::string>& paths, std::string_view fields, Reader& reader) {
  const Wanted wanted{fields, reader};
  std::vector<Layout> layouts;
  layouts.reserve(paths.size());
  for (const std::string& path : paths) layouts.push_back(read_one_file(path, wanted));
  date_by_names(layouts);
  if (layouts.size() > 1 && overlap(layouts, wanted)) {
    reader.log().warn(
        "some files cover the same item and dates, and their lines are added up; if they overlap, "
        "cut the overlap out, and if they are of different places, give them a warehouse column");
  }
  return stack(std::move(layouts), reader.log());
}

}  // namespace cli
