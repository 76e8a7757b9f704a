#include <restock/version.hpp>

#include "histories.hpp"
#include "location.hpp"

PYBIND11_MODULE(_core, module) {
  module.attr("__version__") =
      pybind11::str("{}.{}.{}")
          .format(RESTOCK_VERSION_MAJOR, RESTOCK_VERSION_MINOR, RESTOCK_VERSION_PATCH);
  bindings::bind_plans(module);
  bindings::bind_histories(module);
  bindings::bind_evaluator(module);
  bindings::bind_location(module);
}
