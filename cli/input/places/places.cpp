#include "input/places/places.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <tuple>

#include "input/fields/labels.hpp"
#include "input/places/pairs.hpp"
#include "input/warehouses/stock_columns.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

using Matrix = restock::LocationProblem<>::Matrix;

constexpr std::string_view kSiteFields =
    "site|fixed_cost|lead_time|order_cost|holding_cost|penalty_cost|lead_time_sd|holding_rate|unit_"
    "cost|latitude|longitude|review_period|capacity|min_order|max_order|max_stock|must_open";
constexpr std::string_view kCustomerFields = "customer|demand_mean|demand_sd|latitude|longitude";
constexpr std::size_t kMostPairs = 50'000'000;
constexpr double kForbidden = std::numeric_limits<double>::infinity();

Eigen::Index index(std::size_t i) { return static_cast<Eigen::Index>(i); }

/// Along a great circle, by the haversine formula.
double kilometres(const Place& a, const Place& b) {
  constexpr double kRadian = 0.017453292519943295;
  constexpr double kEarthRadius = 6371.0088;
  const double north = std::sin((b.latitude - a.latitude) * kRadian / 2);
  const double east = std::sin((b.longitude - a.longitude) * kRadian / 2);
  const double chord =
      north * north + std::cos(a.latitude * kRadian) * std::cos(b.latitude * kRadian) * east * east;
  return 2 * kEarthRadius * std::asin(std::sqrt(std::min(chord, 1.0)));
}

/// A file of named points: the sites or the customers.
struct PlaceSheet {
  PlaceSheet(const std::string& path, std::string_view fields, Reader& reader)
      : sheet(path, fields, reader),
        numbers(sheet),
        names(sheet.require(fields.substr(0, fields.find('|')))) {
    check_labels(sheet, names);
    check_unique(sheet, names);
  }

  bool offers_coordinates() const { return sheet.offers("latitude") && sheet.offers("longitude"); }

  void finish(bool with_coordinates) {
    if (with_coordinates) {
      latitudes = &numbers.required(
          "latitude", "; without coordinates, give --costs FILE and no --max-distance");
      longitudes = &numbers.required("longitude");
    }
    numbers.settle();
    sheet.note_columns();
  }

  void check_angles(std::size_t row) const {
    for (const auto& [field, values, most] :
         {std::tuple("latitude", latitudes, 90), std::tuple("longitude", longitudes, 180)}) {
      if (values != nullptr && std::abs((*values)[row]) > most)
        sheet.reject(row, field, fmt::format("{} is outside ±{} degrees", (*values)[row], most));
    }
  }

  /// Has `check` look at each row, and returns those that pass.
  template <typename Check>
  std::vector<std::size_t> good_rows(const Check& check) const {
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      if (!sheet.skipped(row)) check_angles(row);
      try {
        if (!sheet.skipped(row)) check(row);
      } catch (const restock::InvalidField& error) {
        report(error, sheet, row);
      }
      if (!sheet.skipped(row)) rows.push_back(row);
    }
    return rows;
  }

  std::vector<Place> places(const std::vector<std::size_t>& rows) const {
    if (rows.empty()) sheet.reject_all();
    std::vector<Place> result;
    result.reserve(rows.size());
    for (const std::size_t row : rows) {
      result.push_back({std::string(sheet.label(names, row)),
                        latitudes != nullptr ? (*latitudes)[row] : 0,
                        longitudes != nullptr ? (*longitudes)[row] : 0});
    }
    return result;
  }

  Sheet sheet;
  NumberColumns numbers;
  const Sheet::Source* names;
  const std::vector<double>* latitudes = nullptr;
  const std::vector<double>* longitudes = nullptr;
};

/// Has the library check one row, beside a harmless partner, so that every bad row is reported.
void check_row(const restock::Site<>& site, const restock::Customer<>& customer) {
  const restock::LocationProblem<> checked({site}, {customer}, Matrix::Zero(1, 1));
}

Matrix by_list(const PairSheet& costs, const std::vector<Place>& sites,
               const std::vector<Place>& customers) {
  Matrix transport = Matrix::Constant(index(sites.size()), index(customers.size()), kForbidden);
  costs.for_each(sites, customers, [&](Eigen::Index site, Eigen::Index customer, double cost) {
    transport(site, customer) = cost;
  });
  return transport;
}

/// Returns the distance to the nearest site that was allowed.
double forbid_far_sites(const std::vector<Place>& sites, const Place& customer,
                        std::optional<double> limit, Matrix::ColXpr costs) {
  double nearest = kForbidden;
  for (std::size_t i = 0; limit && i < sites.size(); ++i) {
    const double distance = kilometres(sites[i], customer);
    if (costs[index(i)] != kForbidden) nearest = std::min(nearest, distance);
    if (distance > *limit) costs[index(i)] = kForbidden;
  }
  return nearest;
}

Matrix by_distance(const std::vector<Place>& sites, const std::vector<Place>& customers,
                   const std::vector<restock::Customer<>>& demand, double rate) {
  Matrix transport(index(sites.size()), index(customers.size()));
  for (std::size_t k = 0; k < customers.size(); ++k) {
    for (std::size_t i = 0; i < sites.size(); ++i) {
      transport(index(i), index(k)) =
          rate * demand[k].demand_mean * kilometres(sites[i], customers[k]);
    }
  }
  return transport;
}

}  // namespace

Places read_places(const LocateFiles& files, restock::Shortage shortage, Reader& reader) {
  PlaceSheet from(files.sites, kSiteFields, reader);
  PlaceSheet to(files.customers, kCustomerFields, reader);
  if (from.sheet.rows() * to.sheet.rows() > kMostPairs) {
    throw InputError(
        "sites times customers is over the limit of 50 million; group nearby customers");
  }
  const std::vector<double>& fixed_costs = from.numbers.required("fixed_cost");
  const std::vector<double>& capacities = from.numbers.optional("capacity", HUGE_VAL);
  const Sheet::Source* must_open = from.sheet.find("must_open");
  const StockColumns stock(from.sheet, from.numbers, true, {});
  const std::vector<double>& means = to.numbers.required("demand_mean");
  const std::vector<double>& deviations = to.numbers.required("demand_sd");
  const bool mapped = files.costs.empty() || files.max_distance ||
                      (from.offers_coordinates() && to.offers_coordinates());
  from.finish(mapped);
  to.finish(mapped);
  std::optional<PairSheet> costs;
  if (!files.costs.empty()) costs.emplace(files.costs, true, reader);
  std::optional<PairSheet> current;
  if (!files.current.empty()) current.emplace(files.current, false, reader);
  std::string time_unit = reader.finish();

  std::vector<restock::Site<>> sites;
  const std::vector<std::size_t> site_rows = from.good_rows([&](std::size_t row) {
    stock.check_factors(row);
    const bool kept = read_yes_or_no(from.sheet, must_open, row).value_or(false);
    if (from.sheet.skipped(row)) return;
    const restock::Warehouse<> w = stock.warehouse(row);
    const restock::Site<> site{fixed_costs[row], w.lead_time,    w.order_cost,    w.holding_cost,
                               w.penalty_cost,   w.lead_time_sd, w.review_period, capacities[row],
                               w.min_order,      w.max_order,    w.max_stock,     kept};
    check_row(site, {});
    sites.push_back(site);
  });
  std::vector<restock::Customer<>> customers;
  const std::vector<std::size_t> customer_rows = to.good_rows([&](std::size_t row) {
    check_row({0, 1, 1, 1, 1}, {means[row], deviations[row]});
    customers.push_back({means[row], deviations[row]});
  });
  reader.log().throw_if_errors();

  std::vector<Place> site_places = from.places(site_rows);
  std::vector<Place> customer_places = to.places(customer_rows);
  Matrix transport =
      costs ? by_list(*costs, site_places, customer_places)
            : by_distance(site_places, customer_places, customers, files.transport_rate.value());
  std::vector<Eigen::Index> current_sites(current ? customers.size() : 0, -1);
  if (current)
    current->for_each(site_places, customer_places,
                      [&](Eigen::Index site, Eigen::Index customer, double) {
                        current_sites[static_cast<std::size_t>(customer)] = site;
                      });
  reader.log().throw_if_errors();
  double current_transport = 0;
  for (std::size_t k = 0; k < customers.size(); ++k) {
    const auto fail = [&](std::string_view before, std::string_view after) {
      reader.log().error(fmt::format("{}: {}{}{}", to.sheet.where(customer_rows[k]), before,
                                     in_quotes(customer_places[k].name), after));
    };
    auto column = transport.col(index(k));
    if (current && current_sites[k] < 0)
      fail("", " has no site in the file of --current; add a row for it");
    if (current && current_sites[k] >= 0) {
      current_transport += column[current_sites[k]];
      if (column[current_sites[k]] == kForbidden)
        fail("the costs file has no row for ", " and its current site; add one");
    }
    if (column.minCoeff() == kForbidden) {
      fail("no site can serve ", "; add a row for it to the costs file");
    } else if (const double nearest =
                   forbid_far_sites(site_places, customer_places[k], files.max_distance, column);
               column.minCoeff() == kForbidden) {
      fail("no site can serve ",
           fmt::format(", since the nearest is {:.1f} km away; raise --max-distance", nearest));
    }
  }
  reader.log().throw_if_errors();
  reader.list_skipped_rows();
  return {std::move(site_places),
          std::move(customer_places),
          mapped,
          std::move(time_unit),
          {std::move(sites), std::move(customers), std::move(transport), shortage, files.max_sites},
          std::move(current_sites),
          current_transport};
}

}  // namespace cli
