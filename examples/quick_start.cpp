#include <iostream>
#include <restock/restock.hpp>

int main() {
  // demand mean and deviation, lead time, order cost, holding cost, penalty cost
  const restock::Network<double> network({{1200, 240, 2, 1000, 1, 20}, {800, 200, 3, 1500, 1, 20}});
  const restock::Plan<double> plan = restock::solve(network);

  std::cout << "level " << plan.service_level << ", cost " << plan.cost.total() << '\n';
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    std::cout << "order " << plan.order_quantity[i] << " at " << plan.reorder_point[i] << '\n';
  }
  return plan.converged() ? 0 : 1;
}
