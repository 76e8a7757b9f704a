// Your own heuristic on an Assignment: simulated annealing, beside what `locate` proves.
#include <fstream>
#include <iostream>
#include <iterator>
#include <random>
#include <restock/location/locate.hpp>
#include <sstream>

namespace {

/// The numbers of a plain CSV file, below its header and right of its names.
std::vector<std::vector<double>> read_numbers(const std::string& path) {
  std::ifstream file(path);
  std::vector<std::vector<double>> rows;
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    line.erase(0, line.find(','));
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream cells(line);
    rows.emplace_back(std::istream_iterator<double>(cells), std::istream_iterator<double>());
  }
  return rows;
}

restock::LocationProblem<> read_problem(const std::string& folder) {
  const auto from = read_numbers(folder + "/sites.csv");
  const auto to = read_numbers(folder + "/customers.csv");
  std::vector<restock::Site<>> sites;
  std::vector<restock::Customer<>> customers;
  Eigen::MatrixXd transport(from.size(), to.size());
  sites.reserve(from.size());
  for (const auto& s : from) sites.push_back({s.at(0), s.at(1), s.at(2), s.at(3), s.at(4)});
  for (const auto& c : to) {
    for (std::size_t j = 0; j < from.size(); ++j) {
      // A degree is 111 km north, and here 70 km east.
      const double distance =
          std::hypot(111 * (c.at(2) - from[j].at(5)), 70 * (c.at(3) - from[j].at(6)));
      transport(Eigen::Index(j), Eigen::Index(customers.size())) = 0.008 * c.at(0) * distance;
    }
    customers.push_back({c.at(0), c.at(1)});
  }
  return {sites, customers, transport};
}

restock::Design<> anneal(const restock::LocationProblem<>& problem) {
  std::mt19937 random(1);
  const auto draw = [&](Eigen::Index count) { return static_cast<Eigen::Index>(random()) % count; };
  const Eigen::Index customers = problem.transport().cols();
  restock::Assignment<> now(problem, std::vector<Eigen::Index>(problem.customers().size(), 0));
  const auto site_of = [&](Eigen::Index k) { return now.site_of()[static_cast<std::size_t>(k)]; };
  restock::Design<> best = now.design();
  double temperature = now.total_cost() / 30;
  for (int step = 0; step < 200000; ++step, temperature *= 0.99997) {
    // One customer moves. Now and then those of its site go with it, or as many as gain by that.
    const Eigen::Index one = draw(customers);
    const Eigen::Index to = draw(problem.transport().rows());
    const Eigen::Index kind = draw(10);
    std::vector<restock::Transfer> move;
    for (Eigen::Index k = 0; k < customers; ++k) {
      const bool nearer = problem.transport()(to, k) < problem.transport()(site_of(k), k);
      if (k == one || (kind == 0 && site_of(k) == site_of(one)) || (kind == 1 && nearer))
        move.push_back({k, to});
    }
    const double chance = static_cast<double>(1 + draw(1000000)) / 1000000;
    if (now.trial(move) > now.total_cost() - temperature * std::log(chance)) continue;
    now.commit(move);
    if (now.total_cost() < best.total_cost()) best = now.design();
  }
  return best;
}

}  // namespace

int main(int argc, char** argv) try {
  const restock::LocationProblem<> problem =
      read_problem(argc > 1 ? argv[1] : RESTOCK_EXAMPLE_DATA);
  const double found = anneal(problem).total_cost();
  const double proved = restock::locate(problem).total_cost();
  std::cout << "annealing " << found << ", locate " << proved << '\n';
  return found <= 1.005 * proved ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
