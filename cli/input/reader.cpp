#include "input/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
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
  for (const auto& [name, unit] : units_) {
    if (field(name).time_power == 0) throw InputError("--unit: " + name + " has no unit of time");
    if (!find_time_unit(lower(unit))) {
      throw InputError("--unit: " + in_quotes(unit) +
                       " is not hour, day, week, month, quarter or year");
    }
  }
  for (const auto& setting : values_) {
    if (chosen_header(setting.first) != nullptr)
      throw InputError("--set and --column both name " + setting.first);
  }
}

std::string Reader::read_text(const std::string& path) {
  if (path == "-" && std::exchange(read_standard_input_, true)) {
    throw InputError("only one file can come from standard input");
  }
  return decode(read_bytes(path, *standard_input_), flags_->encoding, source_name(path), *log_);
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
  timed_.push_back({&field, unit, &values});
}

void Reader::add_currency(std::string_view currency, const std::string& where) {
  if (currency_.empty()) currency_ = currency;
  if (currency == currency_ || std::exchange(currencies_differ_, true)) return;
  log_->error(
      fmt::format("{}: this is in {}, but other cells are in {}; give all costs in one currency",
                  where, currency, currency_));
}

void Reader::check_flags_used() {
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

std::string Reader::finish() {
  check_flags_used();
  const std::optional<TimeUnit> common = common_unit();
  log_->throw_if_errors();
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
