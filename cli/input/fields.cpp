#include "input/fields.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <stdexcept>
#include <utility>

#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

// Word order, case, punctuation, units and the variants below play no part in a match.
constexpr std::array<Field, 25> kFields = {{
    {"product",
     "product id|product code|product number|sku|sku id|sku code|item|item id|item code|item "
     "number|article|part number|material",
     "product name|item name", 0},
    {"warehouse", "warehouse id|warehouse code|depot|dc|distribution centre|distribution center",
     "warehouse name|location|site|facility|store|branch|name", 0},
    {"site", "site id|site code|warehouse|facility|depot", "site name|location|city|name|id|index",
     0},
    {"customer", "customer id|customer code|client|retailer",
     "customer name|store|city|name|id|index", 0},
    {"demand_mean", "demand|demand rate|sales|mean sales|usage|forecast", "mean", -1},
    {"demand_sd", "sd|sales sd", "", -0.5},
    {"lead_time", "mean lead time|replenishment time|delivery time", "", 1},
    {"lead_time_sd", "", "", 1},
    {"review_period", "review interval|review time|review cycle", "", 1},
    {"order_cost", "setup cost|fixed order cost", "", 0},
    {"holding_cost", "holding|storage cost|inventory holding cost", "", -1},
    {"holding_rate", "holding cost rate|holding percent|holding cost percent|holding rate percent",
     "", -1},
    {"unit_cost", "price|item cost|purchase cost|purchase price", "", 0},
    {"penalty_cost",
     "penalty|shortage cost|stockout cost|stock out cost|backorder cost|lost sales cost|shortage "
     "penalty|stockout penalty",
     "", 0},
    {"min_order", "moq|min order quantity|min order size", "", 0},
    {"max_order", "max order quantity|max order size", "", 0},
    {"order_multiple", "pack size|case size|case pack|pack quantity", "", 0},
    {"distribution", "demand distribution", "", 0},
    {"samples", "demand samples|lead time demand samples", "", 0},
    {"fixed_cost", "opening cost|site cost|facility cost", "", -1},
    {"cost", "transport cost|shipping cost|assignment cost", "", -1},
    {"latitude", "lat", "", 0},
    {"longitude", "lon|long|lng", "", 0},
    {"date", "order date|sales date|invoice date|transaction date", "ship date|timestamp|datetime",
     0},
    {"quantity", "order quantity|quantity ordered|quantity sold|sold", "demand|sales|units", 0},
}};

constexpr std::array<std::pair<TimeUnit, std::string_view>, 6> kTimeUnits = {{
    {{"hour", 1.0 / 24}, "hour|hours|hourly|hr|hrs"},
    {{"day", 1}, "day|days|daily"},
    {{"week", 7}, "week|weeks|weekly|wk|wks"},
    {{"month", 365.0 / 12}, "month|months|monthly|mo|mth|mths"},
    {{"quarter", 365.0 / 4}, "quarter|quarters|quarterly|qtr"},
    {{"year", 365}, "year|years|yearly|annual|annually|annum|yr|yrs"},
}};

/// A standard word, then the words that it stands for.
constexpr std::array<std::pair<std::string_view, std::string_view>, 12> kVariants = {{
    {"sd", "std|stdev|stddev|dev|deviation|standard|sigma"},
    {"mean", "avg|average|expected"},
    {"order", "ordering"},
    {"holding", "carrying"},
    {"cost", "costs"},
    {"min", "minimum"},
    {"max", "maximum"},
    {"quantity", "qty"},
    {"percent", "pct|percentage"},
    {"number", "no|nr"},
    {"lead time", "leadtime|lt"},
    {"", "per|in|of|the|unit|units|pcs|pieces"},
}};

/// Lower-case words, cut at punctuation and inside camelCase.
std::vector<std::string> words_of(std::string_view text) {
  std::string spaced;
  for (char before = ' '; !text.empty();) {
    if (take_space(text) || take_prefix(text, "€") || take_prefix(text, "£") ||
        take_prefix(text, "¥") || take_prefix(text, "–")) {
      spaced += before = ' ';
      continue;
    }
    const char c = text.front();
    text.remove_prefix(1);
    if (is_upper(c) && is_lower(before)) spaced += ' ';
    const bool in_word =
        is_upper(c) || is_lower(c) || is_digit(c) || static_cast<unsigned char>(c) >= 0x80;
    spaced += c == '%' ? " percent " : std::string(1, in_word ? c : ' ');
    before = c;
  }
  std::vector<std::string> words;
  for (const std::string_view word : split(spaced, " ")) words.push_back(lower(word));
  return words;
}

std::string_view standard_form(std::string_view word) {
  for (const auto& [standard, variants] : kVariants) {
    if (is_one_of(word, variants)) return standard;
  }
  return is_currency_code(word) ? std::string_view() : word;
}

}  // namespace

std::optional<TimeUnit> find_time_unit(std::string_view word) {
  for (const auto& [unit, words] : kTimeUnits) {
    if (is_one_of(word, words)) return unit;
  }
  return std::nullopt;
}

const Field& field(std::string_view name) {
  for (const Field& candidate : kFields) {
    if (candidate.name == name) return candidate;
  }
  throw std::logic_error("no field is called " + std::string(name));
}

Header::Header(std::string_view text) {
  constexpr std::size_t kLongest = 200;
  for (const std::string& word : words_of(text.substr(0, kLongest))) {
    squeezed_ += word;
    if (const std::optional<TimeUnit> unit = find_time_unit(word)) {
      if (units_.empty() || units_[0].name != unit->name) units_.push_back(*unit);
    } else {
      for (const std::string_view part : split(standard_form(word), " ")) words_.emplace_back(part);
    }
  }
  std::sort(words_.begin(), words_.end());
  words_.erase(std::unique(words_.begin(), words_.end()), words_.end());
  percent_ = std::binary_search(words_.begin(), words_.end(), "percent");
}

Header::Match Header::match(const Field& field) const {
  using Names = std::vector<std::pair<Header, Match>>;
  static const std::map<std::string_view, Names> names = [] {
    std::map<std::string_view, Names> all;
    for (const Field& each : kFields) {
      Names& list = all[each.name];
      list.emplace_back(each.name, Match::synonym);
      for (const std::string_view name : split(each.synonyms, "|"))
        list.emplace_back(name, Match::synonym);
      for (const std::string_view name : split(each.fallbacks, "|"))
        list.emplace_back(name, Match::fallback);
    }
    return all;
  }();
  for (const auto& [name, strength] : names.at(field.name)) {
    if (name.squeezed_ == squeezed_ || (!words_.empty() && name.words_ == words_)) return strength;
  }
  return Match::none;
}

}  // namespace cli
