#pragma once

#include <restock/demand/history.hpp>
#include <restock/simulation/replay.hpp>

#include "table.hpp"

namespace bindings {

inline std::vector<double> read_demand(const py::object& demand) {
  Table table(py::dict(py::arg("demand") = demand), "period");
  std::vector<double> values;
  table.read(values, "demand", true, [](double& to, double value) { to = value; });
  const auto bad = std::find_if(values.begin(), values.end(),
                                [](double value) { return !(value >= 0 && std::isfinite(value)); });
  if (bad != values.end())
    table.reject(bad - values.begin(), "demand is " + std::string(py::str(py::float_(*bad))) +
                                           ", but must be finite and not negative");
  return values;
}

inline restock::Replay<> replay(py::object warehouse, const py::object& demand, double quantity,
                                double point, const std::string& shortage) {
  Table table(std::move(warehouse));
  std::vector<restock::Warehouse<>> rows;
  table.read_stock(rows, false);
  if (rows.size() != 1) throw std::invalid_argument("replay takes one warehouse");
  const std::vector<double> values = read_demand(demand);
  const py::gil_scoped_release unlocked;
  return restock::replay(rows[0], values, quantity, point, {shortage_of(shortage), true});
}

inline void bind_histories(py::module_& module) {
  using Estimate = restock::DemandEstimate<>;
  using Fit = restock::HistoryFit<>;
  using Replay = restock::Replay<>;
  using py::arg;
  py::class_<Estimate>(module, "DemandEstimate", "The plain mean and deviation per period.")
      .def_readonly("mean", &Estimate::mean)
      .def_readonly("sd", &Estimate::sd)
      .def_readonly("lumpy", &Estimate::lumpy)
      .def_property_readonly("family",
                             [](const Estimate& estimate) { return name_of(estimate.family); });
  py::class_<Fit>(module, "HistoryFit", "The demand to plan with, per period.")
      .def_readonly("mean", &Fit::mean)
      .def_readonly("sd", &Fit::sd)
      .def_readonly("whole", &Fit::whole)
      .def_readonly("launch", &Fit::launch, "The periods before it are left out.")
      .def_property_readonly("family", [](const Fit& fit) { return name_of(fit.family); })
      .def_property_readonly("trend", [](const Fit& fit) {
        return std::array{"steady", "risen", "fallen", "stopped"}.at(
            static_cast<std::size_t>(fit.trend));
      });
  py::class_<Replay>(module, "Replay",
                     "What a policy would have delivered. Rates and costs are per period.")
      .def_readonly("service_level", &Replay::service_level)
      .def_readonly("fill_rate", &Replay::fill_rate)
      .def_readonly("mean_stock", &Replay::mean_stock)
      .def_readonly("orders", &Replay::orders)
      .def_readonly("cost", &Replay::cost)
      .def_property_readonly(
          "path", [](const Replay& seen) { return array_of(seen.path); },
          "The stock at each period's end, less backorders.");
  module.def(
      "estimate_demand",
      [](const py::object& demand) {
        const std::vector<double> values = read_demand(demand);
        return restock::estimate_demand(values, values.size());
      },
      "Estimates demand from its total in each period.", arg("demand"));
  module.def(
      "fit_history",
      [](const py::object& demand, double horizon, std::size_t cycle) {
        return restock::fit_history(read_demand(demand), horizon, cycle);
      },
      "The demand to plan with. horizon is the lead time plus the review period, and cycle is 7 "
      "for days.",
      arg("demand"), arg("horizon"), arg("cycle") = 1);
  module.def("replay", replay,
             "Runs a policy over the demand in each period. The warehouse is one row, with a "
             "period as its unit of time.",
             arg("warehouse"), arg("demand"), arg("order_quantity"), arg("reorder_point"),
             py::kw_only(), arg("shortage") = "lost");
}

}  // namespace bindings
