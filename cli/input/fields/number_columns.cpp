#include "input/fields/number_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "text.hpp"

namespace cli {

const std::vector<double>& NumberColumns::required(std::string_view field,
                                                   std::string_view advice) {
  return read(sheet_->require(field, advice), std::nullopt);
}

const std::vector<double>& NumberColumns::optional(std::string_view field, double blank) {
  return read(sheet_->find(field), blank);
}

const std::vector<double>& NumberColumns::read(const Sheet::Source* source,
                                               std::optional<double> blank) {
  Column& column = columns_.emplace_back();
  column.source = source;
  column.values.assign(sheet_->rows(), blank.value_or(0));
  if (source == nullptr) return column.values;
  // The value of a flag is read once, and `settle` hands it to every row.
  for (std::size_t row = 0; row < (source->column ? sheet_->rows() : 1); ++row) {
    if (source->column && sheet_->skipped(row)) continue;
    const std::string_view text = sheet_->cell(*source, row);
    // Accountants write a dash for no quantity.
    if (!text.empty() && !(blank && text == "-" && source->field->name == "quantity")) {
      read_cell(column, row, text);
    } else if (!blank && !(is_one_of(source->field->name, excused_fields_) && excused_rows_[row])) {
      reject(column, row, "is empty; fill it in, or delete the row");
    }
  }
  if (source->field->time_power != 0) {
    sheet_->reader().add_timed(*source->field, sheet_->header(*source).unit(), column.values);
  }
  return column.values;
}

void NumberColumns::read_cell(Column& column, std::size_t row, std::string_view text) {
  const std::string_view name = column.source->field->name;
  Number number = read_number(text);
  if (!number.valid()) return read_other_cell(column, row, text);
  const std::string& decimal = sheet_->reader().flags().decimal;
  if (!column.source->column) {
    if (number.with_point && text.find(',') == std::string_view::npos) number.with_comma.reset();
  } else if (!decimal.empty()) {
    (decimal == "point" ? number.with_comma : number.with_point).reset();
    if (!number.valid()) return error(column, row, "is not a number with --decimal " + decimal);
  }

  if (name == "holding_rate") {
    if (!number.percent) column.without_percent_sign.push_back(row);
  } else if (name == "service_level" || name == "fill_rate") {
    for (std::optional<double>* reading : {&number.with_point, &number.with_comma}) {
      if (*reading && **reading >= 50 && !number.percent) **reading /= 100;
      if (*reading && !(**reading > 0 && **reading < 1)) reading->reset();
    }
    if (!number.valid())
      return reject(column, row, "must lie strictly between 0 and 100%, such as 0.95 or 95%");
  } else if (number.percent) {
    return error(column, row,
                 name == "holding_cost" ? "is a rate; name the column holding_rate, or pass "
                                          "--column holding_rate=HEADER, and give a unit_cost"
                                        : "is a percentage, but this field is an amount");
  }
  if (!number.currency.empty()) {
    if (is_one_of(name, "quantity|demand_mean|demand_sd")) {
      if (!sheet_->reader().is_flagged(name)) return reject(column, row, "is money, not units");
      sheet_->reader().log().warn(
          fmt::format("{} is read from a column of money, so quantities are in money too", name));
    }
    sheet_->reader().add_currency(number.currency, sheet_->where(row, *column.source));
  }
  if (number.ambiguous()) column.ambiguous.push_back(row);
  if (!number.with_comma && !column.evidence.point) column.evidence.point = row;
  if (!number.with_point && !column.evidence.comma) column.evidence.comma = row;
  column.values[row] = number.with_point ? *number.with_point : *number.with_comma;
}

void NumberColumns::read_other_cell(Column& column, std::size_t row, std::string_view text) {
  const Field& field = *column.source->field;
  if (is_one_of(field.name, tolerated_fields_) && !sheet_->reader().is_flagged(field.name)) {
    if (text == "-") return;
    column.values[row] = std::nan("");
    return sheet_->reader().log().warn(
        fmt::format("{} is no number, so it is taken as unknown; mend the cell", field.name),
        sheet_->where(row) + ' ' + in_quotes(text));
  }
  const std::optional<double> hours = field.time_power == 1 ? read_hours(text) : std::nullopt;
  if (!hours) {
    return reject(
        column, row,
        text == "#NOT CALCULATED"
            ? "is a formula without a result; open the workbook in a spreadsheet, and save it"
            : "is not a number");
  }
  const std::optional<TimeUnit> unit =
      sheet_->reader().unit_of(field, sheet_->header(*column.source).unit());
  column.values[row] = *hours / 24 / (unit ? unit->days : 1);
  if (unit || std::exchange(column.has_times, true)) return;
  sheet_->reader().log().note(fmt::format(
      "{}: {} is read as {:.6g}, in days; --unit {}=UNIT names another unit",
      sheet_->where(row, *column.source), in_quotes(text), column.values[row], field.name));
}

void NumberColumns::settle() {
  Evidence file;
  for (const Column& column : columns_) {
    if (column.source == nullptr || !column.source->column) continue;
    if (column.evidence.point) file.point = column.evidence.point;
    if (column.evidence.comma) file.comma = column.evidence.comma;
  }
  if (file.comma && !file.point)
    sheet_->reader().log().note(sheet_->name() + ": the decimal mark is a comma");
  for (Column& column : columns_) {
    if (column.source == nullptr) continue;
    settle_marks(column, column.source->column ? file : Evidence{});
    if (!column.without_percent_sign.empty()) settle_rate(column);
    if (!column.source->column)
      column.values.assign(column.values.size(), double{column.values[0]});
  }
}

void NumberColumns::settle_marks(Column& column, const Evidence& file) {
  const Evidence& own = column.evidence;
  if (own.point && own.comma) {
    return error(
        column, *own.comma,
        fmt::format("has a decimal comma, but row {} has a point; use one mark in a column",
                    sheet_->row_number(*own.point)));
  }
  const Evidence& evidence = own.point || own.comma ? own : file;
  const bool settled = evidence.point.has_value() != evidence.comma.has_value();
  bool noted = false;
  for (const std::size_t row : column.ambiguous) {
    const std::string_view text = sheet_->cell(*column.source, row);
    const Number number = read_number(text);
    // 2.693 between commas is how programs write a decimal.
    const bool plain = text.find(',') == std::string_view::npos && !evidence.comma &&
                       (evidence.point || sheet_->separator() == ',');
    if (!settled && !plain) {
      return error(
          column, row,
          fmt::format("could be {} or {}; {}", *number.with_point, *number.with_comma,
                      column.source->column ? "say which with --decimal point or --decimal comma"
                                            : "write it without a comma"));
    }
    if (evidence.comma) column.values[row] = *number.with_comma;
    if (plain || std::exchange(noted, true)) continue;
    sheet_->reader().log().note(
        fmt::format("{}: {} is read as {}, since other cells have a decimal {}",
                    sheet_->where(row, *column.source), in_quotes(text), column.values[row],
                    evidence.comma ? "comma" : "point"));
  }
}

// Sheets hold 17% as 17 and as 0.17, under the same headers.
void NumberColumns::settle_rate(Column& column) {
  const std::vector<std::size_t>& rows = column.without_percent_sign;
  const auto is_large = [&](std::size_t row) { return column.values[row] >= 1; };
  const bool says_percent = sheet_->header(*column.source).says_percent();
  const auto large = std::find_if(rows.begin(), rows.end(), is_large);
  const double before = column.values[rows.front()];
  if (large != rows.end()) {
    if (!says_percent || !std::all_of(rows.begin(), rows.end(), is_large)) {
      return error(column, *large,
                   "could be a fraction or a percentage; write the rates with a % sign");
    }
    for (const std::size_t row : rows) column.values[row] /= 100;
  }
  if (!says_percent) return;
  sheet_->reader().log().note(fmt::format(
      "{}: {} is read as {:.6g}%, and the other rows likewise; a % sign in the cells overrides "
      "this",
      sheet_->where(rows.front(), "holding_rate"), before, 100 * column.values[rows.front()]));
}

std::string NumberColumns::fault(const Column& column, std::size_t row,
                                 std::string_view problem) const {
  const std::string_view text = sheet_->cell(*column.source, row);
  return fmt::format("{} {}", text.empty() ? "the cell" : in_quotes(text), problem);
}

void NumberColumns::reject(const Column& column, std::size_t row, std::string_view problem) const {
  sheet_->reject(row, *column.source, fault(column, row, problem));
}

// A doubt about a whole column is not mended by skipping a row.
void NumberColumns::error(const Column& column, std::size_t row, std::string_view problem) const {
  sheet_->reader().log().error(sheet_->where(row, *column.source) + ": " +
                               fault(column, row, problem));
}

}  // namespace cli
