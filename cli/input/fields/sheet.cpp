#include "input/fields/sheet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

#include "table/bytes.hpp"
#include "table/number.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
Sheet::Sheet(const std::vector<std::string>& paths, std::string_view fields, Reader& reader)
    : name_(source_name(paths.front()) +
            (paths.size() > 1 ? fmt::format(" and {} more", paths.size() - 1) : "")),
      reader_(&reader),
      layout_(read_layout(paths, fields, reader)),
      fields_(fields) {
  for (std::size_t column = 0; column < layout_.headers.size(); ++column) {
    headers_.emplace_back(layout_.headers[column]);
    std::size_t row = layout_.header_row + 1;
    while (row < table_.rows() && table_.cell(row, column).empty()) ++row;
    passed_over_.push_back(row == table_.rows());
  }
  used_.resize(columns());
  filter_rows();
  skipped_.resize(rows());
  check_row_widths();
}

// Conditions on different columns must all hold; of the values for one column, any will do.
void Sheet::filter_rows() {
  struct Condition {
    std::set<std::string> wanted;
    std::set<std::string> unwanted;
  };
  std::map<std::size_t, Condition> conditions;
  for (const std::string& filter : reader_->flags().filters) {
    const std::size_t equals = filter.find('=');
    if (equals == std::string::npos)
      throw InputError("--where " + in_quotes(filter) + ": write HEADER=VALUE or HEADER!=VALUE");
    std::string_view name = std::string_view(filter).substr(0, equals);
    const bool negated = take_suffix(name, "!");
    for (std::size_t column = 0; column < columns(); ++column) {
      if (plain_letters(header_text(column)) != plain_letters(trim(name))) continue;
      (negated ? conditions[column].unwanted : conditions[column].wanted)
          .insert(plain_letters(trim(filter.substr(equals + 1))));
      reader_->mark_used("--where", filter);
      used_[column] = true;
    }
  }
  for (std::size_t row = layout_.header_row + 1; row < table_.rows(); ++row) {
    const bool passes = std::all_of(conditions.begin(), conditions.end(), [&](const auto& each) {
      const std::string value = plain_letters(table_.cell(row, each.first));
      return each.second.unwanted.count(value) == 0 &&
             (each.second.wanted.empty() || each.second.wanted.count(value) > 0);
    });
    if (passes) rows_.push_back(static_cast<std::uint32_t>(row));
  }
  if (rows_.empty()) throw InputError(name_ + ": no row passes --where");
  if (conditions.empty()) return;
  reader_->log().note(fmt::format("{}: --where keeps {} of {} rows", name_, rows(),
                                  table_.rows() - layout_.header_row - 1));
}

// A separator inside an unquoted cell, as in 1,200, shifts the rest of its row to the right.
void Sheet::check_row_widths() {
  std::size_t named = headers_.size();
  while (header_text(named - 1).empty()) --named;
  std::size_t narrowest = SIZE_MAX;
  for (const std::size_t row : rows_) narrowest = std::min(narrowest, table_.columns(row));

  bool noted = false;
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::size_t width = table_.columns(rows_[row]);
    bool beyond = false;
    for (std::size_t column = named; column < width; ++column)
      beyond = beyond || !cell(row, column).empty();
    // Under an empty header, only a number next to the last named column can be a shifted cell.
    const bool suspect = width > columns() || read_number(cell(row, named)).valid();
    const bool wider = width > std::max(narrowest, columns()) && separator() == ',';
    if (!layout_.from_workbook && (wider || (beyond && suspect))) {
      reject(row, "",
             fmt::format("it has {} cells, but the header names {}; put quotes around a cell that "
                         "holds the separator, or give the extra column a header",
                         width, named));
    } else if (beyond && !std::exchange(noted, true)) {
      reader_->log().note(where(row) + ": cells without a header are not used");
    }
  }
}

std::vector<std::size_t> Sheet::chosen_columns(std::string_view field) const {
  std::vector<std::size_t> columns;
  const std::string* chosen = reader_->chosen_header(field);
  for (std::size_t column = 0; chosen != nullptr && column < headers_.size(); ++column) {
    if (lower(header_text(column)) == lower(*chosen)) columns.push_back(column);
  }
  return columns;
}

std::vector<std::size_t> Sheet::candidates(const Field& field) const {
  std::vector<std::size_t> columns = chosen_columns(field.name);
  if (!columns.empty()) return columns;
  std::vector<bool> taken = passed_over_;
  for (const std::string_view other : split(fields_, "|")) {
    for (const std::size_t column : chosen_columns(other)) taken[column] = true;
  }
  const bool counts_units = is_one_of(field.name, "quantity|demand_mean|demand_sd");
  int best = Header::kNoMatch - 1;
  for (std::size_t column = 0; column < headers_.size(); ++column) {
    const int rank = taken[column] ? Header::kNoMatch : headers_[column].rank(field);
    if (rank > best || (counts_units && holds_money(column))) continue;
    if (rank < std::exchange(best, rank)) columns.clear();
    columns.push_back(column);
  }
  return columns;
}

bool Sheet::holds_money(std::size_t column) const {
  for (std::size_t row = 0; row < std::min<std::size_t>(rows(), 20); ++row) {
    if (!read_number(cell(row, column)).currency.empty()) return true;
  }
  return headers_[column].says_money();
}

const Sheet::Source* Sheet::take(std::size_t column, std::string_view field) {
  used_[column] = true;
  return &taken_.emplace_back(Source{&cli::field(field), column, {}});
}

void Sheet::reject(std::size_t row, const Source& source, const std::string& fault) const {
  if (!source.column) return reader_->log().error(where(row, source) + ": " + fault);
  if (skipped_[row] && reader_->flags().skip_bad_rows) return;
  skipped_[row] = true;
  reader_->reject_row(where(row, source) + ": " + fault, name_at(row), row_number(row));
}

void Sheet::reject(std::size_t row, std::string_view field, const std::string& fault) const {
  if (const auto source = sources_.find(field); source != sources_.end())
    return reject(row, source->second, fault);
  skipped_[row] = true;
  reader_->reject_row(where(row, field) + ": " + fault, name_at(row), row_number(row));
}

bool Sheet::offers(std::string_view field) const {
  return reader_->set_value(field) != nullptr || !candidates(cli::field(field)).empty();
}

std::optional<std::size_t> Sheet::peek(std::string_view field) const {
  const std::vector<std::size_t> columns = candidates(cli::field(field));
  return columns.empty() || reader_->set_value(field) != nullptr ? std::nullopt
                                                                 : std::optional(columns.front());
}

const Sheet::Source* Sheet::find(std::string_view field) {
  if (const auto known = sources_.find(field); known != sources_.end()) return &known->second;
  Source source{&cli::field(field), std::nullopt, {}};
  if (const std::string* value = reader_->set_value(field)) {
    reader_->mark_used("--set", field);
    source.value = *value;
  } else {
    const std::vector<std::size_t> columns = candidates(*source.field);
    if (columns.empty()) return nullptr;
    if (!chosen_columns(field).empty()) reader_->mark_used("--column", field);
    if (columns.size() > 1) {
      reader_->log().error(
          fmt::format("{0}: row {1}: {2} could be column {3}; pick one with --column {2}=HEADER, "
                      "or rename the others",
                      name_, table_.row_number(layout_.header_row), field, describe(columns)));
    }
    source.column = columns.front();
    used_[columns.front()] = true;
  }
  return &sources_.emplace(source.field->name, source).first->second;
}

const Sheet::Source* Sheet::find_first(std::string_view field) {
  if (reader_->is_flagged(field)) return find(field);
  for (const std::size_t column : candidates(cli::field(field))) {
    if (used_[column]) continue;
    const Source* source = take(column, field);
    return &sources_.emplace(source->field->name, *source).first->second;
  }
  return nullptr;
}

void Sheet::allow_empty(std::string_view field) {
  for (std::size_t column = 0; column < columns() && !offers(field); ++column) {
    if (headers_[column].names(field)) passed_over_[column] = false;
  }
}

bool Sheet::offers_once(std::string_view field) const {
  return reader_->set_value(field) != nullptr || candidates(cli::field(field)).size() == 1;
}

const Sheet::Source* Sheet::require(std::string_view field, std::string_view advice) {
  const Source* source = find(field);
  if (source != nullptr) return source;
  std::string seen;
  for (const std::size_t column : unused_columns()) {
    if (headers_[column].names(field) && holds_money(column))
      seen = fmt::format(" (column {} is money, not units)", describe({column}));
    if (headers_[column].names(field) && passed_over_[column])
      seen = fmt::format(" (column {} is empty, or unfit)", describe({column}));
  }
  reader_->log().error(
      fmt::format("{0}: no column holds {1}{3}; pick one with --column {1}=HEADER, or give all "
                  "rows one value with --set {1}=VALUE{2}",
                  name_, field, advice, seen));
  return source;
}

Header Sheet::header(const Source& source) const {
  return source.column ? headers_[*source.column] : Header("");
}

std::string_view Sheet::label(const Source* source, std::size_t row) const {
  if (source == nullptr) return {};
  const std::string_view text = cell(*source, row);
  const bool guarded = text.size() > 1 && text[0] == '\'' && text.find_first_of("=+-@") == 1;
  return text.substr(guarded ? 1 : 0);
}

void Sheet::reject_all() const {
  reader_->list_skipped_rows();
  reader_->log().flush_warnings();
  throw InputError(name_ + ": no row is left to work with");
}

std::string Sheet::where(std::size_t row, std::string_view field) const {
  const std::string place = fmt::format("{}: row {}", name_at(row), row_number(row));
  const auto source = sources_.find(field);
  if (source == sources_.end()) return field.empty() ? place : fmt::format("{}, {}", place, field);
  return where(row, source->second);
}

std::string Sheet::where(std::size_t row, const Source& source) const {
  if (!source.column) return fmt::format("--set {}", source.field->name);
  return fmt::format("{}: row {}, column {}", name_at(row), row_number(row),
                     describe({*source.column}));
}

std::string Sheet::describe(const std::vector<std::size_t>& columns) const {
  constexpr std::size_t kMostNamed = 12;
  std::vector<std::string> names;
  for (const std::size_t column : columns) {
    if (names.size() == kMostNamed) {
      names.back() += fmt::format(" and {} more", columns.size() - kMostNamed);
      break;
    }
    names.push_back(column_letters(column) + ' ' + in_quotes(header_text(column)));
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

std::vector<std::size_t> Sheet::unused_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < headers_.size(); ++column) {
    if (!used_[column] && !header_text(column).empty()) columns.push_back(column);
  }
  return columns;
}

void Sheet::note_columns() const {
  std::vector<std::string> readings;
  for (const auto& [field, source] : sources_) {
    if (source.column && lower(header_text(*source.column)) != field) {
      readings.push_back(fmt::format("{} from {}", field, in_quotes(header_text(*source.column))));
    }
  }
  if (!readings.empty())
    reader_->log().note(fmt::format("{}: {}", name_, fmt::join(readings, ", ")));
  const std::vector<std::size_t> unused = unused_columns();
  if (!unused.empty()) reader_->log().note(name_ + ": not used: column " + describe(unused));
}

}  // namespace cli
