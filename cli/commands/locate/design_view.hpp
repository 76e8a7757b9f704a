#pragma once

#include <cstdint>
#include <restock/location/design.hpp>
#include <string>
#include <vector>

#include "commands/policies.hpp"
#include "input/places/places.hpp"

namespace cli {

/// The library numbers sites with a signed type, and vectors take an unsigned one.
inline std::size_t at(Eigen::Index index) { return static_cast<std::size_t>(index); }

/// A design as grids and sentences, for every format of `locate`. It refers to its arguments.
class DesignView {
 public:
  /// `current_cost` is that of today's assignment, or unknown.
  DesignView(const Places& places, const restock::Design<>& design, double current_cost, Log& log);

  Rows open_rows() const { return {0, open_.size()}; }
  Rows customer_rows() const { return {0, places_.customers.size()}; }

  Grid totals() const;
  Grid sites() const;
  Grid assignments() const;
  std::vector<std::string> summary() const;
  std::string report(const restock::Options<>& levels, std::uint64_t seed, const Log& log) const;

 private:
  bool is_proved() const { return design_.verdict == restock::Verdict::proved; }
  double gap() const {
    return design_.total_cost() > 0 ? 1 - design_.lower_bound / design_.total_cost() : 0;
  }
  std::string map() const;

  const Places& places_;
  const restock::Design<>& design_;
  double current_cost_;
  restock::Network<> network_;
  std::vector<std::size_t> customers_;  ///< Per site.
  std::vector<std::size_t> open_;
  std::vector<Policy> policies_;
};

}  // namespace cli
