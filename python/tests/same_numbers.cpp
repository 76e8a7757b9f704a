// Writes an invented catalogue to the working folder, and what the library makes of it.
#include <fstream>
#include <restock/planning/catalogue.hpp>

namespace {

constexpr int kItems = 4;
constexpr int kWeeks = 70;

std::ofstream table(const char* name, const char* header) {
  std::ofstream out(name);
  out.precision(17);
  out << header;
  return out;
}

restock::Item invent(int i) {
  restock::Item item{{}, {0, 0, 1.0 + i, 20, 0.25, 0}};
  for (int week = 0; week < kWeeks; ++week) item.demand.push_back(week * week % (3 + 20 * i));
  item.stock = {{2.0 * i}};
  return item;
}

void plan_from_history() {
  std::vector<restock::Item> items;
  std::ofstream history = table("history.csv", "product,lead_time,order_cost,holding_cost,on_hand");
  for (int week = 1; week <= kWeeks; ++week) history << ",W" << week;
  for (int i = 0; i < kItems; ++i) {
    const restock::Warehouse<> w = items.emplace_back(invent(i)).warehouse;
    history << "\nItem " << i << ',' << w.lead_time << ',' << w.order_cost << ',' << w.holding_cost
            << ',' << items.back().stock[0].on_hand;
    for (const double demand : items.back().demand) history << ',' << demand;
  }
  restock::CatalogueOptions options;
  options.goal.target = {restock::Target::fill_rate, 0.95};
  std::ofstream out =
      table("planned.csv", "order_quantity,reorder_point,fill_rate,replayed_fill_rate,order_now");
  for (const restock::ItemPlan& item : restock::plan_catalogue(items, options).items) {
    out << '\n'
        << item.policy.order_quantity << ',' << item.policy.reorder_point << ','
        << item.policy.expected.fill_rate << ',' << item.replayed.value().fill_rate << ','
        << item.order.value().quantity;
  }
}

void solve_known_demand() {
  const restock::Network<> network({{1200, 240, 2, 1000, 1, 20}, {800, 200, 3, 1500, 1, 20}});
  std::ofstream rows = table(
      "rows.csv", "warehouse,demand_mean,demand_sd,lead_time,order_cost,holding_cost,penalty_cost");
  for (const restock::Warehouse<>& w : network.warehouses()) {
    rows << "\nSite " << w.lead_time << ',' << w.demand_mean << ',' << w.demand_sd << ','
         << w.lead_time << ',' << w.order_cost << ',' << w.holding_cost << ',' << w.penalty_cost;
  }
  std::ofstream out = table("solved.csv", "order_quantity,reorder_point,total_cost");
  for (const restock::Policy& policy : restock::plan_product(network, {}).policies)
    out << '\n'
        << policy.order_quantity << ',' << policy.reorder_point << ','
        << policy.expected.cost.total();
}

}  // namespace

int main() {
  plan_from_history();
  solve_known_demand();
}
