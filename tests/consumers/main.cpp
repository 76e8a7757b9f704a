#include <cmath>
#include <restock/restock.hpp>

#if defined(WANTS_FETCHED_BOOST) && !defined(FETCHED_BOOST)
#error "restock passed over the Boost::math that was there"
#endif

int main() {
  // With certain demand the cost is Wilson's: √(2·K·D·h) = 100.
  const restock::Plan<double> plan =
      restock::solve(restock::Network<double>({{50, 0, 2, 100, 1, 9}}));
  return plan.converged() && std::abs(plan.cost.total() - 100) < 1e-9 ? 0 : 1;
}
