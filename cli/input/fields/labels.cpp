#include "input/fields/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "input/fields/name_index.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

bool all_digits(std::string_view text) { return std::all_of(text.begin(), text.end(), is_digit); }

/// As 5.01235E+12 is.
bool is_rounded_code(std::string_view name) {
  const std::size_t mark = name.size() > 4 ? name.size() - 4 : 0;
  return mark > 0 && is_digit(name[0]) && (name[mark] == 'E' || name[mark] == 'e') &&
         name[mark + 1] == '+' && all_digits(name.substr(mark + 2)) &&
         (mark == 1 || name[1] == '.' || name[1] == ',');
}

void warn_of_lookalikes(const Sheet& sheet, const Sheet::Source* source) {
  Log& log = sheet.reader().log();
  const auto name_in = [&](std::size_t row) { return sheet.label(source, row); };
  const auto subject = [&](std::size_t row) {
    return fmt::format("{} (row {})", in_quotes(name_in(row)), sheet.row_number(row));
  };
  NameIndex names;
  std::vector<std::size_t> first_rows;  // Of each name.
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    if (!sheet.skipped(row) && names.number(name_in(row)) == first_rows.size())
      first_rows.push_back(row);
  }
  std::vector<std::string> forms(first_rows.size());
  NameIndex loose;
  std::vector<std::size_t>
      models;  // For each loose form, the first row with it until a warning has named it.
  for (std::size_t i = 0; i < first_rows.size(); ++i) {
    const std::size_t row = first_rows[i];
    if (is_rounded_code(name_in(row)))
      log.warn(
          "a spreadsheet has rounded the code, so different items may have become one; export the "
          "column as text",
          subject(row));
    const std::size_t form = loose.number(forms[i] = loose_name(name_in(row)));
    if (form == models.size()) models.push_back(row);
    if (models[form] == row || models[form] == SIZE_MAX) continue;
    const std::size_t model = std::exchange(models[form], SIZE_MAX);
    log.warn(all_digits(name_in(model)) && all_digits(name_in(row))
                 ? "the codes differ only in leading zeros, which a spreadsheet drops, but are "
                   "taken as different; export the column as text"
                 : "the names look alike, but are taken as different; if they are one, spell them "
                   "the same",
             subject(model) + " and " + subject(row));
  }
}

}  // namespace

std::optional<bool> read_yes_or_no(std::string_view text) {
  const std::string word = plain_letters(text);
  if (is_one_of(word, "yes|y|true|1|1.0|x|ja|si|oui")) return true;
  if (is_one_of(word, "no|n|false|0|0.0|nein|non")) return false;
  return std::nullopt;
}

std::optional<bool> read_yes_or_no(const Sheet& sheet, const Sheet::Source* source,
                                   std::size_t row) {
  const std::string_view text = sheet.label(source, row);
  if (text.empty()) return std::nullopt;
  const std::optional<bool> answer = read_yes_or_no(text);
  if (!answer) sheet.reject(row, *source, in_quotes(text) + " is neither yes nor no");
  return answer;
}

std::string loose_name(std::string_view name) {
  if (all_digits(name))
    return std::string(name.substr(std::min(name.find_first_not_of('0'), name.size())));
  return loose_form(name);
}

void check_labels(const Sheet& sheet, const Sheet::Source* source) {
  if (source == nullptr || !source->column) return;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::string_view text = sheet.label(source, row);
    if (sheet.skipped(row) || !(text.empty() || is_totals_label(text))) continue;
    std::string fault =
        text.empty()
            ? "the name is missing; fill it in, or delete the row if it holds totals or a remark"
            : in_quotes(text) + " looks like a row of totals; delete the row, or rename it";
    if (text.empty() && source->field->name == "warehouse" && sheet.knows("date"))
      fault += "; --set warehouse=main adds all places up";
    sheet.reject(row, *source, fault);
  }
  warn_of_lookalikes(sheet, source);
}

void check_unique(const Sheet& sheet, const Sheet::Source* name, const Sheet::Source* group,
                  const Sheet::Source* year) {
  const Sheet::Source* shown = name != nullptr && (name->column || group == nullptr) ? name : group;
  if (shown == nullptr) return;
  // Sorting hashes is several times faster, and smaller, than a set of the names.
  const auto key = [&](std::size_t row) {
    return std::tuple(sheet.label(group, row), sheet.label(name, row), sheet.label(year, row),
                      sheet.scope(row));
  };
  std::vector<std::pair<std::size_t, std::size_t>> rows;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::hash<std::string_view> hash;
    if (!sheet.skipped(row))
      rows.emplace_back(31 * hash(sheet.label(group, row)) + hash(sheet.label(name, row)), row);
  }
  std::sort(rows.begin(), rows.end(), [&](const auto& a, const auto& b) {
    return a.first != b.first
               ? a.first < b.first
               : std::pair(key(a.second), a.second) < std::pair(key(b.second), b.second);
  });
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const std::size_t row = rows[i].second;
    if (rows[i].first != rows[i - 1].first || key(row) != key(rows[i - 1].second)) continue;
    sheet.reader().log().error(
        fmt::format("{}: {} repeats row {}; merge the rows, rename one, or name the column that "
                    "tells them apart with --column",
                    sheet.where(row, shown->field->name), in_quotes(sheet.label(shown, row)),
                    sheet.row_number(rows[i - 1].second)));
  }
}

}  // namespace cli
