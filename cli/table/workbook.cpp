#include "table/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "table/date.hpp"
#include "table/number.hpp"
#include "text.hpp"
#include "unicode.hpp"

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
  archive.read(
      folder + "_rels/" + part.substr(folder.size()) + ".rels", {[&](const XmlTag& tag) {
        std::string_view target = tag["Target"];
        const std::string start = take_prefix(target, "/") ? "" : folder;
        links[std::string(tag["Id"])] = {
            std::string(tag["Type"].substr(tag["Type"].rfind('/') + 1)),
            std::filesystem::path(start + std::string(target)).lexically_normal().generic_string()};
        if (links.size() > 10 * kMostTabs) archive.fail("it has too many parts");
      }});
  return links;
}

/// Takes an escape such as _x0020_, and gives its code.
std::optional<unsigned> take_escape(std::string_view& text) {
  constexpr std::size_t kSize = 7;
  constexpr int kHexadecimal = 16;
  unsigned code = 0;
  if (text.size() < kSize || text[0] != '_' || text[1] != 'x' || text[kSize - 1] != '_')
    return std::nullopt;
  if (std::from_chars(&text[2], &text[kSize - 1], code, kHexadecimal).ptr != &text[kSize - 1])
    return std::nullopt;
  text.remove_prefix(kSize);
  return code;
}

/// The format escapes what XML cannot hold, and some writers much else.
void append_text(std::string& to, std::string_view text) {
  constexpr unsigned kHighHalf =
      0xd800;  // UTF-16 writes the codes from 0x10000 as two halves of ten bits.
  constexpr unsigned kLowHalf = 0xdc00;
  constexpr unsigned kHalves = 0x400;
  while (!text.empty()) {
    std::optional<unsigned> code = take_escape(text);
    if (!code) {
      to += text.front();
      text.remove_prefix(1);
      continue;
    }
    if (*code - kHighHalf < kHalves) {
      const unsigned low = take_escape(text).value_or(0) - kLowHalf;
      code = low < kHalves ? 0x10000 + (*code - kHighHalf) * kHalves + low : 0;
    }
    if (*code != 0 && *code != '\r' && *code - kLowHalf >= kHalves)
      append_character(to, static_cast<int>(*code));
  }
}

/// The other kinds of file that are zip archives too.
void reject_other_archives(const Archive& archive, const std::string& source) {
  const char* kind = archive.has("content.xml")          ? "an OpenDocument file (.ods)"
                     : archive.has("xl/workbook.bin")    ? "a binary workbook (.xlsb)"
                     : archive.has("Index/Document.iwa") ? "a Numbers file"
                                                         : nullptr;
  if (kind != nullptr)
    throw InputError(fmt::format("{}: this is {}; save it as .xlsx or CSV", source, kind));
  if (!archive.has("_rels/.rels"))
    throw InputError(source + ": this is a zip archive, but no workbook; unpack it first");
}

/// As 48:00:00.
std::string duration_text(double days) {
  const double seconds = std::round(days * 24 * 3600);
  return fmt::format("{:.0f}:{:02.0f}:{:02.0f}", std::floor(seconds / 3600),
                     std::fmod(std::floor(seconds / 60), 60), std::fmod(seconds, 60));
}

}  // namespace

Workbook::Workbook(std::string bytes, const std::string& source)
    : archive_(std::move(bytes), source) {
  reject_other_archives(archive_, source);
  std::string book;
  for (const auto& [id, link] : links_of(archive_, "")) {
    if (link.kind == "officeDocument") book = link.part;
  }
  const auto links = links_of(archive_, book);
  archive_.read(book, {[&](const XmlTag& tag) {
                  if (tag.name == "workbookPr")
                    from_1904_ = from_1904_ || is_one_of(tag["date1904"], "1|true");
                  if (tag.name == "calcPr")
                    awaits_calculation_ = is_one_of(tag["fullCalcOnLoad"], "1|true");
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

void Workbook::read_styles(const std::string& part) {
  std::map<std::size_t, NumberFormat> own;
  bool of_cells = false;
  archive_.read(part,
                {[&](const XmlTag& tag) {
                   const std::size_t id = index_of(tag["numFmtId"]);
                   if (tag.name == "numFmt") own[id] = read_number_format(id, tag["formatCode"]);
                   if (tag.name == "xf" && of_cells)
                     styles_.push_back(own.count(id) > 0 ? own[id] : read_number_format(id, {}));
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
  static const NumberFormat general;
  const NumberFormat& format = style < styles_.size() ? styles_[style] : general;
  if (format.kind == NumberFormat::duration && *number >= 0) return duration_text(*number);
  const double day =
      std::floor(*number + 1e-9) + serial_offset() - 2;  // Day 0 has the serial number 2.
  if (format.kind == NumberFormat::date && day >= 59 && day < 109000)
    return date_text(static_cast<Day>(day));
  // A spreadsheet keeps 15 digits, and the rest is noise such as 91.09999999999999.
  std::string text =
      fmt::format("{:.15g}", *number * (format.kind == NumberFormat::percent ? 100 : 1));
  if (read_number(text).ambiguous()) text += '0';
  if (text.size() < format.digits && std::all_of(text.begin(), text.end(), is_digit))
    text.insert(0, format.digits - text.size(), '0');
  return format.kind == NumberFormat::percent ? text + '%'
         : format.kind == NumberFormat::money ? format.currency + text
                                              : text;
}

/// Writes one sheet's cells as CSV, as its elements open and close.
class Workbook::SheetReader {
 public:
  SheetReader(const Workbook& book, std::size_t most_rows) : book_(book), rows_left_(most_rows) {}

  Text take() { return std::move(text_); }

  void open(const XmlTag& tag) {
    if (tag.name == "row") {
      const std::size_t next = tag["r"].empty() ? row_ + 1 : index_of(tag["r"]);
      if (next <= row_ || next > kLastSheetRow)
        book_.archive_.fail("its rows are out of order, or past the last that a sheet has");
      row_ = next;
      column_ = 0;
      hidden_ = is_one_of(tag["hidden"], "1|true");
    } else if (tag.name == "c") {
      const std::size_t next = tag["r"].empty() ? column_ + 1 : column_of(tag["r"]);
      if (row_ == 0 || next <= column_ || next > kLastSheetColumn)
        book_.archive_.fail("its columns are out of order, or past the last that a sheet has");
      column_ = next;
      cell_ = {std::string(tag["t"]), tag["s"].empty() ? 0 : index_of(tag["s"])};
    }
    phonetic_ = phonetic_ || tag.name == "rPh";
  }

  /// Returns whether to go on.
  bool close(std::string_view name, std::string_view text) {
    if (name == "v") append_text(cell_.value, text);
    if (name == "t" && !phonetic_) append_text(cell_.words, text);
    if (name == "rPh") phonetic_ = false;
    cell_.has_value = cell_.has_value || name == "v" || name == "t";
    cell_.has_formula = cell_.has_formula || name == "f";
    if (name == "c") end_cell();
    if (text_.csv.size() + cell_.value.size() + cell_.words.size() > kMostSheetText)
      book_.archive_.fail("a sheet's text is over the limit of 256 MiB");
    return rows_left_ > 0 && name != "sheetData";
  }

 private:
  struct Cell {
    std::string type;
    std::size_t style = 0;
    std::string value{};
    std::string words{};  ///< An inline string, which some writers give as the value too.
    bool has_value = false;
    bool has_formula = false;
  };

  /// A program that cannot calculate leaves no result, or a 0. Only text can be an empty result.
  bool is_uncalculated() const {
    if (!cell_.has_formula) return false;
    if (!cell_.has_value || (cell_.value.empty() && cell_.words.empty() && cell_.type != "str"))
      return true;
    return book_.awaits_calculation_ && cell_.value == "0";
  }

  void end_cell() {
    if (is_uncalculated()) {
      write("#NOT CALCULATED");
    } else if (!cell_.words.empty()) {
      write(cell_.words);
    } else if (!cell_.value.empty()) {
      write(book_.cell_text(cell_.type, cell_.style, cell_.value));
    }
  }

  void write(const std::string& cell) {
    std::string& csv = text_.csv;
    if (row_ > written_row_) {
      csv.append(row_ - std::exchange(written_row_, row_), '\n');
      written_column_ = 1;
      --rows_left_;
      text_.hidden_rows += hidden_ ? 1 : 0;
    }
    if (column_ < written_column_ ||
        (column_ == written_column_ && !csv.empty() && csv.back() == '"'))
      book_.archive_.fail("its cells lie inside one another");
    csv.append(column_ - std::exchange(written_column_, column_), ',') += '"';
    for (const char c : cell) csv.append(c == '"' ? 2 : 1, c);
    csv += '"';
  }

  const Workbook& book_;
  std::size_t rows_left_;
  Text text_;
  Cell cell_;
  std::size_t row_ = 0;
  std::size_t column_ = 0;
  std::size_t written_row_ = 1;
  std::size_t written_column_ = 1;
  bool hidden_ = false;
  bool phonetic_ = false;
};

Workbook::Text Workbook::text(const Tab& tab, std::size_t most_rows) const {
  SheetReader reader(*this, most_rows);
  archive_.read(
      tab.part,
      {[&](const XmlTag& tag) { reader.open(tag); },
       [&](std::string_view name, std::string_view text) { return reader.close(name, text); }},
      /*glance=*/most_rows != SIZE_MAX);
  return reader.take();
}

}  // namespace cli
