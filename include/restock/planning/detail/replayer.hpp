#pragma once

#include <restock/planning/detail/calendar.hpp>
#include <restock/planning/detail/shelf.hpp>

// Replays the policies that one item had from period to period, and adds up a catalogue's replays.
namespace restock::detail {

/// An item's plans for the periods from `first` on. It has none until it has sold.
struct Course {
  std::size_t first = 0;
  std::vector<PeriodPlan> plans{};

  // Only today's policy has these.
  std::optional<double> review_period{};  ///< In place of the item's.
  std::optional<TopUp> top_up{};
  bool starts_full = false;  ///< It is new, so its first delivery is whole when demand begins.
};

/// The periods that are run before those that count. A shelf starts with nothing on order, which
/// wears off in two horizons; and two plans' time lets their mistakes reach the shelf.
inline std::size_t warm_up_of(const Item& item, const Calendar& calendar) {
  const auto waits = static_cast<std::size_t>(std::ceil(2 * horizon_of(item.warehouse)));
  return (std::max)(waits, 2 * calendar.refit);
}

/// Runs courses over one item's history. Those that it runs all meet the same periods.
class Replayer {
 public:
  /// It refers to `item`, which must outlive it. The periods from `first_counted` on count.
  Replayer(const Item& item, Shortage shortage, const Calendar& calendar, std::size_t first_counted)
      : item_(item),
        shortage_(shortage),
        first_counted_(first_counted),
        warm_up_(warm_up_of(item, calendar)) {
    for (std::size_t period = first_counted; period < item.demand.size(); ++period) {
      if (std::isnan(item.demand[period])) continue;
      periods_ += 1;
      demand_ += item.demand[period];
    }
  }

  /// Whether any period counts.
  bool has_periods() const { return periods_ > 0; }
  double demand() const { return demand_; }

  /// The mean over up to `most_starts` starting positions, as `replay` takes it. `course` must
  /// reach from the first counted period or before to the history's end. Earlier periods of the
  /// warm-up take its first plan.
  Replay<> run(const Course& course, int most_starts, bool keep_path) const {
    const PeriodPlan& first = plan_at(course, start());
    const StartingPositions starts(first.order_quantity, first.reorder_point, item_.demand,
                                   most_starts);
    const int count = course.starts_full ? 1 : (std::max)(starts.count(), 1);
    Warehouse<> w = item_.warehouse;
    if (course.review_period) w.review_period = course.review_period;
    Tally sum;
    std::vector<double> path;
    for (int k = 0; k < count; ++k) {
      const bool varies = first.order_quantity > 0 && !course.starts_full;
      Shelf shelf(w, shortage_, start(), first, varies ? starts.headroom(k) : first.order_quantity,
                  course.top_up);
      sum += run_once(course, shelf, keep_path && k == count / 2 ? &path : nullptr);
    }
    Replay<> result =
        summarise_replay<double>(item_.warehouse, mean_quantity(course), sum, count * periods_);
    result.path = std::move(path);
    return result;
  }

  /// Whether the item was launched, at `launch`, only after the run starts.
  bool is_new(std::size_t launch) const {
    const auto first_sale =
        std::find_if(item_.demand.begin(), item_.demand.end(), [](double x) { return x > 0; }) -
        item_.demand.begin();
    return first_sale > start() && (start() > 0 || launch > 0);
  }

 private:
  std::ptrdiff_t start() const {
    return static_cast<std::ptrdiff_t>(first_counted_) - static_cast<std::ptrdiff_t>(warm_up_);
  }

  static const PeriodPlan& plan_at(const Course& course, std::ptrdiff_t period) {
    const std::ptrdiff_t since = period - static_cast<std::ptrdiff_t>(course.first);
    return course.plans[static_cast<std::size_t>((std::max<std::ptrdiff_t>)(since, 0))];
  }

  Tally run_once(const Course& course, Shelf& shelf, std::vector<double>* path) const {
    const auto periods = static_cast<std::ptrdiff_t>(item_.demand.size());
    for (std::ptrdiff_t period = start(); period < periods; ++period) {
      // A warm-up that starts before the history takes it to repeat, unless the item is new.
      const std::ptrdiff_t entry = period >= 0 ? period : (period % periods + periods) % periods;
      const bool counts = period >= static_cast<std::ptrdiff_t>(first_counted_);
      const double demand =
          period < 0 && course.starts_full ? 0 : item_.demand[static_cast<std::size_t>(entry)];
      shelf.pass(plan_at(course, period), demand, counts);
      if (counts && path != nullptr) path->push_back(shelf.stock());
    }
    return shelf.take_tally();
  }

  double mean_quantity(const Course& course) const {
    double sum = 0;
    for (std::size_t period = first_counted_; period < item_.demand.size(); ++period)
      sum += course.plans[period - course.first].order_quantity;
    return sum / static_cast<double>(item_.demand.size() - first_counted_);
  }

  const Item& item_;
  Shortage shortage_;
  std::size_t first_counted_;
  std::size_t warm_up_;
  double periods_ = 0;  ///< Those that count.
  double demand_ = 0;
};

/// Adds up `replay_of(i)`, a pointer, over the items that have one.
template <typename ReplayOf>
ReplayTotals total_replays(const std::vector<Item>& items, const std::vector<ItemPlan>& plans,
                           const ReplayOf& replay_of) {
  ReplayTotals sum;
  double selling = 0;
  double units = 0;
  double lots = 0;
  double promising = 0;
  double promised_lots = 0;
  double value = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Replay<>* seen = replay_of(i);
    if (seen == nullptr) continue;
    const ItemPlan& item = plans[i];
    const double price = items[i].footprint.unit_cost;
    sum.stock_value += price * seen->mean_stock;
    ++sum.items;
    sum.mean_stock += seen->mean_stock;
    sum.cost += seen->cost.total();
    if (item.replayed_demand == 0) continue;
    selling += 1;
    units += item.replayed_demand;
    lots += seen->orders;
    value += price * item.replayed_demand;
    sum.value_filled += price * item.replayed_demand * seen->fill_rate;
    sum.fill_rate += seen->fill_rate;
    sum.units_filled += item.replayed_demand * seen->fill_rate;
    sum.service_level += seen->orders * seen->service_level;
    if (item.demand_mean == 0) continue;  // It promises nothing.
    promising += 1;
    promised_lots += seen->orders;
    sum.promised_fill_rate += item.policy.expected.fill_rate;
    sum.promised_service_level += seen->orders * item.policy.expected.service_level;
  }
  const auto divide = [](double& total, double by) {
    total = by > 0 ? total / by : std::numeric_limits<double>::quiet_NaN();
  };
  divide(sum.promised_fill_rate, promising);
  divide(sum.fill_rate, selling);
  divide(sum.units_filled, units);
  divide(sum.value_filled, value);
  divide(sum.promised_service_level, promised_lots);
  divide(sum.service_level, lots);
  return sum;
}

}  // namespace restock::detail
