#include <fmt/format.h>

#include <algorithm>
#include <restock/solve/baseline.hpp>

#include "commands/locate/design_view.hpp"
#include "output/page.hpp"

namespace cli {

std::string DesignView::map() const {
  std::vector<svg::MapSite> sites;
  sites.reserve(places_.sites.size());
  for (const Place& site : places_.sites)
    sites.push_back({site.name, {site.longitude, site.latitude}, {}});
  for (std::size_t k = 0; k < places_.customers.size(); ++k) {
    const Place& customer = places_.customers[k];
    sites[at(design_.site_of[k])].customers.push_back(
        {customer.name, {customer.longitude, customer.latitude}});
  }
  return svg::assignment_map(sites);
}

std::string DesignView::report(const restock::Options<>& levels, std::uint64_t seed,
                               const Log& log) const {
  Page page("Network design");
  page.figures(totals(), 0);
  for (const std::string& line : summary()) page.paragraph(line);
  if (places_.has_coordinates) {
    page.charts({map()});
  } else {
    page.paragraph("For a map, give the sites and the customers latitude and longitude columns.");
  }
  const restock::Plan<>& plan = design_.plan;
  const restock::Plan<> classical = restock::baseline(network_, levels);
  std::vector<svg::Bar> bars = cost_bars(plan.cost);
  bars.insert(bars.begin(), {{"Fixed", design_.fixed_cost}, {"Transport", design_.transport_cost}});
  page.charts({cost_curve(network_, levels,
                          {{"Optimum", {plan.service_level, plan.cost.total()}},
                           {"Baseline", {classical.service_level, classical.cost.total()}}},
                          places_.time_unit),
               svg::bar_chart("Costs by kind", bars)});
  page.heading("Policies");
  page.table(sites(), open_rows());
  page.heading("Assignments");
  page.table(assignments(), customer_rows());
  std::vector<std::string> assumptions =
      model_assumptions(network_.shortage(), places_.time_unit,
                        std::any_of(open_.begin(), open_.end(), [&](std::size_t i) {
                          return network_.warehouses()[i].review_period.has_value();
                        }));
  assumptions.insert(
      assumptions.end(),
      {"Customers' demands are normal and independent. Each is served from one site.",
       "The baseline in the chart stocks the same sites with Wilson's quantities at the "
       "classical level.",
       fmt::format("The search ran from seed {}. The bound holds for every design and every "
                   "allowed level.",
                   seed)});
  return page.finish(assumptions, log);
}

}  // namespace cli
