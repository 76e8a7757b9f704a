#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <restock/model/fit.hpp>
#include <restock/model/options.hpp>

// From Python's tables and words to the library's types.
namespace bindings {

namespace py = pybind11;
using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// In the order of `restock::Family`.
constexpr std::array<const char*, 7> kFamilies{
    "normal", "gamma", "lognormal", "uniform", "truncated-normal", "poisson", "negative-binomial"};

inline const char* name_of(restock::Family family) {
  return kFamilies.at(static_cast<std::size_t>(family));
}

inline restock::Family family_of(std::string name) {
  std::replace(name.begin(), name.end(), '_', '-');
  const auto found = std::find(kFamilies.begin(), kFamilies.end(), name);
  if (found != kFamilies.end()) return static_cast<restock::Family>(found - kFamilies.begin());
  std::string message = "distribution is '" + name + "', but must be one of";
  for (const char* known : kFamilies) message += std::string(" ") + known;
  throw std::invalid_argument(message);
}

inline restock::Shortage shortage_of(const std::string& name) {
  if (name == "lost") return restock::Shortage::lost_sales;
  if (name == "backorder" || name == "backorders") return restock::Shortage::backorders;
  throw std::invalid_argument("shortage is '" + name + "', but must be 'lost' or 'backorder'");
}

inline bool is_missing(py::handle cell) {
  return cell.is_none() || (py::isinstance<py::float_>(cell) && std::isnan(cell.cast<double>())) ||
         std::string_view(Py_TYPE(cell.ptr())->tp_name).find("NAType") != std::string_view::npos;
}

/// A DataFrame or a dict of columns.
class Table {
 public:
  /// `noun` is what errors call a row.
  explicit Table(py::object source, const char* noun = "row")
      : source_(std::move(source)), noun_(noun) {
    if (!py::isinstance<py::dict>(source_) && !py::hasattr(source_, "keys"))
      throw py::type_error("a table must be a DataFrame or a dict of columns");
    if (!py::isinstance<py::dict>(source_) && py::hasattr(source_, "columns"))
      index_ = source_.attr("index");
  }

  /// None for a dict.
  const py::object& index() const { return index_; }
  bool has(const char* field) const { return source_.contains(field); }

  [[noreturn]] void reject(Eigen::Index row, const std::string& problem) const {
    std::string place = noun_ + (' ' + std::to_string(row));
    if (!index_.is_none()) {
      const std::string label = py::str(index_[py::int_(row)]);
      if (label != std::to_string(row)) place += " (" + label + ')';
    }
    throw std::invalid_argument(place + ": " + problem);
  }

  [[noreturn]] void reject(const restock::InvalidField& error) const {
    reject(error.index(), error.field() + (' ' + error.rule()));
  }

  /// Calls `set(row, value)` where the field has a value. The first full column sizes `rows`, and a
  /// single number goes to all of them.
  template <typename Row, typename Set>
  void read(std::vector<Row>& rows, const char* field, bool required, Set set) {
    if (!has(field) && required)
      throw std::invalid_argument(std::string("the table has no column ") + field);
    if (!has(field)) return;
    const Numbers column = numbers(field);
    if (column.ndim() > 1) throw std::invalid_argument(std::string(field) + " must be one column");
    const auto size = static_cast<std::size_t>(column.size());
    if (column.ndim() == 1 && !sized_) rows.resize(size, rows.empty() ? Row{} : Row(rows[0]));
    if (column.ndim() == 1 && rows.size() != size) reject_length(field, size, rows.size());
    sized_ = sized_ || column.ndim() == 1;
    if (!sized_) rows.resize(1);
    const double* const values = column.data();
    const std::size_t step = column.ndim() == 1 ? 1 : 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (required || !std::isnan(values[i * step])) set(rows[i], values[i * step]);
    }
  }

  template <typename Row>
  void read(std::vector<Row>& rows, const char* field, double Row::*member, bool required = false) {
    read(rows, field, required, [member](Row& row, double value) { row.*member = value; });
  }

  /// The fields that warehouses and sites share.
  template <typename Row>
  void read_stock(std::vector<Row>& rows, bool needs_penalty) {
    read(rows, "lead_time", &Row::lead_time, true);
    read(rows, "order_cost", &Row::order_cost, true);
    read(rows, "holding_cost", &Row::holding_cost, true);
    read(rows, "penalty_cost", &Row::penalty_cost, needs_penalty);
    read(rows, "lead_time_sd", &Row::lead_time_sd);
    read(rows, "min_order", &Row::min_order);
    read(rows, "max_order", &Row::max_order);
    read(rows, "max_stock", &Row::max_stock);
    read(rows, "review_period", false, [](Row& row, double value) { row.review_period = value; });
  }

  /// Each row's word, or `usual` where it has none.
  std::vector<std::string> words(const char* field, std::size_t rows,
                                 const std::string& usual) const {
    std::vector<std::string> result;
    const py::object column = has(field) ? py::object(source_[field]) : py::str(usual);
    if (py::isinstance<py::str>(column)) return std::vector(rows, column.cast<std::string>());
    for (const py::handle cell : column)
      result.push_back(is_missing(cell) ? usual : std::string(py::str(cell)));
    if (result.size() != rows) reject_length(field, result.size(), rows);
    return result;
  }

 private:
  [[noreturn]] static void reject_length(const char* field, std::size_t size, std::size_t rows) {
    throw std::invalid_argument(field + (" has " + std::to_string(size)) +
                                " rows, but the other columns have " + std::to_string(rows));
  }

  Numbers numbers(const char* field) const {
    const py::object column = source_[field];
    const py::array plain = py::array::ensure(column);
    if (plain && std::string_view("fiub").find(plain.dtype().kind()) != std::string_view::npos)
      return Numbers::ensure(plain);
    // Text, times and mixed cells are looked at one by one, so that none is turned into a number.
    const bool single = !py::isinstance<py::iterable>(column) || py::isinstance<py::str>(column);
    std::vector<double> values;
    for (const py::handle cell : single ? py::object(py::make_tuple(column)) : column) {
      const bool timed = py::hasattr(cell, "dtype") &&
                         std::string(py::str(cell.attr("dtype").attr("kind"))) == "m";
      values.push_back(is_missing(cell) ? std::nan("") : PyFloat_AsDouble(cell.ptr()));
      if (PyErr_Occurred() == nullptr && !timed) continue;
      PyErr_Clear();
      reject(static_cast<Eigen::Index>(values.size() - 1),
             field + (" is " + std::string(py::repr(cell))) + ", but must be a number");
    }
    return single ? Numbers::ensure(py::float_(values[0]))
                  : Numbers(static_cast<py::ssize_t>(values.size()), values.data());
  }

  py::object source_;
  py::object index_ = py::none();
  const char* noun_;
  bool sized_ = false;
};

/// A fixed level makes it optional, and a fill rate takes its place.
enum class Penalty { required, optional, ignored };

inline restock::Network<> read_network(Table& table, const std::string& shortage,
                                       const std::optional<std::string>& distribution,
                                       Penalty penalty, bool whole = false) {
  using Row = restock::Warehouse<>;
  std::vector<Row> rows;
  table.read(rows, "demand_mean", &Row::demand_mean, true);
  table.read(rows, "demand_sd", &Row::demand_sd, distribution != "poisson");
  table.read_stock(rows, penalty == Penalty::required);
  table.read(rows, "order_multiple", &Row::order_multiple);
  for (std::size_t i = 0; penalty == Penalty::ignored && i < rows.size(); ++i)
    rows[i].penalty_cost = 0;
  try {
    if (!whole && !distribution && !table.has("distribution"))
      return restock::Network<>(std::move(rows), shortage_of(shortage));
    const restock::Network<> checked(rows);
    std::vector<restock::Distribution<>> demand;
    for (const std::string& name :
         table.words("distribution", rows.size(), distribution.value_or("normal"))) {
      Row& w = rows[demand.size()];
      if (name == "poisson") w.demand_sd = std::sqrt(w.demand_mean);
      try {
        demand.push_back(
            restock::fit(family_of(name), w, whole ? restock::Units::whole : restock::Units::any));
      } catch (const std::invalid_argument& error) {
        table.reject(static_cast<Eigen::Index>(demand.size()), error.what());
      }
    }
    return restock::Network<>(std::move(rows), shortage_of(shortage), std::move(demand));
  } catch (const restock::InvalidField& error) {
    table.reject(error);
  }
}

/// Calls `define` with the three keywords of `restock::Options`, and their defaults.
template <typename Define>
void with_levels(const Define& define) {
  const restock::Options<> usual;
  define(py::arg("min_service_level") = usual.min_service_level,
         py::arg("max_service_level") = usual.max_service_level,
         py::arg("overflow_probability") = usual.overflow_probability);
}

template <typename Number>
py::array_t<Number> array_of(const std::vector<Number>& values) {
  return py::array_t<Number>(static_cast<py::ssize_t>(values.size()), values.data());
}

}  // namespace bindings
