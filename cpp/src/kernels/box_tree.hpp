#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/dispatch.hpp"

namespace sinrpower {

/// Boxes are bounded this many at a time, one in each lane, on every instruction set.
inline constexpr int kBoxBatch = 16;

/// The kernel needs kBoxScratchRows * kBoxBatch values of scratch space per link.
inline constexpr int kBoxScratchRows = 26;

template <class Real>
struct Coupling {
  int index;
  Real gain;
};

/// The levels that an AP may use besides 0: a range, a grid or a list, from `lowest` to 1.
template <class Real>
struct LevelSet {
  Real lowest;
  Real grid;  ///< The number of grid steps, or 0.
  const Real* steps;
  int step_count;
};

/// Maximise sum(price * log(1 + level / (noise + sum(gain * level)))), one link per AP at most.
template <class Real>
struct BoxProblem {
  int aps;
  int links;
  const int* first_link;  ///< Per AP, and one past the end; likewise the other two `first`s.
  const Real* price;
  const Real* noise;
  const int* first_source;  ///< Per link: the APs that interfere with it.
  const Coupling<Real>* sources;
  const int* first_victim;  ///< Per AP: the links that it interferes with.
  const Coupling<Real>* victims;
  const LevelSet<Real>* levels;  ///< Per AP; null if all may use any level from 0 to 1.
  bool scalable;                 ///< All levels may be raised by a common factor.
  Real rounding;                 ///< Exceeds the relative error of any sum or rate.
};

/// Open boxes: row 2k holds link k's lowest level in each box, and row 2k + 1 its highest.
template <class Real>
struct BoxStack {
  Real* rows;
  std::size_t capacity;  ///< The length of a row.
  std::size_t size;
  Real* scratch;

  Real threshold;     ///< Boxes whose bound is no higher are dropped.
  Real best_value;    ///< Raised, with `best_levels`, when a better point is met.
  Real* best_levels;  ///< Per link.
  Real unresolved;    ///< The greatest bound of a box that was too small to split.
  std::uint64_t boxes;
  std::uint64_t batches;
};

/// Bounds, shrinks and splits up to `batches` batches from the top of the stack. Returns how many
/// are left to do, since it stops early on a better point, or an empty or a nearly full stack.
SINRPOWER_DECLARE_KERNEL(int search_boxes_f32(const BoxProblem<float>& problem,
                                              BoxStack<float>& stack, int batches))
SINRPOWER_DECLARE_KERNEL(int search_boxes_f64(const BoxProblem<double>& problem,
                                              BoxStack<double>& stack, int batches))

}  // namespace sinrpower
