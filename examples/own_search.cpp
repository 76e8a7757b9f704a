// The evaluator inside your own search: move customers while the total cost falls.
#include <iostream>
#include <restock/restock.hpp>
#include <vector>

int main() {
  // Invented: six equal customers on a line, and a site at each end.
  const double mean = 100;
  const double variance = 900;
  const auto transport = [](int site, int customer) { return 4.0 * std::abs(5 * site - customer); };
  std::vector<int> site_of = {0, 0, 0, 1, 1, 1};
  Eigen::Vector2d served(3, 3);
  const restock::Warehouse<double> start{3 * mean, std::sqrt(3 * variance), 2, 100, 1, 20};
  restock::Evaluator<double> stock(restock::Network<double>({start, start}));

  for (bool improved = true; improved;) {
    improved = false;
    int k = 0;
    for (int& from : site_of) {
      const int to = 1 - from;
      const restock::Change<double> loses{from, (served[from] - 1) * mean,
                                          (served[from] - 1) * variance};
      const restock::Change<double> gains{to, (served[to] + 1) * mean, (served[to] + 1) * variance};
      const double detour = transport(to, k) - transport(from, k);
      ++k;
      if (stock.trial({loses, gains}) + detour >= stock.cost() - 1e-6) continue;
      stock.commit({loses, gains});
      served[from] -= 1;
      served[to] += 1;
      from = to;
      improved = true;
    }
  }
  std::cout << "customers per site: " << served.transpose() << "; inventory cost " << stock.cost()
            << " at level " << stock.plan().service_level << '\n';
}
