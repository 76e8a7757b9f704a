#pragma once

#include <map>
#include <optional>
#include <restock/model/detail/cover.hpp>
#include <restock/model/detail/steady_run.hpp>

// What a (Q, r) really gives under review: the true cost, which `performance` reports and the
// solvers minimise. review.hpp defines Y and the waiting demand.
//
// With backorders the position after a review is uniform between r and r + Q, so each figure is a
// difference of losses at those two points. Lost sales take a formula, or a run if demand is
// steady.
namespace restock::detail {

/// One warehouse that has a review period. It refers to the network, which must outlive it. It
/// keeps the demand and the results of its runs, so threads must not share one.
template <typename Scalar>
class ReviewedStock {
 public:
  ReviewedStock(const Network<Scalar>& network, Eigen::Index i)
      : network_(network),
        index_(i),
        demand_(network.distribution(i)),
        mu_(demand_.empty() ? terms(network).data(Term::mu)[i] : demand_.mean()),
        sigma_(terms(network).data(Term::sigma)[i]),
        waiting_(waiting_demand(network.warehouse(i))),
        lost_(network.shortage() == Shortage::lost_sales) {
    if (lost_) describe_flow(network.warehouse(i));
  }

  const Network<Scalar>& network() const { return network_; }
  Eigen::Index index() const { return index_; }
  bool is_in_whole_units() const { return DistributionAccess::is_in_whole_units(demand_); }
  bool loses_sales() const { return lost_; }
  /// Whether some policies are run, so that their figures have a little noise.
  bool is_steady() const { return steady_; }
  const Scalar& mean() const { return mu_; }
  const Scalar& sd() const { return sigma_; }

  Cover<Scalar> cover(const Scalar& quantity, const Scalar& r) const {
    if (!lost_) return with_backorders(quantity, r);
    const LongRun outcome = r < 0 ? LongRun{1, 1, 0} : with_lost_sales(quantity, r);
    // A negative r never orders. Its shortage per lot must stay finite all the same.
    const auto sold = std::max<Scalar>(Scalar(1 - outcome.unmet), epsilon<Scalar>());
    return {r,
            quantity * Scalar(outcome.unmet) / sold,
            Scalar(outcome.stock) - quantity / 2,
            Scalar(outcome.late),
            0,
            sold};
  }

  /// Frees the demand of the runs, which is large, but keeps their results.
  void shrink() const { run_.reset(); }

 private:
  void describe_flow(const Warehouse<Scalar>& w) {
    const bool counted = demand_.discrete();
    // A Poisson ignores `demand_sd`, so a count's lump is read off Y's mean.
    const Scalar c = counted ? std::max<Scalar>(2 * (mu_ - waiting_.mean), 0) : lump(w);
    flow_ = {static_cast<double>(w.demand_mean * *w.review_period), static_cast<double>(c),
             static_cast<double>(waiting_.mean), counted};
    if (w.lead_time_sd > 0 || !(flow_.per_review > 0) || NetworkAccess::level_moves(network_))
      return;
    lead_ = static_cast<double>(w.lead_time / *w.review_period);
    // Tuned against simulation: demand is steady if one period's is this share of the deviation
    // over a lead time and a period, or more. A lower share runs more policies, with more noise.
    constexpr double kSteady = 0.8;
    steady_ = lead_ <= SteadyRun::kLongestLead &&
              flow_.per_review >= kSteady * kSteady * flow_.dispersion() * (lead_ + 1);
  }

  Losses<Scalar> losses(const Scalar& r) const {
    return demand_.empty() ? normal_losses(mu_, sigma_, r) : DistributionAccess::losses(demand_, r);
  }

  /// The second loss of the waiting demand, which decides the stock.
  Scalar backlog(const Scalar& r) const {
    return demand_.empty() ? normal_losses<Scalar>(waiting_.mean, sqrt(waiting_.variance), r).second
                           : DistributionAccess::backlog(demand_, r).second;
  }

  Cover<Scalar> with_backorders(const Scalar& quantity, const Scalar& r) const {
    const Losses<Scalar> at = losses(r);
    const Scalar top = r + quantity;
    const auto unmet = std::clamp<Scalar>(at.shortage - losses(top).shortage, 0, quantity);
    // A counted position runs from r + 1 to r + Q, so its mean is half a unit higher.
    const Scalar net = r - waiting_.mean + (demand_.discrete() ? Scalar(0.5) : Scalar(0));
    const Scalar mean_backlog = (backlog(r) - backlog(top)) / quantity;
    return {r, unmet, std::max<Scalar>(net + mean_backlog, -quantity / 2), at.tail};
  }

  LongRun with_lost_sales(const Scalar& quantity, const Scalar& r) const {
    // Tuned: the review periods that a lot may last in a run. A longer one would leave the run few
    // cycles, and the lock to the reviews is worth under 1/64 of it.
    constexpr int kLongestLot = 32;
    const Losses<Scalar> at = losses(r);
    const Exposure y{static_cast<double>(mu_), static_cast<double>(at.tail),
                     static_cast<double>(at.shortage)};
    const auto lot = static_cast<double>(quantity);
    if (steady_ && lot <= kLongestLot * flow_.per_review) return by_run(quantity, r, y.tail);
    return lost_sales_formula(flow_, y, lot, static_cast<double>(r));
  }

  /// A run cannot measure shortages that it seldom meets. Those do not affect one another either,
  /// so there the figures for backorders take over.
  LongRun by_run(const Scalar& quantity, const Scalar& r, double tail) const {
    // Tuned against simulation: from this many in a run, it alone counts. With fewer, a search
    // finds the policies with which the run was lucky.
    constexpr int kEnoughShortages = 100;
    const auto lot = static_cast<double>(quantity);
    const double shortages = tail * kRunPeriods * (std::min)(flow_.per_review / lot, 1.0);
    const double trust = std::clamp((shortages - 1) / kEnoughShortages, 0.0, 1.0);
    LongRun rare;
    if (trust < 1) {
      const Cover<Scalar> waits = with_backorders(quantity, r);
      rare = {static_cast<double>(waits.shortage) / lot, tail,
              static_cast<double>(waits.safety_stock) + lot / 2};
    }
    if (trust == 0) return rare;
    const LongRun seen = run(lot, static_cast<double>(r));
    const auto mix = [&](double LongRun::*figure) {
      return trust * seen.*figure + (1 - trust) * rare.*figure;
    };
    return {mix(&LongRun::unmet), mix(&LongRun::late), mix(&LongRun::stock)};
  }

  /// Searches in whole units come back to the same policies, so their results are kept.
  LongRun run(double quantity, double r) const {
    const auto known = results_.find({quantity, r});
    if (known != results_.end()) return known->second;
    if (!run_) run_.emplace(flow_, lead_);
    const LongRun result = (*run_)(quantity, r);
    if (is_in_whole_units()) results_.emplace(std::pair(quantity, r), result);
    return result;
  }

  const Network<Scalar>& network_;
  Eigen::Index index_;
  const Distribution<Scalar>& demand_;
  Scalar mu_;
  Scalar sigma_;
  Spread<Scalar> waiting_;
  bool lost_;
  ReviewedFlow flow_{};
  double lead_ = 0;  ///< In review periods.
  bool steady_ = false;
  mutable std::optional<SteadyRun> run_;
  mutable std::map<std::pair<double, double>, LongRun> results_;
};

}  // namespace restock::detail
