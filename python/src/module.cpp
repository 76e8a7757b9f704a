// The private half of the package. It only calls the library; python/restock reads and shows.
#include <restock/version.hpp>

#include "catalogue.hpp"
#include "histories.hpp"
#include "location.hpp"
#include "simulation.hpp"

namespace bindings {

/// An `InvalidField` becomes a ValueError that keeps its parts, so that Python can name the row.
// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
inline void translate(std::exception_ptr failure) try {
  if (failure) std::rethrow_exception(failure);
} catch (const restock::InvalidField& error) {
  const py::object raised = py::handle(PyExc_ValueError)(error.what());
  raised.attr("_parts") = py::make_tuple(error.owner(), error.index(), error.field(), error.rule());
  PyErr_SetObject(PyExc_ValueError, raised.ptr());
}

}  // namespace bindings

PYBIND11_MODULE(_core, module) {
  module.attr("__version__") =
      pybind11::str("{}.{}.{}")
          .format(RESTOCK_VERSION_MAJOR, RESTOCK_VERSION_MINOR, RESTOCK_VERSION_PATCH);
  pybind11::register_local_exception_translator(bindings::translate);
  bindings::bind_plans(module);
  module.def("simulate", bindings::simulate);
  module.def("plan", bindings::plan);
  bindings::bind_histories(module);
  bindings::bind_evaluator(module);
  bindings::bind_location(module);
}
