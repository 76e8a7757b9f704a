#pragma once

#include <map>
#include <restock/planning/detail/attention.hpp>
#include <restock/planning/detail/backtest.hpp>
#include <restock/planning/detail/product_planner.hpp>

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
        crowded_(items.size()) {}

  CataloguePlan run() {
    plan_the_past();
    CataloguePlan plan;
    plan.lift = record_.lift();
    plan.items.resize(items_.size());
    plan.products.resize(products_.size());
    forecasts_ = make_forecasts(items_, timetable_.now(), options_);
    if (timetable_.kind() == ReplayKind::in_sample) plan_in_sample();
    for (std::size_t i = 0; i < items_.size(); ++i) forecasts_[i].prefer_own(items_[i]);
    for_each_index(options_, products_.size(), [&](std::size_t k) { plan_now(k, plan); });
    report_progress(timetable_.past_plans() + 1);
    Backtest(items_, courses_, forecasts_, timetable_, options_).run(plan);
    for_each_index(options_, items_.size(), [&](std::size_t i) {
      plan.items[i].attention = attention_of(items_[i], plan.items[i], forecasts_[i],
                                             timetable_.calendar(), crowded_[i] != 0);
    });
    report_progress(steps());
    return plan;
  }

 private:
  /// The past plans, the present one, and the backtest, which takes about as long as two.
  std::size_t steps() const { return timetable_.past_plans() + 3; }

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
  void for_each_replayed(Scheduler::Use use, const Work& work) const {
    const double lift = record_.lift();
    for_each_index(options_, products_.size(), [&](std::size_t k) {
      ProductPlanner planner(items_, forecasts_, products_[k], options_, lift);
      planner.share_level();
      for (const std::size_t i : products_[k]) {
        if (forecasts_[i].history().sales == 0) continue;
        blaming(i, [&] { work(i, planner.scheduler(i, use)); });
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
        for (std::size_t period = 0; period < plans.size(); ++period) {
          plans[period] = scheduler.plan(period);
          extend_course(i, time + period, plans[period].plan);
        }
        tallies[i] = shelves[i].run(items_[i], options_.shortage, time, plans, ordinary);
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
    for (const std::size_t i : members) describe_item(i, k, planner.stocking(i, 0), plan.items[i]);
    try {
      plan.products[k] = planner.plan_now();
    } catch (const InvalidField& error) {
      const std::size_t i = members[position(error.index())];
      plan.items[i].refusal = blamed_on("item", static_cast<Eigen::Index>(i), error);
    }
    for (std::size_t place = 0; place < members.size(); ++place) {
      const std::size_t i = members[place];
      if (plan.products[k].status == Status::converged) {
        plan.items[i].policy = plan.products[k].policies[place];
        blaming(i, [&] {
          plan_ahead(i, planner.scheduler(i, Scheduler::Use::schedule), plan.items[i]);
        });
      } else {
        courses_[i] = {};
      }
    }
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

  /// The schedule, the plans for the held-out periods, and the order for now.
  void plan_ahead(std::size_t i, Scheduler scheduler, ItemPlan& plan) {
    const Policy& policy = plan.policy;
    const bool is_stocked = forecasts_[i].history().sales > 0 || !items_[i].forecast.empty();
    scheduler.start_with(policy);
    for (std::size_t period = 0; period < (std::max)(options_.ahead, options_.holdout); ++period) {
      const DialledPlan next = scheduler.plan(period);
      if (period < options_.holdout && is_stocked)
        extend_course(i, timetable_.now() + period, next.plan);
      if (period >= options_.ahead) continue;
      plan.schedule.push_back(next.plan);
      if (next.crowded) crowded_[i] = 1;
    }
    const std::optional<double>& stock = items_[i].position;
    if (stock && options_.holdout == 0)
      plan.order_now = quantity_due(policy.order_quantity, policy.reorder_point, *stock);
  }

  const std::vector<Item>& items_;
  const CatalogueOptions& options_;
  Timetable timetable_;
  std::vector<std::vector<std::size_t>> products_;
  LiftRecord record_;
  std::vector<Forecast> forecasts_;  ///< Those of the latest plan.
  std::vector<Course> courses_;
  std::vector<char> crowded_;  ///< Not bool, whose neighbours threads cannot write at once.
};

}  // namespace restock::detail
