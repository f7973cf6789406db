#include "sinrpower/weighted_rate.hpp"

#include <algorithm>
#include <utility>

#include "solve/by_parts.hpp"
#include "solve/searches.hpp"
#include "solve/slot_problem.hpp"
#include "time_sharing/covered_slot_solver.hpp"

namespace sinrpower {
namespace {

// Several parts must all meet the same one of the two tolerances for their sum to meet it.
Tolerance tolerance_of_each(const std::vector<std::vector<int>>& parts, const Network& network,
                            std::span<const double> prices, const WeightedRateSettings& settings) {
  // Parts aim a little lower than asked, so that rounding in their sum cannot spoil the result.
  constexpr double kAim = 0.99;
  if (parts.size() <= 1) return {kAim * settings.tol, kAim * settings.abs_tol};
  const double each_abs_tol = kAim * settings.abs_tol / static_cast<double>(parts.size());
  // Minimum rates can hold the value below that of any link alone. Half of each is always enough.
  if (!settings.min_rate.empty() && settings.abs_tol > 0) {
    return {kAim * settings.tol / 2, each_abs_tol / 2};
  }
  double least_value = 0;
  for (const std::vector<int>& stations : parts) {
    double best = 0;
    for (const int each : stations) best = std::max(best, prices[each] * network.peak_rate(each));
    least_value += best;
  }
  if (settings.tol * least_value >= settings.abs_tol) return {.relative = kAim * settings.tol};
  return {.absolute = each_abs_tol};
}

class SlotSearch final : public WeightedRateSearch {
 public:
  SlotSearch(const Network& network, std::span<const double> prices,
             const WeightedRateSettings& settings, const Tuning& tuning, bool certified)
      : aps_(network.aps()), certified_(certified), parts_(settings.threads, false) {
    auto parts = independent_parts(network, stations_of_slot(network, prices, settings));
    const Tolerance tolerance = tolerance_of_each(parts, network, prices, settings);
    const auto make = [&](std::vector<int> stations, Context context) {
      Links links(network, std::move(stations));
      Column start = set_targets(links, settings.min_rate);
      Objective objective = Objective::weighted_rate(links, prices);
      Problem problem{std::move(links), std::move(objective), tuning.premises};
      if (!start.empty()) problem.start = {{std::move(start)}, {1.0}};
      return std::make_unique<CoveredSlotSolver>(std::move(problem), context, tolerance,
                                                 tuning.slot, tuning.schedule);
    };
    parts_.add(std::move(parts), settings.seed, make,
               [&](SlotSolver& part) { return certified ? part.solve() : part.improve(0); });
    parts_.start([] { return false; });
  }

  bool advance(double seconds) override { return parts_.advance(seconds); }

  [[nodiscard]] Slot slot() const override {
    Slot slot = Slot::silent(aps_);
    for (std::size_t i = 0; i < parts_.size(); ++i) parts_[i].links().place(parts_[i].best(), slot);
    return slot;
  }

  [[nodiscard]] double upper_bound() const override {
    return certified_ ? parts_.all().bound() : kInfinity;
  }
  [[nodiscard]] std::uint64_t evaluations() const override { return parts_.all().nodes(); }

 private:
  std::size_t aps_;
  bool certified_;
  ByParts<CoveredSlotSolver> parts_;
};

}  // namespace

std::unique_ptr<WeightedRateSearch> make_slot_search(const Network& network,
                                                     std::span<const double> prices,
                                                     const WeightedRateSettings& settings,
                                                     const Tuning& tuning) {
  return std::make_unique<SlotSearch>(network, prices, settings, tuning, true);
}

std::unique_ptr<WeightedRateSearch> certified_search(const Network& network,
                                                     std::span<const double> prices,
                                                     const WeightedRateSettings& settings) {
  return make_slot_search(network, prices, settings);
}

std::unique_ptr<WeightedRateSearch> local_search(const Network& network,
                                                 std::span<const double> prices,
                                                 const WeightedRateSettings& settings) {
  return std::make_unique<SlotSearch>(network, prices, settings, kDefaultTuning, false);
}

WeightedRateResult max_weighted_rate(const Network& network, std::span<const double> prices,
                                     const WeightedRateSettings& settings, const Limits& limits) {
  const auto search = certified_search(network, prices, settings);
  const Status status = run(*search, limits, Status::kHeuristic);
  return result_of(*search, network, prices, settings, status);
}

}  // namespace sinrpower
