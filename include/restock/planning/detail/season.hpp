#pragma once

#include <cmath>
#include <numeric>
#include <restock/planning/detail/buckets.hpp>

// A season is believed only as far as the years agree on it. The catalogue's is found first, since
// items that move together show one after a single year; each item's own is what then remains.
// docs/forecast.md has the formulas.
//
// A "place" is a bucket's age modulo the year, so place 0 is the time of year just gone.
namespace restock::detail {

/// A factor on the level for each place. Empty stands for none.
using Season = std::vector<double>;

/// Tuned: older years say little about the next.
inline constexpr std::size_t kSeasonYears = 4;

/// Compares demand with an expectation, place by place.
class YearComparison {
 public:
  explicit YearComparison(std::size_t places = 0) : places_(places) {}

  void add(std::size_t place, double actual, double expected) {
    if (!(expected > 0)) return;
    const double gap = (actual - expected) / std::sqrt(expected);
    Place& at = places_[place];
    at = {at.actual + actual, at.expected + expected, at.gaps + gap, at.squares + gap * gap,
          at.years + 1};
  }

  double squares() const {
    double sum = 0;
    for (const Place& at : places_) sum += at.squares;
    return sum;
  }

  /// The years beyond the first, as a mean over the places.
  double overlap() const {
    double sum = 0;
    for (const Place& at : places_) sum += (std::max)(at.years - 1, 0.0);
    return places_.empty() ? 0 : sum / static_cast<double>(places_.size());
  }

  /// The correlation between the gaps of different years at one place.
  double agreement() const {
    double products = 0;
    double squares = 0;
    for (const Place& at : places_) {
      if (at.years < 2) continue;
      products += (at.gaps * at.gaps - at.squares) / (at.years - 1);
      squares += at.squares;
    }
    return squares > 0 ? products / squares : 0;
  }

  /// Each place's ratio of demand to expectation, as far as it will come again. `prior` is the
  /// agreement to expect, and counts as much as one year of overlap.
  Season factors(double prior) const {
    const double years = overlap();
    const double share = std::clamp((years * agreement() + prior) / (years + 1), 0.0, 1.0);
    Season season(places_.size(), 1);
    for (std::size_t place = 0; place < places_.size(); ++place) {
      const Place& at = places_[place];
      if (at.years == 0) continue;
      const double trust = at.years * share / (1 + (at.years - 1) * share);
      season[place] += trust * (at.actual / at.expected - 1);
    }
    return season;
  }

 private:
  struct Place {
    double actual = 0;
    double expected = 0;
    double gaps = 0;
    double squares = 0;
    double years = 0;
  };

  std::vector<Place> places_;
};

/// The demand to expect in each bucket without a season: the mean over the year that is centred
/// there. It is empty for an item that is under a year old.
inline std::vector<double> yearly_base(const std::vector<Bucket>& buckets, std::size_t year) {
  if (buckets.size() < year) return {};
  std::vector<double> base((std::min)(buckets.size(), kSeasonYears * year));
  std::vector<Bucket> before(base.size() + 1);  // Running totals.
  for (std::size_t age = 0; age < base.size(); ++age) {
    before[age + 1] = {before[age].demand + buckets[age].demand,
                       before[age].known + buckets[age].known};
  }
  for (std::size_t age = 0; age < base.size(); ++age) {
    const std::size_t from = (std::min)(age - (std::min)(age, year / 2), base.size() - year);
    const double known = before[from + year].known - before[from].known;
    const double demand = before[from + year].demand - before[from].demand;
    base[age] = known > 0 ? demand / known * buckets[age].known : 0;
  }
  return base;
}

/// The season that the items share. Each counts by the root of its demand, so that neither a few
/// large items nor the noise of many small ones decides it.
inline Season shared_season(const std::vector<Buckets>& items,
                            const std::vector<std::vector<double>>& bases, std::size_t year) {
  struct Sums {
    double actual = 0;
    double expected = 0;
    double noise = 0;
  };
  std::vector<Sums> by_age(kSeasonYears * year);
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::vector<double>& base = bases[i];
    const double total = std::accumulate(base.begin(), base.end(), 0.0);
    if (!(total > 0)) continue;
    const double weight = std::sqrt(static_cast<double>(base.size()) / total);
    for (std::size_t age = 0; age < base.size(); ++age) {
      const double actual = weight * items[i].by_age[age].demand;
      const double expected = weight * base[age];
      by_age[age].actual += actual;
      by_age[age].expected += expected;
      by_age[age].noise += (actual - expected) * (actual - expected);
    }
  }
  YearComparison comparison(year);
  double by_chance = 0;  // What the squared gaps would come to if the items were independent.
  for (std::size_t age = 0; age < by_age.size(); ++age) {
    comparison.add(age % year, by_age[age].actual, by_age[age].expected);
    if (by_age[age].expected > 0) by_chance += by_age[age].noise / by_age[age].expected;
  }
  const double squares = comparison.squares();
  return comparison.factors(squares > by_chance ? 1 - by_chance / squares : 0);
}

/// The agreement to expect of one item's years, from that of all.
inline double usual_agreement(const std::vector<YearComparison>& items) {
  constexpr double kDoubtPerItem = 1.0 / 16;  // Tuned, in years of overlap that showed no season.
  double agreed = 0;
  double overlap = 0;
  for (const YearComparison& item : items) {
    const double years = item.overlap();
    agreed += years * item.agreement();
    overlap += years + kDoubtPerItem;
  }
  return agreed / overlap;
}

/// Each item's season.
inline std::vector<Season> find_seasons(const std::vector<Buckets>& items, std::size_t year,
                                        const CatalogueOptions& options) {
  constexpr double kLeastFactor = 0.05;  // Tuned: out of season, an item can still sell.
  std::vector<Season> seasons(items.size());
  const auto is_old = [&](const Buckets& item) { return item.by_age.size() >= year; };
  if (std::none_of(items.begin(), items.end(), is_old)) return seasons;

  std::vector<std::vector<double>> bases(items.size());
  for_each_index(options.for_each, items.size(),
                 [&](std::size_t i) { bases[i] = yearly_base(items[i].by_age, year); });
  const Season shared = shared_season(items, bases, year);
  std::vector<YearComparison> own(items.size());
  for_each_index(options.for_each, items.size(), [&](std::size_t i) {
    own[i] = YearComparison(year);
    for (std::size_t age = 0; age < bases[i].size(); ++age)
      own[i].add(age % year, items[i].by_age[age].demand, bases[i][age] * shared[age % year]);
  });
  const double prior = usual_agreement(own);
  for_each_index(options.for_each, items.size(), [&](std::size_t i) {
    seasons[i] = own[i].factors(prior);
    for (std::size_t place = 0; place < year; ++place)
      seasons[i][place] = (std::max)(seasons[i][place] * shared[place], kLeastFactor);
  });
  return seasons;
}

inline double factor_at_age(const Season& season, std::size_t age) {
  return season.empty() ? 1 : season[age % season.size()];
}

/// The factor for a bucket to come; the next is 0.
inline double factor_ahead(const Season& season, std::size_t bucket) {
  return season.empty() ? 1 : season[season.size() - 1 - bucket % season.size()];
}

}  // namespace restock::detail
