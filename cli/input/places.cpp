#include "input/places.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <unordered_map>

#include "input/stock_columns.hpp"
#include "text.hpp"

namespace cli {
namespace {

using Matrix = restock::LocationProblem<>::Matrix;

constexpr std::string_view kSiteFields =
    "site|fixed_cost|lead_time|order_cost|holding_cost|penalty_cost|lead_time_sd|holding_rate|unit_"
    "cost|latitude|longitude|review_period";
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
    sheet.check_labels(names);
    check_unique(sheet, names);
  }

  bool offers_coordinates() const { return sheet.offers("latitude") && sheet.offers("longitude"); }

  void finish(bool with_coordinates) {
    if (with_coordinates) {
      latitudes = &numbers.required("latitude", "; or give transport costs with --costs FILE");
      longitudes = &numbers.required("longitude");
    }
    numbers.settle();
    sheet.note_columns();
  }

  double angle(const std::vector<double>* values, std::size_t row, std::string_view field,
               double most) const {
    if (values == nullptr) return 0;
    if (std::abs((*values)[row]) > most) {
      sheet.reader().log().error(fmt::format("{}: {} is outside ±{} degrees",
                                             sheet.where(row, field), (*values)[row], most));
    }
    return (*values)[row];
  }

  std::vector<Place> places() const {
    std::vector<Place> result;
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      result.push_back({std::string(sheet.label(names, row)), angle(latitudes, row, "latitude", 90),
                        angle(longitudes, row, "longitude", 180)});
    }
    return result;
  }

  Sheet sheet;
  NumberColumns numbers;
  const Sheet::Source* names;
  const std::vector<double>* latitudes = nullptr;
  const std::vector<double>* longitudes = nullptr;
};

/// The file of allowed pairs.
class CostSheet {
 public:
  CostSheet(const std::string& path, Reader& reader)
      : sheet_(path, "site|customer|cost", reader),
        numbers_(sheet_),
        sites_(sheet_.require("site")),
        customers_(sheet_.require("customer")) {
    sheet_.check_labels(sites_);
    sheet_.check_labels(customers_);
    check_unique(sheet_, customers_, sites_);
    costs_ = &numbers_.required("cost");
    numbers_.settle();
    sheet_.note_columns();
  }

  Matrix transport(const std::vector<Place>& sites, const std::vector<Place>& customers) const {
    Matrix result = Matrix::Constant(index(sites.size()), index(customers.size()), kForbidden);
    const Positions site_rows = positions(sites);
    const Positions customer_rows = positions(customers);
    for (std::size_t row = 0; row < sheet_.rows(); ++row) {
      const auto site = look_up(site_rows, sites_, row);
      const auto customer = look_up(customer_rows, customers_, row);
      if ((*costs_)[row] < 0)
        sheet_.reader().log().error(sheet_.where(row, "cost") + ": cost must not be negative");
      if (site && customer) result(*site, *customer) = std::abs((*costs_)[row]);
    }
    return result;
  }

 private:
  using Positions = std::unordered_map<std::string_view, Eigen::Index>;

  static Positions positions(const std::vector<Place>& places) {
    Positions result;
    for (std::size_t i = 0; i < places.size(); ++i) result.emplace(places[i].name, index(i));
    return result;
  }

  std::optional<Eigen::Index> look_up(const Positions& known, const Sheet::Source* source,
                                      std::size_t row) const {
    const auto found = known.find(sheet_.label(source, row));
    if (found != known.end()) return found->second;
    sheet_.reader().log().error(
        fmt::format("{}: {} is not in the file of {}s", sheet_.where(row, source->field->name),
                    in_quotes(sheet_.label(source, row)), source->field->name));
    return std::nullopt;
  }

  Sheet sheet_;
  NumberColumns numbers_;
  const Sheet::Source* sites_;
  const Sheet::Source* customers_;
  const std::vector<double>* costs_ = nullptr;
};

/// Has the library check one row, beside a harmless partner, so that every bad row is reported.
void check_row(const restock::Site<>& site, const restock::Customer<>& customer, const Sheet& sheet,
               std::size_t row) {
  try {
    const restock::LocationProblem<> checked({site}, {customer}, Matrix::Zero(1, 1));
  } catch (const restock::InvalidField& error) {
    report(error, sheet, row);
  }
}

Matrix by_distance(const std::vector<Place>& sites, const std::vector<Place>& customers,
                   const std::vector<double>& demand, double rate) {
  Matrix transport(index(sites.size()), index(customers.size()));
  for (std::size_t k = 0; k < customers.size(); ++k) {
    for (std::size_t i = 0; i < sites.size(); ++i) {
      transport(index(i), index(k)) = rate * demand[k] * kilometres(sites[i], customers[k]);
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
  const StockColumns stock(from.sheet, from.numbers, true, {});
  const std::vector<double>& means = to.numbers.required("demand_mean");
  const std::vector<double>& deviations = to.numbers.required("demand_sd");
  const bool mapped = files.costs.empty() || (from.offers_coordinates() && to.offers_coordinates());
  from.finish(mapped);
  to.finish(mapped);
  std::optional<CostSheet> costs;
  if (!files.costs.empty()) costs.emplace(files.costs, reader);
  std::string time_unit = reader.finish();

  std::vector<Place> site_places = from.places();
  std::vector<Place> customer_places = to.places();
  Matrix transport =
      costs ? costs->transport(site_places, customer_places)
            : by_distance(site_places, customer_places, means, files.transport_rate.value());
  std::vector<restock::Site<>> sites;
  for (std::size_t row = 0; row < from.sheet.rows(); ++row) {
    const restock::Warehouse<> w = stock.warehouse(row);
    sites.push_back({fixed_costs[row], w.lead_time, w.order_cost, w.holding_cost, w.penalty_cost,
                     w.lead_time_sd, w.review_period});
    check_row(sites.back(), {}, from.sheet, row);
  }
  std::vector<restock::Customer<>> customers;
  for (std::size_t row = 0; row < to.sheet.rows(); ++row) {
    customers.push_back({means[row], deviations[row]});
    check_row({0, 1, 1, 1, 1}, customers.back(), to.sheet, row);
    if (costs && transport.col(index(row)).minCoeff() == kForbidden) {
      reader.log().error(fmt::format("{}: no site can serve {}; add a row for it to the costs file",
                                     to.sheet.where(row), in_quotes(customer_places[row].name)));
    }
  }
  reader.log().throw_if_errors();
  return {std::move(site_places),
          std::move(customer_places),
          mapped,
          std::move(time_unit),
          {std::move(sites), std::move(customers), std::move(transport), shortage}};
}

}  // namespace cli
