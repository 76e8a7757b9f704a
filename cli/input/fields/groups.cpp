#include "input/fields/groups.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

class Groups {
 public:
  Groups(const Layout& layout, const Wanted& wanted)
      : layout_(layout),
        table_(layout.table),
        wanted_(wanted),
        first_(layout.header_row + 1),
        keys_(key_columns(layout, wanted)) {
    find_totals();
    for (const std::size_t key : keys_) {
      if (is_grouped(key)) add_filled(key);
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
        const auto key = row >= first_ ? filled_.find(column) : filled_.end();
        const bool takes_last = key != filled_.end() && continues(row, key->second);
        if (key != filled_.end() && !takes_last) last[column] = table_.cell(row, column);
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
    for (const auto& [column, key] : filled_) names.push_back(in_quotes(layout_.headers[column]));
    if (!names.empty())
      log.note(fmt::format("{}: empty cells of {} are filled down from their group's first row",
                           source, fmt::join(names, ", ")));
  }

 private:
  double number_at(std::size_t row, std::size_t column) const {
    const Number number = read_number(table_.cell(row, column));
    return number.with_point.value_or(number.with_comma.value_or(0));
  }

  /// Whether most numbers in the row `total` are the sums of the rows from `from` up to it.
  bool adds_up(std::size_t from, std::size_t total) const {
    constexpr double kRounding = 1e-3;  // Sheets show rounded parts.
    int balance = 0;
    for (std::size_t column = 0; column < table_.columns(total); ++column) {
      const double stated = number_at(total, column);
      if (stated == 0) continue;
      double sum = 0;
      for (std::size_t row = from; row < total; ++row)
        sum += totals_.count(row) > 0 ? 0 : number_at(row, column);
      balance += std::abs(sum - stated) <= kRounding * std::abs(stated) ? 1 : -1;
    }
    return balance > 0;
  }

  /// "Kettle Total" under the group "Kettle", and "Grand Total" in the last row.
  void find_totals() {
    if (keys_.empty()) return;
    const std::size_t key = keys_.front();
    std::size_t group = first_;
    for (std::size_t row = first_ + 1; row < table_.rows(); ++row) {
      std::string_view label = table_.cell(row, key);
      if (label.empty() || (take_prefix(label, table_.cell(group, key)) && label.empty())) continue;
      const bool is_subtotal = label.size() < table_.cell(row, key).size() &&
                               take_prefix(label, " ") && is_totals_label(label);
      if (is_subtotal && adds_up(group, row)) totals_.insert(row);
      group = row;
    }
    const std::size_t last = table_.rows() - 1;
    const auto is_total = [&](std::size_t column) {
      return is_totals_label(table_.cell(last, column));
    };
    if (last > first_ && std::any_of(keys_.begin(), keys_.end(), is_total) && adds_up(first_, last))
      totals_.insert(last);
  }

  /// A row without any key is a remark or a total, and belongs to no group.
  bool continues(std::size_t row, std::size_t key) const {
    const auto has = [&](std::size_t other) {
      return !table_.cell(row, other).empty() && !is_totals_label(table_.cell(row, other));
    };
    return table_.cell(row, key).empty() && std::any_of(keys_.begin(), keys_.end(), has);
  }

  /// A few gaps in a column that repeats its names are missing cells, and no groups.
  bool is_grouped(std::size_t key) const {
    constexpr std::size_t kRowsPerGap = 10;
    std::size_t gaps = 0;
    for (std::size_t row = first_; row < table_.rows(); ++row)
      gaps += table_.cell(row, key).empty() && continues(row, key) ? 1 : 0;
    if (table_.cell(first_, key).empty() || gaps < 2 || kRowsPerGap * gaps < table_.rows() - first_)
      return false;
    std::size_t repeats = 0;
    for (std::size_t row = first_ + 1; row < table_.rows(); ++row)
      repeats +=
          !table_.cell(row, key).empty() && table_.cell(row, key) == table_.cell(row - 1, key) ? 1
                                                                                               : 0;
    return repeats < gaps;
  }

  /// The key, and the columns that are empty in just the same rows. An amount would count twice.
  void add_filled(std::size_t key) {
    filled_[key] = key;
    for (std::size_t column = 0; column < layout_.headers.size(); ++column) {
      const std::string& header = layout_.headers[column];
      if (is_period_header(header) ||
          wanted_.names_any(header, "quantity|forecast|demand_mean|demand_sd|on_hand|on_order"))
        continue;
      std::size_t row = first_;
      while (row < table_.rows() && (totals_.count(row) > 0 || table_.cell(row, column).empty() ==
                                                                   table_.cell(row, key).empty()))
        ++row;
      if (row == table_.rows()) filled_.emplace(column, key);
    }
  }

  const Layout& layout_;
  const Table& table_;
  const Wanted& wanted_;
  std::size_t first_;
  std::vector<std::size_t> keys_;
  std::set<std::size_t> totals_;
  std::map<std::size_t, std::size_t>
      filled_;  ///< Each column, and the key whose groups it follows.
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
  const Groups groups(layout, wanted);
  if (!groups.changes_anything()) return;
  groups.note(wanted.reader.log());
  layout.table = groups.ungrouped();
}

}  // namespace cli
