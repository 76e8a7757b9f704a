#pragma once

#include <restock/simulation/replay.hpp>

#include "commands/plan_view.hpp"
#include "commands/timeline.hpp"
#include "input/histories/items.hpp"

// A plan from a history, and how it would have done there.
namespace cli {

/// One item, from its history to its replay. Trials are in the order of the plan's rows.
struct Trial {
  const History* history;
  Item item;
  restock::HistoryFit<> fit;
  std::size_t first_replayed = 0;
  double demand = 0;                           ///< Per period, over the replayed ones.
  std::optional<restock::Replay<>> planned{};  ///< Nothing for an item without a policy.
  std::optional<restock::Replay<>> current{};
  std::string_view attention{};
  double order_now = kUnknown;
};

/// Sums and means over some items' replays.
struct Totals {
  std::size_t items = 0;
  double promised = kUnknown;  ///< The fill rate, as a mean over the items that had demand.
  double fill_rate = kUnknown;
  double units_filled = kUnknown;  ///< The share of all units.
  double stock = 0;
  double cost = 0;  ///< Per year.
};

/// A plan beside its replays, for every format of `plan`. It refers to its arguments.
struct TrialView {
  const PlanView& plan;
  const std::vector<Trial>& trials;
  const ItemColumns& items;
  const Timeline& timeline;
  std::size_t fitted_periods;  ///< The rest are held out.

  bool holds_out() const { return fitted_periods < timeline.periods(); }
  bool has_current() const { return items.has("current_reorder_point"); }

  /// Appends the estimates, the replays and what to do now, and keeps the titles that fit a screen.
  Grid with_trials(Grid grid) const;

  /// Over all items, or over those that have a current policy.
  enum class Scope { plan, plan_where_current, current };
  Totals totals(Scope scope) const;

  std::vector<std::string> summary() const;

  /// The plan's policy, or the current one, over the item's replayed periods.
  restock::Replay<> replay(std::size_t index, bool current, bool keep_path) const;
};

std::string plan_report(const TrialView& view, const Log& log);

}  // namespace cli
