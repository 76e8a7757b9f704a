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
};

/// Throws `std::logic_error` for an unknown name.
const Field& field(std::string_view name);

/// A header, reduced to what tells it from others.
class Header {
 public:
  explicit Header(std::string_view text);

  enum class Match { none, fallback, synonym };
  Match match(const Field& field) const;

  /// Nothing if it names no unit, or two.
  std::optional<TimeUnit> unit() const {
    return units_.size() == 1 ? std::optional(units_[0]) : std::nullopt;
  }
  bool says_percent() const { return percent_; }

 private:
  std::vector<std::string> words_;  ///< Sorted, in their standard forms, without units.
  std::string squeezed_;            ///< All the words, run together.
  std::vector<TimeUnit> units_;
  bool percent_ = false;
};

}  // namespace cli
