#include "input/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "table/bytes.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

bool is_totals_label(std::string_view label) {
  if (label.size() > 16) return false;
  take_suffix(label, ":");
  return is_one_of(lower(label),
                   "total|totals|grand total|subtotal|sum|average|summe|gesamt|totaal|totale");
}

}  // namespace

Sheet::Sheet(const std::string& path, std::string_view fields, Reader& reader)
    : name_(source_name(path)),
      reader_(&reader),
      layout_(find_layout(reader.read_text(path), fields, name_, reader)),
      fields_(fields),
      skipped_(rows(), false) {
  for (std::size_t column = 0; column < table_.columns(layout_.header_row); ++column) {
    headers_.emplace_back(header_text(column));
  }
  if (layout_.header_row > 0) {
    reader.log().note(fmt::format("{}: row {} is the header; what stands above it is skipped",
                                  name_, table_.row_number(layout_.header_row)));
  }
  check_row_widths();
}

// A separator inside an unquoted cell, as in 1,200, shifts the rest of its row to the right.
void Sheet::check_row_widths() {
  std::size_t named = headers_.size();
  while (header_text(named - 1).empty()) --named;
  std::size_t narrowest = SIZE_MAX;
  for (std::size_t row = first_row_; row < table_.rows(); ++row)
    narrowest = std::min(narrowest, table_.columns(row));

  for (std::size_t row = 0; row < rows(); ++row) {
    const std::size_t width = table_.columns(first_row_ + row);
    bool shifted = width > std::max(narrowest, headers_.size()) && separator() == ',';
    for (std::size_t column = named; column < width; ++column) {
      shifted = shifted || !table_.cell(first_row_ + row, column).empty();
    }
    if (!shifted) continue;
    skipped_[row] = true;
    reader_->log().error(
        fmt::format("{}: it has {} cells, but the header names {}; put quotes around a cell that "
                    "holds the separator, or give the extra column a header",
                    where(row), width, named));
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
  std::vector<bool> taken(headers_.size(), false);
  for (const std::string_view other : split(fields_, "|")) {
    for (const std::size_t column : chosen_columns(other)) taken[column] = true;
  }
  for (const Header::Match strength : {Header::Match::synonym, Header::Match::fallback}) {
    for (std::size_t column = 0; column < headers_.size(); ++column) {
      if (!taken[column] && headers_[column].match(field) == strength) columns.push_back(column);
    }
    if (!columns.empty()) break;
  }
  return columns;
}

bool Sheet::offers(std::string_view field) const {
  return reader_->set_value(field) != nullptr || !candidates(cli::field(field)).empty();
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
  }
  return &sources_.emplace(source.field->name, source).first->second;
}

const Sheet::Source* Sheet::require(std::string_view field, std::string_view advice) {
  const Source* source = find(field);
  if (source == nullptr) {
    reader_->log().error(
        fmt::format("{0}: no column holds {1}; pick one with --column {1}=HEADER, or give all rows "
                    "one value with --set {1}=VALUE{2}",
                    name_, field, advice));
  }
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

void Sheet::check_labels(const Source* source) {
  for (std::size_t row = 0; source != nullptr && source->column && row < rows(); ++row) {
    const std::string_view text = label(source, row);
    if (skipped_[row] || !(text.empty() || is_totals_label(text))) continue;
    skipped_[row] = true;
    reader_->log().error(
        where(row, source->field->name) + ": " +
        (text.empty()
             ? "the name is missing; fill it in, or delete the row if it holds totals or a remark"
             : in_quotes(text) + " looks like a row of totals; delete the row, or rename it"));
  }
  if (source != nullptr && source->column) warn_of_lookalikes(source);
}

void Sheet::warn_of_lookalikes(const Source* source) const {
  std::vector<std::pair<std::size_t, std::size_t>> hashes;
  for (std::size_t row = 0; row < rows(); ++row) {
    if (skipped_[row] || (row > 0 && label(source, row) == label(source, row - 1))) continue;
    hashes.emplace_back(std::hash<std::string>()(loose_form(label(source, row))), row);
  }
  std::sort(hashes.begin(), hashes.end());
  for (std::size_t i = 1; i < hashes.size(); ++i) {
    if (hashes[i].first != hashes[i - 1].first) continue;
    const std::string_view first = label(source, hashes[i - 1].second);
    const std::string_view second = label(source, hashes[i].second);
    if (first == second || loose_form(first) != loose_form(second)) continue;
    reader_->log().warn(
        "the names look alike, but are taken as different; if they are one, spell them the same",
        fmt::format("{} (row {}) and {} (row {})", in_quotes(first),
                    row_number(hashes[i - 1].second), in_quotes(second),
                    row_number(hashes[i].second)));
    while (i + 1 < hashes.size() && hashes[i + 1].first == hashes[i].first) ++i;
  }
}

std::string Sheet::where(std::size_t row, std::string_view field) const {
  const std::string place = fmt::format("{}: row {}", name_, row_number(row));
  const auto source = sources_.find(field);
  if (source == sources_.end()) return field.empty() ? place : fmt::format("{}, {}", place, field);
  if (!source->second.column) return fmt::format("--set {}", field);
  return place + ", column " + describe({*source->second.column});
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
    const bool used = std::any_of(sources_.begin(), sources_.end(),
                                  [&](const auto& entry) { return entry.second.column == column; });
    if (!used && !header_text(column).empty()) columns.push_back(column);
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
