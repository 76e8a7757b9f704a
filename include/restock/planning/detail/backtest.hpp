#pragma once

#include <restock/planning/detail/forecast.hpp>
#include <restock/planning/detail/plain_rule.hpp>
#include <restock/planning/detail/timetable.hpp>

// Tests a catalogue's past plans on the demand that followed them, beside today's policies and the
// plain rule.
namespace restock::detail {

class Backtest {
 public:
  /// It refers to its arguments, which must outlive it. `courses` and `forecasts` are the items'.
  Backtest(const std::vector<Item>& items, const std::vector<Course>& courses,
           const std::vector<Forecast>& forecasts, const Timetable& timetable,
           const CatalogueOptions& options)
      : items_(items),
        courses_(courses),
        forecasts_(forecasts),
        timetable_(timetable),
        options_(options) {}

  /// Writes the replays and their totals.
  void run(CataloguePlan& plan) const {
    plan.replay_kind = timetable_.kind();
    plan.first_replayed = timetable_.first_replayed();
    for_each_index(options_.for_each, items_.size(),
                   [&](std::size_t i) { replay_item(i, plan.items[i]); });
    const std::vector<ItemPlan>& all = plan.items;
    const auto planned = [&](std::size_t i) {
      return all[i].replayed ? &*all[i].replayed : nullptr;
    };
    plan.replayed = total_replays(items_, all, planned);
    plan.current = total_replays(items_, all, [&](std::size_t i) {
      return all[i].replayed && all[i].current ? &*all[i].current : nullptr;
    });
    plan.replayed_where_current = total_replays(
        items_, all, [&](std::size_t i) { return all[i].current ? planned(i) : nullptr; });
    plan.replayed_room.resize(options_.limits.room.size());
    for (std::size_t i = 0; i < items_.size(); ++i) {
      const Footprint& unit = items_[i].footprint;
      if (planned(i) != nullptr && unit.site < plan.replayed_room.size())
        plan.replayed_room[unit.site] += unit.volume * planned(i)->mean_stock;
    }
    if (std::isnan(filled(plan.replayed))) return;
    if (const std::optional<Outcome> rule = plain_rule(plan)) {
      plan.plain_rule_stock = rule->mean_stock;
      plan.plain_rule_value = rule->stock_value;
    }
  }

 private:
  double filled(const ReplayTotals& totals) const {
    return options_.limits.overall == Overall::value ? totals.value_filled : totals.units_filled;
  }

  Replayer replayer_of(std::size_t i, std::size_t first_counted) const {
    return {items_[i], options_.shortage, timetable_.calendar(), first_counted};
  }

  /// An item counts from its first plan. One that has had none still has today's policy replayed.
  void replay_item(std::size_t i, ItemPlan& plan) const {
    const Course& course = courses_[i];
    plan.first_replayed = (std::max)(timetable_.first_replayed(), course.first);
    const Replayer replayer = replayer_of(i, plan.first_replayed);
    if (!replayer.has_periods() || plan.refusal) return;
    plan.replayed_demand = replayer.demand();
    if (!course.plans.empty()) {
      const auto warm_up = static_cast<std::ptrdiff_t>(plan.first_replayed - course.first);
      plan.past.assign(course.plans.begin() + warm_up, course.plans.end());
      plan.replayed = replayer.run(course, StartingPositions::kMostStarts, true);
    }
    if (const std::optional<Course> today = current_course(i, plan, replayer))
      plan.current = replayer.run(*today, StartingPositions::kMostStarts, true);
  }

  /// The item's plans. Where one ordered nothing, it takes the quantity of the one before.
  std::vector<PeriodPlan> with_planned_quantities(std::size_t i, const ItemPlan& plan) const {
    std::vector<PeriodPlan> plans = courses_[i].plans;
    const auto first = std::find_if(plans.begin(), plans.end(),
                                    [](const PeriodPlan& one) { return one.order_quantity > 0; });
    double last = first != plans.end() ? first->order_quantity : plan.policy.order_quantity;
    if (plans.empty()) plans.assign(items_[i].demand.size(), {plan.demand_mean});
    for (PeriodPlan& one : plans)
      last = one.order_quantity = one.order_quantity > 0 ? one.order_quantity : last;
    return plans;
  }

  /// Nothing without a policy that would ever order.
  std::optional<Course> current_course(std::size_t i, const ItemPlan& plan,
                                       const Replayer& replayer) const {
    const Item& item = items_[i];
    const Warehouse<>& w = item.warehouse;
    const std::optional<double>& point = item.current_reorder_point;
    if (!point || (*point < 0 && options_.shortage == Shortage::lost_sales) ||
        forecasts_[i].history().sales == 0)
      return std::nullopt;
    Course course{courses_[i].first, with_planned_quantities(i, plan),
                  w.review_period.value_or(1 / timetable_.calendar().days)};
    course.starts_full = replayer.is_new(forecasts_[i].history().launch);
    double quantity = item.current_order_quantity.value_or(0);
    if (quantity == 0 && item.current_max) {
      course.top_up = {*item.current_max, w.order_multiple, w.min_order};
      // It only sets the starting stocks. A minimum that is also the maximum starts at that level.
      quantity = (std::max)(*item.current_max - *point, default_tolerance<double>());
    }
    for (PeriodPlan& period : course.plans) {
      period.reorder_point = *point;
      if (quantity > 0) period.order_quantity = quantity;
    }
    return course.plans.front().order_quantity > 0 ? std::optional(course) : std::nullopt;
  }

  std::optional<Outcome> plain_rule(const CataloguePlan& plan) const {
    // Tuned: among many items the luck of the start evens out, so fewer starts will do.
    constexpr std::size_t kRunsWanted = 4096;
    const auto starts = static_cast<int>(std::clamp<std::size_t>(
        kRunsWanted / plan.replayed.items, 2, StartingPositions::kMostStarts));
    std::vector<std::optional<PlainCourse>> rivals(items_.size());
    for_each_index(options_.for_each, items_.size(), [&](std::size_t i) {
      if (!plan.items[i].replayed) return;
      rivals[i].emplace(items_[i], courses_[i], timetable_.calendar(), forecasts_[i].is_whole(),
                        [&](std::size_t period) { return timetable_.planned_at(period); });
    });
    std::vector<Replay<>> replays(items_.size());
    return stock_for_service(filled(plan.replayed), [&](double z) {
      for_each_index(options_.for_each, items_.size(), [&](std::size_t i) {
        if (!rivals[i]) return;
        const Replayer replayer = replayer_of(i, plan.items[i].first_replayed);
        replays[i] = replayer.run(rivals[i]->at(z, options_.shortage), starts, false);
      });
      const ReplayTotals totals = total_replays(
          items_, plan.items, [&](std::size_t i) { return rivals[i] ? &replays[i] : nullptr; });
      return Outcome{filled(totals), totals.mean_stock, totals.stock_value};
    });
  }

  const std::vector<Item>& items_;
  const std::vector<Course>& courses_;
  const std::vector<Forecast>& forecasts_;
  const Timetable& timetable_;
  const CatalogueOptions& options_;
};

}  // namespace restock::detail
