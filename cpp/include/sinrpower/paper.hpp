#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "sinrpower/network.hpp"
#include "sinrpower/paper_dual.hpp"
#include "sinrpower/run.hpp"
#include "sinrpower/schedule.hpp"
#include "sinrpower/utility.hpp"

// The algorithms of Li, Ekici and Shroff. Drive them with run(), which can cancel them:
//
//   const auto method = paper::two_stage(network, {.levels = 10});
//   run(*method, {.time_limit = 5}, Status::kHeuristic);
//   const Schedule schedule = method->schedule();
//
// Each throws std::invalid_argument for a search far too large, and unless the network has one
// station per AP, Shannon rates, every power from 0 to p_max, and no minimum rates. All but
// exhaustive() maximise sum(weight * log(1 + rate)).
namespace sinrpower::paper {

struct MethodSettings {
  std::int64_t levels = 0;  ///< The grid 0, p_max / levels, ..., p_max; 0 chooses one.
  IterationSettings iteration{};
  unsigned threads = 0;  ///< 0: all cores. The answer does not depend on it.
};

/// The work done so far.
struct Work {
  int levels = 0;                 ///< Of the grid used; 0 without one.
  std::uint64_t evaluations = 0;  ///< Power vectors scored, or ruled out by a bound.
  std::int64_t iterations = 0;    ///< Of all stages.
  /// Algorithm 1, from its second stage on: the APs that it fixed at p_max, the size of the grid
  /// that is left, and how much of that it has searched.
  std::optional<std::vector<int>> fixed_aps{};
  double grid_points = 0;
  std::uint64_t points_searched = 0;
};

class Method : public Search {
 public:
  /// The algorithm's answer; before its end, the best schedule so far.
  [[nodiscard]] virtual Schedule schedule() const = 0;

  /// A proved bound, on the problem that the method's factory names.
  [[nodiscard]] virtual double upper_bound() const {
    return std::numeric_limits<double>::infinity();
  }

  /// Per station; empty for a method without prices.
  [[nodiscard]] virtual std::vector<double> prices() const { return {}; }

  [[nodiscard]] virtual Work work() const = 0;
};

/// The best single power vector on the grid. At its end it bounds single vectors on that grid.
std::unique_ptr<Method> exhaustive(const Network& network, const Utility& utility,
                                   std::int64_t levels, unsigned threads = 0);

/// Two links, with time sharing: a closed form if both boundary curves are convex, and otherwise
/// Eq. 8 along their hull. It bounds all schedules, at any powers.
std::unique_ptr<Method> two_link(const Network& network, const MethodSettings& settings = {});

/// The preliminary algorithm: Eq. 9, then Eq. 8 on the grid. The schedule is the last half of the
/// iterates. It bounds all schedules on that grid.
std::unique_ptr<Method> subgradient(const Network& network, const MethodSettings& settings = {});

/// Algorithm 1: Eq. 9, then a grid search over the powers that it does not fix. One slot.
std::unique_ptr<Method> two_stage(const Network& network, const MethodSettings& settings = {});

using Position = std::array<double, 3>;

/// Algorithm 2. One slot. Without a position per AP, closeness comes from the gains.
std::unique_ptr<Method> greedy(const Network& network, const MethodSettings& settings = {},
                               const std::vector<Position>& ap_positions = {});

}  // namespace sinrpower::paper
