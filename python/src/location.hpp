#pragma once

#include <restock/location/locate.hpp>

#include "outcome.hpp"

// Network design, and the two classes that price moves. Python's classes of those names derive from
// these, so that a move costs no call in Python.
namespace bindings {

using Sites = std::vector<Eigen::Index>;
using Problem = restock::LocationProblem<>;

struct Assignment : restock::Assignment<> {
  const Problem* problem;
};

inline py::dict dict_of(const restock::Design<>& design, const Problem& problem) {
  constexpr std::array kVerdicts{"unproved", "proved", "none_found", "none_exists"};
  py::dict out;
  out["total_cost"] = design.total_cost();
  out["fixed_cost"] = design.fixed_cost;
  out["transport_cost"] = design.transport_cost;
  out["two_step_cost"] = design.two_step_cost;
  out["lower_bound"] = design.lower_bound;
  out["verdict"] = kVerdicts.at(static_cast<std::size_t>(design.verdict));
  out["stopped_early"] = design.stopped_early;
  out["site_of"] = bytes_of(design.site_of);
  if (design.site_of.empty()) return out;
  const restock::Network<> network = problem.network(design.site_of);
  out["plan"] = dict_of(network, design.plan);
  out["demand_mean"] = bytes_of(network.warehouses(), &restock::Warehouse<>::demand_mean);
  out["demand_sd"] = bytes_of(network.warehouses(), &restock::Warehouse<>::demand_sd);
  return out;
}

/// `transport` holds one site's row after another.
inline Problem make_problem(const py::dict& site_table, const py::dict& customer_table,
                            const py::object& transport, const py::dict& given) {
  using Site = restock::Site<>;
  using Customer = restock::Customer<>;
  const Columns site_columns(site_table);
  std::vector<Site> sites = site_columns.stock<Site>();
  site_columns.read("fixed_cost", sites, &Site::fixed_cost);
  site_columns.read("capacity", sites, &Site::capacity);
  site_columns.each("must_open", [&](std::size_t i, double x) { sites[i].must_open = x != 0; });
  const Columns customer_columns(customer_table);
  std::vector<Customer> customers(customer_columns.size());
  customer_columns.read("demand_mean", customers, &Customer::demand_mean);
  customer_columns.read("demand_sd", customers, &Customer::demand_sd);
  const std::vector<double> costs = numbers_of(transport);
  if (costs.size() != sites.size() * customers.size())
    throw std::invalid_argument("transport must have a row per site and a column per customer");
  using ByRow = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const Eigen::Map<const ByRow> matrix(costs.data(), static_cast<Eigen::Index>(sites.size()),
                                       static_cast<Eigen::Index>(customers.size()));
  const Keywords keywords(given);
  return {std::move(sites), std::move(customers), matrix, keywords.shortage(),
          keywords.get<Eigen::Index>("max_sites", PTRDIFF_MAX)};
}

inline py::dict locate(const Problem& problem, const py::dict& given, const py::object& progress) {
  // An exception from a signal's handler or from the callback ends the search on its way out.
  const auto report = [&](const restock::LocateProgress<>& now) {
    const py::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (progress.is_none()) return true;
    const py::object answer =
        progress(now.seconds, now.stage == 1 ? HUGE_VAL : now.best_cost, now.lower_bound);
    return answer.is_none() || bool(py::bool_(answer));
  };
  const Keywords keywords(given);
  const restock::LocateOptions<> usual;
  const restock::LocateOptions<> options{keywords.levels(),
                                         keywords.get("seed", usual.seed),
                                         keywords.get("max_iterations", usual.max_iterations),
                                         keywords.get("time_limit", usual.time_limit),
                                         report,
                                         keywords.get("gap", usual.gap),
                                         keywords.get("start", usual.start)};
  const restock::Design<> design = [&] {
    const py::gil_scoped_release unlocked;
    return restock::locate(problem, options);
  }();
  return dict_of(design, problem);
}

/// Python writes a change or a transfer as a tuple.
template <typename Item, typename... Fields>
std::vector<Item> items_of(const std::vector<std::tuple<Fields...>>& tuples) {
  std::vector<Item> items;
  items.reserve(tuples.size());
  for (const auto& tuple : tuples)
    items.push_back(std::apply([](const auto&... fields) { return Item{fields...}; }, tuple));
  return items;
}

inline void bind_evaluator(py::module_& module) {
  using Changes = std::vector<std::tuple<Eigen::Index, double, double>>;
  using Change = restock::Change<>;
  using Evaluator = restock::Evaluator<>;
  using py::arg;
  py::class_<Evaluator>(module, "Evaluator")
      .def(py::init([](const py::dict& table, const py::dict& given) {
        const Keywords keywords(given);
        return Evaluator(Rows(table, keywords).network(0), keywords.levels());
      }))
      .def_property_readonly("cost", &Evaluator::cost, "The optimal cost now.")
      .def(
          "trial",
          [](const Evaluator& e, const Changes& c) { return e.trial(items_of<Change>(c)); },
          "The optimal cost after the changes.", arg("changes"))
      .def(
          "trial_level",
          [](const Evaluator& e, const Changes& c) { return e.trial_level(items_of<Change>(c)); },
          "The optimal level after them.", arg("changes"))
      .def(
          "upper_bound",
          [](const Evaluator& e, const Changes& c) { return e.upper_bound(items_of<Change>(c)); },
          "The cost after them at today's level.", arg("changes"))
      .def(
          "commit", [](Evaluator& e, const Changes& c) { e.commit(items_of<Change>(c)); },
          "Applies them.", arg("changes"))
      .def("_plan", [](const Evaluator& e) { return dict_of(e.network(), e.plan()); })
      .def("_demand", [](const Evaluator& e) {
        const restock::Network<> now = e.network();
        return py::make_tuple(bytes_of(now.warehouses(), &restock::Warehouse<>::demand_mean),
                              bytes_of(now.warehouses(), &restock::Warehouse<>::demand_sd));
      });
}

inline void bind_location(py::module_& module) {
  using Move = std::vector<std::tuple<Eigen::Index, Eigen::Index>>;
  using py::arg;
  using restock::Transfer;
  py::class_<Problem>(module, "LocationProblem").def(py::init(&make_problem));
  module.def("locate", locate);
  py::class_<Assignment>(module, "Assignment")
      .def(
          py::init([](const Problem& problem, Sites site_of, const py::dict& keywords) {
            return Assignment{{problem, std::move(site_of), Keywords(keywords).levels()}, &problem};
          }),
          py::keep_alive<1, 2>())
      .def_property_readonly(
          "total_cost", [](const Assignment& a) { return a.total_cost(); },
          "Fixed, transport and inventory cost; infinite unless it is feasible.")
      .def_property_readonly(
          "feasible", [](const Assignment& a) { return a.feasible(); },
          "Whether it keeps every limit.")
      .def(
          "trial",
          [](const Assignment& a, const Move& move) { return a.trial(items_of<Transfer>(move)); },
          "The total cost after the move; infinite if it breaks a limit.", arg("move"))
      .def(
          "commit", [](Assignment& a, const Move& move) { a.commit(items_of<Transfer>(move)); },
          "Applies it.", arg("move"))
      .def("_site_of", [](const Assignment& a) { return bytes_of(a.site_of()); })
      .def("_design", [](const Assignment& a) { return dict_of(a.design(), *a.problem); });
}

}  // namespace bindings
