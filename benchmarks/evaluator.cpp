#include <array>

#include "bench.hpp"
#include "support/allocations.hpp"
#include "support/random.hpp"

namespace bench {
namespace {

using Evaluator = restock::Evaluator<>;
using Move = std::array<restock::Change<>, 2>;

enum class Kind {
  share,     ///< Up to 30% of an open warehouse's demand goes to any other, open or closed.
  customer,  ///< Up to 5% of it goes to another open one.
  whole,     ///< All of it joins another open one, or half of it opens a closed one.
};

std::vector<Move> transfers(const Warehouses& rows, int open, Kind kind, Random& random) {
  std::vector<Move> moves(4096);
  const int size = static_cast<int>(rows.size());
  for (Move& move : moves) {
    const int i = random.below(open);
    const int among = kind == Kind::share ? size : kind == Kind::whole ? 2 * open : open;
    const int j = (i + 1 + random.below(among - 1)) % among;
    const auto& from = rows[static_cast<std::size_t>(i)];
    const auto& to = rows[static_cast<std::size_t>(j)];
    const double share = kind == Kind::whole ? (j < open ? 1 : 0.5)
                                             : random.uniform(0, kind == Kind::share ? 0.3 : 0.05);
    const double variance = from.demand_sd * from.demand_sd;
    move = {{{i, (1 - share) * from.demand_mean, (1 - share) * variance},
             {j, to.demand_mean + share * from.demand_mean,
              to.demand_sd * to.demand_sd + share * variance}}};
  }
  return moves;
}

template <typename Call>
void add_call(const std::string& name, int size, int open, Call call, Kind kind = Kind::share,
              bool limits = false) {
  add(name, size, [=](benchmark::State& state) {
    Random random(1);
    Warehouses rows = random.typical(size);
    for (auto i = static_cast<std::size_t>(open); i < rows.size(); ++i)
      rows[i].demand_mean = rows[i].demand_sd = 0;
    const std::vector<Move> moves = transfers(rows, open, kind, random);
    for (auto& w : rows) {
      if (!limits) break;
      w.min_order = random.uniform(1000, 3000);
      w.max_order = w.min_order * random.uniform(1, 2);
      w.max_stock = 12000 * w.lead_time + random.uniform(5000, 9000);
    }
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

void add_calls(int size) {
  add_call("trial", size, size, [](const Evaluator& e, const Move& m) {
    return e.trial({m[0], m[1]});
  });
  add_call("upper_bound", size, size, [](const Evaluator& e, const Move& m) {
    return e.upper_bound({m[0], m[1]});
  });
  add_call("commit", size, size, [](Evaluator& e, const Move& m) {
    e.commit({m[0], m[1]});
    return e.cost();
  });
}

}  // namespace

void add_evaluator() {
  for (const int size : {5, 20, 200, 2000, 20000}) add_calls(size);
  const auto trial = [](const Evaluator& e, const Move& m) { return e.trial({m[0], m[1]}); };
  for (const bool limits : {false, true}) {
    add_call(limits ? "limited_customer" : "customer", 10, 10, trial, Kind::customer, limits);
    add_call(limits ? "limited_site" : "site", 200, 10, trial, Kind::whole, limits);
  }
}

}  // namespace bench
