#include <algorithm>
#include <cmath>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "fixed_power/coverage_solver.hpp"
#include "fixed_power/plan.hpp"
#include "solve/by_parts.hpp"
#include "solve/searches.hpp"

namespace sinrpower {
namespace {

using fixed_power::FixedPowerSolver;
using fixed_power::Plan;

Coverage::LeftOut why_left_out(const Links& links, int link, std::span<const double> power) {
  using Cause = Coverage::Cause;
  const int own = links.ap_of(link);
  const auto because = [&](Cause cause, int ap) {
    return Coverage::LeftOut{links.station(link), cause, links.network_ap(ap)};
  };
  if (power[own] == 0) return because(Cause::kApOff, own);
  const RateModel& model = links.rate_model();
  if (model.rate(links.sinr(link, power)) > 0) return because(Cause::kNoAirtime, own);
  if (model.rate(links[link].gain * power[own] / links[link].noise) == 0) {
    return because(Cause::kApTooQuiet, own);
  }
  const auto received = [&](const Gain& from) { return from.gain * power[from.index]; };
  return because(Cause::kInterference, std::ranges::max(links.heard(link), {}, received).index);
}

class FixedPowerSearch final : public ScheduleSearch {
 public:
  FixedPowerSearch(const Network& network, const Settings& settings, const Tuning& tuning)
      : network_(network),
        utility_(settings.utility),
        parts_(settings.threads, is_max_min(utility_)) {
    // Each part aims a little inside the tolerance, and not below what rounding lets it prove.
    const double aim =
        std::clamp(0.999 * settings.tol - 100 * kRounding, fixed_power::kFinestAim, 1e6);
    const auto make = [&](std::vector<int> stations, Context context) {
      Links links(network, std::move(stations), Links::Layout::kSparse);
      Objective objective(links, utility_);
      return fixed_power::make_solver(
          Problem{std::move(links), std::move(objective), tuning.premises}, context, aim,
          tuning.fixed_power);
    };
    parts_.add(independent_parts(network, stations_to_schedule(network)), settings.seed, make,
               std::mem_fn(&PartSolver::solve));
    parts_.start([this, aim] {
      const auto [left_out, fewest_left_out, weight] = shortfall();
      return meets_demands() && left_out == fewest_left_out &&
             utility_.gap(weight, parts_.all().value(), upper_bound()) <= aim;
    });
  }

  bool advance(double seconds) override { return parts_.advance(seconds); }

  [[nodiscard]] Schedule schedule() const override {
    const Plan& plan = current_plan();
    return fixed_power_schedule(network_, plan.power, plan.airtime);
  }

  [[nodiscard]] bool meets_demands() const override { return parts_.all().meets_demands(); }

  [[nodiscard]] double utility() const override {
    return utility_.value(network_, current_plan().rates, coverage().stations());
  }

  [[nodiscard]] double upper_bound() const override {
    const double bound = parts_.all().bound();
    if (is_max_min(utility_) && bound == kInfinity) return max_min_of_anyone();
    return utility_.bound_at_gap(shortfall().weight_served, bound, 10 * kRounding);
  }

  [[nodiscard]] Coverage coverage() const override {
    Coverage coverage{.fewest_left_out = static_cast<std::size_t>(shortfall().fewest_left_out)};
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const FixedPowerSolver& part = parts_[i];
      for (int link = 0; link < part.links().size(); ++link) {
        if (!part.leaves_out(link)) continue;
        coverage.left_out.push_back(why_left_out(part.links(), link, part.power()));
      }
    }
    std::ranges::sort(coverage.left_out, {}, &Coverage::LeftOut::station);
    return coverage;
  }

  [[nodiscard]] std::vector<double> prices() const override {
    const std::vector<double>& rates = current_plan().rates;
    const std::vector<int> left_out = coverage().stations();
    const double worst = is_max_min(utility_) ? utility_.value(network_, rates, left_out) : 0;
    std::vector<double> prices(network_.stations(), 0.0);
    double total = 0;
    for (std::size_t station = 0; station < prices.size(); ++station) {
      if (!counts_in_utility(network_, station) ||
          std::ranges::binary_search(left_out, static_cast<int>(station)))
        continue;
      const double weight = network_.weight(station);
      if (!is_max_min(utility_)) {
        prices[station] = weight * utility_.slope(rates[station]);
      } else if (rates[station] / weight <= worst * (1 + 1e-9)) {
        prices[station] = 1;
        total += weight;
      }
    }
    if (total > 0) {
      for (double& price : prices) price /= total;
    }
    return prices;
  }

  [[nodiscard]] std::uint64_t nodes() const override { return parts_.all().nodes(); }

 private:
  // All that a plan depends on: the powers, and who is left out.
  using Decisions = std::pair<std::vector<std::vector<double>>, std::vector<bool>>;

  [[nodiscard]] Decisions decisions() const {
    Decisions all;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      all.first.push_back(parts_[i].power());
      for (int link = 0; link < parts_[i].links().size(); ++link)
        all.second.push_back(parts_[i].leaves_out(link));
    }
    return all;
  }

  [[nodiscard]] FixedPowerSolver::Shortfall shortfall() const {
    FixedPowerSolver::Shortfall total{0, 0, 0};
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const auto [left_out, fewest_left_out, weight] = parts_[i].shortfall();
      total = {total.left_out + left_out, total.fewest_left_out + fewest_left_out,
               total.weight_served + weight};
    }
    return total;
  }

  // For a max-min of which no part yet knows that it serves anyone. Over no stations it is 0.
  [[nodiscard]] double max_min_of_anyone() const {
    const auto [left_out, fewest_left_out, _] = shortfall();
    double bound = 0;
    if (meets_demands() && left_out == fewest_left_out) return bound;
    for (std::size_t station = 0; station < network_.stations(); ++station) {
      if (!counts_in_utility(network_, station)) continue;
      bound = std::max(bound, network_.peak_rate(station) / network_.weight(station));
    }
    return bound;
  }

  [[nodiscard]] const Plan& current_plan() const {
    const std::scoped_lock lock(planning_);
    if (Decisions now = decisions(); !planned_ || now != planned_->first) {
      Plan plan(network_);
      for (std::size_t i = 0; i < parts_.size(); ++i) plan.add(parts_[i]);
      planned_.emplace(std::move(now), std::move(plan));
    }
    return planned_->second;
  }

  Network network_;
  Utility utility_;
  ByParts<FixedPowerSolver> parts_;
  mutable std::optional<std::pair<Decisions, Plan>> planned_;  // It takes a pass over all gains.
  mutable std::mutex planning_;  // Those who embed the core may read from several threads.
};

}  // namespace

std::unique_ptr<ScheduleSearch> make_fixed_power_search(const Network& network,
                                                        const Settings& settings,
                                                        const Tuning& tuning) {
  return std::make_unique<FixedPowerSearch>(network, settings, tuning);
}

}  // namespace sinrpower
