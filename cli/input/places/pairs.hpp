#pragma once

#include <functional>

#include "input/fields/number_columns.hpp"
#include "input/places/places.hpp"

namespace cli {

/// A file that pairs sites with customers: at a cost each, or else as an assignment.
class PairSheet {
 public:
  PairSheet(const std::string& path, bool with_costs, Reader& reader);

  /// Calls `visit(site, customer, cost)` for each good row. The reader must have finished.
  void for_each(const std::vector<Place>& sites, const std::vector<Place>& customers,
                const std::function<void(Eigen::Index, Eigen::Index, double)>& visit) const;

 private:
  Sheet sheet_;
  NumberColumns numbers_;
  const Sheet::Source* sites_;
  const Sheet::Source* customers_;
  const std::vector<double>* costs_ = nullptr;
};

}  // namespace cli
