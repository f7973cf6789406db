#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "support/rounding.hpp"

// Figures that decide where effort goes, for all solvers. No bound rests on them. Work is in the
// units of support/steps.hpp, and sizes are those of difficulty() in problem/clusters.hpp.
namespace sinrpower {

/// When a solver turns to clusters, how they grow, and how closely each is solved. Each solver's
/// own tuning.hpp has its values.
struct ClusterTuning {
  double head_start = 0;  ///< The work on the whole part before any cluster's.
  int least_aps = 2;      ///< A smaller part has no clusters.

  int first_size = 2;
  int doubling_below = 8;  ///< Smaller sizes double. Larger ones grow by the greater of these:
  int least_step = 2;
  double growth = 1;
  int largest_size = 40;
  double largest_share = 1;  ///< Of the part's own size,
  double least_left = 0;     ///< and this much less than it.
  bool nested = false;       ///< Whether each partition only merges clusters of the last.

  double gap_share = 0.08;  ///< Clusters are solved to this share of the part's present gap,
  double aim_share = 0.12;  ///< but no finer than this share of the gap that it aims for.
  double finest_gap = 0;
  double coarsest_gap = 0.03;
  double work_per_cubed_size = kInfinity;  ///< A cluster is given up after this much.

  [[nodiscard]] int size_after(int size) const {
    if (size < doubling_below) return 2 * size;
    return std::max(size + least_step, static_cast<int>(std::ceil(growth * size)));
  }

  [[nodiscard]] double largest_in(double part_size) const {
    return std::min({1.0 * largest_size, largest_share * part_size, part_size - least_left});
  }

  [[nodiscard]] double gap(double present, double aim) const {
    return std::clamp(gap_share * present, std::max(finest_gap, aim_share * aim),
                      std::max(coarsest_gap, aim));
  }
};

/// How a hard proof is approached; see slot/stages.hpp. Set on benchmarks/peers/proved_gaps.py.
struct StageTuning {
  double above_size = 12;     ///< Up to this size the exact search is quick, and has no stages.
  double loosest_slack = 1;   ///< A looser proof is not worth having.
  double least_drop = 0.025;  ///< A stage must close this share of the gap.

  /// A stage's least slack, as a share of the gap that it cannot close; the same for the last; and
  /// for the first, as a share of that gap's square.
  double finest_share = 0.04;
  double least_last_share = 0.005;
  double first_finest_share = 0.28;
  double finest_share_at_once = 0.015;  ///< Instead of the first, if proofs are not gradual.

  double last_bonus = 0.7;       ///< Added to the last stage's gain, since it saves all later ones.
  double near_last_share = 0.5;  ///< No earlier stage may cost this share of the last,
  double near_last_slack = 0.04;  ///< nor a gradual one have less slack than this.

  /// Multiples of the work that the solver has done, or of `least_spent` if that is more:
  double overhead_share = 1;   ///< what any stage is charged besides its own work,
  double most_share = 2.5;     ///< the dearest stage that is preferred to a looser one,
  double most_last_share = 4;  ///< the same for the last,
  double rival_share = 4;      ///< the dearest, per unit of gain, while the clusters are ahead,
  double overrun = 4;          ///< where a stage is dropped, unless it was expected to be dearer,
  double last_overrun = 12;    ///< the same for the last, if it proves nothing until it ends,
  double probe_share = 0.003;  ///< what an estimate may cost,
  double horizon = 100;        ///< and where it stops.
  double least_spent = 3e7;
  double resurvey_growth = 3;
  double probe_span = 8;  ///< The loosest slack that is estimated, over the finest.

  /// A single estimate has this share of the work, and a slack of this share of the gap.
  double single_probe_share = 0.03;
  double single_probe_gap = 0.35;

  /// A gradual proof is worth something if it is cut short, so it may be dearer. Below a telling
  /// slack, and after a telling share of the overrun, the rest of its work is foreseen.
  double gradual_overhead_share = 15;
  double gradual_spent = 1.6e9;  ///< Stands in for `least_spent` in planning.
  double whole_reach = 3;        ///< See Stages::extended().
  double decisive_gain = 1.5;    ///< See Stages::is_decisive().
  double memory = 96e6;          ///< For the open boxes of all parts' gradual proofs, in bytes.
  double telling_slack = 0.25;
  double telling_share = 0.03;
  double gradual_steepness = 6;

  double least_work = 1e5;         ///< Of any proof.
  double least_steepness = 8;      ///< Of log work against the cube root of the slack,
  double hopeless_steepness = 30;  ///< and where even the loosest proof is beyond the horizon.
  double steepening = 1.15;        ///< From one stage to the next.

  /// The share of the work that the search of the whole gets, against 1 for the clusters: in a
  /// proof, when it holds the bound and when not; and between proofs, once its value stands still.
  double leading_weight = 10;
  double trailing_weight = 2;
  double idle_weight = 0.07;
};

/// How Parts shares out work. The "channels" and largest cases of benchmarks/seeded_runs.py show
/// their effect.
namespace rounds {
inline constexpr std::size_t kLargestBatch = 32;  ///< Solvers between two looks at the bound.
inline constexpr double kFirstTurn = 1e5;         ///< Each solver's work. It doubles each round,
inline constexpr double kBatchWork = 6e7;         ///< until a batch does this much.
inline constexpr double kWorthThreads = 1e6;      ///< A batch with less work runs on one thread.
inline constexpr double kSliceSeconds = 0.015;    ///< Between pauses. No answer depends on it.
}  // namespace rounds

/// How Couplings groups APs. Set on the floors of benchmarks/peers/large_networks.py.
namespace clustering {
inline constexpr std::size_t kPairsPerAp = 32;
inline constexpr int kMostApsToSweep = 150;
inline constexpr double kSizePerDoubling = 0.4;  ///< What twice the stations add to an AP's size.
/// A pair that another cluster holds still counts: without its rivals an AP has time to spare.
inline constexpr double kHeldPairWeight = 0.4;
inline constexpr double kDroppedApWeight = 0.15;  ///< Against others, when a cluster grows anew.
inline constexpr int kMostSweeps = 40;

/// Annealing: its moves per squared AP and in all, and its first temperature over an AP's
/// couplings.
inline constexpr int kMovesPerPair = 24;
inline constexpr int kMostMoves = 50'000;
inline constexpr double kHeat = 0.15;
}  // namespace clustering

}  // namespace sinrpower
