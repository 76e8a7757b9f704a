#pragma once

#include <map>
#include <restock/planning/periods.hpp>
#include <string>
#include <vector>

#include "commands/timeline.hpp"

namespace cli {

constexpr std::string_view kForecastFields = "forecast|forecast_sd";

/// The user's own forecast, from a file that is laid out as a history is.
class OwnForecast {
 public:
  OwnForecast(const std::string& path, std::string_view date_order, Reader& reader);

  /// Finds each line's item, and adds to `histories` those that are only forecast. The plan's first
  /// period is `first` on the timeline. The reader must have finished.
  void join(const HistoryFile& history_file, const Timeline& timeline, std::size_t first,
            std::vector<History>& histories);

  /// Sets the item's forecast, if the file has one.
  void give(const History& history, restock::Item& item) const;

 private:
  using Key = std::pair<std::string_view, std::string_view>;  ///< A product and a warehouse.

  void settle_calendar(const Timeline& timeline, std::size_t first);
  std::vector<Day> distinct_days() const;
  std::vector<restock::ForecastLine> read_lines(const History& lines);
  void warn_of_gaps(const std::vector<restock::ForecastLine>& all, const History& lines) const;
  void add_item(const Key& key, const History& lines);
  void note_span(const Timeline& timeline, std::size_t first) const;

  HistoryFile file_;
  const std::vector<double>* deviations_ = nullptr;  ///< Per row.
  Grain grain_ = Grain::day;                         ///< What each of the file's dates stands for.
  Grain plan_grain_ = Grain::day;
  std::vector<Day> starts_;  ///< Of the plan's periods.
  int shift_ = 0;  ///< In days, from where the dates' periods start to where they are meant to.
  double units_past_ = 0;
  std::map<Key, std::vector<restock::ForecastLine>> lines_;
  std::map<Key, restock::Item> items_;
};

}  // namespace cli
