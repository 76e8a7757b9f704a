#include <restock/simulation/simulate.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"

namespace {

using restock::Orders;
using restock::Shortage;

/// Counts how often 95% intervals hold the exact value. None may miss it by their own width.
struct Coverage {
  int held = 0;
  int tried = 0;

  void add(const restock::Measurement<>& measured, long double exact) {
    const double off = std::abs(measured.mean - static_cast<double>(exact));
    REQUIRE(off <= 2 * measured.half_width);
    REQUIRE(measured.half_width < 0.1 * measured.mean);
    held += off <= measured.half_width ? 1 : 0;
    ++tried;
  }
};

}  // namespace

TEST_CASE("Poisson demand with backorders agrees with the exact formulas", "[simulation]") {
  // The position is uniform on r + 1 … r + Q, and stock a lead time later is that less X.
  Coverage coverage;
  for (const auto& [quantity, point] :
       {std::pair(1, 14), std::pair(4, 10), std::pair(20, 15), std::pair(30, 8)}) {
    const std::vector<long double> mass = oracle::masses(12, 12);
    long double on_hand = 0;
    long double fill_rate = 0;
    long double level = 0;
    for (int x = 0; x < point + quantity; ++x) {
      const long double chance = mass[static_cast<std::size_t>(x)];
      if (x <= point) level += chance;
      for (int y = std::max(point, x) + 1; y <= point + quantity; ++y) {
        on_hand += chance * (y - x) / quantity;
        fill_rate += chance / quantity;
      }
    }
    for (std::uint64_t seed = 1; seed <= 10; ++seed) {
      const restock::Network<> network({{4, 2, 3, 40, 0.5, 6}}, Shortage::backorders);
      const auto result = restock::simulate(network, 0, quantity, point,
                                            {seed, 200000 / quantity, Orders::single_units});
      coverage.add(result.service_level, level);
      coverage.add(result.fill_rate, fill_rate);
      coverage.add(result.holding_cost, on_hand / 2);
      coverage.add(result.total_cost, 160.0 / quantity + on_hand / 2 + 24 * (1 - fill_rate));
    }
  }
  REQUIRE(coverage.held > 0.88 * coverage.tried);
  REQUIRE(coverage.held < coverage.tried);
}

TEST_CASE("lost sales agree with Erlang's loss formula, for any lead-time spread", "[simulation]") {
  // With Q = 1 and r = 7, eight units in transit are the servers of a loss system with load 6.
  double blocked = 1;
  for (int servers = 1; servers <= 8; ++servers) blocked = 6 * blocked / (servers + 6 * blocked);
  Coverage coverage;
  for (const double lead_time_sd : {0.0, 2.0}) {
    const auto result = restock::simulate(restock::Network<>({{2, 1, 3, 1, 1, 1, lead_time_sd}}), 0,
                                          1, 7, {1, 300000, Orders::single_units});
    coverage.add(result.fill_rate, 1 - blocked);
    coverage.add(result.holding_cost, 8 - 6 * (1 - blocked));
  }
}

TEST_CASE("lots have the warehouse's mean and variance", "[simulation]") {
  Coverage coverage;
  // With Q = 1 the position is always 21, so the stock is E[(21 − X)⁺] for negative-binomial X.
  const std::vector<long double> mass = oracle::masses(16, 50);
  long double on_hand = 0;
  for (std::size_t x = 0; x < 21; ++x) on_hand += mass[x] * static_cast<long double>(21 - x);
  const restock::Network<> lots({{8, 5, 2, 1, 1, 1}}, Shortage::backorders);
  coverage.add(restock::simulate(lots, 0, 1, 20, {1, 1000000, Orders::whole_lots}).holding_cost,
               on_hand);

  // Here demand is all but normal with σ = 100; the position is uniform on (r, r + Q].
  const boost::math::normal demand(10000, 100);
  const double short_share =
      oracle::integral([&](double y) { return cdf(complement(demand, y)); }, 10000, 10, 11000) /
      1000;
  const restock::Network<> smooth({{10000, 100, 1, 1, 1, 1}}, Shortage::backorders);
  REQUIRE_THAT(restock::simulate(smooth, 0, 1000, 10000, {1, 100000}).fill_rate.mean,
               within(1 - short_share, 0.002));
}

TEST_CASE("certain demand gives the sawtooth, and a seed repeats", "[simulation]") {
  const restock::Network<> network(
      {{50, 0, 2, 100, 1, 5}, {50, 20, 2, 100, 1, 5}, {0, 0, 1, 1, 1, 1}});
  const auto exact = restock::simulate(network, 0, 100, 100);
  REQUIRE_THAT(exact.total_cost.mean, near(100, 1e-4));
  REQUIRE(exact.service_level.mean == 1);
  // Ordering 20 units late loses 20 for every 100 sold.
  REQUIRE_THAT(restock::simulate(network, 0, 100, 80).fill_rate.mean, near(100.0 / 120, 1e-4));
  REQUIRE(restock::simulate(network, 2, 0, 0).total_cost.mean == 0);

  const auto cost = [&](std::uint64_t seed) {
    return restock::simulate(network, 1, 100, 130, {seed, 400}).total_cost.mean;
  };
  REQUIRE(cost(7) == cost(7));
  REQUIRE(cost(7) != cost(8));
  REQUIRE_THROWS_WITH(restock::simulate(network, 1, 100, -1), says("never orders"));
  REQUIRE_THROWS_WITH(restock::simulate(network, 1, 1e-9, 100), says("events"));
}
