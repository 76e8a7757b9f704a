#include "table/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <utility>

#include "table/date.hpp"
#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

constexpr std::size_t kMostSheetText = std::size_t{1} << 28U;
constexpr std::size_t kLastSheetRow = 1048576;
constexpr std::size_t kLastSheetColumn = 16384;
constexpr std::size_t kMostTabs = 1000;

/// SIZE_MAX for what is no number.
std::size_t index_of(std::string_view text) {
  std::size_t index = SIZE_MAX;
  std::from_chars(text.data(), text.data() + text.size(), index);
  return index;
}

/// From 1, for a reference such as AB12; 0 for none.
std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(reference.size(), 4) && is_upper(reference[i]);
       ++i)
    column = 26 * column + static_cast<std::size_t>(reference[i] - 'A' + 1);
  return column;
}

struct Link {
  std::string kind;
  std::string part;
};

/// The parts that `part` refers to, by their identifiers.
std::map<std::string, Link, std::less<>> links_of(const Archive& archive, const std::string& part) {
  const std::string folder = part.substr(0, part.rfind('/') + 1);
  std::map<std::string, Link, std::less<>> links;
  archive.read(folder + "_rels/" + part.substr(folder.size()) + ".rels", {[&](const XmlTag& tag) {
                 std::string_view target = tag["Target"];
                 const std::string start = take_prefix(target, "/") ? "" : folder;
                 links[std::string(tag["Id"])] = {
                     std::string(tag["Type"].substr(tag["Type"].rfind('/') + 1)),
                     start + std::string(target)};
                 if (links.size() > 10 * kMostTabs) archive.fail("it has too many parts");
               }});
  return links;
}

/// XML cannot hold a carriage return, so the format spells it out.
void append_text(std::string& to, std::string_view text) {
  while (!text.empty()) {
    if (take_prefix(text, "_x000D_")) continue;
    to += text.front();
    if (!take_prefix(text, "_x005F_")) text.remove_prefix(1);
  }
}

}  // namespace

Workbook::Workbook(std::string bytes, const std::string& source)
    : archive_(std::move(bytes), source) {
  std::string book;
  for (const auto& [id, link] : links_of(archive_, "")) {
    if (link.kind == "officeDocument") book = link.part;
  }
  const auto links = links_of(archive_, book);
  archive_.read(book, {[&](const XmlTag& tag) {
                  if (tag.name == "workbookPr" && is_one_of(tag["date1904"], "1|true"))
                    days_to_serial_ = -1460;
                  const auto link = tag.name == "sheet" ? links.find(tag["id"]) : links.end();
                  if (link == links.end() || link->second.kind != "worksheet") return;
                  tabs_.push_back({std::string(tag["name"]), link->second.part,
                                   is_one_of(tag["state"], "hidden|veryHidden")});
                  if (tabs_.size() > kMostTabs)
                    archive_.fail("it is over the limit of 1,000 sheets");
                }});
  if (tabs_.empty()) archive_.fail("it has no worksheet");
  const auto part_of = [&](std::string_view kind) {
    const auto found = std::find_if(links.begin(), links.end(),
                                    [&](const auto& each) { return each.second.kind == kind; });
    return found == links.end() ? std::string() : found->second.part;
  };
  if (!part_of("sharedStrings").empty()) read_strings(part_of("sharedStrings"));
  if (!part_of("styles").empty()) read_styles(part_of("styles"));
}

void Workbook::read_strings(const std::string& part) {
  bool phonetic = false;  // A guide to pronunciation is no part of the text.
  archive_.read(part, {[&](const XmlTag& tag) { phonetic = phonetic || tag.name == "rPh"; },
                       [&](std::string_view name, std::string_view text) {
                         if (name == "t" && !phonetic) append_text(strings_, text);
                         if (name == "rPh") phonetic = false;
                         if (name == "si") string_ends_.push_back(strings_.size());
                         if (strings_.size() + 8 * string_ends_.size() > kMostSheetText)
                           archive_.fail("its text is over the limit of 256 MiB");
                         return true;
                       }});
}

Workbook::Style Workbook::style_of(std::size_t id, std::string_view code) {
  const auto among = [id](std::size_t low, std::size_t high) { return id >= low && id <= high; };
  if (code.empty()) {  // One of the formats that the standard numbers.
    if (among(14, 17) || id == 22 || among(27, 31) || id == 36 || among(50, 58))
      return {Style::date};
    if (among(5, 8) || id == 42 || id == 44) return {Style::money};
    return {among(9, 10) ? Style::percent : Style::plain};
  }
  if (code.size() <= 20 && code.find_first_not_of('0') == std::string_view::npos)
    return {Style::plain, code.size()};
  std::string bare;  // Without literal text, colours and locales.
  bool money = false;
  for (std::size_t i = 0; i < code.size(); ++i) {
    const std::string_view rest = code.substr(i);
    std::size_t size = 1;
    if (rest[0] == '"' || rest[0] == '[')
      size = std::min(rest.find(rest[0] == '[' ? ']' : '"', 1), rest.size()) + 1;
    if (rest[0] == '\\' || rest[0] == '_' || rest[0] == '*') size = 2;
    if (size == 1) bare += rest[0];
    money = money || (rest.substr(0, 3) != "[$-" &&
                      rest.substr(0, size).find('$') != std::string_view::npos);
    i += size - 1;
  }
  for (const char* sign : {"€", "£", "¥", "₹"})
    money = money || code.find(sign) != std::string_view::npos;
  bare = lower(bare);
  if (bare.find_first_of("dy") != std::string::npos || bare.find("mmm") != std::string::npos)
    return {Style::date};
  return {bare.find('%') != std::string::npos ? Style::percent
          : money                             ? Style::money
                                              : Style::plain};
}

void Workbook::read_styles(const std::string& part) {
  std::map<std::size_t, Style> own;
  bool of_cells = false;
  archive_.read(part, {[&](const XmlTag& tag) {
                         const std::size_t id = index_of(tag["numFmtId"]);
                         if (tag.name == "numFmt") own[id] = style_of(id, tag["formatCode"]);
                         if (tag.name == "xf" && of_cells)
                           styles_.push_back(own.count(id) > 0 ? own[id] : style_of(id, {}));
                         of_cells = of_cells || tag.name == "cellXfs";
                         if (styles_.size() + own.size() > kLastSheetRow)
                           archive_.fail("it has too many formats");
                       },
                       [](std::string_view name, std::string_view) { return name != "cellXfs"; }});
}

std::string Workbook::cell_text(std::string_view type, std::size_t style,
                                std::string_view value) const {
  if (type == "s" && !value.empty()) {
    const std::size_t i = index_of(value);
    if (i >= string_ends_.size() - 1) archive_.fail("a cell refers to text that it does not hold");
    return strings_.substr(string_ends_[i], string_ends_[i + 1] - string_ends_[i]);
  }
  if (type == "b") return value == "0" ? "FALSE" : "TRUE";
  const std::optional<double> number =
      type.empty() || type == "n" ? read_plain_number(value) : std::nullopt;
  if (!number) return std::string(value);
  const Style format = style < styles_.size() ? styles_[style] : Style{};
  const double day = std::floor(*number + 1e-9) - days_to_serial_;
  if (format.kind == Style::date && day >= 59 && day < 109000)
    return date_text(static_cast<Day>(day));
  // A spreadsheet keeps 15 digits, and the rest is noise such as 91.09999999999999.
  std::string text = fmt::format("{:.15g}", *number * (format.kind == Style::percent ? 100 : 1));
  if (read_number(text).ambiguous()) text += '0';
  if (text.size() < format.digits && std::all_of(text.begin(), text.end(), is_digit))
    text.insert(0, format.digits - text.size(), '0');
  return format.kind == Style::percent ? text + '%'
         : format.kind == Style::money ? "¤" + text
                                       : text;
}

std::string Workbook::text(const Tab& tab, std::size_t most_rows) const {
  std::string csv;
  std::size_t row = 0;
  std::size_t column = 0;
  std::size_t written_row = 1;
  std::size_t written_column = 1;
  std::string type;
  std::string value;
  std::size_t style = 0;
  bool awaited = false;  // A formula whose result has not come yet.
  bool phonetic = false;
  const auto open = [&](const XmlTag& tag) {
    if (tag.name == "row") {
      const std::size_t next = tag["r"].empty() ? row + 1 : index_of(tag["r"]);
      if (next <= row || next > kLastSheetRow)
        archive_.fail("its rows are out of order, or past the last that a sheet has");
      row = next;
      column = 0;
    } else if (tag.name == "c") {
      const std::size_t next = tag["r"].empty() ? column + 1 : column_of(tag["r"]);
      if (row == 0 || next <= column || next > kLastSheetColumn)
        archive_.fail("its columns are out of order, or past the last that a sheet has");
      column = next;
      type = tag["t"];
      style = tag["s"].empty() ? 0 : index_of(tag["s"]);
      value.clear();
      awaited = false;
    }
    phonetic = phonetic || tag.name == "rPh";
  };
  const auto write = [&](const std::string& cell) {
    if (row > written_row) {
      csv.append(row - std::exchange(written_row, row), '\n');
      written_column = 1;
      --most_rows;
    }
    if (column < written_column) archive_.fail("its cells lie inside one another");
    csv.append(column - std::exchange(written_column, column), ',') += '"';
    for (const char c : cell) csv.append(c == '"' ? 2 : 1, c);
    csv += '"';
  };
  archive_.read(tab.part,
                {open, [&](std::string_view name, std::string_view text) {
                   if (name == "v" || (name == "t" && !phonetic)) append_text(value, text);
                   if (name == "rPh") phonetic = false;
                   if (name == "f") awaited = type != "str";
                   if (name == "c" && (awaited || !value.empty()))
                     write(value.empty() ? "#NOT CALCULATED" : cell_text(type, style, value));
                   if (csv.size() + value.size() > kMostSheetText)
                     archive_.fail("a sheet's text is over the limit of 256 MiB");
                   return most_rows > 0 && name != "sheetData";
                 }});
  return csv;
}

}  // namespace cli
