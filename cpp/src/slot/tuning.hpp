#pragma once

#include <array>
#include <cstddef>

#include "problem/tuning.hpp"

// Figures that decide where the search for the best slot spends its effort. No bound rests on
// them. Those for few APs were set on benchmarks/peers/versus_mmp.py and versus_wmmse.py; the
// "slot" cases of benchmarks/seeded_runs.py show the effect of the rest.
namespace sinrpower {

struct SlotTuning {
  /// Below this size the exact search finds its own solutions sooner than local search would.
  double least_searched_size = 9;
  int small_aps = 24;  ///< With fewer, one round of local search is enough.

  /// With Shannon rates and one station an AP, the proof gets this much work before local search,
  /// and this much in all before it is approached in stages.
  double quick_proof = 1e7;
  double direct_proof = 5e7;

  int starts_per_round = 2;
  int most_kicks = 100;
  int most_fresh_starts = 64;  ///< Up to this many links, a search starts from each one alone.
  double least_gain = 1e-4;    ///< A round that gains a smaller share is idle.

  StageTuning stages{.above_size = 14};
  double waiting_share = 0.05;  ///< Of all work so far: local search before it plans again.
  ClusterTuning clusters{
      .head_start = 2e7, .least_aps = 3, .largest_share = 0.7, .aim_share = 0, .finest_gap = 1e-6};
};

namespace local_search_tuning {
inline constexpr std::size_t kNeighbours = 24;  ///< The APs that respond to a kick.
inline constexpr int kMaxSweeps = 6;
inline constexpr std::size_t kSweepEffort = 300'000;  ///< The APs moved in a call, times the links.

inline constexpr double kPauseWork = 5e6;  ///< Of one search, between pauses.
inline constexpr double kBatchWork = 1e7;  ///< Of the searches that run side by side.
inline constexpr double kLargestBatch = 64;
inline constexpr double kWorthThreads = 2e5;

inline constexpr int kMostMendedStarts = 20;  ///< Stands in for most_fresh_starts under targets.
inline constexpr std::size_t kMaxPolishedSenders = 80;
inline constexpr std::size_t kMaxFittedSenders = 40;
inline constexpr std::size_t kMaxSendersToTrade = 12;
}  // namespace local_search_tuning

namespace least_powers_tuning {
inline constexpr std::size_t kMostEliminated = 128;  ///< With more links, sweeps are tried first,
inline constexpr double kMostWork = 2e9;             ///< for up to this many products.

/// The shares of a column's levels that mending tries to keep.
inline constexpr std::array kMendingShares{1.0, 1 - 1e-6, 1 - 1e-4, 0.99, 0.9, 0.5, 0.1, 0.01, 0.0};
}  // namespace least_powers_tuning

/// Set on the offices and measured floors of benchmarks/peers/proved_gaps.py.
namespace annealing_tuning {
inline constexpr double kWindowsPerKick = 5;
inline constexpr double kMostWork = 1e7;  ///< Of one batch of chains, which does not pause.
inline constexpr std::size_t kBatchesAtOnce = 4;

/// With power steps, one kick in so many goes to scans, and one in so many to annealing.
inline constexpr int kKicksPerScanned = 3;
inline constexpr int kKicksPerAnnealed = 6;
}  // namespace annealing_tuning

}  // namespace sinrpower
