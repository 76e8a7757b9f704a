#pragma once

// How much each warehouse should order, and at what stock, so that ordering, holding and running
// short cost least in all. Describe each as a `Warehouse`, put them in a `Network`, and `solve` it
// for a `Plan`.
//
// This brings in the model, its solvers and the evaluator. Include these as well if you use them:
//
//   restock/demand/fit.hpp, empirical.hpp, from_boost.hpp   other lead-time demand
//   restock/model/fit.hpp                                   the same, fitted to a warehouse
//   restock/demand/estimate.hpp, history.hpp                demand from history
//   restock/solve/separate.hpp, fill_rate.hpp               a level per warehouse; a fill rate
//   restock/planning/catalogue.hpp                          from histories to a tested plan
//   restock/planning/together.hpp                           one target, budget and room for all
//   restock/planning/product.hpp, doubts.hpp                any goal; where the model misleads
//   restock/hub/solve.hpp, simulate.hpp                     a hub that supplies the warehouses
//   restock/location/locate.hpp, assignment.hpp             network design; your own search
//   restock/simulation/simulate.hpp, replay.hpp             against random or recorded demand
//   restock/newton/find_root.hpp                            roots of any system

#include <restock/location/evaluator.hpp>
#include <restock/model/functors.hpp>
#include <restock/model/performance.hpp>
#include <restock/model/wilson.hpp>
#include <restock/solve/baseline.hpp>
#include <restock/solve/batch.hpp>
#include <restock/solve/evaluate.hpp>
#include <restock/solve/sensitivities.hpp>
#include <restock/solve/solve.hpp>
#include <restock/solve/solve_newton.hpp>
#include <restock/version.hpp>
