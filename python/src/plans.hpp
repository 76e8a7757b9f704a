#pragma once

#include <pybind11/eigen.h>

#include <restock/solve/baseline.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "table.hpp"

namespace bindings {

/// A plan with what `to_frame` needs.
struct Plan : restock::Plan<> {
  restock::Network<> network;
  py::object index;

  std::vector<std::string> limits() const {
    std::vector<std::string> names(static_cast<std::size_t>(network.size()), "none");
    for (std::size_t i = 0; i < limit.size(); ++i) names[i] = restock::to_string(limit[i]);
    return names;
  }

  py::object to_frame() const {
    std::array<std::vector<double>, 6> figures;
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const auto one = restock::performance(network, *this, i);
      const double up_to = one.order_up_to ? reorder_point[i] + order_quantity[i] : std::nan("");
      const std::array values{one.safety_stock, one.service_level, one.fill_rate,
                              one.cost.total(), one.true_cost,     up_to};
      for (std::size_t k = 0; k < values.size(); ++k) figures[k].push_back(values[k]);
    }
    using py::arg;
    const py::dict columns(
        arg("order_quantity") = order_quantity, arg("reorder_point") = reorder_point,
        arg("safety_stock") = array_of(figures[0]), arg("service_level") = array_of(figures[1]),
        arg("fill_rate") = array_of(figures[2]), arg("total_cost") = array_of(figures[3]),
        arg("limit") = limits(), arg("true_cost") = array_of(figures[4]),
        arg("order_up_to") = array_of(figures[5]));
    return py::module_::import("pandas").attr("DataFrame")(columns, arg("index") = index);
  }
};

/// Python has no status to overlook: what is not a plan is raised.
inline Plan checked(restock::Plan<> plan, restock::Network<> network, py::object index) {
  if (plan.status == restock::Status::negative_stock) {
    throw std::invalid_argument(
        "the textbook model of backorders implies negative stock for demand this skewed; use lost "
        "sales, a fill_rate, a review_period or a higher min_service_level");
  }
  if (!plan.converged())
    throw std::runtime_error(std::string("the solver did not converge: ") +
                             restock::to_string(plan.status));
  return {std::move(plan), std::move(network), std::move(index)};
}

template <typename Solver>
Plan plan_for(Table& table, restock::Network<> network, const Solver& solver) {
  restock::Plan<> plan;
  try {
    // Handing the lock over would take longer than a small, normal network does.
    std::optional<py::gil_scoped_release> unlocked;
    if (network.size() > 1000 || !network.all_normal() || network.has_order_limits())
      unlocked.emplace();
    plan = solver(network);
  } catch (const restock::InvalidField& error) {
    table.reject(error);
  }
  return checked(std::move(plan), std::move(network), table.index());
}

inline Plan solve(py::object source, const std::string& shortage,
                  const std::optional<std::string>& distribution, std::optional<double> level,
                  std::optional<double> fill_rate, bool separate, bool whole, double lowest,
                  double highest, double overflow) {
  const restock::Options<> options{lowest, highest, overflow};
  const bool bounded = lowest != restock::Options<>().min_service_level ||
                       highest != restock::Options<>().max_service_level;
  if (int{level.has_value()} + int{fill_rate.has_value()} + int{separate || bounded} > 1) {
    throw std::invalid_argument(
        "service_level and fill_rate exclude each other, separate_levels and the level's bounds");
  }
  Table table(std::move(source));
  const Penalty penalty = fill_rate ? Penalty::ignored
                          : level   ? Penalty::optional
                                    : Penalty::required;
  return plan_for(table, read_network(table, shortage, distribution, penalty, whole),
                  [&](const restock::Network<>& network) {
                    if (fill_rate) return restock::solve_fill_rate(network, *fill_rate, options);
                    if (level) return restock::evaluate(network, *level, options);
                    return separate ? restock::solve_separately(network, options)
                                    : restock::solve(network, options);
                  });
}

inline Plan baseline(py::object source, const std::string& shortage,
                     const std::optional<std::string>& distribution, double lowest, double highest,
                     double overflow) {
  Table table(std::move(source));
  return plan_for(table, read_network(table, shortage, distribution, Penalty::required),
                  [&](const restock::Network<>& network) {
                    return restock::baseline(network, {lowest, highest, overflow});
                  });
}

inline void bind_plans(py::module_& module) {
  using Costs = restock::Costs<>;
  using py::arg;
  py::class_<Costs>(module, "Costs", "Costs per unit of time.")
      .def_readonly("ordering", &Costs::ordering)
      .def_readonly("cycle", &Costs::cycle, "Holding half an order.")
      .def_readonly("safety", &Costs::safety, "Holding the safety stock.")
      .def_readonly("penalty", &Costs::penalty, "Running short.")
      .def_property_readonly("total", &Costs::total);
  py::class_<Plan>(module, "Plan", "An order quantity and a reorder point for each warehouse.")
      .def_readonly("service_level", &Plan::service_level,
                    "The shared level; the least, where they differ.")
      .def_readonly("order_quantity", &Plan::order_quantity)
      .def_readonly("reorder_point", &Plan::reorder_point)
      .def_readonly("cost", &Plan::cost)
      .def_readonly("planning_cost", &Plan::planning_cost,
                    "Whether cost is the planning cost of normal demand under review. to_frame has "
                    "the true cost.")
      .def_readonly("proved_optimal", &Plan::proved_optimal)
      .def_readonly("cost_gap", &Plan::cost_gap, "No plan is cheaper by more than this.")
      .def_property_readonly("total_cost", [](const Plan& plan) { return plan.cost.total(); })
      .def_property_readonly("limit", &Plan::limits,
                             "The limit that binds at each warehouse, or 'none'.")
      .def("to_frame", &Plan::to_frame, "A pandas DataFrame with each policy and what it gives.")
      .def("__repr__", [](const Plan& plan) {
        return py::str("<Plan for {} warehouses: level {:.4f}, {} {:.6g}>")
            .format(plan.network.size(), plan.service_level,
                    plan.planning_cost ? "planning cost" : "cost", plan.cost.total());
      });
  with_levels([&](const auto&... levels) {
    module.def("solve", solve,
               "The cheapest plan with one shared service level; or at a fixed service_level; or "
               "for a fill_rate, which takes the place of any penalty.",
               arg("table"), py::kw_only(), arg("shortage") = "lost",
               arg("distribution") = py::none(), arg("service_level") = py::none(),
               arg("fill_rate") = py::none(), arg("separate_levels") = false,
               arg("whole_units") = false, levels...);
    module.def("baseline", baseline, "The classical plan, with Wilson's quantities.", arg("table"),
               py::kw_only(), arg("shortage") = "lost", arg("distribution") = py::none(),
               levels...);
  });
}

}  // namespace bindings
