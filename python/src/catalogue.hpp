#pragma once

#include <restock/planning/catalogue.hpp>
#include <restock/planning/doubts.hpp>

#include "items.hpp"
#include "rows.hpp"

// `restock.plan`: a catalogue's plan, as columns with the names that the command gives them.
namespace bindings {

using restock::CataloguePlan;
using restock::ItemPlan;

inline void add_replay(const std::vector<ItemPlan>& items, const std::string& prefix,
                       std::optional<restock::Replay<>> ItemPlan::*replay, py::dict& out) {
  using R = const restock::Replay<>&;
  const auto add = [&](const char* key, bool is_service, double (*get)(R)) {
    out[(prefix + key).c_str()] = bytes_of(items, [&](const ItemPlan& item) {
      // Without demand there is no service to measure.
      const std::optional<restock::Replay<>>& seen = item.*replay;
      return seen && (item.replayed_demand > 0 || !is_service) ? get(*seen) : kNone;
    });
  };
  add("fill_rate", true, [](R seen) { return seen.fill_rate; });
  add("service_level", true, [](R seen) { return seen.service_level; });
  add("mean_stock", false, [](R seen) { return seen.mean_stock; });
  add("cost", false, [](R seen) { return seen.cost.total(); });
}

inline void add_orders(const std::vector<ItemPlan>& items, py::dict& out) {
  using restock::Order;
  const auto add = [&](const char* key, double Order::*figure) {
    out[key] =
        bytes_of(items, [&](const ItemPlan& p) { return p.order ? *p.order.*figure : kNone; });
  };
  add("position", &Order::position);
  add("order_now", &Order::quantity);
  add("order_value", &Order::value);
  add("shortfall", &Order::shortfall);
  add("late", &Order::late);
  add("days_of_cover", &Order::days_of_cover);
  add("excess", &Order::excess);
  add("excess_value", &Order::excess_value);
}

inline py::dict columns_of(const std::vector<ItemPlan>& items) {
  using P = const ItemPlan&;
  std::vector<Policy> policies;
  policies.reserve(items.size());
  for (P item : items) policies.push_back(item.policy);
  py::dict out = columns_of(policies);
  out["held_by_cover"] = bytes_of(items, &ItemPlan::held_by_cover);
  out["distribution"] = bytes_of(items, [](P p) { return static_cast<int>(p.family); });
  out["demand_mean"] = bytes_of(items, &ItemPlan::demand_mean);
  out["demand_sd"] = bytes_of(items, &ItemPlan::demand_sd);
  out["periods"] = bytes_of(items, &ItemPlan::periods);
  out["max_position"] = bytes_of(items, [](P p) { return p.max_position.value_or(kNone); });
  add_replay(items, "replayed_", &ItemPlan::replayed, out);
  add_replay(items, "current_", &ItemPlan::current, out);
  add_orders(items, out);
  out["outsized_period"] = bytes_of(
      items, [](P p) { return p.outsized ? static_cast<double>(p.outsized->period) : kNone; });
  out["outsized_demand"] =
      bytes_of(items, [](P p) { return p.outsized ? p.outsized->demand : kNone; });
  out["at_stake"] = bytes_of(items, &ItemPlan::at_stake);
  return out;
}

/// Item by item.
inline py::dict schedule_of(const std::vector<ItemPlan>& items) {
  using restock::PeriodPlan;
  std::vector<PeriodPlan> all;
  for (const ItemPlan& item : items)
    all.insert(all.end(), item.schedule.begin(), item.schedule.end());
  return py::dict(py::arg("demand_mean") = bytes_of(all, &PeriodPlan::demand_mean),
                  py::arg("order_quantity") = bytes_of(all, &PeriodPlan::order_quantity),
                  py::arg("reorder_point") = bytes_of(all, &PeriodPlan::reorder_point));
}

/// Item by item, each from its own first period.
inline py::dict replay_of(const std::vector<restock::Item>& items, const CataloguePlan& plan) {
  struct Step : restock::PeriodPlan {
    std::size_t item;
    std::size_t period;
    double demand;
    double stock;
  };
  std::vector<Step> steps;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const ItemPlan& own = plan.items[i];
    for (std::size_t t = 0; own.replayed && t < own.past.size(); ++t) {
      const std::size_t period = own.first_replayed + t;
      steps.push_back(
          {own.past[t], i, period, items[i].demand.at(period), own.replayed->path.at(t)});
    }
  }
  py::dict out;
  out["item"] = bytes_of(steps, &Step::item);
  out["period"] = bytes_of(steps, &Step::period);
  out["demand"] = bytes_of(steps, &Step::demand);
  out["demand_mean"] = bytes_of(steps, &Step::demand_mean);
  out["order_quantity"] = bytes_of(steps, &Step::order_quantity);
  out["reorder_point"] = bytes_of(steps, &Step::reorder_point);
  out["stock"] = bytes_of(steps, &Step::stock);
  return out;
}

inline py::dict summary_of(const CataloguePlan& plan, std::size_t periods) {
  constexpr std::array kKinds{"rolling", "held_out", "in_sample"};  // As in `ReplayKind`.
  restock::Costs<> cost;
  for (const restock::ProductPlan& product : plan.products) cost += product.cost;
  py::dict out;
  out["total_cost"] = cost.total();
  out["promised_fill_rate"] = plan.replayed.promised_fill_rate;
  out["replayed_fill_rate"] = plan.replayed.fill_rate;
  out["replayed_units_filled"] = plan.replayed.units_filled;
  out["replayed_mean_stock"] = plan.replayed.mean_stock;
  out["replayed_cost"] = plan.replayed.cost;
  out["plain_rule_mean_stock"] = plan.plain_rule_stock.value_or(kNone);
  out["replay"] = kKinds.at(static_cast<std::size_t>(plan.replay_kind));
  out["replayed_periods"] = periods - plan.first_replayed;
  out["lift"] = plan.lift;
  out["replayed_value_filled"] = plan.replayed.value_filled;
  out["replayed_stock_value"] = plan.replayed.stock_value;
  out["order_value"] = plan.orders.value;
  out["excess_value"] = plan.excess.value;
  out["dead_stock_value"] = plan.dead.value;
  return out;
}

inline Findings findings_of(const CataloguePlan& plan) {
  Findings findings;
  for (std::size_t i = 0; i < plan.items.size(); ++i) {
    const ItemPlan& item = plan.items[i];
    for (const restock::Attention reason : item.attention) findings[to_string(reason)].push_back(i);
    if (restock::has_doubtful_cost(item.policy)) findings["planning_cost"].push_back(i);
    if (item.order && item.order->overdue) findings["overdue"].push_back(i);
  }
  return findings;
}

inline py::dict dict_of(const std::vector<restock::Item>& items, const CataloguePlan& plan) {
  py::list reasons;
  for (const ItemPlan& item : plan.items)
    reasons.append(item.attention.empty() ? "" : to_string(item.attention.front()));
  py::dict out;
  out["columns"] = columns_of(plan.items);
  out["reasons"] = reasons;
  out["schedule"] = schedule_of(plan.items);
  out["replay"] = replay_of(items, plan);
  out["summary"] = summary_of(plan, items.front().demand.size());
  out["findings"] = findings_of(plan);
  out["orders"] = plan.orders.items;
  out["excess"] = plan.excess.items;
  out["dead_stock"] = plan.dead.items;
  out["attention"] = plan.attention.items;
  out["periods_over_limits"] = plan.periods_over_limits;
  out["replayed_over_limits"] = plan.replayed_over_budget || !plan.replayed_over_room.empty();
  if (plan.limits) out["limits"] = dict_of(*plan.limits);
  return out;
}

inline void require_plan(const CataloguePlan& plan) {
  for (const ItemPlan& item : plan.items) {
    if (item.refusal) throw restock::InvalidField(*item.refusal);
  }
  if (plan.limits && !plan.limits->refusals.empty())
    throw restock::InvalidField(plan.limits->refusals.front());
  for (const restock::ProductPlan& product : plan.products) require_plan(product.status);
}

inline py::dict plan(const py::dict& item_list, const py::dict& lines, const py::dict& unknown,
                     const py::dict& forecast, const py::dict& given) {
  const Keywords keywords(given);
  std::vector<restock::Item> items = read_items(Columns(item_list));
  add_demand(Columns(lines), Columns(unknown), keywords.get("starts", std::vector<int>()), items);
  add_forecasts(Columns(forecast), keywords.get("forecast_starts", std::vector<int>()), items);
  const restock::CatalogueOptions options{
      static_cast<restock::Period>(keywords.get("period", 0)),
      goal_of(keywords),
      keywords.shortage(),
      keywords.get<std::size_t>("ahead", 0),
      keywords.get<std::size_t>("holdout", 0),
      threads_of(keywords),
      {},
      limits_of(keywords),
      keywords.get("max_cover", restock::CatalogueOptions().max_cover)};
  const CataloguePlan planned = [&] {
    const py::gil_scoped_release unlocked;
    return restock::plan_catalogue(items, options);
  }();
  require_plan(planned);
  return dict_of(items, planned);
}

}  // namespace bindings
