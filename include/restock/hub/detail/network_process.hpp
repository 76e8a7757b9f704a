#pragma once

#include <restock/hub/detail/hub_process.hpp>
#include <restock/hub/detail/site_process.hpp>
#include <restock/simulation/simulate.hpp>

// A hub and its warehouses in a simulation. At a review the warehouses order in random turn, and
// then the hub does. Under continuous review, the warehouse with the earliest event goes next.
namespace restock::detail {

/// The two sums of a mean, such as the time waited and the lots that waited it.
using Quotient = std::pair<double, double>;
using Quotients = std::array<Quotient, kBatches>;

inline Measurement<> measure_quotient(const Quotients& batches) {
  const BatchRatio ratio = ratio_of_sums(
      batches, [](const Quotient& sums) { return sums.first; },
      [](const Quotient& sums) { return sums.second; });
  return {ratio.mean, ratio.half_width};
}

struct NetworkBatches {
  std::vector<Batches> sites;
  std::vector<Quotients> waits;
  Batches hub{};
  Quotients costs{};
};

class NetworkProcess {
 public:
  /// It refers to `echelons`, which must outlive it. `policies` are the sites'.
  NetworkProcess(const Echelons& echelons, HubPolicies policies, std::uint64_t seed)
      : echelons_(echelons),
        policies_(std::move(policies)),
        hub_(echelons.hub().lead_time, policies_),
        turns_(warehouse_stream(seed, -1)),
        waits_(policies_.warehouses.size()),
        noted_(waits_.size(), infinity<double>()) {
    for (std::size_t k = 0; k < waits_.size(); ++k) {
      sites_.emplace_back(echelons.sites()[k], echelons.shortage(), policies_.warehouses[k], seed);
      note_next_event(k);
    }
  }

  /// Long enough for the slowest site, and for a share of as many cycles at the hub. Throws if the
  /// run would take too long.
  double batch_duration(int cycles) const {
    constexpr double kShareForHub = 0.25;  // Tuned: its cycles vary less than a warehouse's.
    double flow = 0;
    double duration = 0;
    for (std::size_t k = 0; k < sites_.size(); ++k) {
      Warehouse<> w = echelons_.sites()[k].warehouse;
      w.lead_time += echelons_.hub().lead_time;
      flow += w.demand_mean;
      duration = (std::max)(duration,
                            detail::batch_duration(w, sites_[k].customers(),
                                                   policies_.warehouses[k].order_quantity, cycles));
    }
    duration = (std::max)(duration,
                          kShareForHub * policies_.hub.order_quantity / flow * cycles / kBatches);
    double events = 0;
    for (std::size_t k = 0; k < sites_.size(); ++k) {
      events += event_count(echelons_.sites()[k].warehouse, sites_[k].customers(),
                            policies_.warehouses[k].order_quantity, duration);
      if (echelons_.review() > 0) events += duration * kBatches / echelons_.review();
    }
    check_event_count(0, policies_.hub.order_quantity, events, "hub");
    return duration;
  }

  /// After one more batch to warm up.
  NetworkBatches run_batches(double duration) {
    NetworkBatches batches{std::vector<Batches>(sites_.size()),
                           std::vector<Quotients>(sites_.size())};
    for (std::size_t run = 0; run <= kBatches; ++run) {
      const double end = static_cast<double>(run + 1) * duration;
      run_to(end);
      const std::size_t batch = run > 0 ? run - 1 : 0;
      batches.hub[batch] = hub_.take_tally(end);
      batches.costs[batch] = {cost_of(echelons_.hub(), batches.hub[batch]), duration};
      for (std::size_t k = 0; k < sites_.size(); ++k) {
        sites_[k].run_to(end);
        batches.sites[k][batch] = sites_[k].take_tally();
        batches.waits[k][batch] = std::exchange(waits_[k], {});
        batches.costs[batch].first +=
            cost_of(echelons_.sites()[k].warehouse, batches.sites[k][batch]);
      }
    }
    return batches;
  }

 private:
  using Event = std::pair<double, std::size_t>;  ///< When, and at which site.

  static double cost_of(const Warehouse<>& w, const Tally& tally) {
    return w.order_cost * tally.orders + w.holding_cost * tally.stock_time +
           w.penalty_cost * tally.short_units;
  }

  bool is_continuous() const { return echelons_.review() == 0; }

  void note_next_event(std::size_t k) {
    if (!is_continuous() || sites_[k].next_event() >= noted_[k]) return;
    noted_[k] = sites_[k].next_event();
    events_.emplace(noted_[k], k);
  }

  void run_to(double end) {
    while (true) {  // The caller bounds the expected number of events.
      const double ordering = is_continuous()
                                  ? (events_.empty() ? infinity<double>() : events_.top().first)
                                  : reviews_ * echelons_.review();
      const double now = (std::min)(ordering, hub_.next_delivery());
      if (now > end) return;
      if (now == ordering) {
        is_continuous() ? take_event() : review(now);
        hub_.review(now);
      }
      hub_.ship(now, [&](const LotRequest& request) { send(request, now); });
    }
  }

  void take_event() {
    const auto [now, k] = events_.top();
    events_.pop();
    if (now != noted_[k]) return;
    noted_[k] = infinity<double>();
    sites_[k].run_to(now);
    const double lots = sites_[k].order();
    if (lots > 0) hub_.ask({k, lots, policies_.warehouses[k].order_quantity, now});
    note_next_event(k);
  }

  void review(double now) {
    reviews_ += 1;
    ordering_.clear();
    for (std::size_t k = 0; k < sites_.size(); ++k) {
      sites_[k].run_to(now);
      const double lots = sites_[k].order();
      if (lots == 0) continue;
      // Each takes a random place among those so far.
      ordering_.push_back({k, lots, policies_.warehouses[k].order_quantity, now});
      std::swap(ordering_.back(), ordering_[static_cast<std::size_t>(
                                      uniform(turns_) * static_cast<double>(ordering_.size()))]);
    }
    for (const LotRequest& request : ordering_) hub_.ask(request);
  }

  void send(const LotRequest& request, double now) {
    sites_[request.site].expect(request.lots, now);
    waits_[request.site].first += request.lots * (now - request.time);
    waits_[request.site].second += request.lots;
    note_next_event(request.site);
  }

  const Echelons& echelons_;
  HubPolicies policies_;
  HubProcess hub_;
  std::mt19937_64 turns_;
  std::vector<Quotient> waits_;
  std::vector<SiteProcess> sites_;
  std::vector<double>
      noted_;  ///< Each site's next event. Its other entries in the queue are stale.
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::vector<LotRequest> ordering_;
  double reviews_ = 1;
};

}  // namespace restock::detail
