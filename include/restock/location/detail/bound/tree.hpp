#pragma once

#include <map>
#include <memory>
#include <numeric>
#include <restock/location/detail/bound/ascent.hpp>
#include <restock/location/detail/bound/first_prices.hpp>
#include <restock/location/detail/search/incumbent.hpp>

// Branch and bound over levels, sites and assignments; docs/location.md has the argument.
//
// A design's cost is concave in (L, safety stock), and the levels trace a convex curve there. So
// over all levels it is least at a corner of a polygon drawn round that curve. A node is one corner
// and one region of designs. The node with the lowest bound is taken first.
namespace restock::detail {

class Tree {
 public:
  /// `reach` holds the z of the two bounds on the level, and `known` is any lower bound.
  Tree(const Instance& instance, Incumbent& incumbent, const Range<double>& reach, double gap,
       double known, Budget& budget)
      : instance_(instance),
        incumbent_(incumbent),
        budget_(budget),
        relaxation_(instance),
        gap_(gap),
        weights_(first_prices(incumbent.design())),
        lead_prices_(weights_),
        lead_level_(incumbent.design().level()) {
    const double mean = std::accumulate(weights_.begin(), weights_.end(), tiny<double>()) /
                        static_cast<double>(weights_.size());
    for (double& weight : weights_) weight = weight / mean + 0.1;
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      double dearest = 0;
      for (std::size_t j = 0; j < instance.sites.size(); ++j)
        dearest =
            (std::max)(dearest, is_finite(instance.transport(k)[j]) ? instance.transport(k)[j] : 0);
      transport_ceiling_ += dearest;
    }
    plant(reach, known);
    nodes_.begin()->second.leads = true;
  }

  double lower_bound() const {
    return (std::min)({closed_, visiting_, incumbent_.cost(),
                       nodes_.empty() ? infinity<double>() : nodes_.begin()->first});
  }

  bool done() const { return nodes_.empty() || nodes_.begin()->first >= target(); }

  /// Works on the lowest node. Returns the steps that it took.
  int advance() {
    Node node = std::move(nodes_.begin()->second);
    visiting_ = nodes_.begin()->first;
    nodes_.erase(nodes_.begin());
    steps_ = 1;
    visit(std::move(node));
    visiting_ = infinity<double>();
    return steps_;
  }

 private:
  struct Node {
    Range<double> z;  ///< The corner of these levels' tangents; one level if they are equal.
    Region region;
    std::shared_ptr<const std::vector<double>> prices{};  ///< Null to start from the lead's.
    double factor = 0.5;
    bool is_root = true;
    bool leads = false;  ///< The first root, whose prices the other roots start from.
  };

  double target() const { return incumbent_.cost() * (1 - 0.999 * gap_); }
  void push(Node node) { nodes_.emplace(visiting_, std::move(node)); }
  void close(double bound) { closed_ = (std::min)(closed_, bound); }

  LevelPoint point(const Range<double>& z) const {
    return LevelPoint::corner(z.low, z.high, instance_.shortage);
  }

  /// The polygon touches the curve at the incumbent's level, and then ever further from it.
  void plant(const Range<double>& reach, double known) {
    Region all;
    for (const Site<double>& site : instance_.sites)
      all.sites.push_back(site.must_open ? SiteState::open : SiteState::free);
    const double centre = std::clamp(lead_level_.z, reach.low, reach.high);
    if (reach.low == reach.high) return void(nodes_.emplace(known, Node{reach, all}));
    for (const double end : {reach.high, reach.low}) {
      double width = std::clamp(5 * sqrt(gap_), 1e-4, 0.3);
      for (double from = centre; from != end; width *= 4) {
        const double to = std::clamp(end, from - width, from + width);
        nodes_.emplace(known, Node{{(std::min)(from, to), (std::max)(from, to)}, all});
        from = to;
      }
      nodes_.emplace(known, Node{{end, end}, all});
    }
  }

  std::vector<double> start_prices(const Node& node, const LevelPoint& at) const {
    if (node.prices) return *node.prices;
    std::vector<double> prices = stock_shares(incumbent_.design(), at);
    const std::vector<double> before = stock_shares(incumbent_.design(), lead_level_);
    for (std::size_t k = 0; k < prices.size(); ++k) prices[k] += lead_prices_[k] - before[k];
    return prices;
  }

  /// How much less the given sites' stock costs at the corner than on the curve beside it.
  double slack_of_corner(const Node& node, const LevelPoint& at) const {
    const LevelPoint beside = LevelPoint::at(at.z, instance_.shortage);
    double slack = 0;
    for (const std::size_t j : relaxation_.live_sites()) {
      const Relaxation::Reply& reply = relaxation_.replies()[j];
      if (reply.opens)
        slack += stock_cost(instance_.sites[j], beside, reply.demand) -
                 stock_cost(instance_.sites[j], at, reply.demand);
    }
    return node.z.high - node.z.low > 1e-7 ? slack : 0;
  }

  /// The incumbent's cost at a point, but not so near the target that the steps die away.
  double aim(const LevelPoint& at) const {
    const Draft& design = incumbent_.design();
    if (!is_finite(incumbent_.cost())) return 1.2 * (std::max)(design.cost(), visiting_);
    double cost = incumbent_.cost();
    for (const std::size_t j : design.open_sites())
      cost += stock_cost(instance_.sites[j], at, design.demand(j)) -
              stock_cost(instance_.sites[j], design.level(), design.demand(j));
    return std::clamp(cost, incumbent_.cost() * (1 + 1e-5), incumbent_.cost() * 1.05);
  }

  /// No design costs more at this point, in the relaxation's own terms. So a higher bound shows
  /// that a region has none.
  double ceiling(const LevelPoint& at, const std::vector<Demand>& typical) const {
    double cost = transport_ceiling_;
    for (std::size_t j = 0; j < typical.size(); ++j)
      cost += instance_.sites[j].fixed_cost +
              Envelope(instance_.sites[j], at, typical[j])(instance_.total);
    return cost * (1 + 1e-9);
  }

  double tolerance() const {
    return (std::max)(gap_ / 1000, 1e-14) *
           (std::min)(incumbent_.cost(), incumbent_.design().cost());
  }

  /// Closes each site whose opening would reach the target, and opens each whose closing would.
  void fix_sites(Region& region, const std::vector<double>& prices) {
    const double bound = relaxation_.evaluate(
        prices,
        (is_finite(target()) ? (std::max)(target() - visiting_, 0.0) * 1.001 : 0) + 4 * tolerance(),
        tolerance());
    for (const std::size_t j : relaxation_.live_sites()) {
      const Relaxation::Reply& reply = relaxation_.replies()[j];
      const double other = bound + reply.regret - tolerance();
      if (region.sites[j] != SiteState::free || other < target()) continue;
      region.sites[j] = reply.opens ? SiteState::open : SiteState::closed;
      close(other);
    }
  }

  /// The roots rise together, so that a search that is cut short still has a fair bound.
  bool gives_way(const Node& node) const {
    if (!node.is_root || nodes_.empty() || !is_finite(target())) return false;
    if (!node.leads) return !node.prices && visiting_ > lead_bound_;
    return target() - nodes_.begin()->first > 4 * (target() - visiting_) &&
           target() - visiting_ > 10 * gap_ * target();
  }

  void visit(Node node) {
    const LevelPoint at = point(node.z);
    std::vector<Demand> typical;
    for (std::size_t j = 0; j < instance_.sites.size(); ++j)
      typical.push_back(typical_demand(incumbent_.design(), j));
    relaxation_.set(node.region, at, typical);
    if (node.region.forced.size() == instance_.demands.size())
      return close(incumbent_.offer(relaxation_.forced()));
    if (relaxation_.is_empty()) return;
    const double most = ceiling(at, typical);

    constexpr int kRound = 20;
    constexpr int kMaxSteps = 300;
    Ascent ascent(start_prices(node, at), weights_, instance_.sites.size(), node.factor);
    double before = -infinity<double>();
    bool stalled = false;
    bool yields = false;
    for (; steps_ <= kMaxSteps && !stalled && !budget_.spent(); ++steps_) {
      const double bound = relaxation_.evaluate(ascent.prices(), 0, tolerance());
      if (bound > most) return;
      visiting_ = (std::max)(visiting_, bound);
      stalled = !ascent.step(relaxation_, bound, aim(at));
      if (visiting_ >= target() || (!stalled && (yields = gives_way(node)))) break;
      if (!stalled && steps_ % kRound != 0) continue;
      fix_sites(node.region, ascent.best_prices());
      incumbent_.repair(relaxation_);
      stalled = stalled ||
                (ascent.best() - before <
                 (node.is_root ? 0.03 : 0.2) * ((std::min)(target(), aim(at)) - ascent.best()));
      before = ascent.best();
    }

    if (node.leads) {
      lead_prices_ = ascent.best_prices();
      lead_bound_ = stalled || visiting_ >= target() ? infinity<double>() : visiting_;
      lead_level_ = at;
    }
    if (visiting_ >= target()) return close(visiting_);
    if (yields && !node.leads) return push(std::move(node));
    node.prices = std::make_shared<const std::vector<double>>(ascent.best_prices());
    node.factor = stalled ? 0.5 : ascent.factor();
    if (!stalled) return push(std::move(node));
    node.leads = false;
    if (slack_of_corner(node, at) >
        (std::max)(gap_ / 4 * incumbent_.cost(), (target() - visiting_) / 2))
      return split_levels(std::move(node), at.z);
    node.is_root = false;
    if (!branch_on_site(node, ascent)) branch_on_customer(node, ascent);
  }

  void split_levels(Node node, double corner) {
    // Far out in a tail the corner hugs one end, and a cut there would gain little.
    const double width = node.z.high - node.z.low;
    Node upper = node;
    upper.z.low = node.z.high = std::clamp(corner, node.z.low + width / 4, node.z.high - width / 4);
    push(std::move(node));
    push(std::move(upper));
  }

  bool branch_on_site(Node& node, const Ascent& ascent) {
    std::size_t best = kNoSite;
    double doubt = 0;
    for (std::size_t j = 0; j < instance_.sites.size(); ++j) {
      const double open = ascent.openness(j);
      const double here = open * (1.02 - open);
      if (node.region.sites[j] == SiteState::free && open > 0.02 && here > doubt)
        std::tie(best, doubt) = std::pair(j, here);
    }
    if (best == kNoSite) return false;
    for (const SiteState state : {SiteState::open, SiteState::closed}) {
      node.region.sites[best] = state;
      push(node);
    }
    return true;
  }

  void branch_on_customer(Node& node, const Ascent& ascent) {
    std::size_t customer = 0;
    double doubt = -1;
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      const double here = (ascent.unrest(k) + 1e-3) * weights_[k];
      if (relaxation_.forced()[k] == kNoSite && here > doubt)
        std::tie(customer, doubt) = std::pair(k, here);
    }
    // A site that wants it, or else an open one, or else any; of those, the nearest.
    const auto rank = [&](std::size_t j) {
      const Relaxation::Reply& reply = relaxation_.replies()[j];
      const bool wants =
          reply.opens && std::count(reply.customers.begin(), reply.customers.end(), customer) > 0;
      return std::tuple(!wants, !reply.opens, instance_.transport(customer)[j]);
    };
    std::size_t site = kNoSite;
    for (std::size_t j = 0; j < instance_.sites.size(); ++j) {
      if (relaxation_.allows(j, customer) && (site == kNoSite || rank(j) < rank(site))) site = j;
    }
    if (site == kNoSite) return;  // Fixing has closed its last.
    Node without = node;
    without.region.banned.push_back({site, customer});
    node.region.forced.push_back({site, customer});
    node.region.sites[site] = SiteState::open;
    push(std::move(node));
    push(std::move(without));
  }

  const Instance& instance_;
  Incumbent& incumbent_;
  Budget& budget_;
  Relaxation relaxation_;
  double gap_;
  double transport_ceiling_ = 0;
  std::vector<double> weights_;
  std::vector<double> lead_prices_;
  LevelPoint lead_level_;
  double lead_bound_ = infinity<double>();  ///< Infinite once the lead has stopped rising.
  std::multimap<double, Node>
      nodes_;  ///< By their bounds; equal ones in the order of their coming.
  double closed_ = infinity<double>();
  double visiting_ = infinity<double>();
  int steps_ = 0;
};

}  // namespace restock::detail
