#include "input/fields/groups.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "input/fields/totals.hpp"
#include "text.hpp"

namespace cli {
namespace {

class Groups {
 public:
  Groups(const Layout& layout, const Wanted& wanted, const std::vector<std::size_t>& keys)
      : layout_(layout),
        table_(layout.table),
        wanted_(wanted),
        first_(layout.header_row + 1),
        keys_(keys),
        totals_(find_totals(layout, keys.back() + 1)) {
    for (std::size_t column = 0; column < layout.headers.size(); ++column) {
      if (column < keys.back() && is_grouped(column)) add_with_companions(column);
      if (column > 0 && filled_.count(column) == 0 && is_of_whole_order(column))
        filled_[column] = kOrderNumber;
    }
  }

  bool changes_anything() const { return !totals_.empty() || !filled_.empty(); }

  Table ungrouped() const {
    Table plain;
    std::map<std::size_t, std::string_view> last;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (totals_.count(row) > 0) continue;
      const std::size_t width =
          std::max(table_.columns(row), filled_.empty() ? 0 : filled_.rbegin()->first + 1);
      for (std::size_t column = 0; column < width; ++column) {
        const auto lead = row >= first_ ? filled_.find(column) : filled_.end();
        const bool takes_last =
            lead != filled_.end() &&
            (lead->second == kOrderNumber ? repeats(row, 0) : continues(row, lead->second));
        if (lead != filled_.end() && !takes_last) last[column] = table_.cell(row, column);
        plain.add_cell(takes_last ? last[column] : table_.cell(row, column));
      }
      plain.end_row(table_.row_number(row));
    }
    return plain;
  }

  void note(Log& log) const {
    const std::string& source = layout_.parts[0].name;
    if (!totals_.empty()) {
      log.note(fmt::format(
          "{}: row {}{} only adds up others, and is left out", source,
          table_.row_number(*totals_.begin()),
          totals_.size() > 1 ? fmt::format(", like {} more,", totals_.size() - 1) : ""));
    }
    std::vector<std::string> names;
    names.reserve(filled_.size());
    for (const auto& [column, lead] : filled_) names.push_back(in_quotes(layout_.headers[column]));
    if (!names.empty())
      log.note(fmt::format("{}: empty cells of {} are filled down from their group's first row",
                           source, fmt::join(names, ", ")));
  }

 private:
  /// As a lead: the groups are the runs of one value in the first column.
  static constexpr std::size_t kOrderNumber = SIZE_MAX;

  bool is_empty(std::size_t row, std::size_t column) const {
    return table_.cell(row, column).empty();
  }

  bool repeats(std::size_t row, std::size_t column) const {
    return row > first_ && !is_empty(row, column) &&
           table_.cell(row, column) == table_.cell(row - 1, column);
  }

  /// Groups nest from the left, so such a row starts with empty cells. One without any key is a
  /// remark or a total, and belongs to no group.
  bool continues(std::size_t row, std::size_t column) const {
    for (std::size_t left = column + 1; left-- > 0;) {
      if (!is_empty(row, left)) return false;
    }
    const auto has = [&](std::size_t key) {
      return !is_empty(row, key) && !is_totals_label(table_.cell(row, key));
    };
    return totals_.count(row) == 0 && std::any_of(keys_.begin(), keys_.end(), has);
  }

  /// Whether a row without a product's code has a description of its own, as a fee has.
  bool names_another_product(std::size_t row, const std::vector<std::size_t>& descriptions) const {
    return std::any_of(descriptions.begin(), descriptions.end(), [&](std::size_t column) {
      return !is_empty(row, column) && !repeats(row, column);
    });
  }

  std::vector<std::size_t> descriptions_of(std::size_t key) const {
    std::vector<std::size_t> columns;
    for (std::size_t column = key + 1; column < layout_.headers.size(); ++column) {
      const std::string& header = layout_.headers[column];
      if (Header(header).has_word("description") || wanted_.names_any(header, "product"))
        columns.push_back(column);
    }
    return wanted_.names_any(layout_.headers[key], "product") ? columns
                                                              : std::vector<std::size_t>();
  }

  /// A few gaps in one column, or gaps in a column that repeats its names, are missing cells.
  bool is_grouped(std::size_t column) const {
    constexpr std::size_t kRowsPerGap = 10;
    const bool is_key = std::binary_search(keys_.begin(), keys_.end(), column);
    if (is_empty(first_, column) ||
        (!is_key && wanted_.names_any(layout_.headers[column], wanted_.fields)))
      return false;
    const std::vector<std::size_t> descriptions = descriptions_of(column);
    std::size_t gaps = 0;
    std::size_t repeated = 0;
    for (std::size_t row = first_; row < table_.rows(); ++row) {
      repeated += repeats(row, 0) ? 1 : 0;
      if (!continues(row, column)) continue;
      if (names_another_product(row, descriptions)) return false;
      ++gaps;
    }
    const bool are_many = gaps >= 2 && kRowsPerGap * gaps >= table_.rows() - first_;
    return repeated < gaps && (are_many || (column > 0 && !is_empty(first_, 0)));
  }

  /// Companions are empty in just the same rows. An amount would count twice.
  void add_with_companions(std::size_t lead) {
    filled_[lead] = lead;
    for (std::size_t column = 0; column < layout_.headers.size(); ++column) {
      const std::string& header = layout_.headers[column];
      if (is_period_header(header) ||
          wanted_.names_any(header, "quantity|forecast|demand_mean|demand_sd|on_hand|on_order"))
        continue;
      std::size_t row = first_;
      while (row < table_.rows() &&
             (totals_.count(row) > 0 || is_empty(row, column) == is_empty(row, lead)))
        ++row;
      if (row == table_.rows()) filled_.emplace(column, lead);
    }
  }

  /// A shop's export repeats the order's number on each line, but gives its status and place only
  /// on the first.
  bool is_of_whole_order(std::size_t column) const {
    const std::string& header = layout_.headers[column];
    if (!is_one_of("date", wanted_.fields) ||
        wanted_.names_any(layout_.headers[0], "product|date") ||
        (!Header(header).has_word("status|cancelled|canceled") &&
         !wanted_.names_any(header, "warehouse")))
      return false;
    bool has_gap = false;
    for (std::size_t row = first_; row < table_.rows(); ++row) {
      if (!repeats(row, 0)) continue;
      if (!is_empty(row, column)) return false;
      has_gap = has_gap || !is_empty(row - 1, column);
    }
    return has_gap;
  }

  const Layout& layout_;
  const Table& table_;
  const Wanted& wanted_;
  std::size_t first_;
  const std::vector<std::size_t>& keys_;
  std::set<std::size_t> totals_;
  std::map<std::size_t, std::size_t> filled_;  ///< Each column, and the one that leads its groups.
};

}  // namespace

std::vector<std::size_t> key_columns(const Layout& layout, const Wanted& wanted) {
  std::vector<std::size_t> keys;
  for (std::size_t column = 0; column < layout.headers.size(); ++column) {
    const std::string& header = layout.headers[column];
    if (!header.empty() && wanted.names_any(header, "product|warehouse|date|year|site|customer"))
      keys.push_back(column);
  }
  return keys;
}

void ungroup(Layout& layout, const Wanted& wanted) {
  const std::vector<std::size_t> keys = key_columns(layout, wanted);
  if (keys.empty()) return;
  const Groups groups(layout, wanted, keys);
  if (!groups.changes_anything()) return;
  groups.note(wanted.reader.log());
  layout.table = groups.ungrouped();
}

}  // namespace cli
