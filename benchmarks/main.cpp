#include <algorithm>

#include "bench.hpp"
#include "support/random.hpp"

namespace bench {
namespace {

/// Keeps every repetition, and prints nothing but errors.
class Collector : public benchmark::ConsoleReporter {
 public:
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const std::string& name = run.run_name.function_name;
      if (run.iterations == 0 || !run.report_label.empty()) {
        GetErrorStream() << name << ": " << run.report_label << '\n';
        failed_ = true;
        continue;
      }
      samples_[name].push_back(run.GetAdjustedRealTime());
      for (const auto& counter : run.counters)
        samples_[name + ':' + counter.first].push_back(counter.second);
    }
  }

  bool failed() const { return failed_; }

  Figures medians() {
    Figures figures;
    for (auto& [name, values] : samples_) {
      std::sort(values.begin(), values.end());
      figures[name] = values[values.size() / 2];
    }
    return figures;
  }

 private:
  std::map<std::string, std::vector<double>> samples_;
  bool failed_ = false;
};

/// Peers are held to less than `solve` delivers, which favours them.
bool agrees(const Plan& plan, const Plan& best) {
  return std::abs(plan.cost.total() / best.cost.total() - 1) < 1e-10 &&
         std::abs(plan.service_level - best.service_level) < 1e-6 &&
         plan.order_quantity.isApprox(best.order_quantity, 1e-5) &&
         plan.reorder_point.isApprox(best.reorder_point, 1e-5);
}

}  // namespace

const std::vector<Network>& networks(int size) {
  static std::map<int, std::vector<Network>> made;
  std::vector<Network>& list = made[size];
  if (!list.empty()) return list;
  Random random(static_cast<std::uint64_t>(size));
  for (int round = 0; round < (size > 2000 ? 1 : 2); ++round) {
    for (const double variation : {0.1, 0.2, 0.3}) {
      for (const double penalty : {10, 50, 100})
        list.emplace_back(random.typical(size, variation, penalty));
    }
  }
  return list;
}

benchmark::internal::Benchmark* add(const std::string& name, int size,
                                    const std::function<void(benchmark::State&)>& body) {
  return benchmark::RegisterBenchmark((name + '/' + std::to_string(size)).c_str(), body)
      ->Unit(benchmark::kMicrosecond)
      ->UseRealTime();
}

void add_solver(const std::string& name, const std::vector<int>& sizes, const Inputs& inputs,
                const Prepare& prepare) {
  for (const int size : sizes) {
    add(name, size,
        [size, inputs, prepare, own = std::vector<Network>(),
         solvers = std::vector<Solver>()](benchmark::State& state) mutable {
          if (inputs && own.empty()) own = inputs(size);
          const std::vector<Network>& all = inputs ? own : networks(size);
          Plan plan;
          for (std::size_t i = solvers.size(); i < all.size(); ++i) {
            solvers.push_back(prepare(all[i]));
            solvers.back()(plan);
            const Plan best = restock::solve(all[i]);
            if (!agrees(plan, best) || !best.proved_optimal) state.SetLabel("wrong answer");
          }
          plan = restock::solve(all.front());
          // Whole rounds, so that every network weighs the same.
          while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(solvers.size()))) {
            for (const Solver& solver : solvers) {
              solver(plan);
              benchmark::DoNotOptimize(plan);
            }
          }
        });
  }
}

void add_solver(const std::string& name, int largest, const Prepare& prepare) {
  std::vector<int> sizes{5, 20, 200, 2000, 100000};
  sizes.erase(std::upper_bound(sizes.begin(), sizes.end(), largest), sizes.end());
  add_solver(name, sizes, {}, prepare);
}

Solver prepared_solve(const Network& network) {
  return [&network](Plan& plan) { restock::solve(network, {}, plan); };
}

}  // namespace bench

int main(int argc, char** argv) {
  // Defaults first, so that the user's own flags override them.
  std::vector<std::string> words = {argv[0], "--benchmark_repetitions=5",
                                    "--benchmark_min_time=0.05",
                                    "--benchmark_enable_random_interleaving=true"};
  words.insert(words.end(), argv + 1, argv + argc);
  std::vector<char*> arguments(words.size());
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  int count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 2;

  bench::add_solvers();
  bench::add_general_solvers();
  bench::add_limits();
  bench::add_other_demand();
  bench::add_reviewed();
  bench::add_evaluator();
  bench::add_scale();
  bench::Collector collector;
  benchmark::RunSpecifiedBenchmarks(&collector);
  bench::print_summary(collector.medians());
  return collector.failed() ? 1 : 0;
}
