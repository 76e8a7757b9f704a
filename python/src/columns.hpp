#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <restock/demand/family.hpp>
#include <restock/model/options.hpp>
#include <restock/model/warehouse.hpp>
#include <string>
#include <vector>

// How numbers cross the border. The Python layer has read and aligned the tables, so a column comes
// in as a plain buffer of doubles, with NaN for no value, and goes out as bytes. Nothing here knows
// NumPy's own layout, which pybind11 before 2.12 misreads under NumPy 2.
namespace bindings {

namespace py = pybind11;
constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

inline std::vector<double> numbers_of(py::handle source) {
  Py_buffer view;
  if (PyObject_GetBuffer(source.ptr(), &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0)
    throw py::error_already_set();
  const std::unique_ptr<Py_buffer, void (*)(Py_buffer*)> release(&view, PyBuffer_Release);
  if (std::string_view(view.format) != "d") throw py::type_error("expected a buffer of doubles");
  const auto* first = static_cast<const double*>(view.buf);
  return {first, first + view.len / view.itemsize};
}

/// A dict of columns of one length, which is its entry "size".
class Columns {
 public:
  explicit Columns(py::dict source)
      : source_(std::move(source)), size_(source_["size"].cast<std::size_t>()) {}

  std::size_t size() const { return size_; }

  /// Empty if there is no such column.
  std::vector<double> column(const char* name) const {
    PyObject* const found = PyDict_GetItemString(source_.ptr(), name);
    if (found == nullptr) return {};
    std::vector<double> values = numbers_of(found);
    if (values.size() != size_) throw std::invalid_argument("the columns differ in length");
    return values;
  }

  /// Calls `set(row, value)` for each cell that has a value.
  template <typename Set>
  void each(const char* name, const Set& set) const {
    const std::vector<double> values = column(name);
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (!std::isnan(values[row])) set(row, values[row]);
    }
  }

  template <typename Row, typename Field>
  void read(const char* name, std::vector<Row>& rows, Field Row::*field) const {
    each(name, [&](std::size_t row, double value) { rows[row].*field = value; });
  }

  /// The fields that warehouses and sites share.
  template <typename Row>
  std::vector<Row> stock() const {
    std::vector<Row> rows(size_);
    read("lead_time", rows, &Row::lead_time);
    read("order_cost", rows, &Row::order_cost);
    read("holding_cost", rows, &Row::holding_cost);
    read("penalty_cost", rows, &Row::penalty_cost);
    read("lead_time_sd", rows, &Row::lead_time_sd);
    read("min_order", rows, &Row::min_order);
    read("max_order", rows, &Row::max_order);
    read("max_stock", rows, &Row::max_stock);
    read("review_period", rows, &Row::review_period);
    return rows;
  }

  std::vector<restock::Warehouse<>> warehouses() const {
    using Row = restock::Warehouse<>;
    std::vector<Row> rows = stock<Row>();
    read("demand_mean", rows, &Row::demand_mean);
    read("demand_sd", rows, &Row::demand_sd);
    read("order_multiple", rows, &Row::order_multiple);
    return rows;
  }

 private:
  py::dict source_;
  std::size_t size_;
};

/// The column of `get(row)` for each of `rows`.
template <typename Rows, typename Get>
py::bytes bytes_of(const Rows& rows, const Get& get) {
  std::vector<double> values(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    values[i] = static_cast<double>(std::invoke(get, rows[i]));
  return {static_cast<const char*>(static_cast<const void*>(values.data())),
          values.size() * sizeof(double)};
}

template <typename Number>
py::bytes bytes_of(const std::vector<Number>& values) {
  return bytes_of(values, [](Number value) { return value; });
}

/// A cell that holds a position, or an enumerator's number.
inline std::size_t place_of(double cell) { return static_cast<std::size_t>(cell); }

inline restock::Family family_of(double cell) {
  return static_cast<restock::Family>(place_of(cell));
}

/// The keywords of a call, in a dict. One that is None counts as absent.
class Keywords {
 public:
  explicit Keywords(py::dict source) : source_(std::move(source)) {}

  template <typename Value>
  Value get(const char* name, Value usual) const {
    const py::handle found = PyDict_GetItemString(source_.ptr(), name);
    return found && !found.is_none() ? found.cast<Value>() : std::move(usual);
  }

  restock::Shortage shortage() const {
    return get("backorders", false) ? restock::Shortage::backorders : restock::Shortage::lost_sales;
  }

  restock::Options<> levels() const {
    const restock::Options<> usual;
    return {get("min_service_level", usual.min_service_level),
            get("max_service_level", usual.max_service_level),
            get("overflow_probability", usual.overflow_probability)};
  }

 private:
  py::dict source_;
};

}  // namespace bindings
