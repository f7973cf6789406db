#pragma once

#include "kernels/box_stack.hpp"
#include "kernels/dispatch.hpp"

// The problems of the kernels that work in log levels: the most of sum(price * rate), with each
// AP serving its best link. Both take costs, and the one for MCS tables takes targets.
namespace sinrpower {

/// A box has these rows per AP: its lowest level, its highest, and a multiplier. Its last
/// row is its parent's bound.
inline constexpr int kLogRows = 3;

/// The scratch values that a kernel needs per AP and lane.
inline constexpr int kLogScratch = 13;

/// Per lane, its workspace is this many values per link, and two more per link and AP.
inline constexpr int kLogWorkspace = 26;

/// This many nats exceed a kernel's error in any log SINR.
inline constexpr float kLogSinrMargin = 5e-5F;

struct LogProblem : BoxLinks<float> {
  float* workspace;  ///< Aligned for any vector. Nothing in it outlasts a call.
};

/// A row of an MCS table. Both forms of its threshold are lowered by kLogSinrMargin.
struct McsStep {
  float min_sinr;
  float min_log_sinr;
  float rate;
};

/// The steps from `first` up to, but not including, `end`.
struct StepRange {
  int first;
  int end;
};

struct McsProblem : LogProblem {
  const McsStep* steps;
  int step_count;
  float slope;  ///< rate <= slope * log(SINR) + intercept, roughly along the table.
  float intercept;
  const StepRange* allowed;  ///< Per link, if there are targets: the steps that it need consider.

  /// Takes over a box that leaves few choices, given each link's steps, and for each AP whether it
  /// may be silent. If the box can be split instead, it may hand it back by returning false.
  bool (*settle)(void* context, const StepRange* steps, const bool* may_be_silent, bool can_split);
  void* context;
};

/// Each bounds, shrinks and splits up to `batches` batches of boxes, and returns how many are left.
/// The values of the points that they offer are estimates.
SINRPOWER_DECLARE_KERNEL(int search_mcs(const McsProblem& problem, BoxStack<float>& stack,
                                        int batches))
SINRPOWER_DECLARE_KERNEL(int search_cells(const LogProblem& problem, BoxStack<float>& stack,
                                          int batches))

}  // namespace sinrpower
