#pragma once

#include <map>
#include <optional>
#include <restock/planning/shared_limits.hpp>
#include <string>
#include <vector>

#include "commands/flags.hpp"
#include "log.hpp"

namespace cli {

/// The flags that tie a file's products together.
struct LimitFlags {
  std::string overall;
  std::optional<double> min_fill_rate;
  std::optional<double> budget;
  std::vector<std::string> rooms;

  /// After the flags of the goal, some of which they exclude.
  void declare(const Command& command);

  bool any() const { return !overall.empty() || budget || !rooms.empty(); }
};

/// Those flags in the library's terms. Its sites are the warehouses that have a limit.
class Limits {
 public:
  /// `warehouses` has the name of each row's. Throws if --room names another, or is no amount.
  Limits(const LimitFlags& flags, const std::vector<std::string_view>& warehouses);

  const restock::SharedLimits& shared() const { return shared_; }
  const std::string& site_name(std::size_t site) const { return names_[site]; }
  std::size_t site_of(std::string_view warehouse) const;

  /// Logs the limits that cannot be met, under their flags, and throws if there are any.
  void check(const restock::LimitReport& report, Log& log) const;

 private:
  void set_room(std::string_view warehouse, double room);

  restock::SharedLimits shared_;
  std::vector<std::string> names_;
  std::map<std::string, std::size_t, std::less<>> sites_;
};

/// Whether an error of the library is about one row, and not about a limit.
inline bool is_of_item(const restock::InvalidField& error) {
  return std::string_view(error.owner()) == "item";
}

}  // namespace cli
