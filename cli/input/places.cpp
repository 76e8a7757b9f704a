#include "input/places.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <tuple>
#include <unordered_map>

#include "input/labels.hpp"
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
    check_labels(sheet, names);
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

/// The file of allowed pairs.
class CostSheet {
 public:
  CostSheet(const std::string& path, Reader& reader)
      : sheet_(path, "site|customer|cost", reader),
        numbers_(sheet_),
        sites_(sheet_.require("site")),
        customers_(sheet_.require("customer")) {
    check_labels(sheet_, sites_);
    check_labels(sheet_, customers_);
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
      if (sheet_.skipped(row)) continue;
      const auto site = look_up(site_rows, sites_, row);
      const auto customer = look_up(customer_rows, customers_, row);
      if ((*costs_)[row] < 0) sheet_.reject(row, "cost", "cost must not be negative");
      if (!sheet_.skipped(row)) result(site.value(), customer.value()) = (*costs_)[row];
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
    sheet_.reject(row, *source,
                  fmt::format("{} is not in the file of {}s", in_quotes(sheet_.label(source, row)),
                              source->field->name));
    return std::nullopt;
  }

  Sheet sheet_;
  NumberColumns numbers_;
  const Sheet::Source* sites_;
  const Sheet::Source* customers_;
  const std::vector<double>* costs_ = nullptr;
};

/// Has the library check one row, beside a harmless partner, so that every bad row is reported.
void check_row(const restock::Site<>& site, const restock::Customer<>& customer) {
  const restock::LocationProblem<> checked({site}, {customer}, Matrix::Zero(1, 1));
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
  const StockColumns stock(from.sheet, from.numbers, true, {});
  const std::vector<double>& means = to.numbers.required("demand_mean");
  const std::vector<double>& deviations = to.numbers.required("demand_sd");
  const bool mapped = files.costs.empty() || (from.offers_coordinates() && to.offers_coordinates());
  from.finish(mapped);
  to.finish(mapped);
  std::optional<CostSheet> costs;
  if (!files.costs.empty()) costs.emplace(files.costs, reader);
  std::string time_unit = reader.finish();

  std::vector<restock::Site<>> sites;
  const std::vector<std::size_t> site_rows = from.good_rows([&](std::size_t row) {
    stock.check_factors(row);
    if (from.sheet.skipped(row)) return;
    const restock::Warehouse<> w = stock.warehouse(row);
    const restock::Site<> site{fixed_costs[row], w.lead_time,    w.order_cost,   w.holding_cost,
                               w.penalty_cost,   w.lead_time_sd, w.review_period};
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
      costs ? costs->transport(site_places, customer_places)
            : by_distance(site_places, customer_places, customers, files.transport_rate.value());
  for (std::size_t row = 0; row < customers.size(); ++row) {
    if (costs && transport.col(index(row)).minCoeff() == kForbidden) {
      reader.log().error(fmt::format("{}: no site can serve {}; add a row for it to the costs file",
                                     to.sheet.where(customer_rows[row]),
                                     in_quotes(customer_places[row].name)));
    }
  }
  reader.log().throw_if_errors();
  reader.list_skipped_rows();
  return {std::move(site_places),
          std::move(customer_places),
          mapped,
          std::move(time_unit),
          {std::move(sites), std::move(customers), std::move(transport), shortage}};
}

}  // namespace cli
