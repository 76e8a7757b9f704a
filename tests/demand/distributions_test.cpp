#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/pareto.hpp>
#include <boost/math/distributions/triangular.hpp>
#include <restock/demand/empirical.hpp>
#include <restock/demand/fit.hpp>
#include <restock/demand/from_boost.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/random.hpp"

using restock::Family;
using restock::fit;

namespace {

const std::vector<double> kTails = {0.999, 0.9, 0.5, 0.05, 1e-3, 1e-6, 1e-9, 1e-13};

/// Checks `demand` against quadrature of a density that ends at `top`.
template <typename Density>
void check_continuous(const restock::Distribution<>& demand, const Density& density, double scale,
                      double top = HUGE_VAL) {
  for (const double tail : kTails) {
    const double r = demand.upper_quantile(tail);
    if (top - r < 1e-5 * scale) continue;  // Rounding r would hide any error.
    CAPTURE(tail, r, scale);
    const double first = std::min(scale / 100, r > 0 ? r / 10 : scale);
    REQUIRE_THAT(oracle::integral(density, r, first, top), near(tail, 1e-9));
    REQUIRE_THAT(demand.tail(r), near(tail, 1e-9));
    REQUIRE_THAT(
        demand.shortage(r),
        near(oracle::integral([&](double x) { return (x - r) * density(x); }, r, first, top),
             1e-9));
    if (demand.unimodal()) REQUIRE(demand.density(r) <= demand.density(demand.mode()));
    if (demand.unimodal()) REQUIRE_THAT(demand.density(r), near(density(r), 1e-11));
  }
  REQUIRE_THAT(demand.shortage(-1e3 * scale), near(demand.mean() + 1e3 * scale, 1e-13));
}

}  // namespace

TEST_CASE("the normal loss agrees with quadrature far into both tails", "[demand]") {
  const boost::math::normal standard;
  for (const double z : {-30.0, -8.0, -1.0, 0.0, 0.7, 3.0, 5.9, 6.1, 9.0, 30.0}) {
    const double start = std::max(z, -12.0);
    const double loss =
        oracle::integral([&](double x) { return (x - z) * pdf(standard, x); }, start, 0.01);
    REQUIRE_THAT(restock::normal_loss(z), near(loss, 1e-12));
  }
  REQUIRE_THAT(restock::normal_quantile(0.975), near(1.959963984540054, 1e-15));
  REQUIRE_THROWS_AS(restock::normal_quantile(1.0), std::invalid_argument);
}

TEST_CASE("gamma, lognormal and uniform demand agree with quadrature", "[demand]") {
  for (const double sd : {2.0, 30.0, 70.0, 140.0}) {
    const boost::math::gamma_distribution<> gamma(1e4 / (sd * sd), sd * sd / 100);
    check_continuous(
        fit(Family::gamma, 100.0, sd), [&](double x) { return pdf(gamma, x); }, sd);
    const double log_variance = std::log(1 + sd * sd / 1e4);
    const boost::math::lognormal lognormal(std::log(100) - log_variance / 2,
                                           std::sqrt(log_variance));
    REQUIRE_THAT(standard_deviation(lognormal), near(sd, 1e-11));
    check_continuous(
        fit(Family::lognormal, 100.0, sd), [&](double x) { return pdf(lognormal, x); }, sd);
    check_continuous(
        fit(Family::uniform, 100.0, sd), [&](double) { return 1 / (sd * std::sqrt(12)); }, sd,
        100 + sd * std::sqrt(3));
  }
}

TEST_CASE("a truncated normal has the mean and deviation asked for", "[demand]") {
  for (const double sd : {10.0, 40.0, 80.0, 99.0}) {
    const auto demand = fit(Family::truncated_normal, 100.0, sd);
    const auto moment = [&](int k) {
      return oracle::integral([&](double x) { return std::pow(x, k) * demand.density(x); }, 0, 1);
    };
    REQUIRE_THAT(moment(0), near(1, 1e-11));
    REQUIRE_THAT(moment(1), near(100, 1e-11));
    REQUIRE_THAT(moment(2), near(1e4 + sd * sd, 1e-9));
    check_continuous(
        demand, [&](double x) { return demand.density(x); }, sd);
  }
}

TEST_CASE("Poisson and negative-binomial demand agree with summation", "[demand]") {
  for (const double mean : {0.02, 3.0, 40.0, 2500.0}) {
    for (const double dispersion : {1.0, 1.001, 3.0, 40.0}) {
      const auto demand = fit(dispersion == 1 ? Family::poisson : Family::negative_binomial, mean,
                              std::sqrt(mean * dispersion));
      const std::vector<long double> mass = oracle::masses(mean, mean * dispersion);
      for (const double tail : kTails) {
        const double r = demand.upper_quantile(tail);
        long double above = 0;
        long double shortage = 0;
        for (auto k = static_cast<std::size_t>(r) + 1; k < mass.size(); ++k) {
          above += mass[k];
          shortage += (static_cast<long double>(k) - r) * mass[k];
        }
        const long double here = mass[static_cast<std::size_t>(r)];
        CAPTURE(mean, dispersion, tail, r);
        REQUIRE((above <= tail && above + here > tail));
        REQUIRE_THAT(demand.mass(r), near(static_cast<double>(here), 1e-10));
        REQUIRE_THAT(demand.shortage(r), near(static_cast<double>(shortage), 1e-9));
        REQUIRE_THAT(demand.shortage(r + 0.25),
                     near(static_cast<double>(shortage - above / 4), 1e-9));
      }
    }
  }
}

TEST_CASE("empirical demand counts its samples", "[demand]") {
  const auto demand = restock::empirical({7, 1, 4, 4, 9});
  REQUIRE(demand.discrete());
  REQUIRE_THAT(demand.mean(), near(5, 1e-15));
  REQUIRE_THAT(demand.shortage(5), near((2 + 4) / 5.0, 1e-15));
  REQUIRE_THAT(demand.shortage(-1), near(6, 1e-15));
  REQUIRE(demand.shortage(9) == 0);
  REQUIRE(demand.mass(4) == 0.4);
  REQUIRE(demand.upper_quantile(0.4) == 4);
  REQUIRE(demand.upper_quantile(0.39) == 7);
  REQUIRE(demand.upper_quantile(1e-9) == 9);
  REQUIRE_THROWS_WITH(restock::empirical({}), says("at least one"));
  REQUIRE_THROWS_WITH(restock::empirical({1, -2}), says("-2"));
}

TEST_CASE("Boost's distributions agree with closed forms and quadrature", "[demand]") {
  const auto triangle = restock::from_boost(boost::math::triangular(10, 20, 50));
  REQUIRE_THAT(triangle.shortage(35), near(std::pow(15, 3) / (3 * 40 * 30), 1e-12));
  REQUIRE_THAT(triangle.shortage(49.99), near(1e-6 / (3 * 40 * 30), 1e-9));
  REQUIRE_THAT(triangle.shortage(15), near(80.0 / 3 - 15 + std::pow(5, 3) / (3 * 40 * 10), 1e-12));
  const boost::math::beta_distribution<> beta(2, 5);
  check_continuous(
      restock::from_boost(beta), [&](double x) { return pdf(beta, x); }, 0.2, 1);
  const boost::math::normal normal(1e6, 3e4);
  check_continuous(
      restock::from_boost(normal), [&](double x) { return pdf(normal, x); }, 3e4);
  // No variance, and no mode.
  REQUIRE_THAT(restock::from_boost(boost::math::pareto(1, 1.5)).shortage(4), near(1, 1e-9));
  REQUIRE_THAT(restock::from_boost(boost::math::beta_distribution<>(0.5, 0.5)).shortage(0.5),
               near(0.5 / M_PI, 1e-9));
  REQUIRE_THROWS_WITH(restock::from_boost(boost::math::pareto(1, 0.5)), says("finite mean"));
}

TEST_CASE("a fit that cannot exist says what to use", "[demand]") {
  REQUIRE_THROWS_WITH(fit(Family::negative_binomial, 10.0, 2.0), says("use poisson"));
  REQUIRE_THROWS_WITH(fit(Family::truncated_normal, 10.0, 12.0), says("use gamma"));
  REQUIRE_THROWS_WITH(fit(Family::gamma, 0.0, 1.0), says("use normal"));
  REQUIRE_THROWS_WITH(fit(Family::poisson, 1e15, 0.0), says("use normal"));
  REQUIRE_THROWS_WITH(fit(Family::gamma, std::nan(""), 1.0), says("finite"));
  REQUIRE(fit(Family::gamma, 5.0, 0.0).empty());
  REQUIRE(fit(Family::poisson, 0.0, 0.0).empty());
}

TEST_CASE("the quick paths of double agree with long double", "[demand]") {
  using restock::Family;
  Random random(52);
  for (int trial = 0; trial < 3000; ++trial) {
    const Family family =
        std::array{Family::gamma, Family::poisson,
                   Family::negative_binomial}[static_cast<std::size_t>(trial % 3)];
    const double mean = random.spread(0.01, 2000);
    const double sd = family == Family::gamma ? mean * random.spread(0.02, 12)
                                              : std::sqrt(mean * random.spread(1.0001, 300));
    const auto quick = restock::fit(family, mean, sd);
    const auto exact = restock::fit<long double>(family, mean, sd);
    const double tail = trial % 4 == 0 ? random.uniform(0.01, 0.999) : random.spread(1e-12, 0.5);
    const double r = quick.upper_quantile(tail);
    CAPTURE(family, mean, sd, tail, r);
    if (r > 0 && r < 1e-200) continue;
    REQUIRE_THAT(r,
                 near(static_cast<double>(exact.upper_quantile(tail)), 1e-11) || within(0, 1e-200));
    REQUIRE_THAT(quick.tail(r), near(static_cast<double>(exact.tail(r)), 1e-11));
    REQUIRE_THAT(quick.shortage(r), near(static_cast<double>(exact.shortage(r)), 1e-10));
  }
}
