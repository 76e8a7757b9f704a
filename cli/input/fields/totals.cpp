#include "input/fields/totals.hpp"

#include <algorithm>
#include <cmath>

#include "input/fields/fields.hpp"
#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

bool is_total_of(std::string_view label, std::string_view group) {
  std::string_view rest = label;
  const bool names_group = (take_prefix(rest, group) && take_prefix(rest, " ")) ||
                           (take_suffix(rest = label, group) && take_suffix(rest, " "));
  return names_group && is_totals_label(rest);
}

class Totals {
 public:
  Totals(const Layout& layout, std::size_t labels)
      : layout_(layout), table_(layout.table), first_(layout.header_row + 1), labels_(labels) {}

  std::set<std::size_t> find() {
    find_subtotals();
    const std::size_t last = table_.rows() - 1;
    const bool has_grand_total = last > first_ && is_labelled_total(last);
    if (has_grand_total && adds_up(first_, last, last)) {
      rows_.insert(last);
    } else if (is_pivot_heading(layout_.headers[0]) && (has_grand_total || starts_with_a_group())) {
      throw InputError(layout_.parts[0].name +
                       ": this pivot table has its groups and their members in one column, so they "
                       "would count twice; show it in tabular form (Design, Report Layout), or if "
                       "it has no groups, head that column product");
    }
    return rows_;
  }

 private:
  double number_at(std::size_t row, std::size_t column) const {
    const Number number = read_number(table_.cell(row, column));
    return number.with_point.value_or(number.with_comma.value_or(0));
  }

  /// Whether most numbers in the row `total` are the sums of the rows from `from` up to `to`.
  bool adds_up(std::size_t from, std::size_t to, std::size_t total) const {
    constexpr double kRounding = 1e-3;  // Sheets show rounded parts.
    int balance = 0;
    for (std::size_t column = 0; column < table_.columns(total); ++column) {
      const double stated = number_at(total, column);
      if (stated == 0) continue;
      double sum = 0;
      for (std::size_t row = from; row < to; ++row)
        sum += rows_.count(row) > 0 ? 0 : number_at(row, column);
      balance += std::abs(sum - stated) <= kRounding * std::abs(stated) ? 1 : -1;
    }
    return balance > 0;
  }

  bool is_labelled_total(std::size_t row) const {
    for (std::size_t column = 0; column < labels_; ++column) {
      if (is_totals_label(table_.cell(row, column))) return true;
    }
    return false;
  }

  /// A subtotal names nothing within its group, which a product called "Mint Total" would.
  void find_subtotals() {
    std::vector<std::size_t> groups(labels_, first_);  // The first row of each column's.
    for (std::size_t row = first_ + 1; row < table_.rows(); ++row) {
      for (std::size_t column = 0; column + 1 < labels_; ++column) {
        const std::string_view label = table_.cell(row, column);
        const std::string_view group = table_.cell(groups[column], column);
        if (label.empty() || label == group) continue;
        if (table_.cell(row, labels_ - 1).empty() && is_total_of(label, group) &&
            adds_up(groups[column], row, row))
          rows_.insert(row);
        groups[column] = row;
      }
    }
  }

  /// Whether the first row is the sum of several that follow it.
  bool starts_with_a_group() const {
    constexpr std::size_t kMostMembers = 200;  // It bounds the work.
    for (std::size_t end = first_ + 3; end <= std::min(table_.rows(), first_ + kMostMembers);
         ++end) {
      if (adds_up(first_ + 1, end, first_)) return true;
    }
    return false;
  }

  const Layout& layout_;
  const Table& table_;
  std::size_t first_;
  std::size_t labels_;
  std::set<std::size_t> rows_;
};

}  // namespace

std::set<std::size_t> find_totals(const Layout& layout, std::size_t labels) {
  return Totals(layout, labels).find();
}

}  // namespace cli
