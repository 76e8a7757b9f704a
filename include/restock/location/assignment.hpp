#pragma once

#include <restock/location/design.hpp>
#include <restock/location/detail/feasibility.hpp>
#include <restock/location/detail/pool.hpp>
#include <restock/location/evaluator.hpp>
#include <restock/location/problem.hpp>

// For a location search of your own. Such a search asks, again and again, what the total cost would
// be if a few customers changed sites. An `Assignment` answers from sums that it keeps per site,
// without solving the network afresh. docs/embedding.md has an example.
namespace restock {

/// One customer's new site.
struct Transfer {
  Eigen::Index customer;
  Eigen::Index site;
};

/// Who is served from where, for a heuristic to work on. A move is a list of transfers, and its
/// time does not grow with the number of customers. Where a site limits its orders or stock, a
/// commit and some trials take passes over the open sites.
///
/// An assignment may break the problem's limits; it then costs infinity. It refers to its problem,
/// which must outlive it. Threads may share the const members.
template <typename Scalar = double>
class Assignment {
 public:
  /// `site_of` holds each customer's site, and `options` bounds the shared level.
  ///
  /// Throws `InvalidField` for a site that does not exist or a forbidden pair; and
  /// `std::invalid_argument` for a `site_of` of the wrong length, bad `options`, or a
  /// `min_service_level` under 0.5 where a site limits its orders or stock.
  Assignment(const LocationProblem<Scalar>& problem, std::vector<Eigen::Index> site_of,
             const Options<Scalar>& options = {})
      : problem_(&problem),
        storage_(checked(options, problem)),
        lowest_z_(normal_quantile(options.min_service_level)),
        site_of_(std::move(site_of)),
        sites_(problem.sites().size()),
        stock_(tally_sites(), options) {}
  Assignment(LocationProblem<Scalar>&&, std::vector<Eigen::Index>,
             const Options<Scalar>& = {}) = delete;

  /// Each customer's site.
  const std::vector<Eigen::Index>& site_of() const { return site_of_; }

  /// Whether it keeps `max_sites`, and every site's `capacity` and `max_stock`.
  bool feasible() const { return totals_.feasible(problem_->max_sites()); }

  /// Fixed, transport and inventory cost, at the best level; infinite unless `feasible()`.
  Scalar total_cost() const { return cost(totals_, stock_.cost()); }

  /// The total cost after the move; infinite if it breaks a limit or uses a forbidden pair.
  /// Throws `std::invalid_argument` for a customer or site that does not exist, or a customer named
  /// twice.
  Scalar trial(std::initializer_list<Transfer> move) const { return price(move); }
  Scalar trial(const std::vector<Transfer>& move) const { return price(move); }

  /// Makes the move, even if it breaks a limit. Throws as `trial` does, and `InvalidField` for a
  /// forbidden pair; nothing then changes.
  void commit(std::initializer_list<Transfer> move) { apply(move); }
  void commit(const std::vector<Transfer>& move) { apply(move); }

  /// This assignment with its optimal stock plan. Nothing is proved of it: `lower_bound` is 0, and
  /// `two_step_cost` is its own cost. Unless it is `feasible()`, the verdict is `none_found`.
  Design<Scalar> design() const {
    if (!feasible()) return detail::no_design<Scalar>();
    Design<Scalar> design{site_of_, std::max<Scalar>(totals_.fixed.value(), 0),
                          std::max<Scalar>(totals_.transport.value(), 0), stock_.plan()};
    design.two_step_cost = design.total_cost();
    return design;
  }

 private:
  /// What one site serves.
  struct Served {
    detail::Pool<Scalar> pool{};
    bool broken = false;  ///< It is over its capacity, or its stock does not fit.
  };

  /// Sums and counts over all sites.
  struct Totals {
    detail::RunningSum<Scalar> fixed{};
    detail::RunningSum<Scalar> transport{};
    Eigen::Index open = 0;
    Eigen::Index broken = 0;

    bool feasible(Eigen::Index max_sites) const { return broken == 0 && open <= max_sites; }
  };

  /// What a move would make of the sites that it touches.
  struct Staged {
    std::vector<Change<Scalar>> changes;
    std::vector<Served> sites;            ///< One for each of `changes`.
    std::vector<Eigen::Index> customers;  ///< Scratch space for `check`.
    Totals totals;
  };

  static const Options<Scalar>& checked(const Options<Scalar>& options,
                                        const LocationProblem<Scalar>& problem) {
    detail::check_options(options, problem.shortage());
    return options;
  }

  Scalar cost(const Totals& totals, const Scalar& stock) const {
    if (!totals.feasible(problem_->max_sites())) return detail::infinity<Scalar>();
    return totals.fixed.value() + totals.transport.value() + stock;
  }

  /// `sign` is 1 for a customer who comes, and −1 for one who leaves.
  void add(Served& site, Eigen::Index customer, int sign) const {
    const Customer<Scalar>& c = problem_->customers()[detail::position(customer)];
    site.pool.add(c.demand_mean, c.demand_sd * c.demand_sd, sign);
  }

  /// Brings `totals` and `after.broken` up to date with a change at one site, and returns the
  /// demand to stock it for. That is 0 while it breaks a limit, since the evaluator refuses what
  /// does not fit.
  Change<Scalar> account(Eigen::Index index, const Served& before, Served& after,
                         Totals& totals) const {
    const Site<Scalar>& site = problem_->sites()[detail::position(index)];
    // 1 if the site opens, and −1 if it closes.
    const int opens =
        site.must_open ? 0 : int{after.pool.customers() > 0} - int{before.pool.customers() > 0};
    if (opens != 0) totals.fixed.add(Scalar(opens) * site.fixed_cost);
    totals.open += opens;
    const Scalar mean = after.pool.mean();
    const Scalar variance = after.pool.variance();
    const bool broken = mean > detail::usable_capacity(site) ||
                        detail::lacking_room(site, mean, variance, storage_, lowest_z_) > 0;
    totals.broken += int{broken} - int{before.broken};
    after.broken = broken;
    return broken ? Change<Scalar>{index, 0, 0} : Change<Scalar>{index, mean, variance};
  }

  /// Fills `sites_` and `totals_` from `site_of_`, and returns the network to be stocked.
  Network<Scalar> tally_sites() {
    using std::sqrt;
    detail::check_sites_of(*problem_, site_of_);
    for (Eigen::Index k = 0; k < problem_->transport().cols(); ++k) {
      const Eigen::Index site = site_of_[detail::position(k)];
      add(sites_[detail::position(site)], k, 1);
      totals_.transport.add(problem_->transport()(site, k));
    }
    std::vector<Warehouse<Scalar>> warehouses;
    for (std::size_t j = 0; j < sites_.size(); ++j) {
      const Site<Scalar>& site = problem_->sites()[j];
      if (site.must_open) {
        totals_.fixed.add(site.fixed_cost);
        ++totals_.open;
      }
      const Change<Scalar> held = account(static_cast<Eigen::Index>(j), {}, sites_[j], totals_);
      warehouses.push_back(
          detail::warehouse_of<Scalar>(site, held.demand_mean, sqrt(held.demand_variance)));
    }
    return Network<Scalar>(std::move(warehouses), problem_->shortage());
  }

  template <typename Move>
  void check(const Move& move, std::vector<Eigen::Index>& customers) const {
    customers.clear();
    for (const auto& [customer, site] : move) {
      if (customer < 0 || customer >= problem_->transport().cols())
        throw std::invalid_argument("customer " + std::to_string(customer) + " does not exist");
      detail::check_site_exists(*problem_, site, customer);
      if (move.size() > 1) customers.push_back(customer);
    }
    std::sort(customers.begin(), customers.end());
    const auto twice = std::adjacent_find(customers.begin(), customers.end());
    if (twice != customers.end())
      throw std::invalid_argument("customer " + std::to_string(*twice) +
                                  " is named twice in one move");
  }

  /// The staged copy of `site`, which is made when a move first touches it.
  inline Served& touch(Staged& staged, Eigen::Index site) const {
    for (std::size_t i = 0; i < staged.changes.size(); ++i) {
      if (staged.changes[i].warehouse == site) return staged.sites[i];
    }
    staged.changes.push_back({site});
    return staged.sites.emplace_back(sites_[detail::position(site)]);
  }

  /// Works a move out without making it; null if a pair is forbidden. Each thread keeps its
  /// buffers, so that moves do not allocate.
  template <typename Move>
  const Staged* stage(const Move& move) const {
    thread_local Staged buffers;
    Staged& staged = buffers;
    check(move, staged.customers);
    staged.changes.clear();
    staged.sites.clear();
    staged.totals = totals_;
    for (const auto& [customer, to] : move) {
      const Eigen::Index from = site_of_[detail::position(customer)];
      if (from == to) continue;
      if (!detail::is_finite(problem_->transport()(to, customer))) return nullptr;
      add(touch(staged, from), customer, -1);
      add(touch(staged, to), customer, 1);
      staged.totals.transport.add(problem_->transport()(to, customer));
      staged.totals.transport.add(-problem_->transport()(from, customer));
    }
    for (std::size_t i = 0; i < staged.changes.size(); ++i) {
      const Eigen::Index site = staged.changes[i].warehouse;
      staged.changes[i] =
          account(site, sites_[detail::position(site)], staged.sites[i], staged.totals);
    }
    return &staged;
  }

  template <typename Move>
  Scalar price(const Move& move) const {
    const Staged* staged = stage(move);
    if (staged == nullptr || !staged->totals.feasible(problem_->max_sites()))
      return detail::infinity<Scalar>();
    return cost(staged->totals, stock_.trial(staged->changes));
  }

  template <typename Move>
  void apply(const Move& move) {
    const Staged* staged = stage(move);
    if (staged == nullptr) {  // Throws for the forbidden pair.
      for (const auto& [customer, site] : move) detail::check_pair(*problem_, site, customer);
      return;
    }
    stock_.commit(staged->changes);
    for (std::size_t i = 0; i < staged->changes.size(); ++i)
      sites_[detail::position(staged->changes[i].warehouse)] = staged->sites[i];
    for (const auto& [customer, site] : move) site_of_[detail::position(customer)] = site;
    totals_ = staged->totals;
  }

  const LocationProblem<Scalar>* problem_;
  detail::Storage<Scalar> storage_;
  Scalar lowest_z_;  ///< That of `min_service_level`.
  std::vector<Eigen::Index> site_of_;
  std::vector<Served> sites_;
  Totals totals_;
  Evaluator<Scalar> stock_;  ///< Last, since `tally_sites` needs the others.
};

}  // namespace restock
