#pragma once

#include <restock/planning/detail/together/problem.hpp>

// A few parts that stand for a large catalogue, to find its prices roughly and to draw its curve.
// A part is taken with a chance in proportion to its size, and counts for the inverse of that, so
// the few items that decide a total are all there.
namespace restock::detail {

/// Each part's share of the cost, the demand, the value and the volume, added up.
inline std::vector<double> sizes_of(const JointProblem& problem) {
  std::vector<Eigen::Array4d> figures(problem.parts().size(), Eigen::Array4d::Zero());
  Eigen::Array4d total = Eigen::Array4d::Constant(tiny<double>());
  for (std::size_t k = 0; k < figures.size(); ++k) {
    for (std::size_t i = problem.parts()[k].first; i < problem.parts()[k].last; ++i) {
      const Row& row = problem.rows()[i];
      const Warehouse<>& w = row.warehouse();
      const double stock = rough_stock(w);
      figures[k] += Eigen::Array4d(w.holding_cost * stock, problem.weight(row) * w.demand_mean,
                                   row.terms.footprint.unit_cost * stock,
                                   problem.room_of(row) ? row.terms.footprint.volume * stock : 0);
    }
    total += figures[k];
  }
  std::vector<double> sizes;
  sizes.reserve(figures.size());
  for (const Eigen::Array4d& part : figures) sizes.push_back((part / total).sum());
  return sizes;
}

/// Nothing if the problem is not much larger than its sample would be.
inline std::optional<JointProblem> sample_of(const JointProblem& problem) {
  // Both are tuned: a total is then good to about 2%, and a site's to 4%.
  constexpr std::size_t kParts = 1000;
  constexpr std::size_t kPartsPerRoom = 250;
  const std::size_t wanted = kParts + kPartsPerRoom * problem.input().limits.room.size();
  if (problem.parts().size() <= 2 * wanted) return std::nullopt;
  const std::vector<double> sizes = sizes_of(problem);
  const double spacing =
      std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(wanted);
  if (!(spacing > 0)) return std::nullopt;
  std::vector<Row> rows;
  double due = 0.5;  // A part is taken whenever the chances so far add up to one more.
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    const double chance = (std::min)(sizes[k] / spacing, 1.0);
    due += chance;
    if (due < 1) continue;
    due -= 1;
    for (std::size_t i = problem.parts()[k].first; i < problem.parts()[k].last; ++i) {
      Row& row = rows.emplace_back(problem.rows()[i]);
      row.times = 1 / chance;
      row.product = k;  // So that the parts stay apart.
    }
  }
  return problem.with_rows(std::move(rows));
}

}  // namespace restock::detail
