// The true cost under review. Each time is the whole job for an item: the fit, the checks and the
// search. The peer nests Brent's searches over Boost's distributions.
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <restock/model/fit.hpp>
#include <restock/solve/fill_rate.hpp>

#include "bench.hpp"
#include "support/random.hpp"

namespace bench {
namespace {

using Item = restock::Warehouse<>;
using Quick = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

struct Job {
  restock::Family family;
  restock::Shortage shortage;
  double fill_rate;     ///< 0 for a penalty.
  bool steady = false;  ///< Reviewed weekly, and otherwise daily.

  bool counts() const { return family != restock::Family::gamma; }
};

Warehouses items_for(const Job& job) {
  // From this variance over the squared mean, no item is steady. The peer has the formula only.
  constexpr double kUneven = 0.55;
  Random random(1);
  Warehouses items(job.steady ? 20 : 200);
  for (Item& w : items) {
    const double mean = job.counts() ? random.spread(0.05, 2) : random.spread(1, 100);
    const double lump =
        job.counts() ? random.spread(1.1, 5)
                     : mean * (job.steady ? random.spread(0.02, 0.5) : random.spread(kUneven, 10));
    w = {mean,
         std::sqrt(mean * lump),
         2.0 + random.below(20),
         random.spread(2, 450) * mean,
         1,
         job.fill_rate > 0 ? 0 : random.spread(100, 1000)};
    w.review_period = job.steady ? 7 : 1;
  }
  return items;
}

/// Gamma or negative-binomial demand with this mean, and this variance over its mean.
struct Law {
  double mean;
  double lump;
  bool counts;

  /// The first two losses at r, from one tail and one density.
  std::pair<double, double> losses(double r) const {
    if (!counts) {
      if (r <= 0) return {mean - r, ((mean - r) * (mean - r) + mean * lump) / 2};
      const boost::math::gamma_distribution<double, Quick> law(mean / lump, lump);
      const double tail = cdf(complement(law, r));
      const double first = (mean - r) * tail + lump * r * pdf(law, r);
      return {first, ((mean - r + lump) * first + lump * r * tail) / 2};
    }
    const boost::math::negative_binomial_distribution<double, Quick> law(mean / (lump - 1),
                                                                         1 / lump);
    const double k = std::floor(r);
    const double tail = k < 0 ? 1 : cdf(complement(law, k));
    const double weight = mean + k * (lump - 1);
    const double first = (mean - k) * tail + (k < 0 ? 0 : weight * pdf(law, k));
    const double second = (weight * tail + (lump - 1) * first + (mean - k) * (first - tail)) / 2;
    return {first - (r - k) * tail, second - (r - k) * (first - tail)};
  }
};

/// The same cost as the library's, to as many digits. It looks for one dip, and for counts it
/// rounds.
class NestedBrent {
 public:
  NestedBrent(const Item& w, const Job& job)
      : w_(w),
        job_(job),
        per_review_(w.demand_mean * *w.review_period),
        lump_(w.demand_sd * w.demand_sd / w.demand_mean),
        lead_{w.lead_time_demand_mean(), lump_, job.counts()},
        longer_{lead_.mean + per_review_, lump_, job.counts()},
        waiting_{lead_.mean + per_review_ / 2, lump_, job.counts()},
        sd_(std::sqrt(lump_ * (longer_.mean + lump_))) {
    waiting_.lump += per_review_ * per_review_ / 12 / waiting_.mean;
  }

  double least_cost() const {
    const double wilson = std::log(std::sqrt(2 * w_.order_cost * w_.demand_mean / w_.holding_cost));
    const auto cost = [&](double x) { return price(std::exp(x), best_point(std::exp(x))).cost; };
    const auto [x, least] = boost::math::tools::brent_find_minima(
        [&](double shift) { return cost(wilson + shift - 1); }, 0.5, 3.5, kBits);
    if (!job_.counts()) return least;
    const double q = std::max(std::round(std::exp(wilson + x - 1)), 1.0);
    return price(q, std::ceil(best_point(q))).cost;
  }

 private:
  static constexpr int kBits = 11;  // The cost is level at its least, so this gives it six digits.

  struct Priced {
    double cost;
    double unmet;
  };

  /// P(Y > r) and E[(Y − r)⁺].
  std::pair<double, double> exposure(double r) const {
    const auto [lead, lead_second] = lead_.losses(r);
    const auto [longer, longer_second] = longer_.losses(r);
    return {(longer - lead) / per_review_, (longer_second - lead_second) / per_review_};
  }

  Priced price(double q, double r, bool with_stock = true) const {
    const auto [tail, shortage] = exposure(r);
    restock::detail::LongRun run;
    if (job_.shortage == restock::Shortage::lost_sales) {
      run = restock::detail::lost_sales_formula({per_review_, lump_, waiting_.mean, false},
                                                {waiting_.mean + lump_ / 2, tail, shortage}, q, r);
    } else {
      run.unmet = (shortage - exposure(r + q).second) / q;
      if (with_stock)
        run.stock = r + (q + (job_.counts() ? 1 : 0)) / 2 - waiting_.mean +
                    (waiting_.losses(r).second - waiting_.losses(r + q).second) / q;
    }
    const double sold = job_.shortage == restock::Shortage::lost_sales ? 1 - run.unmet : 1;
    return {w_.demand_mean * (w_.order_cost * sold / q + w_.penalty_cost * run.unmet) +
                w_.holding_cost * run.stock,
            run.unmet};
  }

  double best_point(double q) const {
    const double low = job_.shortage == restock::Shortage::lost_sales ? 0 : -q;
    const double high = longer_.mean + 6 * sd_;
    if (job_.fill_rate == 0) {
      const auto cost = [&](double z) { return price(q, z * sd_).cost; };
      const double lowest = std::max(lead_.mean / sd_ - 2, 0.0);
      return sd_ *
             (lowest - 1 +
              boost::math::tools::brent_find_minima([&](double z) { return cost(lowest + z - 1); },
                                                    1.0, high / sd_ - lowest + 1, kBits)
                  .first);
    }
    const auto miss = [&](double r) {
      return std::log(std::max(price(q, r, false).unmet, 1e-300) / (1 - job_.fill_rate));
    };
    const double at_low = miss(low);
    if (at_low <= 0) return low;
    std::uintmax_t steps = 100;
    return boost::math::tools::toms748_solve(
               miss, low, high, at_low, miss(high),
               [&](double a, double b) { return b - a < 1e-6 * sd_; }, steps)
        .second;
  }

  Item w_;
  Job job_;
  double per_review_;
  double lump_;
  Law lead_;
  Law longer_;
  Law waiting_;
  double sd_;
};

double least_cost(const Warehouses& rows, const Job& job) {
  std::vector<restock::Distribution<>> demand;
  demand.reserve(rows.size());
  for (const Item& w : rows) demand.push_back(restock::fit(job.family, w));
  const Network network(rows, job.shortage, std::move(demand));
  const Plan plan = job.fill_rate > 0 ? restock::solve_fill_rate(network, job.fill_rate)
                                      : restock::solve(network);
  return plan.converged() ? plan.cost.total() : NAN;
}

/// The peer's plans must cost nearly what ours do on average, and none may be much cheaper.
/// Rounding and lost sales have dips that it misses.
bool peer_agrees(const Warehouses& items, const Job& job, benchmark::State& state) {
  double sum = 0;
  for (const Item& w : items) {
    const double ratio = NestedBrent(w, job).least_cost() / least_cost({w}, job);
    if (!(ratio > 0.995)) return false;
    sum += ratio;
  }
  state.counters["dearer"] = 100 * (sum / static_cast<double>(items.size()) - 1);
  return sum < (job.counts() || job.shortage == restock::Shortage::lost_sales ? 1.05 : 1.001) *
                   static_cast<double>(items.size());
}

void time_items(benchmark::State& state, const Job& job, bool peer) {
  const Warehouses items = items_for(job);
  if (peer && !peer_agrees(items, job, state)) state.SetLabel("wrong answer");
  while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(items.size()))) {
    for (const Item& w : items) {
      if (!((peer ? NestedBrent(w, job).least_cost() : least_cost({w}, job)) > 0))
        state.SetLabel("not solved");
    }
  }
}

}  // namespace

void add_reviewed() {
  using restock::Family;
  constexpr auto kWaits = restock::Shortage::backorders;
  constexpr auto kLost = restock::Shortage::lost_sales;
  for (const auto& [name, job] :
       {std::pair<std::string, Job>("reviewed_penalty", {Family::gamma, kWaits, 0}),
        {"reviewed_fill", {Family::gamma, kWaits, 0.95}},
        {"reviewed_lost_penalty", {Family::gamma, kLost, 0}},
        {"reviewed_lost_fill", {Family::gamma, kLost, 0.95}},
        {"reviewed_counts", {Family::negative_binomial, kWaits, 0.95}}}) {
    add(name, 1, [job = job](benchmark::State& state) { time_items(state, job, false); });
    add(name + "_brent", 1, [job = job](benchmark::State& state) { time_items(state, job, true); });
  }
  add("reviewed_steady", 1, [](benchmark::State& state) {
    time_items(state, {Family::gamma, kLost, 0.95, true}, false);
  });
  add("reviewed_shared", 20, [](benchmark::State& state) {
    const Job job{Family::gamma, kLost, 0};
    Warehouses rows = items_for(job);
    rows.resize(20);
    while (state.KeepRunning()) benchmark::DoNotOptimize(least_cost(rows, job));
  });
}

}  // namespace bench
