#include "input/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "input/number_columns.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// Reads a column of dates in the one order of day, month and year that suits them all.
class DateColumn {
 public:
  DateColumn(const Sheet& sheet, const Sheet::Source& source, std::string_view order)
      : sheet_(sheet), source_(source), readings_(sheet.rows()) {
    for (std::size_t i = 0; i < possible_.size(); ++i)
      possible_[i] = order.empty() || order == kDateOrders[i];
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      if (!sheet.skipped(row)) read(row, order);
    }
    choose(!order.empty());
  }

  Day day(std::size_t row) const { return readings_[row][chosen_].value(); }

 private:
  void error(std::size_t row, std::string_view problem) const {
    sheet_.reader().log().error(fmt::format("{}: {} {}", sheet_.where(row, "date"),
                                            in_quotes(sheet_.cell(source_, row)), problem));
  }

  void read(std::size_t row, std::string_view order) {
    const std::string_view text = sheet_.cell(source_, row);
    DateReadings readings = read_date(text);
    // Hardly anyone writes 24/01/31 year first, but 24-01-31 is common enough to ask about.
    const bool doubtful = readings[2] != readings[0] || readings[2] != readings[1];
    if (doubtful && order.empty() && text.find('-') == std::string_view::npos) readings[2].reset();
    if (readings == DateReadings{}) {
      return error(
          row,
          "is not a date; write it like 2024-01-31, or format the column as dates before saving");
    }
    std::array<bool, 3> left{};
    for (std::size_t i = 0; i < left.size(); ++i) left[i] = possible_[i] && readings[i];
    if (left == std::array<bool, 3>{}) {
      return error(row,
                   order.empty()
                       ? "has day and month in another order than the rows above; use one order"
                       : "is not a date in the order that --date-order gives");
    }
    possible_ = left;
    readings_[row] = readings;
  }

  void choose(bool flagged) {
    chosen_ = static_cast<std::size_t>(std::find(possible_.begin(), possible_.end(), true) -
                                       possible_.begin());
    for (std::size_t row = 0; row < readings_.size(); ++row) {
      for (std::size_t other = chosen_ + 1; other < possible_.size(); ++other) {
        if (!possible_[other] || readings_[row][other] == readings_[row][chosen_]) continue;
        return error(
            row, fmt::format("could be {} or {}; say which with --date-order {} or --date-order {}",
                             date_text(day(row)), date_text(readings_[row][other].value()),
                             kDateOrders[chosen_], kDateOrders[other]));
      }
    }
    if (!flagged && std::count(possible_.begin(), possible_.end(), true) == 1) {
      sheet_.reader().log().note(
          fmt::format("{}: dates are read as {}, the only order that suits them all", sheet_.name(),
                      kDateOrders[chosen_]));
    }
  }

  const Sheet& sheet_;
  const Sheet::Source& source_;
  std::vector<DateReadings> readings_;
  std::array<bool, 3> possible_{};
  std::size_t chosen_ = 0;
};

}  // namespace

std::vector<History> read_histories(const std::string& path, std::string_view date_order,
                                    Reader& reader) {
  Sheet sheet(path, kHistoryFields, reader);
  const Sheet::Source* products = sheet.find("product");
  const Sheet::Source* warehouses = sheet.find("warehouse");
  sheet.check_labels(products);
  sheet.check_labels(warehouses);
  std::optional<DateColumn> dates;
  if (const Sheet::Source* source = sheet.require("date"))
    dates.emplace(sheet, *source, date_order);
  NumberColumns numbers(sheet);
  const std::vector<double>& quantities = numbers.required("quantity");
  numbers.settle();
  sheet.note_columns();
  reader.finish();

  std::map<std::pair<std::string_view, std::string_view>, std::vector<OrderLine>> groups;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::string_view warehouse =
        warehouses != nullptr ? sheet.label(warehouses, row) : "main";
    groups[{sheet.label(products, row), warehouse}].push_back({dates->day(row), quantities[row]});
  }
  std::vector<History> histories;
  histories.reserve(groups.size());
  for (auto& [names, lines] : groups) {
    histories.push_back({std::string(names.first), std::string(names.second), std::move(lines)});
  }
  return histories;
}

}  // namespace cli
