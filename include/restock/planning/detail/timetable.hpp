#pragma once

#include <restock/planning/catalogue_plan.hpp>
#include <restock/planning/detail/calendar.hpp>

// When the plans are made, and which periods are replayed. A time is the number of periods seen.
namespace restock::detail {

class Timetable {
 public:
  Timetable(std::size_t periods, const CatalogueOptions& options)
      : now_(periods - options.holdout), calendar_(calendar_of(options.period, now_)) {
    // Both are tuned: a shorter history leaves too little both to fit on and to replay.
    constexpr std::size_t kLeastBucketsToRoll = 12;
    constexpr std::size_t kLeastPlans = 3;
    if (options.holdout > 0) {
      kind_ = ReplayKind::held_out;
      first_replayed_ = now_;
    } else if (now_ >=
               (std::max)(kLeastBucketsToRoll * calendar_.bucket, kLeastPlans * calendar_.refit)) {
      kind_ = ReplayKind::rolling;
      first_replayed_ = now_ - replayed_periods();
    } else {
      return;
    }
    // Tuned: the first replayed plans need a lift too, and older plans would add little to it.
    constexpr std::size_t kPlansBefore = 12;
    const std::size_t wanted =
        (now_ - first_replayed_ + calendar_.refit - 1) / calendar_.refit + kPlansBefore;
    const std::size_t least = kLeastBuckets * calendar_.bucket;
    past_plans_ = now_ > least ? (std::min)(wanted, (now_ - least) / calendar_.refit) : 0;
  }

  const Calendar& calendar() const { return calendar_; }
  ReplayKind kind() const { return kind_; }
  /// The time of the plan that is asked for.
  std::size_t now() const { return now_; }
  std::size_t first_replayed() const { return first_replayed_; }
  std::size_t past_plans() const { return past_plans_; }
  /// The time of a past plan; the earliest is 0.
  std::size_t time_of(std::size_t plan) const {
    return now_ - (past_plans_ - plan) * calendar_.refit;
  }

  /// The time of the plan that held in `period`.
  std::size_t planned_at(std::size_t period) const {
    if (kind_ == ReplayKind::in_sample || period >= now_) return now_;
    return now_ - (now_ - period + calendar_.refit - 1) / calendar_.refit * calendar_.refit;
  }

 private:
  /// The last third of a history of under two years. Otherwise the last year, which has every
  /// season; or up to 24 periods of the last third, where a year has too few.
  std::size_t replayed_periods() const {
    constexpr std::size_t kParts = 3;
    constexpr std::size_t kEnoughPeriods = 24;
    const std::size_t year = calendar_.periods_per_year();
    if (now_ < 2 * year) return now_ / kParts;
    return (std::max)(year, (std::min)(now_ / kParts, kEnoughPeriods));
  }

  std::size_t now_;
  Calendar calendar_;
  ReplayKind kind_ = ReplayKind::in_sample;
  std::size_t first_replayed_ = 0;
  std::size_t past_plans_ = 0;
};

}  // namespace restock::detail
