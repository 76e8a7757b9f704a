#pragma once

#include <array>
#include <restock/location/detail/instance.hpp>

namespace restock::detail {

/// Each customer's nearest sites, and the other way round. A large matrix does not fit the cache,
/// and these short lists do.
class Neighbours {
 public:
  struct Entry {
    double transport;
    std::size_t index;
  };

  explicit Neighbours(const Instance& instance)
      : sites_(instance.demands.size()), customers_(instance.sites.size()) {
    constexpr std::size_t kNearest = 40;
    const auto nearer = [](const Entry& a, const Entry& b) {
      return std::pair(a.transport, a.index) < std::pair(b.transport, b.index);
    };
    std::vector<Entry> all;
    double guess = infinity<double>();
    for (std::size_t k = 0; k < sites_.size(); ++k) {
      const double* const transport = instance.transport(k);
      // A sample of the row gives a limit that spares most of the sorting.
      std::array<double, 48> sample{};
      for (std::size_t i = 0; i < sample.size(); ++i)
        sample[i] = transport[i * customers_.size() / sample.size()];
      const std::size_t rank = sample.size() * kNearest / customers_.size() + 1;
      if (rank < sample.size()) {
        std::nth_element(sample.begin(), sample.begin() + static_cast<std::ptrdiff_t>(rank),
                         sample.end());
        guess = sample[rank];
      }
      all.clear();
      for (std::size_t j = 0; j < customers_.size(); ++j) {
        if (transport[j] < guess) all.push_back({transport[j], j});
      }
      std::sort(all.begin(), all.end(), nearer);
      reach_.push_back(all.size() > kNearest ? all[kNearest].transport : guess);
      all.resize((std::min)(all.size(), kNearest));
      sites_[k] = all;
      for (const Entry& entry : all) customers_[entry.index].push_back({entry.transport, k});
    }
  }

  /// The nearest first.
  const std::vector<Entry>& sites_of(std::size_t customer) const { return sites_[customer]; }
  const std::vector<Entry>& customers_of(std::size_t site) const { return customers_[site]; }

  /// Every site that serves the customer for less is in its list.
  double reach(std::size_t customer) const { return reach_[customer]; }

 private:
  std::vector<std::vector<Entry>> sites_;
  std::vector<std::vector<Entry>> customers_;
  std::vector<double> reach_;
};

}  // namespace restock::detail
