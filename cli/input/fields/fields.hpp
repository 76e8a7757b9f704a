#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The fields that files hold, and the headers that stand for them.
namespace cli {

struct TimeUnit {
  std::string_view name;
  double days;
};

/// From a word such as "week", "weeks" or "weekly".
std::optional<TimeUnit> find_time_unit(std::string_view word);

struct Field {
  std::string_view name;
  std::string_view synonyms;   ///< Separated by `|`.
  std::string_view fallbacks;  ///< Vaguer headers, which count only if no other does.
  double time_power;  ///< Of its unit: 1 for a duration, −1 for a rate, −½ for a deviation.
  /// Headers of business systems and other languages, which count last and in this order. So a new
  /// one cannot make a file ambiguous that was not.
  std::string_view others{};
};

/// Throws `std::logic_error` for an unknown name.
const Field& field(std::string_view name);

/// "Row Labels", in any language that is known.
bool is_pivot_heading(std::string_view header);

/// Such as "Grand Total".
bool is_totals_label(std::string_view label);

/// A header, reduced to what tells it from others.
class Header {
 public:
  explicit Header(std::string_view text);

  static constexpr int kNoMatch = 1000;

  /// How well it names a field: the lower, the better.
  int rank(const Field& field) const;
  bool names(std::string_view name) const { return rank(field(name)) != kNoMatch; }

  /// Whether any of its words, in their standard forms, is among the `|`-separated `words`.
  bool has_word(std::string_view words) const;
  bool is_only_a_unit() const { return words_.empty() && !units_.empty(); }

  /// Nothing if it names no unit, or two.
  std::optional<TimeUnit> unit() const {
    return units_.size() == 1 ? std::optional(units_[0]) : std::nullopt;
  }
  bool says_percent() const { return percent_; }
  bool says_money() const { return money_; }

 private:
  std::vector<std::string> words_;  ///< Sorted, in their standard forms, without units.
  std::string squeezed_;            ///< All the words, run together.
  std::vector<TimeUnit> units_;
  bool percent_ = false;
  bool money_ = false;
};

}  // namespace cli
