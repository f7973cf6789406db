#pragma once

#include <cstdint>

#include "kernels/dispatch.hpp"

namespace sinrpower {

/// Rows of floats are padded to a multiple of this.
inline constexpr int kChoicePadding = 16;

/// A link sending at a step of the MCS table.
struct Choice {
  int link;
  int step;
};

/// Choose at most one (link, step) per AP, in AP order, such that powers exist that meet all
/// the thresholds, for the greatest sum of price * rate.
struct ChoiceProblem {
  int aps;
  int links;
  int stride;  ///< The padded number of APs.
  int steps;
  const int* ap_of;          ///< Per link, rising.
  const double* price;       ///< Per link.
  const double* rate;        ///< Per step.
  const float* threshold;    ///< Per step, padded with infinity; lowered to cover rounding.
  const float* lowest;       ///< Per AP: the least level while sending.
  const double* tail_bound;  ///< Per AP: a bound for it and all later APs by themselves.
  bool discrete;             ///< Some AP cannot use every level from its lowest to 1.
};

/// A link that could still be chosen, up to some step.
using Candidate = Choice;

/// The state after some choices. A link's floor is its noise plus interference over its own
/// gain, when the chosen links use the least powers that they can.
struct ChoiceNode {
  double value;
  std::uint64_t resting;  ///< A bit for each choice whose AP is still at its lowest level.
  int candidate_count;
  Candidate* candidates;
  float* floor;     ///< Per link.
  float* response;  ///< Per link and AP: the floor's rise per unit of level, reactions included.
};

/// A child that is yet to be tried, along with the higher steps of its link.
struct OpenChoice {
  int depth;  ///< The parent's.
  int link;
  int step;
  int top_step;
  double rest;  ///< A bound on what later APs can add.
};

struct ChoiceStack {
  ChoiceNode* nodes;  ///< Per depth: the path to the open choices.
  Choice* path;
  OpenChoice* open;  ///< With room for links * aps.
  int size;
  double threshold;  ///< Nodes whose bound is no higher are dropped.
  double best_value;

  /// Checks the first `count` choices of the path exactly, and returns false if no powers
  /// exist. It may raise `threshold` and `best_value`.
  bool (*confirm)(void* context, int count, bool improves);
  void* context;
};

/// Tries up to `budget` open choices, and returns how much of the budget is left.
SINRPOWER_DECLARE_KERNEL(int search_choices(const ChoiceProblem& problem, ChoiceStack& stack,
                                            int budget))

}  // namespace sinrpower
