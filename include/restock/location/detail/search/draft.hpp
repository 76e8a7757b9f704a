#pragma once

#include <restock/location/detail/instance.hpp>
#include <restock/location/detail/pool.hpp>

// The design that the local search works on. Its level is frozen, so a move is priced from two
// sites alone; optimising the level could only lower that cost. Moves can be taken back.
// A limit that is broken at that level costs a fine and not infinity, so that the search can pass
// through such designs.
namespace restock::detail {

class Draft {
 public:
  /// Call `assign` before anything else.
  Draft(const Instance& instance, const LevelPoint& at)
      : instance_(instance),
        at_(at),
        sites_(instance.sites.size()),
        site_of_(instance.demands.size()),
        slot_(site_of_.size()),
        transport_(site_of_.size()) {}

  const Instance& instance() const { return instance_; }
  const LevelPoint& level() const { return at_; }
  const Choice& site_of() const { return site_of_; }
  const std::vector<std::size_t>& open_sites() const { return open_; }

  /// The customers of a site.
  const std::vector<std::size_t>& members(std::size_t j) const { return sites_[j].members; }
  bool is_open(std::size_t j) const { return sites_[j].is_open; }
  Demand demand(std::size_t j) const { return {sites_[j].pool.mean(), sites_[j].pool.variance()}; }

  /// From the customer's present site.
  double transport(std::size_t k) const { return transport_[k]; }

  /// With the fines.
  double cost() const {
    // Tuned: a site beyond `max_sites` is fined as if this many times all demand had no room, so
    // that closing it comes before any overload. The 1 keeps the fine where there is no demand.
    constexpr double kExtraSiteWeight = 2;
    const std::size_t extra_sites = open_.size() - (std::min)(open_.size(), instance_.max_sites);
    return cost_.value() +
           kExtraSiteWeight * fine_ * (instance_.total.mean + 1) * static_cast<double>(extra_sites);
  }

  bool is_overloaded(std::size_t j) const { return instance_.overload(j, demand(j)) > 0; }
  bool feasible() const {
    return open_.size() <= instance_.max_sites &&
           std::none_of(open_.begin(), open_.end(),
                        [&](std::size_t j) { return is_overloaded(j); });
  }

  /// Per unit of mean demand that a site has no room for.
  void set_fine(double fine) {
    fine_ = fine;
    for (const std::size_t j : open_) reprice(j);
  }

  /// Starts afresh from a design and a level. The fine stays.
  void assign(const Choice& site_of, const LevelPoint& at) {
    at_ = at;
    for (const std::size_t j : open_) {
      sites_[j].members.clear();
      sites_[j].pool = {};
      sites_[j].cost = 0;
      sites_[j].is_open = false;
    }
    open_.clear();
    undo_.clear();
    cost_ = {};
    for (std::size_t j = 0; j < sites_.size(); ++j) {
      if (instance_.sites[j].must_open) open(j);
    }
    for (std::size_t k = 0; k < site_of.size(); ++k) enter(k, site_of[k]);
    for (const std::size_t j : open_) reprice(j);
  }

  /// What the cost would fall by if `k` were served by no one.
  double saving(std::size_t k) const {
    const std::size_t j = site_of_[k];
    Pool<double> rest = sites_[j].pool;
    rest.add(instance_.demands[k].mean, instance_.demands[k].variance, -1);
    const bool closes = rest.customers() == 0 && !instance_.sites[j].must_open;
    const double cost_without = closes ? 0 : site_cost(j, {rest.mean(), rest.variance()});
    return transport_[k] + sites_[j].cost - cost_without;
  }

  /// What it would rise by if site `j` served `k` as well, transport aside.
  double price(std::size_t k, std::size_t j) const {
    return site_cost(j, demand(j) + instance_.demands[k]) - sites_[j].cost;
  }

  /// What it would rise by if `leaving` gave its place at its site to `coming`, transport aside.
  double price_instead(std::size_t coming, std::size_t leaving) const {
    const std::size_t j = site_of_[leaving];
    const Demand after = demand(j) + instance_.demands[coming] - instance_.demands[leaving];
    return site_cost(j, {after.mean, (std::max)(after.variance, 0.0)}) - sites_[j].cost;
  }

  void move(std::size_t k, std::size_t to) {
    undo_.emplace_back(k, site_of_[k]);
    shift(k, to);
  }

  /// Takes back the moves since the last `keep`.
  void undo() {
    for (; !undo_.empty(); undo_.pop_back()) shift(undo_.back().first, undo_.back().second);
  }
  void keep() { undo_.clear(); }

 private:
  struct Served {
    std::vector<std::size_t> members;
    Pool<double> pool;
    double cost = 0;  ///< Its `site_cost`; 0 while it is closed.
    bool is_open = false;
  };

  /// The fixed and inventory cost of an open site, and its fine.
  double site_cost(std::size_t j, const Demand& pooled) const {
    const Site<double>& site = instance_.sites[j];
    const double cost = site.fixed_cost + limited_stock_cost(site, at_, pooled, instance_.storage);
    if (!instance_.has_room_limits) return cost;
    return cost + fine_ * instance_.overload(j, pooled, (std::max)(at_.z, instance_.reach.low));
  }

  void open(std::size_t j) {
    sites_[j].is_open = true;
    open_.push_back(j);
  }

  void reprice(std::size_t j) {
    cost_.add(-sites_[j].cost);
    sites_[j].cost = is_open(j) ? site_cost(j, demand(j)) : 0;
    cost_.add(sites_[j].cost);
  }

  /// Like `leave`, it does not reprice the site.
  void enter(std::size_t k, std::size_t j) {
    if (!is_open(j)) open(j);
    site_of_[k] = j;
    slot_[k] = members(j).size();
    sites_[j].members.push_back(k);
    sites_[j].pool.add(instance_.demands[k].mean, instance_.demands[k].variance, 1);
    transport_[k] = instance_.transport(k)[j];
    cost_.add(transport_[k]);
  }

  inline void leave(std::size_t k) {
    const std::size_t from = site_of_[k];
    std::vector<std::size_t>& list = sites_[from].members;
    slot_[list.back()] = slot_[k];
    list[slot_[k]] = list.back();
    list.pop_back();
    sites_[from].is_open = !list.empty() || instance_.sites[from].must_open;
    if (!is_open(from)) open_.erase(std::find(open_.begin(), open_.end(), from));
    sites_[from].pool.add(instance_.demands[k].mean, instance_.demands[k].variance, -1);
    cost_.add(-transport_[k]);
  }

  void shift(std::size_t k, std::size_t to) {
    const std::size_t from = site_of_[k];
    leave(k);
    enter(k, to);
    reprice(from);
    reprice(to);
  }

  const Instance& instance_;
  LevelPoint at_;
  std::vector<Served> sites_;
  Choice site_of_;
  std::vector<std::size_t> slot_;  ///< Each customer's place among its site's members.
  std::vector<double> transport_;
  std::vector<std::size_t> open_;
  std::vector<std::pair<std::size_t, std::size_t>> undo_;  ///< A customer, and the site it left.
  RunningSum<double> cost_;
  double fine_ = 0;
};

}  // namespace restock::detail
