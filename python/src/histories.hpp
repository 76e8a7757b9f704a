#pragma once

#include <restock/demand/history.hpp>
#include <restock/simulation/replay.hpp>

#include "goals.hpp"

// One item's history. Each result is the tuple of its Python class's fields.
namespace bindings {

inline py::tuple estimate_demand(const py::object& demand) {
  const std::vector<double> values = numbers_of(demand);
  const restock::DemandEstimate<> found = restock::estimate_demand(values, values.size());
  return py::make_tuple(found.mean, found.sd, found.lumpy, static_cast<int>(found.family));
}

inline py::tuple fit_history(const py::object& demand, double horizon, std::size_t cycle) {
  const restock::HistoryFit<> fit = restock::fit_history(numbers_of(demand), horizon, cycle);
  return py::make_tuple(fit.mean, fit.sd, static_cast<int>(fit.family), fit.whole, fit.launch,
                        static_cast<int>(fit.trend));
}

inline py::tuple replay(const py::dict& table, const py::object& demand, double quantity,
                        double point, const py::dict& keywords) {
  const restock::Warehouse<> warehouse = Columns(table).stock<restock::Warehouse<>>().at(0);
  const std::vector<double> values = numbers_of(demand);
  const restock::ReplayOptions options{Keywords(keywords).shortage(), /*keep_path=*/true};
  const restock::Replay<> seen = [&] {
    const py::gil_scoped_release unlocked;
    return restock::replay(warehouse, values, quantity, point, options);
  }();
  return py::make_tuple(seen.service_level, seen.fill_rate, seen.mean_stock, seen.orders,
                        tuple_of(seen.cost), bytes_of(seen.path));
}

inline void bind_histories(py::module_& module) {
  module.def("estimate_demand", estimate_demand);
  module.def("fit_history", fit_history);
  module.def("replay", replay);
}

}  // namespace bindings
