#pragma once

#include <array>
#include <restock/location/detail/instance.hpp>

// Each customer's nearest sites, and the other way round, where near means cheap in transport. A
// customer seldom moves to a distant site, and a large matrix does not fit the cache as these short
// lists do. `reach` tells when a list is not enough, and the whole row must be read.
namespace restock::detail {

class Neighbours {
 public:
  struct Entry {
    double transport;
    std::size_t index;  ///< Of a site in `sites_of`, and of a customer in `customers_of`.
  };

  explicit Neighbours(const Instance& instance)
      : sites_(instance.demands.size()), customers_(instance.sites.size()) {
    const auto nearer = [](const Entry& a, const Entry& b) {
      return std::pair(a.transport, a.index) < std::pair(b.transport, b.index);
    };
    std::vector<Entry> nearest;
    for (std::size_t k = 0; k < instance.demands.size(); ++k) {
      const double* const transport = instance.transport(k);
      const double cutoff = guess_cutoff(transport, instance.sites.size());
      nearest.clear();
      for (std::size_t j = 0; j < instance.sites.size(); ++j) {
        if (transport[j] < cutoff) nearest.push_back({transport[j], j});
      }
      std::sort(nearest.begin(), nearest.end(), nearer);
      reach_.push_back(nearest.size() > kNearest ? nearest[kNearest].transport : cutoff);
      nearest.resize((std::min)(nearest.size(), kNearest));
      sites_[k] = nearest;
      for (const Entry& entry : nearest) customers_[entry.index].push_back({entry.transport, k});
    }
  }

  /// The nearest first.
  const std::vector<Entry>& sites_of(std::size_t customer) const { return sites_[customer]; }

  /// The customers that have the site in their lists.
  const std::vector<Entry>& customers_of(std::size_t site) const { return customers_[site]; }

  /// Every site that serves the customer for less is in its list.
  double reach(std::size_t customer) const { return reach_[customer]; }

 private:
  /// Tuned: longer lists take more of the cache, and shorter ones are more often not enough.
  static constexpr std::size_t kNearest = 40;

  /// A cost that a little over `kNearest` of the `sites` lie under, judged from a sample of them.
  /// It spares most of the sorting. Infinite if there are few sites.
  static double guess_cutoff(const double* transport, std::size_t sites) {
    constexpr std::size_t kSampled = 48;  // Tuned: more guess better, and take longer.
    const std::size_t rank = kSampled * kNearest / sites + 1;
    if (rank >= kSampled) return infinity<double>();
    std::array<double, kSampled> sample{};
    for (std::size_t i = 0; i < kSampled; ++i) sample[i] = transport[i * sites / kSampled];
    std::nth_element(sample.begin(), sample.begin() + static_cast<std::ptrdiff_t>(rank),
                     sample.end());
    return sample[rank];
  }

  std::vector<std::vector<Entry>> sites_;
  std::vector<std::vector<Entry>> customers_;
  std::vector<double> reach_;
};

}  // namespace restock::detail
