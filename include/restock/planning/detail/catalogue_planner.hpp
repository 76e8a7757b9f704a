#pragma once

#include <map>
#include <restock/planning/detail/attention.hpp>
#include <restock/planning/detail/backtest.hpp>
#include <restock/planning/detail/joint_periods.hpp>

// Walks through a catalogue's history as a planner would have: it makes a plan from the past alone,
// lets four weeks pass, and makes the next. Each plan learns its lift from those before it, and the
// last is the one that was asked for.
namespace restock::detail {

/// The items of each product, in the order of their first items.
inline std::vector<std::vector<std::size_t>> members_of_products(const std::vector<Item>& items) {
  std::vector<std::vector<std::size_t>> groups;
  std::map<std::size_t, std::size_t> places;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::optional<std::size_t>& product = items[i].product;
    const std::size_t place =
        product ? places.emplace(*product, groups.size()).first->second : groups.size();
    if (place == groups.size()) groups.emplace_back();
    groups[place].push_back(i);
  }
  return groups;
}

class CataloguePlanner {
 public:
  /// It refers to its arguments, which must be checked and must outlive it.
  CataloguePlanner(const std::vector<Item>& items, const CatalogueOptions& options)
      : items_(items),
        options_(options),
        timetable_(items.front().demand.size(), options),
        products_(members_of_products(items)),
        courses_(items.size()),
        crowded_(items.size()),
        joint_(items, products_, options) {}

  CataloguePlan run() {
    plan_the_past();
    CataloguePlan plan;
    plan.lift = record_.lift();
    plan.items.resize(items_.size());
    plan.products.resize(products_.size());
    forecasts_ = make_forecasts(items_, timetable_.now(), options_);
    if (timetable_.kind() == ReplayKind::in_sample) plan_in_sample();
    for (std::size_t i = 0; i < items_.size(); ++i) {
      forecasts_[i].prefer_own(items_[i]);
      if (reason_to_stop(items_[i], forecasts_[i], timetable_.calendar())) forecasts_[i].stop();
    }
    if (is_joint()) {
      plan_jointly(plan);
    } else {
      for_each_index(options_.for_each, products_.size(),
                     [&](std::size_t k) { plan_now(k, plan); });
    }
    report_progress(timetable_.past_plans() + 1);
    Backtest(items_, courses_, forecasts_, timetable_, options_).run(plan);
    note_replay_over_limits(plan);
    for_each_index(options_.for_each, items_.size(),
                   [&](std::size_t i) { advise(i, plan.items[i]); });
    shorten_attention(plan);
    list_orders_and_stock(plan);
    report_progress(steps());
    return plan;
  }

 private:
  /// The past plans, the present one, and the backtest, which takes about as long as two.
  std::size_t steps() const { return timetable_.past_plans() + 3; }

  bool is_joint() const { return options_.limits.any(); }
  std::size_t periods_to_plan() const { return (std::max)(options_.ahead, options_.holdout); }

  void report_progress(std::size_t done) const {
    if (options_.progress)
      options_.progress(static_cast<double>(done) / static_cast<double>(steps()));
  }

  /// A scheduler knows its item only as warehouse 0.
  template <typename Work>
  static void blaming(std::size_t item, const Work& work) try {
    work();
  } catch (const InvalidField& error) {
    throw blamed_on("item", static_cast<Eigen::Index>(item), error);
  }

  /// Calls `work(item, scheduler)` for each item that has sold, with the present forecasts.
  template <typename Work>
  void for_each_replayed(Scheduler::Use use, const Work& work) {
    const double lift = record_.lift();
    const Effort effort = use == Scheduler::Use::replay ? Effort::rough : Effort::full;
    const std::vector<Allotment> allotments =
        is_joint() ? joint_.plan(forecasts_, 0, lift, effort).allotments : std::vector<Allotment>();
    for_each_index(options_.for_each, products_.size(), [&](std::size_t k) {
      ProductPlanner planner(items_, forecasts_, products_[k], options_, lift);
      if (!is_joint()) planner.share_level();
      for (const std::size_t i : products_[k]) {
        if (forecasts_[i].history().sales == 0) continue;
        blaming(i, [&] {
          work(i,
               is_joint() ? planner.scheduler(i, use, allotments[i]) : planner.scheduler(i, use));
        });
      }
    });
  }

  void plan_the_past() {
    std::vector<DialShelves> shelves(items_.size());
    std::vector<DialTally> tallies(items_.size());
    for (std::size_t past = 0; past < timetable_.past_plans(); ++past) {
      const std::size_t time = timetable_.time_of(past);
      forecasts_ = make_forecasts(items_, time, options_);
      const double ordinary = ordinary_sale(forecasts_, timetable_.calendar());
      for_each_replayed(Scheduler::Use::replay, [&](std::size_t i, Scheduler scheduler) {
        std::vector<DialledPlan> plans(timetable_.calendar().refit);
        const bool stopped = is_stopped(forecasts_[i], timetable_.calendar());
        for (std::size_t period = 0; period < plans.size(); ++period) {
          plans[period] = scheduler.plan(period);
          extend_course(i, time + period, stopped ? PeriodPlan() : plans[period].plan);
        }
        tallies[i] = shelves[i].run(items_[i], options_.shortage, time, plans, ordinary);
        if (options_.limits.overall == Overall::value)
          tallies[i].weigh(items_[i].footprint.unit_cost);
      });
      DialTally all;
      for (const DialTally& tally : tallies) all += tally;
      record_.add(all);
      report_progress(past + 1);
    }
  }

  /// Keeps only the plans that the backtest will run.
  void extend_course(std::size_t i, std::size_t period, const PeriodPlan& plan) {
    if (period + warm_up_of(items_[i], timetable_.calendar()) < timetable_.first_replayed()) return;
    Course& course = courses_[i];
    if (course.plans.empty()) {
      course.first = period;
      course.plans.reserve(items_[i].demand.size() - period);
    }
    course.plans.push_back(plan);
  }

  /// The policy that the whole history gives, for every period since the launch.
  void plan_in_sample() {
    for_each_replayed(Scheduler::Use::schedule, [&](std::size_t i, Scheduler scheduler) {
      const std::size_t launch = forecasts_[i].history().launch;
      courses_[i] = {launch, std::vector(timetable_.now() - launch, scheduler.plan(0).plan)};
    });
  }

  void plan_now(std::size_t k, CataloguePlan& plan) {
    const std::vector<std::size_t>& members = products_[k];
    ProductPlanner planner(items_, forecasts_, members, options_, plan.lift);
    try {
      plan.products[k] = planner.plan_now();
    } catch (const InvalidField& error) {
      const std::size_t i = members[position(error.index())];
      plan.items[i].refusal = blamed_on("item", static_cast<Eigen::Index>(i), error);
    }
    if (!take_policies(k, planner, plan)) return;
    for (const std::size_t i : members) {
      Scheduler scheduler = planner.scheduler(i, Scheduler::Use::schedule);
      scheduler.start_with(plan.items[i].policy);
      for (std::size_t period = 0; period < periods_to_plan(); ++period)
        blaming(i, [&] { add_period(i, period, scheduler.plan(period), plan.items[i]); });
    }
  }

  /// The limits tie the items together in every period, so each period is planned for them all.
  void plan_jointly(CataloguePlan& plan) {
    JointPeriod joint = joint_.plan(forecasts_, 0, plan.lift, Effort::full);
    plan.limits = joint.report;
    for (const InvalidField& error : joint.report.refusals) {
      if (JointPeriod::is_of_item(error)) plan.items[position(error.index())].refusal = error;
    }
    if (joint.fits()) plan.products = std::move(joint.products);
    for (std::size_t k = 0; k < products_.size(); ++k)
      take_policies(k, ProductPlanner(items_, forecasts_, products_[k], options_, plan.lift), plan);
    if (!joint.fits()) return;
    for (std::size_t period = 0; period < periods_to_plan(); ++period) {
      if (period > 0 && has_new_forecasts(period))
        joint = joint_.plan(forecasts_, period, plan.lift, Effort::met);
      if (!joint.fits()) plan.periods_over_limits.push_back(period);
      for_each_index(options_.for_each, items_.size(), [&](std::size_t i) {
        blaming(i, [&] { add_allotted(i, period, joint.allotments[i], plan); });
      });
    }
  }

  bool has_new_forecasts(std::size_t period) const {
    return std::any_of(forecasts_.begin(), forecasts_.end(), [&](const Forecast& forecast) {
      return !is_same(forecast.over_horizon(period - 1), forecast.over_horizon(period));
    });
  }

  /// An item that took no part, for lack of room, is planned as it would be alone.
  void add_allotted(std::size_t i, std::size_t period, const Allotment& allotment,
                    CataloguePlan& plan) {
    const std::size_t k = plan.items[i].product;
    if (plan.products[k].status != Status::converged) return;
    DialledPlan next{allotment.policy.value_or(PeriodPlan())};
    next.plan.demand_mean = forecasts_[i].mean(period);
    if (!allotment.policy) {
      const ProductPlanner planner(items_, forecasts_, products_[k], options_, plan.lift);
      next = planner.scheduler(i, Scheduler::Use::schedule, allotment).plan(period);
    }
    add_period(i, period, next, plan.items[i]);
  }

  /// Gives a product's items their policies. Returns whether it has any.
  bool take_policies(std::size_t k, const ProductPlanner& planner, CataloguePlan& plan) {
    const bool is_planned = plan.products[k].status == Status::converged;
    for (std::size_t place = 0; place < products_[k].size(); ++place) {
      const std::size_t i = products_[k][place];
      ItemPlan& item = plan.items[i];
      describe_item(i, k, planner.stocking(i, 0, 0), item);
      if (!is_planned) {
        courses_[i] = {};
        continue;
      }
      item.policy = plan.products[k].policies[place];
      item.held_by_cover = item.policy.limit == Limit::max_order &&
                           forecasts_[i].most_lot() < items_[i].warehouse.max_order;
    }
    return is_planned;
  }

  void note_replay_over_limits(CataloguePlan& plan) const {
    constexpr double kClearlyOver = 1.05;  // A replay's stock is no more exact.
    plan.replayed_over_budget = plan.replayed.stock_value > kClearlyOver * options_.limits.budget;
    for (std::size_t site = 0; site < plan.replayed_room.size(); ++site) {
      if (plan.replayed_room[site] > kClearlyOver * options_.limits.room[site])
        plan.replayed_over_room.push_back(site);
    }
  }

  /// What to order now, and what to look at.
  void advise(std::size_t i, ItemPlan& plan) const {
    const Item& item = items_[i];
    const Forecast& forecast = forecasts_[i];
    const Policy& policy = plan.policy;
    const std::optional<Attention> no_stock =
        reason_for_no_stock(item, plan, forecast, timetable_.calendar());
    if (!item.stock.empty() && options_.holdout == 0)
      plan.order = order_for(item, policy, forecast, !no_stock);
    if (no_stock) {
      plan.attention = {*no_stock};
      if (plan.order && plan.order->shortfall > 0) plan.attention.push_back(Attention::short_order);
      return;
    }
    if (policy.order_quantity > 0 && demand_per_review(item, plan) > policy.order_quantity)
      plan.max_position = policy.reorder_point + policy.order_quantity;
    plan.attention = attention_of(item, plan, forecast, crowded_[i] != 0);
    plan.at_stake = at_stake(item, plan, forecast);
  }

  void describe_item(std::size_t i, std::size_t product, const Stocking& stocking,
                     ItemPlan& plan) const {
    plan.product = product;
    plan.demand_mean = stocking.warehouse.demand_mean;
    plan.demand_sd = stocking.warehouse.demand_sd;
    plan.family = stocking.family;
    const Buckets& history = forecasts_[i].history();
    plan.periods = history.periods;
    plan.outsized = history.outsized;
  }

  /// To the schedule, and to the plans for the held-out periods.
  void add_period(std::size_t i, std::size_t period, const DialledPlan& next, ItemPlan& plan) {
    const bool is_stocked = forecasts_[i].history().sales > 0 || !items_[i].forecast.empty();
    if (period < options_.holdout && is_stocked)
      extend_course(i, timetable_.now() + period, next.plan);
    if (period >= options_.ahead) return;
    plan.schedule.push_back(next.plan);
    if (next.crowded) crowded_[i] = 1;
  }

  const std::vector<Item>& items_;
  const CatalogueOptions& options_;
  Timetable timetable_;
  std::vector<std::vector<std::size_t>> products_;
  LiftRecord record_;
  std::vector<Forecast> forecasts_;  ///< Those of the latest plan.
  std::vector<Course> courses_;
  std::vector<char> crowded_;  ///< Not bool, whose neighbours threads cannot write at once.
  JointPeriods joint_;
};

}  // namespace restock::detail
