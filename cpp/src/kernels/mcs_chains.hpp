#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/dispatch.hpp"

// Simulated annealing on each AP's choice of link and MCS, with one chain in each lane.
namespace sinrpower {

inline constexpr int kChains = 16;  ///< Side by side, on every instruction set.
inline constexpr int kMostChainAps = 64;

/// A few moves in a row change only the APs of one window, which has up to this many.
inline constexpr int kWindowAps = 8;
inline constexpr int kMovesPerWindow = 6;

/// Links whose SINR is level / (noise + sum(gain * level)), at levels up to 1.
struct ChainProblem {
  int aps;
  const int* first_link;  ///< Per AP, and one past the end.
  const float* price;
  const float* noise;
  const float* gain;    ///< Per link and AP.
  const float* lowest;  ///< Per AP: the least level at which it sends.
  int steps;
  const float* min_sinr;
  const float* rate;
  int window_aps;
  const int* windows;  ///< One per AP: itself, and then those that it is most coupled with.
};

/// An AP's link and step in each chain. Both are -1 while it is silent.
struct ChainChoices {
  std::int32_t link[kChains];
  std::int32_t step[kChains];
};

struct Chains {
  ChainChoices* choices;  ///< Per AP. In: where each chain starts. Out: the best that it has met.
  std::uint32_t seed;
  int windows;       ///< How many to visit.
  float* workspace;  ///< Aligned for any vector.

  /// Null, or the last word on whether there are allowed powers for a chain's choices.
  bool (*allows)(void* context, const ChainChoices* choices, int chain);
  void* context;
};

/// Per AP and chain, the workspace has this many values, and one more for each AP.
inline constexpr int kChainWorkspace = 2 * (kWindowAps + 1);

SINRPOWER_DECLARE_KERNEL(void anneal_chains(const ChainProblem& problem, Chains& chains))

}  // namespace sinrpower
