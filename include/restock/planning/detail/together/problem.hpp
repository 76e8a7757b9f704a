#pragma once

#include <numeric>
#include <restock/planning/detail/lifted.hpp>
#include <restock/planning/joint_plan.hpp>

// Products that share limits, as a search for their prices sees them. A "row" is one item, and a
// "part" is the rows that must be solved as one, since they share a service level. Each choice of
// a policy uses some of each "resource": cost, unmet demand, stock value, and each site's room.
namespace restock::detail {

/// A number for each resource: its use, its limit or its price.
using Amounts = std::vector<double>;
inline constexpr std::size_t kCost = 0;
inline constexpr std::size_t kUnmet = 1;
inline constexpr std::size_t kValue = 2;
inline constexpr std::size_t kFirstRoom = 3;

struct Row {
  const Network<>* network;
  Eigen::Index index;
  std::size_t product;
  std::size_t item;  ///< As the caller counts.
  ItemTerms terms;
  double lift = 0;   ///< A forecast's; see lifted.hpp. The network's penalty already has it.
  double times = 1;  ///< In a sample, the rows that it stands for.

  const Warehouse<>& warehouse() const { return network->warehouse(index); }
};

struct JointInput {
  std::vector<Row> rows;  ///< Product by product.
  const PlanningGoal& goal;
  const SharedLimits& limits;
  const ForEach& for_each;
};

/// What decides a part's service.
enum class Role : char {
  free,     ///< The price of unmet demand, above the floor.
  held,     ///< A target.
  penalty,  ///< Its penalty costs.
  idle      ///< It has no demand.
};

struct Part {
  std::size_t first;
  std::size_t last;
  Role role;
};

/// One row's policy. Its figures are at the row's true costs, and still have the lift.
struct RowChoice {
  Policy policy{};
  /// The fill rate or level of which its reorder point is the least. A part's rows share it.
  Target service{};
  Status status = Status::converged;
  Bound bound = Bound::none;
  bool planning_cost = false;

  bool is_stocked() const { return policy.order_quantity > 0; }
  double stock() const {
    return (std::max)(policy.order_quantity / 2 + policy.expected.safety_stock, 0.0);
  }
};

inline double priced(const Amounts& use, const Amounts& prices) {
  return std::inner_product(use.begin(), use.end(), prices.begin(), 0.0);
}

class JointProblem {
 public:
  explicit JointProblem(JointInput input)
      : input_(std::move(input)),
        buys_fill_rate_(input_.goal.target.kind == Target::none &&
                        !std::isinf(input_.limits.budget) &&
                        std::any_of(rows().begin(), rows().end(), has_no_aim) &&
                        std::none_of(rows().begin(), rows().end(), has_penalty)),
        limits_{infinity<double>(), infinity<double>(), input_.limits.budget} {
    for (std::size_t first = 0; first < rows().size();) first = add_parts(first);
    for (const Row& row : rows()) demand_ += row.times * weight(row) * row.warehouse().demand_mean;
    if (has_overall_target()) limits_[kUnmet] = (1 - input_.goal.target.value) * demand_;
    limits_.insert(limits_.end(), input_.limits.room.begin(), input_.limits.room.end());
  }

  /// The same aims for other rows.
  JointProblem with_rows(std::vector<Row> rows) const {
    return JointProblem({std::move(rows), input_.goal, input_.limits, input_.for_each});
  }

  const JointInput& input() const { return input_; }
  const std::vector<Row>& rows() const { return input_.rows; }
  const std::vector<Part>& parts() const { return parts_; }
  const Amounts& limits() const { return limits_; }
  void set_limit(std::size_t resource, double limit) { limits_[resource] = limit; }
  /// All of it, weighted as the overall fill rate is.
  double demand() const { return demand_; }
  bool buys_fill_rate() const { return buys_fill_rate_; }
  bool has_overall_target() const {
    return input_.limits.overall != Overall::none && input_.goal.target.kind == Target::fill_rate;
  }

  /// Of one unit of the row's demand, in the overall fill rate.
  double weight(const Row& row) const {
    return input_.limits.overall == Overall::value ? row.terms.footprint.unit_cost : 1;
  }

  /// The row's room among the resources, if its site has one.
  std::optional<std::size_t> room_of(const Row& row) const {
    const std::size_t site = row.terms.footprint.site;
    return site < input_.limits.room.size() ? std::optional(kFirstRoom + site) : std::nullopt;
  }

  /// Adds to `use` what `part` takes with these choices, one for each of its rows, `sign` times.
  void add_use(const Part& part, const RowChoice* choices, double sign, Amounts& use) const {
    for (std::size_t i = part.first; i < part.last; ++i) {
      const Row& row = rows()[i];
      const RowChoice& choice = choices[i - part.first];
      const Performance<>& expected = choice.policy.expected;
      const double times = sign * row.times;
      use[kCost] += times * expected.cost.total();
      use[kUnmet] += times * weight(row) * row.warehouse().demand_mean *
                     (1 - shifted(expected.fill_rate, -row.lift));
      use[kValue] += times * row.terms.footprint.unit_cost * choice.stock();
      if (const auto room = room_of(row))
        use[*room] += times * row.terms.footprint.volume * choice.stock();
    }
  }

  Amounts use_of(const Part& part, const RowChoice* choices) const {
    Amounts use(limits_.size());
    add_use(part, choices, 1, use);
    return use;
  }

  /// `choices` has one for each row.
  Amounts use_of(const std::vector<RowChoice>& choices) const {
    return use_of({0, rows().size(), Role::idle}, choices.data());
  }

  Standing standing(const Amounts& use) const {
    return {demand_ > 0 ? 1 - use[kUnmet] / demand_ : 1, use[kValue], use[kCost]};
  }

 private:
  static bool has_penalty(const Row& row) { return row.warehouse().penalty_cost > 0; }
  static bool has_no_aim(const Row& row) {
    return row.terms.target.kind == Target::none && row.warehouse().demand_mean > 0;
  }

  Role role_of(const Row& row) const {
    if (row.warehouse().demand_mean == 0) return Role::idle;
    if (row.terms.target.kind != Target::none) return Role::held;
    if (has_overall_target() || buys_fill_rate_) return Role::free;
    return input_.goal.target.kind == Target::none ? Role::penalty : Role::held;
  }

  /// For the product that starts at this row. Returns where the next does.
  std::size_t add_parts(std::size_t first) {
    bool shares = !input_.goal.separate_levels;
    bool has_level = false;
    std::size_t last = first;
    for (; last < rows().size() && rows()[last].product == rows()[first].product; ++last) {
      shares = shares && rows()[last].terms.target.kind == Target::none;
      has_level = has_level || role_of(rows()[last]) == Role::penalty;
    }
    if (shares && has_level) {
      parts_.push_back({first, last, Role::penalty});
    } else {
      for (std::size_t i = first; i < last; ++i) parts_.push_back({i, i + 1, role_of(rows()[i])});
    }
    return last;
  }

  JointInput input_;
  bool buys_fill_rate_;
  Amounts limits_;
  std::vector<Part> parts_;
  double demand_ = 0;
};

/// A stock that is of the right order for `w`, as a guide to prices.
inline double rough_stock(const Warehouse<>& w) {
  if (w.demand_mean == 0) return 0;
  return std::clamp(usual_order(w), w.min_order, w.max_order) / 2 + exposure_sd(w);
}

}  // namespace restock::detail
