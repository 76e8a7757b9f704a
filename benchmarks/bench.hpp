#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <map>
#include <restock/restock.hpp>
#include <string>
#include <vector>

namespace bench {

using Network = restock::Network<>;
using Plan = restock::Plan<>;

/// Invented networks of one size, over the study's variations and penalties. Timing cycles through
/// them, so that neither the caches nor the branch predictor learn one answer.
const std::vector<Network>& networks(int size);

/// Writes a plan's level, cost, quantities and reorder points.
using Solver = std::function<void(Plan&)>;

/// Prepares a solver for one network; that work is not timed.
using Prepare = std::function<Solver(const Network&)>;

/// Times a solver as `name`/N at every size up to `largest`, after checking its answers.
void add_solver(const std::string& name, int largest, const Prepare& prepare);

/// The same on other networks.
using Inputs = std::function<std::vector<Network>(int size)>;
void add_solver(const std::string& name, const std::vector<int>& sizes, const Inputs& inputs,
                const Prepare& prepare);

/// `solve`, on a network that is already built.
Solver prepared_solve(const Network& network);

/// Registers `name`/size.
benchmark::internal::Benchmark* add(const std::string& name, int size,
                                    const std::function<void(benchmark::State&)>& body);

void add_solvers();
void add_general_solvers();
void add_limits();
void add_other_demand();
void add_reviewed();
void add_evaluator();
void add_scale();

/// Medians by "name/N": microseconds, and under "name/N:counter" each counter.
using Figures = std::map<std::string, double>;
void print_summary(const Figures& figures);

}  // namespace bench
