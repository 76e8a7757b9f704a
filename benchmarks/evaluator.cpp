#include <array>

#include "bench.hpp"
#include "support/allocations.hpp"
#include "support/random.hpp"

namespace bench {
namespace {

using Evaluator = restock::Evaluator<>;
using Move = std::array<restock::Change<>, 2>;

/// Up to 30% of an open warehouse's demand goes to any other warehouse, open or closed.
std::vector<Move> transfers(const Warehouses& rows, int open, Random& random) {
  std::vector<Move> moves(4096);
  const int size = static_cast<int>(rows.size());
  for (Move& move : moves) {
    const int i = random.below(open);
    const int j = (i + 1 + random.below(size - 1)) % size;
    const auto& from = rows[static_cast<std::size_t>(i)];
    const auto& to = rows[static_cast<std::size_t>(j)];
    const double share = random.uniform(0, 0.3);
    const double variance = from.demand_sd * from.demand_sd;
    move = {{{i, (1 - share) * from.demand_mean, (1 - share) * variance},
             {j, to.demand_mean + share * from.demand_mean,
              to.demand_sd * to.demand_sd + share * variance}}};
  }
  return moves;
}

template <typename Call>
void add_call(const std::string& name, int size, int open, Call call) {
  add(name, size, [=](benchmark::State& state) {
    Random random(1);
    Warehouses rows = random.typical(size);
    for (auto i = static_cast<std::size_t>(open); i < rows.size(); ++i)
      rows[i].demand_mean = rows[i].demand_sd = 0;
    const std::vector<Move> moves = transfers(rows, open, random);
    Evaluator evaluator{Network(rows)};
    std::size_t allocated = 0;
    while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(moves.size()))) {
      const std::size_t before = allocations();
      for (const Move& move : moves) benchmark::DoNotOptimize(call(evaluator, move));
      allocated += allocations() - before;
    }
    state.counters["allocations"] = static_cast<double>(allocated);
  });
}

void add_calls(const std::string& prefix, int size, int open) {
  add_call(prefix + "trial", size, open, [](const Evaluator& e, const Move& m) {
    return e.trial({m[0], m[1]});
  });
  add_call(prefix + "upper_bound", size, open, [](const Evaluator& e, const Move& m) {
    return e.upper_bound({m[0], m[1]});
  });
  if (open < size) return;  // Commits would open the closed sites.
  add_call("commit", size, open, [](Evaluator& e, const Move& m) {
    e.commit({m[0], m[1]});
    return e.cost();
  });
}

}  // namespace

void add_evaluator() {
  for (const int size : {5, 20, 200, 2000, 20000}) add_calls("", size, size);
  for (const int size : {200, 20000}) add_calls("10_open_", size, 10);
}

}  // namespace bench
