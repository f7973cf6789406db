#include "fixed_power/node_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fixed_power/branching.hpp"
#include "fixed_power/tuning.hpp"

namespace sinrpower::fixed_power {

using tree_tuning::kMaxRegionWork;
using tree_tuning::kMaxRounds;
using tree_tuning::kSetUpPasses;

NodeSolver::NodeSolver(const Problem& problem, double tolerance)
    : problem_(problem),
      links_(problem.links),
      objective_(problem.objective),
      tolerance_(tolerance),
      airtime_(problem),
      propagation_(problem),
      tangent_bound_(problem) {}

NodeSolver::Outcome NodeSolver::examine(Region region, double incumbent) {
  Outcome outcome;
  for (Steps steps = examine(std::move(region), incumbent, outcome); steps.next();) {
  }
  return outcome;
}

Steps NodeSolver::examine(Region region, double incumbent, Outcome& outcome) {
  outcome.work = kSetUpPasses * pass_cost(links_);
  co_yield Work{0};
  if (!propagation_.narrow(region)) co_return;
  co_yield Work{0};
  region.bound = std::min(region.bound, tangent_bound_.start(region, incumbent, tolerance_));

  const double threshold = objective_.bound_at_gap(incumbent, tolerance_);
  TangentBound::Estimate estimate;
  for (int round = 0; round < kMaxRounds && region.bound > threshold; ++round) {
    co_yield iterate(region, outcome);
    estimate = tangent_bound_.estimate(region);
    region.bound = std::min(region.bound, estimate.bound);
    const bool needs_a_cut = estimate.unsolved < 0.8 * (estimate.bound - threshold);
    if (needs_a_cut || outcome.work >= kMaxRegionWork) break;
  }
  if (region.bound > incumbent) try_reference(region, outcome);

  const double bound = region.bound;
  if (bound > threshold) {
    const double slack = estimate.bound - threshold;
    if (std::isfinite(slack)) tangent_bound_.shrink(region, slack);
    outcome.pieces = branch(problem_, tangent_bound_, std::move(region), estimate.unsolved);
  }
  outcome.discarded = outcome.pieces.empty() ? bound : threshold;
}

Steps NodeSolver::polish(Region& region, const Incumbent& best, Outcome& outcome) {
  constexpr double kReach = 3;
  region.reference = best.power;
  std::ranges::fill(region.sinr, Range{0, kInfinity});
  for (int ap = 0; ap < links_.aps(); ++ap) {
    region.low_power[ap] = links_.powers(ap).round_up(best.power[ap] / kReach);
    region.high_power[ap] = links_.powers(ap).round_down(best.power[ap] * kReach);
  }
  outcome.work = kSetUpPasses * pass_cost(links_);
  if (!propagation_.narrow(region)) co_return;
  co_yield Work{0};
  if (tangent_bound_.start(region, best.value, tolerance_) == -kInfinity) co_return;
  for (int round = 0; round < kMaxRounds; ++round) {
    co_yield iterate(region, outcome);
    if (outcome.work >= kMaxRegionWork) break;
  }
  try_reference(region, outcome);
}

// One round. Only in a large network is each step long enough to pause around.
Steps NodeSolver::iterate(Region& region, Outcome& outcome) {
  const std::size_t affordable = kMaxRegionWork / pass_cost(links_);
  const std::size_t steps = std::clamp<std::size_t>(affordable, 2, 6);
  for (std::size_t step = 0; step < steps; ++step) {
    if (affordable <= steps) co_yield Work{0};
    tangent_bound_.iterate(region, step == 0);
  }
  outcome.work += 2 * steps * pass_cost(links_);
  co_yield Work{0};
}

void NodeSolver::try_reference(const Region& region, Outcome& outcome) {
  outcome.power.resize(links_.aps());
  for (int ap = 0; ap < links_.aps(); ++ap) {
    const double power = tangent_bound_.power(region, ap);
    const double shift = tangent_bound_.shift(ap);
    const double below = links_.powers(ap).round_down(power);
    const double above = links_.powers(ap).round_up(power);
    const bool is_nearer_below =
        (power + shift) / (below + shift) < (above + shift) / (power + shift);
    outcome.power[ap] = is_nearer_below ? below : above;
  }
  outcome.utility = airtime_.utility(airtime_.rates_at(outcome.power));
}

}  // namespace sinrpower::fixed_power
