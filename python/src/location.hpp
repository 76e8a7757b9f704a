#pragma once

#include <restock/location/locate.hpp>

#include "plans.hpp"

namespace bindings {

using Sites = std::vector<Eigen::Index>;

struct Problem : restock::LocationProblem<> {
  py::object index;  ///< Of the sites.
};

struct Design : restock::Design<> {
  std::optional<bindings::Plan> full_plan;
};

struct Evaluator : restock::Evaluator<> {
  py::object index;
};

struct Assignment : restock::Assignment<> {
  const Problem* problem;
};

inline Design with_plan(restock::Design<> design, const Problem& problem) {
  if (design.site_of.empty()) return {std::move(design), std::nullopt};
  Plan plan = checked(design.plan, problem.network(design.site_of), problem.index);
  return {std::move(design), std::move(plan)};
}

inline Problem make_problem(py::object site_source, py::object customer_source,
                            const Numbers& transport, const std::string& shortage,
                            std::optional<Eigen::Index> max_sites) {
  using Site = restock::Site<>;
  using Customer = restock::Customer<>;
  if (transport.ndim() != 2)
    throw std::invalid_argument("transport must have a row per site and a column per customer");
  Table site_table(std::move(site_source), "site");
  Table customer_table(std::move(customer_source), "customer");
  std::vector<Site> sites;
  site_table.read(sites, "fixed_cost", &Site::fixed_cost, true);
  site_table.read_stock(sites, true);
  site_table.read(sites, "capacity", &Site::capacity);
  site_table.read(sites, "must_open", false,
                  [](Site& site, double value) { site.must_open = value != 0; });
  std::vector<Customer> customers;
  customer_table.read(customers, "demand_mean", &Customer::demand_mean, true);
  customer_table.read(customers, "demand_sd", &Customer::demand_sd, true);
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  try {
    return {{std::move(sites), std::move(customers),
             Eigen::Map<const Rows>(transport.data(), transport.shape(0), transport.shape(1)),
             shortage_of(shortage), max_sites.value_or(PTRDIFF_MAX)},
            site_table.index()};
  } catch (const restock::InvalidField& error) {
    (error.owner() == std::string_view("site") ? site_table : customer_table).reject(error);
  }
}

inline Design locate(const Problem& problem, double gap, double time_limit, int max_iterations,
                     std::uint64_t seed, Sites start, const py::object& progress, double lowest,
                     double highest, double overflow) {
  // An exception from a signal's handler or from the callback ends the search on its way out.
  const auto report = [&](const restock::LocateProgress<>& now) {
    const py::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (progress.is_none()) return true;
    const py::object answer =
        progress(now.seconds, now.stage == 1 ? HUGE_VAL : now.best_cost, now.lower_bound);
    return answer.is_none() || bool(py::bool_(answer));
  };
  restock::Design<> design;
  {
    const py::gil_scoped_release unlocked;
    design = restock::locate(problem, {{lowest, highest, overflow},
                                       seed,
                                       max_iterations,
                                       time_limit,
                                       report,
                                       gap,
                                       std::move(start)});
  }
  return with_plan(std::move(design), problem);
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
  using py::arg;
  py::class_<Evaluator> type(module, "Evaluator",
                             "Prices changes of demand. A change is (warehouse, demand_mean, "
                             "demand_variance): the new totals.");
  with_levels([&](const auto&... levels) {
    type.def(py::init([](py::object source, const std::string& shortage, double lowest,
                         double highest, double overflow) {
               Table table(std::move(source));
               try {
                 return Evaluator{
                     restock::Evaluator<>(read_network(table, shortage, {}, Penalty::required),
                                          {lowest, highest, overflow}),
                     table.index()};
               } catch (const restock::InvalidField& error) {
                 table.reject(error);
               }
             }),
             arg("table"), py::kw_only(), arg("shortage") = "lost", levels...);
  });
  type.def_property_readonly("cost", [](const Evaluator& e) { return e.cost(); })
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
      .def(
          "plan", [](const Evaluator& e) { return checked(e.plan(), e.network(), e.index); },
          "Today's plan.");
}

inline void bind_location(py::module_& module) {
  using Move = std::vector<std::tuple<Eigen::Index, Eigen::Index>>;
  using py::arg;
  using restock::Transfer;
  py::class_<Problem>(
      module, "LocationProblem",
      "Sites, customers, and the cost of serving each customer (a column) from each site (a row).")
      .def(py::init(&make_problem), arg("sites"), arg("customers"), arg("transport"), py::kw_only(),
           arg("shortage") = "lost", arg("max_sites") = py::none());
  py::class_<Design>(
      module, "Design",
      "Who is served from where. Without a design, the cost is infinite and the plan None.")
      .def_readonly("fixed_cost", &Design::fixed_cost)
      .def_readonly("transport_cost", &Design::transport_cost)
      .def_readonly("two_step_cost", &Design::two_step_cost,
                    "That of locating first and stocking afterwards.")
      .def_readonly("lower_bound", &Design::lower_bound, "No design costs less.")
      .def_readonly("stopped_early", &Design::stopped_early)
      .def_readonly("plan", &Design::full_plan)
      .def_property_readonly("total_cost", [](const Design& d) { return d.total_cost(); })
      .def_property_readonly("site_of", [](const Design& d) { return array_of(d.site_of); })
      .def_property_readonly("verdict", [](const Design& d) {
        return std::array{"unproved", "proved", "none_found", "none_exists"}.at(
            static_cast<std::size_t>(d.verdict));
      });
  py::class_<Assignment> type(module, "Assignment",
                              "A design to work on. A move is a list of (customer, site).");
  with_levels([&](const auto&... levels) {
    const restock::LocateOptions<> usual;
    type.def(
        py::init([](const Problem& problem, Sites site_of, double lowest, double highest,
                    double overflow) {
          return Assignment{{problem, std::move(site_of), {lowest, highest, overflow}}, &problem};
        }),
        py::keep_alive<1, 2>(), arg("problem"), arg("site_of"), py::kw_only(), levels...);
    module.def(
        "locate", locate,
        "The cheapest design found, with a lower bound. progress(seconds, cost, lower_bound) stops "
        "it by returning False; its cost is infinite until stock is counted.",
        arg("problem"), py::kw_only(), arg("gap") = usual.gap, arg("time_limit") = usual.time_limit,
        arg("max_iterations") = usual.max_iterations, arg("seed") = usual.seed,
        arg("start") = usual.start, arg("progress") = py::none(), levels...);
  });
  type.def_property_readonly("total_cost", [](const Assignment& a) { return a.total_cost(); })
      .def_property_readonly("feasible", [](const Assignment& a) { return a.feasible(); })
      .def_property_readonly("site_of", [](const Assignment& a) { return array_of(a.site_of()); })
      .def(
          "trial",
          [](const Assignment& a, const Move& move) { return a.trial(items_of<Transfer>(move)); },
          "The total cost after the move; infinite if it breaks a limit.", arg("move"))
      .def(
          "commit", [](Assignment& a, const Move& move) { a.commit(items_of<Transfer>(move)); },
          "Applies it.", arg("move"))
      .def(
          "design", [](const Assignment& a) { return with_plan(a.design(), *a.problem); },
          "Today's design, with its stock plan.");
}

}  // namespace bindings
