#include "commands/limit_flags.hpp"

#include <fmt/format.h>

#include <set>

#include "text.hpp"

namespace cli {

void LimitFlags::declare(const Command& command) {
  constexpr Rule kFloor{[](double x) { return x >= 0 && x < 1; }, "from 0 to under 1, such as 80%"};
  const Flag separate = command.flag("--separate-levels");
  command
      .choice("--overall", overall, {"units", "value"},
              "Meet one fill rate for all products together, by units or by value")
      .excludes({separate, command.flag("--service-level"), command.flag("--min-service-level"),
                 command.flag("--max-service-level")});
  command.number("--min-fill-rate", min_fill_rate, kFloor,
                 "What each item keeps under an overall fill rate; at 0 it may go unstocked (80%)");
  command.number("--budget", budget, kPositive,
                 "The most that the mean stock may be worth; without a penalty or a target, it "
                 "buys the highest fill rate");
  command.list("--room", rooms, "[WAREHOUSE=]VOLUME",
               "The most volume that the mean stock may take, in this warehouse or in each");
}

Limits::Limits(const LimitFlags& flags, const std::vector<std::string_view>& warehouses) {
  if (!flags.overall.empty())
    shared_.overall = flags.overall == "value" ? restock::Overall::value : restock::Overall::units;
  shared_.min_fill_rate = flags.min_fill_rate.value_or(shared_.min_fill_rate);
  shared_.budget = flags.budget.value_or(shared_.budget);
  if (flags.rooms.empty()) return;

  const std::set<std::string_view> known(warehouses.begin(), warehouses.end());
  std::map<std::optional<std::string_view>, double> rooms;  // No name stands for the others.
  for (const std::string_view text : flags.rooms) {
    const std::size_t equals = text.rfind('=');
    const auto name =
        equals == std::string_view::npos ? std::nullopt : std::optional(text.substr(0, equals));
    if (name && known.count(*name) == 0) {
      throw InputError(
          fmt::format("--room names {}, but no row has that warehouse; the first has {}",
                      in_quotes(*name), in_quotes(warehouses.front())));
    }
    if (!rooms.emplace(name, flag_number("--room", text.substr(name ? equals + 1 : 0), kPositive))
             .second)
      throw InputError("--room is given twice for " +
                       (name ? in_quotes(*name) : "every warehouse"));
  }
  for (const std::string_view warehouse : warehouses) {
    auto room = rooms.find(warehouse);
    if (room == rooms.end()) room = rooms.find(std::nullopt);
    if (room != rooms.end() && sites_.count(warehouse) == 0) set_room(warehouse, room->second);
  }
}

void Limits::set_room(std::string_view warehouse, double room) {
  sites_.emplace(warehouse, names_.size());
  names_.emplace_back(warehouse);
  shared_.room.push_back(room);
}

std::size_t Limits::site_of(std::string_view warehouse) const {
  const auto site = sites_.find(warehouse);
  return site != sites_.end() ? site->second : names_.size();
}

void Limits::check(const restock::LimitReport& report, Log& log) const {
  for (const restock::InvalidField& error : report.refusals) {
    if (is_of_item(error)) continue;
    const std::string_view field = error.field();
    const std::string flag =
        field == "room" ? "--room for " + in_quotes(names_[static_cast<std::size_t>(error.index())])
        : field == "budget" ? "--budget"
                            : "--fill-rate";
    log.error(flag + ' ' + error.rule());
  }
  log.throw_if_errors();
}

}  // namespace cli
