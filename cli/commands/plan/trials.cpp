#include "commands/plan/trials.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "text.hpp"

namespace cli {

restock::Replay<> TrialView::replay(std::size_t index, bool current, bool keep_path) const {
  const Trial& trial = trials[index];
  std::vector<double> demand = timeline.demand(*trial.history);
  demand.erase(demand.begin(), demand.begin() + static_cast<std::ptrdiff_t>(trial.first_replayed));
  double quantity = plan.plans.policies[index].order_quantity;
  if (current && trial.item.current_order_quantity > 0)
    quantity = trial.item.current_order_quantity;
  const double point =
      current ? trial.item.current_reorder_point : plan.plans.policies[index].reorder_point;
  return restock::replay(plan.file.rows()[index].warehouse, demand, quantity, point,
                         {plan.file.shortage(), keep_path});
}

Grid TrialView::with_trials(Grid grid) const {
  const auto& rows = plan.file.rows();
  const bool levels =
      !plan.goal.fill_rate && std::any_of(rows.begin(), rows.end(), [](const WarehouseRow& row) {
        return row.target.kind != Target::fill_rate;
      });
  const bool one_place = std::all_of(rows.begin(), rows.end(),
                                     [](const WarehouseRow& row) { return row.name == "main"; });
  for (Column& column : grid) {
    column.counts = true;
    if (is_one_of(column.key, "safety_stock|total_cost|distribution") ||
        (column.key == "service_level" && !levels) || (column.key == "warehouse" && one_place))
      column.title.clear();
    if (column.key == "fill_rate") column.title = "Promised fill rate";
  }
  const auto add = [&](std::string key, std::string title, std::function<Value(const Trial&)> get,
                       bool percent = false) {
    grid.push_back({std::move(key), std::move(title),
                    [this, get = std::move(get)](std::size_t i) { return get(trials[i]); }, percent,
                    true});
  };
  using T = const Trial&;
  for (const bool current : {false, true}) {
    if (current && !has_current()) break;
    const std::string prefix = current ? "current_" : "replayed_";
    // Without demand there is no service to measure.
    const auto figure = [current](double (*get)(const restock::Replay<>&), bool service) {
      return [=](T t) {
        const auto& seen = current ? t.current : t.planned;
        return seen && (t.demand > 0 || !service) ? get(*seen) : kUnknown;
      };
    };
    using R = const restock::Replay<>&;
    add(prefix + "fill_rate", current ? "Current policy" : "Replayed",
        figure([](R r) { return r.fill_rate; }, true), true);
    add(prefix + "service_level", "", figure([](R r) { return r.service_level; }, true), true);
    add(prefix + "mean_stock", "", figure([](R r) { return r.mean_stock; }, false));
    add(prefix + "cost", "", figure([](R r) { return r.cost.total(); }, false));
  }
  add("demand_mean", "Demand" + per_time(plan.file.time_unit()), [](T t) { return t.fit.mean; });
  add("demand_sd", "", [](T t) { return t.fit.sd; });
  add("periods", "", [this](T t) { return fitted_periods - t.fit.launch; });
  if (items.has("on_hand") && !holds_out())
    add("order_now", "Order now", [](T t) { return t.order_now; });
  add("attention", "Attention", [](T t) { return t.attention; });
  grid = plan.with_review(std::move(grid));
  grid.back().counts = true;
  return grid;
}

Totals TrialView::totals(Scope scope) const {
  Totals sum{0, 0, 0, 0};
  double served_items = 0;
  double units = 0;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const Trial& trial = trials[i];
    if (!(scope == Scope::plan ? trial.planned : trial.current)) continue;
    const restock::Replay<>& seen = scope == Scope::current ? *trial.current : *trial.planned;
    ++sum.items;
    sum.stock += seen.mean_stock;
    sum.cost += seen.cost.total() * 365 / unit_of(timeline.grain()).days;
    if (trial.demand == 0) continue;
    const double weight =
        trial.demand * static_cast<double>(timeline.periods() - trial.first_replayed);
    served_items += 1;
    units += weight;
    sum.promised += plan.plans.policies[i].expected.fill_rate;
    sum.fill_rate += seen.fill_rate;
    sum.units_filled += weight * seen.fill_rate;
  }
  sum.promised = served_items > 0 ? sum.promised / served_items : kUnknown;
  sum.fill_rate = served_items > 0 ? sum.fill_rate / served_items : kUnknown;
  sum.units_filled = served_items > 0 ? sum.units_filled / units : kUnknown;
  return sum;
}

std::vector<std::string> TrialView::summary() const {
  const Totals all = totals(Scope::plan);
  if (std::isnan(all.fill_rate)) return {"No item with a policy has any demand to replay it on."};
  std::vector<std::string> lines{
      fmt::format(
          "Fill rate, as a mean over {} item{}: {} promised, {} replayed ({} of all units).",
          count_text(static_cast<double>(all.items)), all.items == 1 ? "" : "s",
          percent_text(all.promised), percent_text(all.fill_rate), percent_text(all.units_filled)),
      fmt::format("In the replay, mean stock is {} units, and the cost per year {}.",
                  amount_text(all.stock), amount_text(all.cost)),
      holds_out() ? fmt::format("The replay is on the {} {}s from {}, which the plan has not seen.",
                                timeline.periods() - fitted_periods, grain_name(timeline.grain()),
                                timeline.name(fitted_periods))
                  : "The replay is on the history that the plan was fitted to; --holdout is the "
                    "harder test."};
  const Totals now = totals(Scope::current);
  if (!std::isnan(now.fill_rate)) {
    const Totals ours = totals(Scope::plan_where_current);
    lines.push_back(fmt::format(
        "On the {} with a current policy, that fills {} from a stock of {}, at a cost of {}. The "
        "plan fills {} from {}, and {}.",
        now.items == 1 ? "item" : fmt::format("{} items", now.items), percent_text(now.fill_rate),
        amount_text(now.stock), amount_text(now.cost), percent_text(ours.fill_rate),
        amount_text(ours.stock), saving_text(ours.cost, now.cost)));
  }
  if (items.has("on_hand") && !holds_out()) {
    const auto due = std::count_if(trials.begin(), trials.end(),
                                   [](const Trial& trial) { return trial.order_now > 0; });
    lines.push_back(fmt::format("Items to order now: {}.", due));
  }
  return lines;
}

}  // namespace cli
