#pragma once

#include "kernels/box_stack.hpp"
#include "kernels/dispatch.hpp"

namespace sinrpower {

/// The scratch values that the kernel needs per lane: this many per link, and one per pair of APs.
inline constexpr int kMcsScratch = 32;

/// This many nats exceed the kernel's error in any log SINR.
inline constexpr float kMcsMargin = 2e-4F;

/// A row of an MCS table. Both forms of its threshold are lowered by kMcsMargin.
struct McsStep {
  float min_sinr;
  float min_log_sinr;
  float rate;
};

/// Maximise sum(price * rate) under an MCS table. A box has three rows per AP: its lowest level,
/// its highest, and the multiplier on its SINR that the parent ended with.
struct McsProblem : BoxLinks<float> {
  const float* most_noise;  ///< Per link: `noise`, or huge where a gain had to be capped.
  const McsStep* steps;
  int step_count;
  float slope;  ///< rate <= slope * log(SINR) + intercept, roughly along the table.
  float intercept;

  /// Takes over a box that leaves few choices, given the number of steps within each link's reach.
  void (*settle)(void* context, const int* reach);
  void* context;
};

/// Bounds, shrinks and splits up to `batches` batches of boxes, and returns how many are left.
/// The values of the points that it offers are estimates.
SINRPOWER_DECLARE_KERNEL(int search_mcs(const McsProblem& problem, BoxStack<float>& stack,
                                        int batches))

}  // namespace sinrpower
