#pragma once

#include <iosfwd>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields/fields.hpp"
#include "log.hpp"

namespace cli {

/// The flags that say how to read files.
struct ReadFlags {
  std::vector<std::string> columns;  ///< FIELD=HEADER
  std::vector<std::string> values;   ///< FIELD=VALUE
  std::vector<std::string> units;    ///< FIELD=UNIT
  std::string decimal;               ///< "point", "comma" or empty.
  std::string encoding;
  std::vector<std::string> sheets;
  std::vector<std::string> filters;  ///< HEADER=VALUE or HEADER!=VALUE
  bool skip_bad_rows = false;
};

/// What the files of one command share: the flags, and one unit of time and of money.
class Reader {
 public:
  /// `fields` lists, with `|` between them, those that the command knows.
  Reader(const ReadFlags& flags, std::string_view fields, std::istream& standard_input, Log& log);

  Log& log() const { return *log_; }
  const ReadFlags& flags() const { return *flags_; }
  std::string read_file(const std::string& path);

  /// What `--column` and `--set` say of a field, or null.
  const std::string* chosen_header(std::string_view field) const { return find(headers_, field); }
  const std::string* set_value(std::string_view field) const { return find(values_, field); }
  bool is_flagged(std::string_view field) const {
    return chosen_header(field) != nullptr || set_value(field) != nullptr;
  }
  void mark_used(std::string_view flag, std::string_view field);

  /// Logs a fault of one row: an error, or under --skip-bad-rows a warning.
  void reject_row(const std::string& fault, const std::string& source, std::size_t row_number);

  /// Lists the skipped rows that have had no warning of their own.
  void list_skipped_rows();

  /// Enters a column whose values depend on the unit of time; `--unit` overrides `from_header`.
  /// `finish` converts `values`, which must stay in place until then.
  void add_timed(const Field& field, std::optional<TimeUnit> from_header,
                 std::vector<double>& values);
  /// What `--unit` says of a field, or else `from_header`.
  std::optional<TimeUnit> unit_of(const Field& field, std::optional<TimeUnit> from_header) const;
  void add_currency(std::string_view currency, const std::string& where);

  /// Checks that every flag was used and every unit is known, converts to the unit of
  /// `demand_mean`, and throws the errors so far. Returns that unit's name, or "". A `period`
  /// takes that unit's place.
  std::string finish(std::optional<TimeUnit> period = {});

 private:
  using Settings = std::map<std::string, std::string, std::less<>>;

  struct Timed {
    const Field* field;
    std::optional<TimeUnit> unit;
    std::vector<double>* values;
  };

  static const std::string* find(const Settings& settings, std::string_view field);
  void take_units_from_values();
  void check_flags_used();
  std::optional<TimeUnit> common_unit();

  const ReadFlags* flags_;
  std::istream* standard_input_;
  Log* log_;
  Settings headers_;
  Settings values_;
  Settings units_;
  std::set<std::string> used_;
  std::vector<Timed> timed_;
  std::size_t bad_rows_ = 0;
  std::map<std::string, std::string> unlisted_rows_;  ///< Per file.
  std::string currency_;
  bool currencies_differ_ = false;
  bool read_standard_input_ = false;
};

}  // namespace cli
