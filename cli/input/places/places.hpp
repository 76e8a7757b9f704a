#pragma once

#include <optional>
#include <restock/location/problem.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields/reader.hpp"

namespace cli {

constexpr std::string_view kLocateFields =
    "site|fixed_cost|lead_time|order_cost|holding_cost|penalty_cost|lead_time_sd|holding_rate|"
    "unit_cost|customer|demand_mean|demand_sd|latitude|longitude|cost|review_period|capacity|min_"
    "order|max_order|max_stock|must_open";

struct LocateFiles {
  std::string sites;
  std::string customers;
  std::string costs;                     ///< Empty if transport comes from distance.
  std::optional<double> transport_rate;  ///< Per unit and kilometre.
  std::optional<double> max_distance{};  ///< In kilometres.
  std::string current{};                 ///< Today's assignment, or empty.
  int max_sites = 1000000000;
};

struct Place {
  std::string name;
  double latitude = 0;
  double longitude = 0;
};

struct Places {
  std::vector<Place> sites;
  std::vector<Place> customers;
  bool has_coordinates = false;
  std::string time_unit;
  restock::LocationProblem<> problem;
  std::vector<Eigen::Index> current_sites{};  ///< Per customer; empty if none is given.
  double current_transport = 0;               ///< With the pairs that --max-distance forbids.
};

Places read_places(const LocateFiles& files, restock::Shortage shortage, Reader& reader);

}  // namespace cli
