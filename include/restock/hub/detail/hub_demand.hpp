#pragma once

#include <deque>
#include <restock/hub/detail/divisor.hpp>
#include <restock/hub/detail/lot_counts.hpp>
#include <restock/hub/detail/others_sums.hpp>

// Stand at one lot of a warehouse and look back for some time: how much has the hub been asked for,
// up to and with this lot? The lot waits if the hub's position at that time did not cover it. These
// laws depend on the warehouses' quantities alone, so one set serves every policy of the hub.
namespace restock::detail {

struct Resolution {
  double times;   ///< Within the hub's lead time.
  double values;  ///< Of each law.
};

/// Both are tuned against simulation: a search compares plans well enough with the first.
inline constexpr Resolution kSearchResolution{10, 64};
inline constexpr Resolution kFineResolution{32, 256};

class HubDemand {
 public:
  /// The laws for one time back.
  struct LookBack {
    double time;
    std::vector<Leftover> leftover;  ///< For each warehouse.
  };

  HubDemand(std::vector<LotStream> streams, double lead_time, double review,
            const Resolution& resolution)
      : streams_(std::move(streams)),
        review_(review),
        resolution_(resolution),
        divisor_(streams_.front().quantity) {
    for (const LotStream& stream : streams_) {
      divisor_ = common_divisor(divisor_, stream.quantity);
      flow_ += stream.flow;
      largest_lot_ = (std::max)(largest_lot_, stream.quantity);
    }
    const double span = (std::max)(in_reviews(lead_time), review);
    stride_ = in_reviews(span / resolution.times);
    for (int k = 0; span - k * stride_ > review + kLotRounding * span; ++k)
      looks_.push_front(look_back(span - k * stride_));
    looks_.push_front(look_back(review));
    within_lead_time_ = looks_.size();
  }

  const std::vector<LotStream>& streams() const { return streams_; }
  double largest_lot() const { return largest_lot_; }
  double flow() const { return flow_; }
  /// Of the warehouses' quantities; 0 if they have none.
  double divisor() const { return divisor_; }

  /// Roughly, of all orders in `time`.
  double deviation(double time) const {
    double variance = 0;
    for (const LotStream& stream : streams_) variance += stream.variance(time);
    return std::sqrt(variance);
  }

  /// The first so many reach from one review period to the hub's lead time.
  std::size_t within_lead_time() const { return within_lead_time_; }

  /// By rising time. Those beyond the lead time are made when they are first asked for.
  const LookBack& at(std::size_t k) {
    while (looks_.size() <= k) {
      // Later times lie a share of the time apart, or of the time in which the largest lot is asked
      // for.
      const double last = looks_.back().time;
      const double stride = (std::max)(
          {stride_, 4 * last / resolution_.times, largest_lot_ / flow_ / resolution_.times});
      looks_.push_back(look_back(last + (std::max)(multiple_below(stride, review_), review_)));
    }
    return looks_[k];
  }

 private:
  /// Rounded up.
  double in_reviews(double time) const { return -multiple_below(-time, review_); }

  /// The lots' own divisor makes the laws exact, so it is taken if it is near enough, or doubled.
  double step_at(double time) const {
    constexpr double kDeviations = 10;  // The width of a law.
    const double step = (kDeviations * deviation(time) + largest_lot_) / resolution_.values;
    if (divisor_ == 0) return step;
    return divisor_ * std::exp2((std::max)(std::floor(std::log2(step / divisor_)), 0.0));
  }

  LookBack look_back(double time) const {
    const double step = step_at(time);
    std::vector<LotCounts> counts;
    counts.reserve(streams_.size());
    for (const LotStream& stream : streams_)
      counts.push_back(lot_counts(stream, time, review_, resolution_.values));
    // Under review the others are ahead with one chance, which is uniform. Gauss's two points stand
    // for it.
    constexpr double kGaussPoint = 0.21132486540518713;  // ½ − 1/√12
    std::vector<Comb> asked = asked_with(counts, review_ > 0 ? kGaussPoint : 0, step);
    if (review_ > 0) {
      const std::vector<Comb> more = asked_with(counts, 1 - kGaussPoint, step);
      for (std::size_t i = 0; i < asked.size(); ++i) asked[i] = mixture_of(asked[i], more[i], 0.5);
    }
    LookBack look{time, {}};
    look.leftover.reserve(asked.size());
    for (Comb& law : asked) look.leftover.emplace_back(std::move(law));
    return look;
  }

  std::vector<Comb> asked_with(const std::vector<LotCounts>& counts, double ahead,
                               double step) const {
    std::vector<Comb> others;
    others.reserve(counts.size());
    for (const LotCounts& each : counts)
      others.push_back(ahead > 0 ? mixture_of(each.ahead, each.behind, ahead) : each.behind);
    std::vector<Comb> asked(counts.size());
    OthersSums(others, step, divisor_).for_each([&](std::size_t i, const Comb& sum) {
      asked[i] = sum_of(sum, on_grid(counts[i].own, step));
    });
    return asked;
  }

  std::vector<LotStream> streams_;
  double review_;
  Resolution resolution_;
  double divisor_;
  double flow_ = 0;
  double largest_lot_ = 0;
  double stride_ = 0;
  std::size_t within_lead_time_ = 0;
  std::deque<LookBack> looks_;  ///< References to them last.
};

}  // namespace restock::detail
