#pragma once

#include <map>
#include <memory>
#include <restock/location/detail/bound/branching.hpp>
#include <restock/location/detail/bound/extremes.hpp>
#include <restock/location/detail/bound/first_prices.hpp>
#include <restock/location/detail/bound/first_rents.hpp>
#include <restock/location/detail/bound/polygon.hpp>
#include <restock/location/detail/bound/proposal.hpp>
#include <restock/location/detail/search/incumbent.hpp>

// Proves that no design is much cheaper than the incumbent, by branch and bound;
// docs/location_model.md has the argument. A node is one corner of the polygon round the levels,
// and one region of designs. The node with the lowest bound is visited: its prices are improved
// until its bound reaches the target, which closes it, or stalls, which divides it.
//
// The roots are the nodes that have not been branched on. The first is the lead: it lies beside the
// incumbent's level, and the other roots start from its prices.
namespace restock::detail {

class Tree {
 public:
  /// `reach` holds the z of the two bounds on the level, `gap` is the share of the incumbent's cost
  /// that may stay unproved, and `known` is any lower bound.
  Tree(const Instance& instance, Incumbent& incumbent, const Range<double>& reach, double gap,
       double known, Budget& budget)
      : instance_(instance),
        incumbent_(incumbent),
        budget_(budget),
        relaxation_(instance),
        gap_(gap),
        dearest_transport_(dearest_transport(instance)),
        lead_{first_prices(incumbent.design()), incumbent.design().level()},
        scales_(price_scales(lead_.prices)),
        rents_(instance.sites.size()) {
    Region all;
    for (const Site<double>& site : instance.sites)
      all.sites.push_back(site.must_open ? SiteState::open : SiteState::free);
    if (is_finite(incumbent.cost()) && is_held_by_limits(incumbent.design())) choose_rents(all);
    for_each_first_corner(reach, lead_.at.z, gap, [&](const Range<double>& span) {
      nodes_.emplace(known, Node{span, all});
    });
    nodes_.begin()->second.is_lead = true;
  }

  /// No design costs less. It also holds during `advance`.
  double lower_bound() const {
    return (std::min)({closed_bound_, bound_, incumbent_.cost(),
                       nodes_.empty() ? infinity<double>() : nodes_.begin()->first});
  }

  bool done() const { return nodes_.empty() || nodes_.begin()->first >= target(); }

  /// Visits the lowest node. Returns about the number of steps that it took, and at least 1.
  int advance() {
    Node node = std::move(nodes_.begin()->second);
    bound_ = nodes_.begin()->first;
    nodes_.erase(nodes_.begin());
    steps_ = 1;
    visit(std::move(node));
    bound_ = infinity<double>();
    return steps_;
  }

 private:
  /// Tuned: the factor of a fresh ascent's steps. More moves the prices faster, and more wildly.
  static constexpr double kFirstFactor = 0.5;

  struct Node {
    Range<double> span;  ///< Its corner of the polygon.
    Region region;
    std::shared_ptr<const std::vector<double>> prices{};  ///< Null to start from the lead's.
    double factor = kFirstFactor;
    bool is_root = true;
    bool is_lead = false;
  };

  /// Where the lead's last visit ended.
  struct Lead {
    std::vector<double> prices;
    LevelPoint at;
    double bound = infinity<double>();  ///< Infinite unless it is still rising.
  };

  /// Why a climb ended.
  enum class Outcome {
    empty,     ///< The region holds no design.
    stalled,   ///< Better prices gain too little.
    gave_way,  ///< Another root should come first.
    stopped,   ///< At the target, or out of steps or time.
  };

  /// A node whose bound reaches this needs no more work.
  double target() const {
    constexpr double kShareOfGap = 0.999;  // Tuned: the rest keeps rounding from spoiling a proof.
    return incumbent_.cost() * (1 - kShareOfGap * gap_);
  }

  /// What each site's value may fall short by. Tuned: less loses less of the gap, and takes more
  /// boxes; the floor keeps it above rounding.
  double tolerance() const {
    constexpr double kGapDivisor = 1000;
    constexpr double kFloor = 1e-14;
    return (std::max)(gap_ / kGapDivisor, kFloor) *
           (std::min)(incumbent_.cost(), incumbent_.design().cost());
  }

  void choose_rents(const Region& all) {
    Ascent ascent(lead_.prices, scales_, instance_.sites.size(), kFirstFactor);
    rents_ = first_rents(incumbent_.design(), all, incumbent_.cost(), tolerance(), ascent, budget_);
    lead_.prices = ascent.best_prices();
  }

  void push(Node node) { nodes_.emplace(bound_, std::move(node)); }
  void close(double bound) { closed_bound_ = (std::min)(closed_bound_, bound); }

  void visit(Node node) {
    const LevelPoint at = corner_of(node.span, instance_.shortage);
    relaxation_.set(node.region, at, typical_demands(incumbent_.design()), rents_);
    const bool is_one_design = node.region.forced.size() == instance_.demands.size();
    if (is_one_design) return close(incumbent_.offer(relaxation_.forced()));
    if (relaxation_.is_empty()) return;

    Ascent ascent(start_prices(node, at), scales_, instance_.sites.size(), node.factor);
    const Outcome outcome =
        climb(node, at, cost_ceiling(instance_, dearest_transport_, relaxation_.costs()), ascent);
    if (outcome == Outcome::empty) return;
    if (node.is_lead) record_lead(ascent, at, outcome);
    if (bound_ >= target()) return close(bound_);

    // A root that waits for the lead keeps no prices, since the lead's will be better by then.
    if (outcome == Outcome::gave_way && !node.is_lead) return push(std::move(node));
    node.prices = std::make_shared<const std::vector<double>>(ascent.best_prices());
    if (outcome == Outcome::stalled) return divide(node, at, ascent);
    node.factor = ascent.factor();
    push(std::move(node));
  }

  /// The node's own; or the lead's, shifted by what each customer's stock costs more at `at`.
  std::vector<double> start_prices(const Node& node, const LevelPoint& at) const {
    if (node.prices) return *node.prices;
    std::vector<double> prices = stock_shares(incumbent_.design(), at);
    const std::vector<double> at_lead = stock_shares(incumbent_.design(), lead_.at);
    for (std::size_t k = 0; k < prices.size(); ++k) prices[k] += lead_.prices[k] - at_lead[k];
    return prices;
  }

  void record_lead(const Ascent& ascent, const LevelPoint& at, Outcome outcome) {
    const bool finished = outcome == Outcome::stalled || bound_ >= target();
    lead_.prices = ascent.best_prices();
    lead_.at = at;
    lead_.bound = finished ? infinity<double>() : bound_;
  }

  /// Raises `bound_` by steps in the prices. Every few steps it takes stock: it fixes what sites it
  /// can, lets the search repair the replies, and judges its progress.
  Outcome climb(Node& node, const LevelPoint& at, double ceiling, Ascent& ascent) {
    // Tuned: more steps per review spend less time on repairs, and see a stall later.
    constexpr int kStepsPerReview = 20;
    // Tuned: after this many the node goes back, so that other nodes and the search get a turn.
    constexpr int kMaxSteps = 300;
    double best_at_review = -infinity<double>();
    for (; steps_ <= kMaxSteps && !budget_.spent(); ++steps_) {
      const double bound = relaxation_.evaluate(ascent.prices(), 0, tolerance());
      if (bound > ceiling) return Outcome::empty;
      bound_ = (std::max)(bound_, bound);
      const bool can_rise = ascent.step(relaxation_, bound, aim(at));
      if (bound_ >= target()) return Outcome::stopped;
      if (can_rise && gives_way(node)) return Outcome::gave_way;
      if (can_rise && steps_ % kStepsPerReview != 0) continue;

      fix_sites(node.region, ascent.best_prices());
      incumbent_.repair(proposal_from(instance_, relaxation_));
      if (!can_rise || is_slow(node, at, best_at_review, ascent.best())) {
        ++steps_;
        return Outcome::stalled;
      }
      best_at_review = ascent.best();
    }
    return Outcome::stopped;
  }

  /// The value that the steps head for: about what the incumbent would cost at the corner `at`.
  double aim(const LevelPoint& at) const {
    // Tuned, in times the incumbent's cost. A lower aim lets the steps die away short of the
    // target, and a higher one makes them overshoot.
    constexpr double kLowest = 1 + 1e-5;
    constexpr double kHighest = 1.05;
    // Tuned: while no design keeps the limits, the aim stays this many times the bound or more.
    constexpr double kWithoutDesign = 1.2;
    const Draft& design = incumbent_.design();
    if (!is_finite(incumbent_.cost())) return kWithoutDesign * (std::max)(design.cost(), bound_);
    double cost = incumbent_.cost();
    for (const std::size_t j : design.open_sites())
      cost += stock_cost(instance_.sites[j], at, design.demand(j)) -
              stock_cost(instance_.sites[j], design.level(), design.demand(j));
    return std::clamp(cost, incumbent_.cost() * kLowest, incumbent_.cost() * kHighest);
  }

  /// The tree's bound is that of its lowest node, so a search that is cut short gains nothing from
  /// one root that is far ahead of the rest. The lead therefore pauses for the others to catch up,
  /// and each of those pauses once it has passed the lead.
  bool gives_way(const Node& node) const {
    // Tuned: the lead pauses when another node is `kMostLag` times as far from the target, unless
    // its own distance is within `kNearlyDone` gaps. Less of either keeps the roots closer, and
    // switches between them more often.
    constexpr double kMostLag = 4;
    constexpr double kNearlyDone = 10;
    if (!node.is_root || nodes_.empty() || !is_finite(target())) return false;
    if (!node.is_lead) return !node.prices && bound_ > lead_.bound;
    const double distance = target() - bound_;
    return target() - nodes_.begin()->first > kMostLag * distance &&
           distance > kNearlyDone * gap_ * target();
  }

  /// Whether a rise from `before` to `now` is too small a share of the way that is left.
  bool is_slow(const Node& node, const LevelPoint& at, double before, double now) const {
    // Tuned: less takes more steps, and makes fewer nodes. A root is given longer, since all the
    // nodes under it start from its prices.
    constexpr double kRootShare = 0.03;
    constexpr double kBranchShare = 0.2;
    const double way_left = (std::min)(target(), aim(at)) - now;
    return now - before < (node.is_root ? kRootShare : kBranchShare) * way_left;
  }

  /// Closes each site whose opening would reach the target, and opens each whose closing would.
  void fix_sites(Region& region, const std::vector<double>& prices) {
    // A closed site's value must be sought a little beyond the way to the target, or the allowances
    // taken off it would leave it just short. Tuned: more only takes longer.
    constexpr double kBeyond = 1.001;
    constexpr double kTolerances = 4;
    const double way_left = is_finite(target()) ? (std::max)(target() - bound_, 0.0) * kBeyond : 0;
    const double bound =
        relaxation_.evaluate(prices, way_left + kTolerances * tolerance(), tolerance());
    for (const std::size_t j : relaxation_.live_sites()) {
      const Relaxation::Reply& reply = relaxation_.replies()[j];
      const double bound_otherwise = bound + reply.regret - tolerance();
      if (region.sites[j] != SiteState::free || bound_otherwise < target()) continue;
      region.sites[j] = reply.opens ? SiteState::open : SiteState::closed;
      close(bound_otherwise);
    }
  }

  /// Puts two nodes in the place of a stalled one: by level if its corner is what holds the bound
  /// down, or else by a site, or else by a customer.
  /// `relaxation_` still reads `node.region`, so the node is moved from only at the very end.
  void divide(Node& node, const LevelPoint& at, const Ascent& ascent) {
    node.factor = kFirstFactor;
    node.is_lead = false;
    if (is_wide_enough_to_cut(node.span) && corner_holds_bound_down(at))
      return cut_corner(node, at);
    node.is_root = false;
    const std::size_t site = site_to_branch_on(node.region, ascent);
    if (site != kNoSite) return branch_on_site(node, site);
    branch_on_customer(node, customer_to_branch_on(relaxation_, ascent, scales_));
  }

  /// Whether enough of the way to the target is due to the corner `at` lying off the curve.
  bool corner_holds_bound_down(const LevelPoint& at) const {
    // Tuned: the loss must exceed these shares of the gap, and of the way left to the target. Less
    // cuts more corners, each of which may have to be branched on.
    constexpr double kShareOfGap = 0.25;
    constexpr double kShareOfWay = 0.5;
    return loss_at_corner(instance_, relaxation_, at) >
           (std::max)(kShareOfGap * gap_ * incumbent_.cost(), kShareOfWay * (target() - bound_));
  }

  void cut_corner(Node& node, const LevelPoint& at) {
    Node upper = node;
    upper.span.low = node.span.high = cut_of(node.span, at.z);
    push(std::move(node));
    push(std::move(upper));
  }

  void branch_on_site(Node& node, std::size_t site) {
    Node without = node;
    without.region.sites[site] = SiteState::closed;
    node.region.sites[site] = SiteState::open;
    push(std::move(node));
    push(std::move(without));
  }

  void branch_on_customer(Node& node, std::size_t customer) {
    const std::size_t site = likeliest_site(instance_, relaxation_, customer);
    if (site == kNoSite) return;  // `fix_sites` has closed all its sites, so no design is left.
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
  double dearest_transport_;
  Lead lead_;
  std::vector<double> scales_;  ///< Of each customer's price.
  std::vector<Rent> rents_;

  /// The nodes that wait, by their bounds; equal ones in the order of their coming.
  std::multimap<double, Node> nodes_;

  double closed_bound_ = infinity<double>();  ///< The least bound of all that has been closed.
  double bound_ = infinity<double>();  ///< Of the node being visited; infinite between visits.
  int steps_ = 0;                      ///< Of this visit, from 1.
};

}  // namespace restock::detail
