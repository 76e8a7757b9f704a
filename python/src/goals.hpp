#pragma once

#include <chrono>
#include <restock/planning/joint_plan.hpp>

#include "columns.hpp"

// What `solve` and `plan` share: goals and shared limits on the way in, policies on the way out.
namespace bindings {

using restock::Policy;
using restock::Target;

inline restock::PlanningGoal goal_of(const Keywords& keywords) {
  Target target;
  if (const auto level = keywords.get<std::optional<double>>("service_level", {}))
    target = {Target::service_level, *level};
  if (const auto share = keywords.get<std::optional<double>>("fill_rate", {}))
    target = {Target::fill_rate, *share};
  return {target, keywords.get("separate_levels", false), keywords.levels()};
}

inline restock::SharedLimits limits_of(const Keywords& keywords) {
  const restock::SharedLimits usual;
  return {static_cast<restock::Overall>(keywords.get("overall", 0)),
          keywords.get("min_fill_rate", usual.min_fill_rate), keywords.get("budget", usual.budget),
          keywords.get("room", usual.room)};
}

inline std::vector<restock::ItemTerms> terms_of(const Columns& columns) {
  using Terms = restock::ItemTerms;
  std::vector<Terms> all(columns.size());
  columns.each("unit_cost", [&](std::size_t i, double x) { all[i].footprint.unit_cost = x; });
  columns.each("volume", [&](std::size_t i, double x) { all[i].footprint.volume = x; });
  columns.each("site", [&](std::size_t i, double x) { all[i].footprint.site = place_of(x); });
  columns.each("service_level", [&](std::size_t i, double x) {
    all[i].target = {Target::service_level, x};
  });
  columns.each("fill_rate", [&](std::size_t i, double x) {
    all[i].target = {Target::fill_rate, x};
  });
  columns.read("current_reorder_point", all, &Terms::current_reorder_point);
  columns.read("current_order_quantity", all, &Terms::current_order_quantity);
  return all;
}

/// For work without the GIL. Now and then the calling thread takes it, to look for Ctrl-C.
inline restock::ForEach threads_of(const Keywords& keywords) {
  using Clock = std::chrono::steady_clock;
  const auto due = std::make_shared<Clock::time_point>(Clock::now());
  const auto look = [due, caller = std::this_thread::get_id()] {
    constexpr std::chrono::milliseconds kPatience(100);
    if (std::this_thread::get_id() != caller || Clock::now() < *due + kPatience) return;
    *due = Clock::now();
    const py::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  return [look, threads = restock::on_threads(keywords.get<std::size_t>("threads", 0))](
             std::size_t count, const std::function<void(std::size_t)>& work) {
    threads(count, [&](std::size_t i) {
      look();
      work(i);
    });
  };
}

/// Python has no status to overlook: what is not a plan is raised.
inline void require_plan(restock::Status status) {
  if (status == restock::Status::converged) return;
  if (status == restock::Status::negative_stock) {
    throw std::invalid_argument(
        "the textbook model of backorders implies negative stock for demand this skewed; use lost "
        "sales, a fill_rate, a review_period or a higher min_service_level");
  }
  throw std::runtime_error(std::string("the solver did not converge: ") +
                           restock::to_string(status));
}

inline py::tuple tuple_of(const restock::Costs<>& cost) {
  return py::make_tuple(cost.ordering, cost.cycle, cost.safety, cost.penalty, cost.total());
}

inline py::dict columns_of(const std::vector<Policy>& policies) {
  using P = const Policy&;
  py::dict out;
  out["order_quantity"] = bytes_of(policies, &Policy::order_quantity);
  out["reorder_point"] = bytes_of(policies, &Policy::reorder_point);
  out["safety_stock"] = bytes_of(policies, [](P p) { return p.expected.safety_stock; });
  out["service_level"] = bytes_of(policies, [](P p) { return p.expected.service_level; });
  out["fill_rate"] = bytes_of(policies, [](P p) { return p.expected.fill_rate; });
  out["total_cost"] = bytes_of(policies, [](P p) { return p.expected.cost.total(); });
  out["limit"] = bytes_of(policies, [](P p) { return static_cast<int>(p.limit); });
  out["true_cost"] = bytes_of(policies, [](P p) { return p.expected.true_cost; });
  out["order_up_to"] = bytes_of(policies, [](P p) {
    return p.expected.order_up_to ? p.reorder_point + p.order_quantity : kNone;
  });
  return out;
}

inline py::dict dict_of(const restock::Standing& at) {
  return py::dict(py::arg("fill_rate") = at.fill_rate, py::arg("stock_value") = at.stock_value,
                  py::arg("total_cost") = at.cost);
}

/// With the keys of the command's JSON, but for the last three.
inline py::dict dict_of(const restock::LimitReport& report) {
  const restock::Standing current = report.current.value_or(restock::Standing{kNone, kNone, kNone});
  py::list curve;
  for (const restock::Standing& at : report.curve) curve.append(dict_of(at));
  py::dict out;
  out["overall_fill_rate"] = report.plan.fill_rate;
  out["stock_value"] = report.plan.stock_value;
  out["buys_fill_rate"] = report.buys_fill_rate;
  out["fill_rate_price"] = report.fill_rate_price;
  out["budget_price"] = report.budget_price;
  out["cost_gap"] = report.cost_gap.value_or(kNone);
  out["current_overall_fill_rate"] = current.fill_rate;
  out["current_stock_value"] = current.stock_value;
  out["items_without_current"] = report.without_current;
  out["curve"] = curve;
  out["room_used"] = report.room_used;
  out["rent"] = report.rent;
  out["far_cheaper"] = report.far_cheaper ? py::object(dict_of(*report.far_cheaper)) : py::none();
  return out;
}

}  // namespace bindings
