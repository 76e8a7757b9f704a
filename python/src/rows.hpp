#pragma once

#include <map>
#include <restock/demand/empirical.hpp>
#include <restock/model/fit.hpp>
#include <restock/planning/own_spread.hpp>

#include "columns.hpp"

// A table of warehouses as the library takes it: a network for each product.
namespace bindings {

/// The rows that each warning is about, by the warning's name. The Python layer has the words.
using Findings = std::map<std::string, std::vector<std::size_t>>;

class Rows {
 public:
  Rows(const py::dict& source, const Keywords& keywords)
      : columns_(source), warehouses_(columns_.warehouses()), shortage_(keywords.shortage()) {
    if (size() == 0) throw std::invalid_argument("a network needs at least one warehouse");
    group();
    const std::vector<double> families = columns_.column("family");
    const bool whole = keywords.get("whole_units", false);
    if (families.empty()) return;
    using Samples = std::map<std::size_t, std::vector<double>>;
    const Samples samples = Keywords(source).get("samples", Samples());
    demand_.resize(size());
    families_.resize(size());
    for (std::size_t row = 0; row < size(); ++row) {
      if (!std::isnan(families[row])) families_[row] = family_of(families[row]);
      const auto own = samples.find(row);
      if (families_[row] || own != samples.end())
        fit(row, whole, own != samples.end() ? own->second : std::vector<double>());
    }
  }

  const Columns& columns() const { return columns_; }
  std::size_t size() const { return warehouses_.size(); }
  const restock::Warehouse<>& warehouse(std::size_t row) const { return warehouses_[row]; }
  const Findings& findings() const { return findings_; }

  /// Nothing for samples.
  std::optional<restock::Family> family(std::size_t row) const {
    return families_.empty() ? restock::Family::normal : families_[row];
  }

  std::size_t products() const { return members_.size(); }
  /// A product's rows, without its hub.
  const std::vector<std::size_t>& members(std::size_t product) const { return members_[product]; }
  bool has_hubs() const { return !hubs_.empty(); }
  std::size_t hub(std::size_t product) const { return hubs_.at(product); }

  restock::Network<> network(std::size_t product) const {
    return blaming(product, [&] {
      return restock::Network<>(pick(warehouses_, product), shortage_, pick(demand_, product));
    });
  }

  /// A product's part of a column. An empty column stays so.
  template <typename Cell>
  std::vector<Cell> pick(const std::vector<Cell>& column, std::size_t product) const {
    std::vector<Cell> part;
    if (column.empty()) return part;
    part.reserve(members_[product].size());
    for (const std::size_t row : members_[product]) part.push_back(column[row]);
    return part;
  }

  /// Runs `work`, and has its errors name the table's row in place of the network's.
  template <typename Work>
  std::invoke_result_t<Work> blaming(std::size_t product, const Work& work) const try {
    return work();
  } catch (const restock::InvalidField& error) {
    const std::string_view owner = error.owner();
    if (owner == "row") throw;
    throw at_row(owner == "hub" ? hub(product)
                                : members_[product].at(static_cast<std::size_t>(error.index())),
                 error.field(), error.rule());
  }

  static restock::InvalidField at_row(std::size_t row, const char* field, const std::string& rule) {
    return {"row", static_cast<Eigen::Index>(row), field, rule};
  }

 private:
  void group() {
    const std::vector<double> products = columns_.column("product");
    const std::vector<double> hubs = columns_.column("is_hub");
    for (std::size_t row = 0; row < size(); ++row) {
      const std::size_t product = products.empty() ? 0 : place_of(products[row]);
      if (product >= members_.size()) members_.resize(product + 1);
      if (!hubs.empty() && hubs[row] != 0) {
        hubs_[product] = row;
      } else {
        members_[product].push_back(row);
      }
    }
  }

  void fit(std::size_t row, bool whole, std::vector<double> samples) try {
    restock::Warehouse<>& w = warehouses_[row];
    const restock::Network<> checked({w});
    if (const std::optional<restock::Family> family = families_[row]) {
      if (!restock::adopt_spread(w, *family)) findings_["poisson_spread"].push_back(row);
      demand_[row] = restock::fit(*family, w, whole ? restock::Units::whole : restock::Units::any);
    } else {
      demand_[row] = restock::empirical(std::move(samples));
      if (!restock::adopt_spread(w, demand_[row])) findings_["sample_mean"].push_back(row);
    }
  } catch (const restock::InvalidField& error) {
    throw at_row(row, error.field(), error.rule());
  } catch (const std::invalid_argument& error) {
    throw at_row(row, "", error.what());
  }

  Columns columns_;
  std::vector<restock::Warehouse<>> warehouses_;
  restock::Shortage shortage_;
  // Both are empty if all demand is normal.
  std::vector<restock::Distribution<>> demand_;
  std::vector<std::optional<restock::Family>> families_;
  std::vector<std::vector<std::size_t>> members_;
  std::map<std::size_t, std::size_t> hubs_;
  Findings findings_;
};

}  // namespace bindings
