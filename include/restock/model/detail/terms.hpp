#pragma once

#include <restock/detail/lanes.hpp>
#include <restock/model/detail/quantity.hpp>
#include <restock/model/detail/review.hpp>
#include <vector>

// With a = 2·h·D·K and b = 2·h·D·p·σ, a warehouse's best quantity at the normal loss L is
// √(a + b·L)/h, and its reorder point is μ + σ·z. The solvers pass over these few terms many times,
// so a network works them out once and keeps them in a form that vectorises. docs/model.md has the
// symbols.
namespace restock::detail {

/// The columns that every network has. Under review, `mu` and `sigma` include the undershoot.
enum class Term { a, b, mu, sigma, h, inverse_h, count };

/// The columns that only a network with limits has: the least and the greatest order, the allowed
/// ones times h (`held_`), max_stock, h·(max_stock − μ), and h·σ.
enum class LimitTerm { low, high, held_low, held_high, stock, held_room, spread, count };

/// What the first guess at the level needs. At the optimum the odds of the level are the pressure
/// W = Σ b/(2·√(a + b·L)) over Σ h·σ, with lost sales; Wilson's quantities have L = 0.
template <typename Scalar>
struct WilsonSums {
  Scalar pressure = 0;  ///< W at Wilson's quantities: Σ b/(2·√a)
  Scalar risk = 0;      ///< The same, with each term times b/a = p·σ/K.

  /// Adds `count` warehouses. Both arrays are padded with zeros to whole registers.
  void add(const Scalar* a, const Scalar* b, Eigen::Index count) {
    using Pack = Lanes<Scalar>;
    Pack shares;
    Pack risks;
    for (Eigen::Index i = 0; i < count; i += Pack::kSize) {
      // The floor turns an idle warehouse's 0/0 into 0.
      const Pack floored = Pack::load(a + i) + Pack::all(tiny<Scalar>());
      const Pack ratio = Pack::load(b + i) / floored;
      const Pack share = ratio * floored.sqrt();
      shares = shares + share;
      risks = risks + share * ratio;
    }
    pressure += shares.sum() / 2;
    risk += risks.sum() / 2;
  }
};

/// A network as the solvers read it: one contiguous column per term. Columns are padded with idle
/// warehouses to whole registers, so that a pass needs no scalar tail.
template <typename Scalar>
class Terms {
 public:
  /// Only the padding is filled in. Call `set` for every row, then `finish`.
  explicit Terms(Eigen::Index size)
      : size_(size), rows_((size + kMaxLanes - 1) / kMaxLanes * kMaxLanes) {
    table_.resize(start(Term::count));
    for (Eigen::Index end = rows_; rows_ > 0 && end <= table_.size(); end += rows_) {
      std::fill_n(table_.data() + end - kMaxLanes, kMaxLanes, Scalar(0));
    }
  }

  void set(Eigen::Index i, const Warehouse<Scalar>& w) {
    Scalar mu = w.lead_time_demand_mean();
    Scalar sigma = w.lead_time_demand_sd();
    if (is_reviewed(w)) {
      const Spread<Scalar> y = exposure(w);
      mu = y.mean;
      sigma = sqrt(y.variance);
      lump_cost_ += w.holding_cost * lump(w) / 2;
      has_reviews_ = true;
    }
    if (w.order_cost == 0) has_free_orders_ = true;
    const Scalar flow = 2 * w.holding_cost * w.demand_mean;
    Scalar* row = table_.data() + i;
    row[start(Term::a)] = flow * w.order_cost;
    row[start(Term::b)] = flow * (w.penalty_cost * sigma);
    row[start(Term::mu)] = mu;
    row[start(Term::sigma)] = sigma;
    row[start(Term::h)] = w.holding_cost;
    row[start(Term::inverse_h)] = 1 / w.holding_cost;
  }

  /// Adds the columns of `LimitTerm`.
  void set_limits(const std::vector<Warehouse<Scalar>>& warehouses) {
    limits_.setZero(rows_ * static_cast<int>(LimitTerm::count));
    const auto at = [&](LimitTerm term, Eigen::Index i) -> Scalar& {
      return limits_[rows_ * static_cast<int>(term) + i];
    };
    std::fill_n(&at(LimitTerm::held_low, 0), rows_, tiny<Scalar>());  // No pass then divides by 0.
    for (Eigen::Index i = 0; i < size_; ++i) {
      const Warehouse<Scalar>& w = warehouses[static_cast<std::size_t>(i)];
      if (w.demand_mean == 0) continue;
      at(LimitTerm::low, i) = least_order(w);
      at(LimitTerm::high, i) = w.max_order;
      at(LimitTerm::held_low, i) += w.holding_cost * least_order(w);
      at(LimitTerm::held_high, i) = w.holding_cost * allowed_quantities(w).high;
      at(LimitTerm::stock, i) = w.max_stock;
      at(LimitTerm::held_room, i) = w.holding_cost * (w.max_stock - data(Term::mu)[i]);
      at(LimitTerm::spread, i) = w.holding_cost * data(Term::sigma)[i];
      has_storage_ = has_storage_ || is_finite(w.max_stock);
      has_multiples_ = has_multiples_ || w.order_multiple > 0;
    }
    if (has_storage_)
      strict_z_ = fullest_z([&](Eigen::Index i) { return lanes(LimitTerm::stock, i); });
  }

  /// The highest z at which every warehouse has room for its least order. `room(i)` is the most
  /// that r + Q may be, for one register of them.
  template <typename Room>
  Scalar fullest_z(const Room& room) const {
    using Pack = Lanes<Scalar>;
    // A warehouse with no spare room and no σ limits no level. Two tiny terms turn its 0/0 into
    // this z, which is beyond any level, and are lost in rounding for all others.
    constexpr int kBeyondAnyZ = 64;
    const Pack least = Pack::all(tiny<Scalar>());
    Pack fullest = Pack::all(huge<Scalar>());
    for (Eigen::Index i = 0; i < size_; i += Pack::kSize) {
      const Pack spare = room(i) - lanes(Term::mu, i) - lanes(LimitTerm::low, i);
      fullest = fullest.at_most((spare + least * Pack::all(kBeyondAnyZ)) /
                                (lanes(Term::sigma, i) + least));
    }
    return fullest.least();
  }

  /// The same where the room is `max_stock` itself.
  const Scalar& strict_z() const { return strict_z_; }

  /// Forms the sums, once every row is set.
  void finish() {
    using Pack = Lanes<Scalar>;
    // Tuned, to a whole number of registers. Shorter blocks keep the rounding of a long sum
    // smaller, and add up their lanes more often.
    constexpr Eigen::Index kBlock = 1024;
    for (Eigen::Index first = 0; first < size_; first += kBlock) {
      const Eigen::Index count = (std::min)(kBlock, size_ - first);
      Pack spreads;
      for (Eigen::Index i = first; i < first + count; i += Pack::kSize)
        spreads = spreads + lanes(Term::h, i) * lanes(Term::sigma, i);
      spread_ += spreads.sum();
      wilson_.add(data(Term::a) + first, data(Term::b) + first, count);
    }
  }

  Eigen::Index size() const { return size_; }
  const Scalar* data(Term term) const { return table_.data() + start(term); }
  template <typename Column>
  Lanes<Scalar> lanes(Column term, Eigen::Index i) const {
    return Lanes<Scalar>::load(data(term) + i);
  }

  const Scalar* data(LimitTerm term) const {
    return limits_.data() + rows_ * static_cast<int>(term);
  }
  bool has_reviews() const { return has_reviews_; }
  bool has_free_orders() const { return has_free_orders_; }
  bool has_storage() const { return has_storage_; }
  bool has_multiples() const { return has_multiples_; }

  // The columns as Eigen arrays.
  auto a() const { return column(Term::a); }  ///< 2·h·D·K
  auto b() const { return column(Term::b); }  ///< 2·h·D·p·σ
  auto mu() const { return column(Term::mu); }
  auto sigma() const { return column(Term::sigma); }
  auto h() const { return column(Term::h); }
  auto inverse_h() const { return column(Term::inverse_h); }

  /// S = Σ h·σ
  const Scalar& spread() const { return spread_; }
  /// Σ h·s²/(2·D) over the warehouses under review: stock that no policy changes.
  const Scalar& lump_cost() const { return lump_cost_; }
  const WilsonSums<Scalar>& wilson() const { return wilson_; }

 private:
  Eigen::Index start(Term term) const { return rows_ * static_cast<int>(term); }

  auto column(Term term) const {
    return Eigen::Map<const Eigen::Array<Scalar, Eigen::Dynamic, 1>>(data(term), size_);
  }

  Eigen::Index size_;
  Eigen::Index rows_;  ///< With the padding.
  Vector<Scalar> table_;
  Vector<Scalar> limits_;
  bool has_reviews_ = false;
  bool has_free_orders_ = false;  ///< Some order cost is 0.
  bool has_storage_ = false;
  bool has_multiples_ = false;
  Scalar spread_ = 0;
  Scalar strict_z_ = 0;
  Scalar lump_cost_ = 0;
  WilsonSums<Scalar> wilson_;
};

}  // namespace restock::detail
