#pragma once

#include <optional>
#include <restock/location/evaluator.hpp>
#include <restock/location/problem.hpp>
#include <vector>

namespace restock::detail {

struct Transfer {
  Eigen::Index customer;
  Eigen::Index site;
};

/// Who is served from where, with the running sums that price a set of transfers.
template <typename Scalar>
class Assignment {
 public:
  using Transfers = std::vector<Transfer>;

  /// Without `levels`, inventory costs nothing.
  Assignment(const LocationProblem<Scalar>& problem, std::vector<Eigen::Index> site_of,
             const std::optional<Options<Scalar>>& levels)
      : problem_(problem),
        site_of_(std::move(site_of)),
        members_(problem.sites().size()),
        pools_(members_.size()),
        trial_(members_.size()),
        is_touched_(members_.size(), 0) {
    if (levels) evaluator_.emplace(problem.network(site_of_), *levels);
    for (const Customer<Scalar>& customer : problem.customers()) {
      if (customer.demand_mean > 0) least_mean_ = std::min(least_mean_, customer.demand_mean);
    }
    recount();
  }

  Eigen::Index sites() const { return problem_.transport().rows(); }
  Eigen::Index customers() const { return problem_.transport().cols(); }
  const std::vector<Eigen::Index>& site_of() const { return site_of_; }
  Eigen::Index site_of(Eigen::Index customer) const { return site_of_[position(customer)]; }
  const std::vector<Eigen::Index>& members(Eigen::Index site) const {
    return members_[position(site)];
  }
  const std::vector<Eigen::Index>& open_sites() const { return open_sites_; }
  bool is_open(Eigen::Index site) const { return !members(site).empty(); }
  const Scalar& transport(Eigen::Index site, Eigen::Index customer) const {
    return problem_.transport()(site, customer);
  }

  Scalar fixed_cost() const { return fixed_cost_; }
  Scalar transport_cost() const { return transport_cost_; }
  Scalar cost() const { return fixed_cost_ + transport_cost_ + inventory_cost(); }

  /// Whether the transfers, which name each customer at most once, lower the cost.
  bool improves(const Transfers& transfers) {
    // Gains within the evaluator's error could go round in a circle.
    const Scalar wanted = -32 * default_tolerance<Scalar>() * cost();
    const Scalar rise = stage(transfers);
    if (rise - inventory_cost() >= wanted) return false;  // Even free inventory would not pay.
    if (!evaluator_) return true;
    return rise + (evaluator_->trial(changes(trial_)) - inventory_cost()) < wanted;
  }

  void apply(const Transfers& transfers) {
    stage(transfers);
    for (const Transfer& transfer : transfers)
      site_of_[position(transfer.customer)] = transfer.site;
    recount();
    if (evaluator_) evaluator_->commit(changes(pools_));
  }

  void assign(const std::vector<Eigen::Index>& site_of) {
    Transfers transfers;
    for (Eigen::Index k = 0; k < customers(); ++k) {
      if (site_of[position(k)] != site_of_[position(k)])
        transfers.push_back({k, site_of[position(k)]});
    }
    apply(transfers);
  }

 private:
  struct Pool {
    Scalar mean = 0;
    Scalar variance = 0;
    int customers = 0;
    int with_demand = 0;

    void add(const Customer<Scalar>& customer, int sign) {
      mean += Scalar(sign) * customer.demand_mean;
      variance += Scalar(sign) * customer.demand_sd * customer.demand_sd;
      customers += sign;
      if (customer.demand_mean > 0) with_demand += sign;
    }
  };

  Scalar inventory_cost() const { return evaluator_ ? evaluator_->cost() : Scalar(0); }

  Pool& touch(Eigen::Index site) {
    if (is_touched_[position(site)] == 0) {
      is_touched_[position(site)] = 1;
      touched_.push_back(site);
      trial_[position(site)] = pools_[position(site)];
    }
    return trial_[position(site)];
  }

  /// Fills `trial_` for the sites involved, and returns the rise in fixed and transport cost.
  Scalar stage(const Transfers& transfers) {
    for (const Eigen::Index site : touched_) is_touched_[position(site)] = 0;
    touched_.clear();
    Scalar rise = 0;
    for (const auto& [k, to] : transfers) {
      const Customer<Scalar>& customer = problem_.customers()[position(k)];
      touch(site_of(k)).add(customer, -1);
      touch(to).add(customer, 1);
      rise += transport(to, k) - transport(site_of(k), k);
    }
    for (const Eigen::Index site : touched_) {
      const int opens = int{trial_[position(site)].customers > 0} - int{is_open(site)};
      rise += Scalar(opens) * problem_.sites()[position(site)].fixed_cost;
    }
    return rise;
  }

  /// Counting the customers with demand keeps a subtraction's residue from holding stock.
  const std::vector<Change<Scalar>>& changes(const std::vector<Pool>& pools) {
    changes_.clear();
    for (const Eigen::Index site : touched_) {
      const Pool& pool = pools[position(site)];
      changes_.push_back(pool.with_demand == 0
                             ? Change<Scalar>{site, 0, 0}
                             : Change<Scalar>{site, std::max(pool.mean, least_mean_),
                                              std::max<Scalar>(pool.variance, 0)});
    }
    return changes_;
  }

  /// Sums everything afresh, so that no rounding builds up.
  void recount() {
    for (const Eigen::Index site : open_sites_) {
      members_[position(site)].clear();
      pools_[position(site)] = {};
    }
    open_sites_.clear();
    fixed_cost_ = transport_cost_ = 0;
    for (Eigen::Index k = 0; k < customers(); ++k) {
      const Eigen::Index site = site_of(k);
      if (!is_open(site)) {
        open_sites_.push_back(site);
        fixed_cost_ += problem_.sites()[position(site)].fixed_cost;
      }
      members_[position(site)].push_back(k);
      pools_[position(site)].add(problem_.customers()[position(k)], 1);
      transport_cost_ += transport(site, k);
    }
  }

  const LocationProblem<Scalar>& problem_;
  std::vector<Eigen::Index> site_of_;
  std::vector<std::vector<Eigen::Index>> members_;
  std::vector<Eigen::Index> open_sites_;
  std::vector<Pool> pools_;
  std::optional<Evaluator<Scalar>> evaluator_;
  Scalar fixed_cost_ = 0;
  Scalar transport_cost_ = 0;
  Scalar least_mean_ = huge<Scalar>();

  std::vector<Pool> trial_;
  std::vector<char> is_touched_;
  std::vector<Eigen::Index> touched_;
  std::vector<Change<Scalar>> changes_;
};

}  // namespace restock::detail
