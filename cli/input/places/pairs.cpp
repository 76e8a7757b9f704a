#include "input/places/pairs.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "input/fields/labels.hpp"
#include "text.hpp"

namespace cli {
namespace {

using Positions = std::unordered_map<std::string_view, Eigen::Index>;

Positions positions(const std::vector<Place>& places) {
  Positions result;
  for (std::size_t i = 0; i < places.size(); ++i)
    result.emplace(places[i].name, static_cast<Eigen::Index>(i));
  return result;
}

}  // namespace

PairSheet::PairSheet(const std::string& path, bool with_costs, Reader& reader)
    : sheet_(path, with_costs ? "site|customer|cost" : "site|customer", reader),
      numbers_(sheet_),
      sites_(sheet_.require("site")),
      customers_(sheet_.require("customer")) {
  check_labels(sheet_, sites_);
  check_labels(sheet_, customers_);
  check_unique(sheet_, customers_, with_costs ? sites_ : nullptr);
  if (with_costs) costs_ = &numbers_.required("cost");
  numbers_.settle();
  sheet_.note_columns();
}

void PairSheet::for_each(
    const std::vector<Place>& sites, const std::vector<Place>& customers,
    const std::function<void(Eigen::Index, Eigen::Index, double)>& visit) const {
  const Positions site_rows = positions(sites);
  const Positions customer_rows = positions(customers);
  for (std::size_t row = 0; row < sheet_.rows(); ++row) {
    if (sheet_.skipped(row)) continue;
    const auto look_up = [&](const Positions& known, const Sheet::Source* source) {
      const auto found = known.find(sheet_.label(source, row));
      if (found != known.end()) return found->second;
      sheet_.reject(row, *source,
                    fmt::format("{} is not in the file of {}s",
                                in_quotes(sheet_.label(source, row)), source->field->name));
      return Eigen::Index{0};
    };
    const Eigen::Index site = look_up(site_rows, sites_);
    const Eigen::Index customer = look_up(customer_rows, customers_);
    const double cost = costs_ != nullptr ? (*costs_)[row] : 0;
    if (cost < 0) sheet_.reject(row, "cost", "cost must not be negative");
    if (!sheet_.skipped(row)) visit(site, customer, cost);
  }
}

}  // namespace cli
