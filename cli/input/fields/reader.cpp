#include "input/fields/reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "table/bytes.hpp"
#include "text.hpp"

namespace cli {
namespace {

std::map<std::string, std::string, std::less<>> parse_settings(
    std::string_view flag, const std::vector<std::string>& settings, std::string_view fields) {
  std::map<std::string, std::string, std::less<>> parsed;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    std::string name = lower(trim(std::string_view(setting).substr(0, equals)));
    std::replace(name.begin(), name.end(), '-', '_');
    if (equals == std::string::npos || !is_one_of(name, fields)) {
      throw InputError(fmt::format("{} {}: write FIELD=..., where FIELD is one of {}", flag,
                                   in_quotes(setting), fmt::join(split(fields, "|"), ", ")));
    }
    const std::string_view value = trim(std::string_view(setting).substr(equals + 1));
    if (value.empty()) throw InputError(fmt::format("{} {}= has nothing after the =", flag, name));
    if (!parsed.emplace(name, value).second)
      throw InputError(fmt::format("{} names {} twice", flag, name));
  }
  return parsed;
}

/// Zero is the same in every unit.
bool needs_unit(const std::vector<double>& values) {
  return std::any_of(values.begin(), values.end(),
                     [](double value) { return std::abs(value) > 0; });
}

}  // namespace

Reader::Reader(const ReadFlags& flags, std::string_view fields, std::istream& standard_input,
               Log& log)
    : flags_(&flags),
      standard_input_(&standard_input),
      log_(&log),
      headers_(parse_settings("--column", flags.columns, fields)),
      values_(parse_settings("--set", flags.values, fields)),
      units_(parse_settings("--unit", flags.units, fields)) {
  take_units_from_values();
  for (const auto& [name, unit] : units_) {
    if (field(name).time_power == 0) throw InputError("--unit: " + name + " has no unit of time");
    if (!find_time_unit(lower(unit))) {
      throw InputError("--unit: " + in_quotes(unit) +
                       " is not hour, day, workday, week, month, quarter or year");
    }
  }
  for (const auto& setting : values_) {
    if (chosen_header(setting.first) != nullptr)
      throw InputError("--set and --column both name " + setting.first);
  }
}

// As in lead_time=7days and holding_rate=25%/year.
void Reader::take_units_from_values() {
  for (auto& [name, value] : values_) {
    for (std::size_t at = 1; at < value.size() && field(name).time_power != 0; ++at) {
      const std::string unit = lower(value.substr(at));
      if (is_lower(value[at - 1]) || !find_time_unit(unit)) continue;
      std::string_view number = trim(std::string_view(value).substr(0, at));
      if (!take_suffix(number, "/") && !take_suffix(number, " per")) take_suffix(number, " a");
      if (!units_.emplace(name, unit).second)
        throw InputError("--set and --unit both give the unit of " + name);
      value = std::string(trim(number));
    }
  }
}

void Reader::reject_row(const std::string& fault, const std::string& source,
                        std::size_t row_number) {
  constexpr std::size_t kMostExplained = 8;
  if (!flags_->skip_bad_rows)
    return log_->error(fault, "--skip-bad-rows leaves such rows out, and lists them");
  if (++bad_rows_ <= kMostExplained) return log_->warn("skipped " + fault);
  std::string& list = unlisted_rows_[source];
  list += (list.empty() ? "" : ", ") + std::to_string(row_number);
}

void Reader::list_skipped_rows() {
  for (const auto& [source, list] : std::exchange(unlisted_rows_, {}))
    log_->warn(fmt::format("skipped more bad rows of {}: {}", source, list));
}

std::string Reader::read_file(const std::string& path) {
  if (path == "-" && std::exchange(read_standard_input_, true)) {
    throw InputError("only one file can come from standard input");
  }
  return read_bytes(path, *standard_input_);
}

const std::string* Reader::find(const Settings& settings, std::string_view field) {
  const auto found = settings.find(field);
  return found == settings.end() ? nullptr : &found->second;
}

void Reader::mark_used(std::string_view flag, std::string_view field) {
  used_.insert(fmt::format("{} {}", flag, field));
}

void Reader::add_timed(const Field& field, std::optional<TimeUnit> from_header,
                       std::vector<double>& values) {
  // A holding cost given as a rate has the rate's unit, so either name will do.
  const bool alias = field.name == "holding_rate" && find(units_, field.name) == nullptr;
  const std::string_view name = alias ? "holding_cost" : field.name;
  std::optional<TimeUnit> unit = from_header;
  if (const std::string* flag = find(units_, name)) {
    unit = find_time_unit(lower(*flag));
    mark_used("--unit", name);
    if (from_header && from_header->name != unit->name) {
      log_->note(fmt::format("--unit overrides the header of {}, which says {}", field.name,
                             from_header->name));
    }
  }
  // A capacity that names no unit is in that of the demand.
  if (unit || field.name != "capacity") timed_.push_back({&field, unit, &values});
}

std::optional<TimeUnit> Reader::unit_of(const Field& field,
                                        std::optional<TimeUnit> from_header) const {
  const std::string* flag = find(units_, field.name);
  return flag != nullptr ? find_time_unit(lower(*flag)) : from_header;
}

void Reader::add_currency(std::string_view currency, const std::string& where) {
  if (currency == "¤") return;
  if (currency_.empty()) currency_ = currency;
  if (currency == currency_ || std::exchange(currencies_differ_, true)) return;
  log_->error(
      fmt::format("{}: this is in {}, but other cells are in {}; give all costs in one currency",
                  where, currency, currency_));
}

void Reader::check_flags_used() {
  for (const auto& [flag, list, problem] :
       {std::tuple("--sheet", &flags_->sheets, "no workbook's sheet of that name was read"),
        std::tuple("--where", &flags_->filters, "no column has that header")}) {
    for (const std::string& value : *list) {
      if (used_.count(fmt::format("{} {}", flag, value)) == 0)
        log_->error(fmt::format("{} {} has no effect: {}", flag, in_quotes(value), problem));
    }
  }
  for (const auto& [flag, settings] :
       {std::pair("--column", &headers_), std::pair("--set", &values_),
        std::pair("--unit", &units_)}) {
    for (const auto& [name, value] : *settings) {
      if (used_.count(fmt::format("{} {}", flag, name)) > 0) continue;
      log_->error(fmt::format("{} {}={} has no effect: {}", flag, name, printable(value),
                              settings == &headers_
                                  ? "no column has that header, or the field is not needed"
                                  : "the field is absent or not needed"));
    }
  }
}

std::optional<TimeUnit> Reader::common_unit() {
  std::optional<TimeUnit> common;
  std::vector<std::string> known;
  std::vector<std::string_view> unknown;
  for (const Timed& timed : timed_) {
    if (timed.unit) {
      known.push_back(fmt::format("{}: {}", timed.field->name, timed.unit->name));
      if (!common || timed.field->name == "demand_mean") common = timed.unit;
    } else if (needs_unit(*timed.values)) {
      unknown.push_back(timed.field->name);
    }
  }
  if (!common) return std::nullopt;
  for (const std::string_view name : unknown) {
    log_->error(
        fmt::format("{0} has no unit of time, but other fields have ({1}); add --unit {0}=UNIT, "
                    "with day, week, month or year",
                    name, fmt::join(known, ", ")));
  }
  return common;
}

std::string Reader::finish(std::optional<TimeUnit> period) {
  check_flags_used();
  std::optional<TimeUnit> common = common_unit();
  log_->throw_if_errors();
  if (period && !common) {
    log_->warn(fmt::format(
        "no field has a unit of time, so lead times are taken in {0}s and holding costs per {0}; "
        "if not, say so as in --unit lead_time=week --unit holding_cost=year",
        period->name));
  }
  if (period) common = period;
  if (!common) return {};
  for (const Timed& timed : timed_) {
    if (!timed.unit || timed.unit->name == common->name) continue;
    const double factor = std::pow(timed.unit->days / common->days, timed.field->time_power);
    for (double& value : *timed.values) value *= factor;
    log_->note(fmt::format("{} is converted from {}s to {}s: times {:.6g}", timed.field->name,
                           timed.unit->name, common->name, factor));
  }
  return std::string(common->name);
}

}  // namespace cli
