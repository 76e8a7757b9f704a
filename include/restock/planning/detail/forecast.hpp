#pragma once

#include <restock/planning/detail/level.hpp>

// The demand that each item's reorder point must cover, in each period to come. A few sales say
// little about a variance, so the catalogue lends every item two figures: its usual spread, and its
// drift, which is how far levels wander. docs/forecast.md has the formulas.
namespace restock::detail {

/// Per period, over a horizon.
struct HorizonDemand {
  double mean = 0;
  double variance = 0;
  bool given = false;                    ///< The user gave both for the horizon's first period.
  double most_lot = infinity<double>();  ///< The demand of the time that one lot may cover.
};

/// Whether two figures differ only by the rounding of their sums.
inline bool is_same(double a, double b) {
  return std::abs(a - b) <= default_tolerance<double>() * a;
}

inline bool is_same(const HorizonDemand& a, const HorizonDemand& b) {
  return is_same(a.mean, b.mean) && is_same(a.variance, b.variance) && a.given == b.given;
}

/// Tuned: a variance grows with this power of its mean. It lies between Poisson's 1 and the 2 of a
/// fixed variation.
inline constexpr double kSpreadPower = 1.4;

/// A bucket's variance, in terms that compare across items.
inline double spread_of(const DemandLevel& level) {
  return level.slow > 0 ? level.variance / std::pow(level.slow, kSpreadPower) : 0;
}

/// What the items of a catalogue have in common.
struct CatalogueTraits {
  double usual_spread = 0;  ///< The median.
  double drift = 0;  ///< The part of a bucket's error that lasts into the next, as a variance over
                     ///< the squared level.
  bool whole = true;
};

inline CatalogueTraits traits_of(const std::vector<DemandLevel>& levels,
                                 const std::vector<Buckets>& histories) {
  CatalogueTraits traits;
  std::vector<double> spreads;
  double persistence = 0;
  double noise = 0;  // The variance that chance gives that sum.
  double demand = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const DemandLevel& level = levels[i];
    if (level.slow == 0) continue;
    spreads.push_back(spread_of(level));
    persistence += level.persistence / level.slow;
    noise += std::pow(level.variance / level.slow, 2) / level.weight;
    demand += level.slow;
    traits.whole = traits.whole && histories[i].whole;
  }
  if (spreads.empty()) return traits;
  const auto middle = spreads.begin() + static_cast<std::ptrdiff_t>(spreads.size() / 2);
  std::nth_element(spreads.begin(), middle, spreads.end());
  traits.usual_spread = *middle;
  // The share noise/persistence² is put down to chance.
  if (persistence > std::sqrt(noise)) traits.drift = (persistence - noise / persistence) / demand;
  return traits;
}

/// The variance of an item's level over a horizon of so many `buckets`, over that level's square.
inline double drift_over(double buckets, const DemandLevel& level, double usual) {
  // All are tuned. Errors against a level that follows them understate those of a forecast, and
  // they fade over a long horizon. The two bounds keep an item that never varies, and the others
  // in a small catalogue with one stopped item, from being taken as wild.
  constexpr double kUnderstated = 4.5;
  constexpr double kTimesOwnVariance = 4;
  constexpr double kMostDrift = 0.25;
  const double own = level.slow > 0 ? level.variance / level.slow / level.slow : usual;
  const double drift = (std::min)(usual, kTimesOwnVariance * own);
  return (std::min)(kUnderstated * drift / (std::max)(buckets, 1.0), kMostDrift);
}

/// A spread above the usual one is drawn towards it, the more the fewer sales it rests on. A lower
/// one is never raised: one unit sold in two years would inherit the lumpiness of other items.
inline double trusted_spread(const DemandLevel& level, double usual) {
  constexpr double kSalesOfUsual = 5;  // Tuned: the usual spread counts as much as so many sales.
  if (level.selling == 0) return usual;
  const double own = spread_of(level);
  if (!(own > usual && usual > 0)) return own;
  return own * std::pow(usual / own, kSalesOfUsual / (kSalesOfUsual + level.selling));
}

/// One item's forecast. Periods count from the first that is planned.
class Forecast {
 public:
  Forecast(Buckets history, Season season, const DemandLevel& level, const CatalogueTraits& traits,
           const Calendar& calendar, double horizon, double max_cover)
      : history_(std::move(history)),
        season_(std::move(season)),
        bucket_(calendar.bucket),
        horizon_(horizon),
        periods_per_year_(kDaysPerYear / calendar.days),
        years_of_cover_(max_cover / kDaysPerYear),
        per_period_(calendar.in_buckets(level.now)),
        yearly_(per_period_ * periods_per_year_),
        drift_(drift_over(calendar.in_buckets(horizon), level, traits.drift)),
        whole_(history_.sales > 0 ? history_.whole : traits.whole) {
    const double spread = trusted_spread(level, traits.usual_spread);
    const double buckets = calendar.in_buckets(horizon);
    const double level_error = level.weight > 0 ? buckets / level.weight : 0;
    spread_ = spread * (1 + level_error) / std::pow(buckets, kSpreadPower - 1);
    lumpy_ = 2 * spread < spread_of(level);
  }

  /// Puts the item's own forecast before the history's. The item must outlive this.
  void prefer_own(const Item& item) {
    if (item.forecast.empty()) return;
    own_ = &item;
    const double periods = std::round(periods_per_year_);
    double total = 0;
    for (std::size_t period = 0; period < static_cast<std::size_t>(periods); ++period)
      total += mean(period);
    yearly_ = total / periods * periods_per_year_;
  }

  /// From now on it expects no demand.
  void stop() {
    own_ = nullptr;
    per_period_ = yearly_ = 0;
  }

  double yearly_demand() const { return yearly_; }
  double most_lot() const { return yearly_ > 0 ? yearly_ * years_of_cover_ : infinity<double>(); }
  const Buckets& history() const { return history_; }
  const Season& season() const { return season_; }
  bool is_whole() const { return whole_; }
  bool is_lumpy() const { return lumpy_; }

  double mean(std::size_t period) const {
    const double own = own_ != nullptr ? entry(own_->forecast, period) : kUnknown;
    return std::isnan(own) ? per_period_ * factor_ahead(season_, period / bucket_) : own;
  }

  /// How long `stock` lasts: by the forecast for a year, and then at that year's mean. NaN without
  /// demand.
  double days_to_sell(double stock) const {
    if (!(yearly_ > 0)) return kUnknown;
    double periods = 0;
    for (std::size_t period = 0; stock > 0 && periods + 1 <= periods_per_year_; ++period) {
      const double demand = mean(period);
      periods += demand > stock ? stock / demand : 1;
      stock -= demand;
    }
    return kDaysPerYear * (periods / periods_per_year_ + (std::max)(stock, 0.0) / yearly_);
  }

  /// Over the horizon that starts with `period`.
  HorizonDemand over_horizon(std::size_t period) const {
    // Tuned: a smaller deviation, as a share of the mean, is rounding or as good as none.
    constexpr double kLeastVariation = 1e-4;
    double total = 0;
    double without_sd = 0;
    double variance = 0;
    std::size_t at = period;
    for (double left = horizon_; left > 0;) {
      const std::size_t stretch = own_ != nullptr ? 1 : bucket_ - at % bucket_;
      const double time = (std::min)(left, static_cast<double>(stretch));
      const double demand = time * mean(at);
      const double sd = own_sd(at);
      total += demand;
      without_sd += std::isnan(sd) ? demand : 0;
      variance += std::isnan(sd) ? 0 : time * sd * sd;
      left -= time;
      at += stretch;
    }
    if (total == 0) return {};
    variance +=
        (spread_ * std::pow(total, kSpreadPower) + drift_ * total * total) * (without_sd / total);
    if (std::sqrt(variance) < kLeastVariation * total) variance = 0;
    // Whole units vary at least as much as one that is sold or not.
    if (whole_ && without_sd > 0) variance = (std::max)(variance, total * (1 - total));
    return {total / horizon_, variance / horizon_, !std::isnan(own_sd(period)), most_lot()};
  }

 private:
  static constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

  static double entry(const std::vector<double>& values, std::size_t period) {
    return period < values.size() ? values[period] : kUnknown;
  }

  /// A deviation counts only beside its mean.
  double own_sd(std::size_t period) const {
    const bool has_mean = own_ != nullptr && !std::isnan(entry(own_->forecast, period));
    return has_mean ? entry(own_->forecast_sd, period) : kUnknown;
  }

  Buckets history_;
  Season season_;
  const Item* own_ = nullptr;
  std::size_t bucket_ = 1;
  double horizon_ = 1;
  double periods_per_year_ = 1;
  double years_of_cover_ = 1;
  double per_period_ = 0;  ///< The level.
  double yearly_ = 0;
  double spread_ = 0;  ///< Over the horizon.
  double drift_ = 0;
  bool whole_ = true;
  bool lumpy_ = false;
};

/// Every item's forecast from its first `end` periods, and from nothing later.
inline std::vector<Forecast> make_forecasts(const std::vector<Item>& items, std::size_t end,
                                            const CatalogueOptions& options) {
  const Calendar calendar = calendar_of(options.period, end);
  std::vector<Buckets> histories(items.size());
  for_each_index(options.for_each, items.size(), [&](std::size_t i) {
    histories[i] = make_buckets(items[i].demand, end, calendar);
  });
  std::vector<Season> seasons = find_seasons(histories, calendar.year, options);
  std::vector<DemandLevel> levels(items.size());
  for_each_index(options.for_each, items.size(), [&](std::size_t i) {
    levels[i] =
        find_level(histories[i].by_age, seasons[i], calendar, horizon_of(items[i].warehouse));
  });
  const CatalogueTraits traits = traits_of(levels, histories);
  std::vector<Forecast> forecasts;
  forecasts.reserve(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    forecasts.emplace_back(std::move(histories[i]), std::move(seasons[i]), levels[i], traits,
                           calendar, horizon_of(items[i].warehouse), options.max_cover);
  }
  return forecasts;
}

}  // namespace restock::detail
