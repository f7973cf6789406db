#pragma once

#include "kernels/box_stack.hpp"
#include "kernels/lanes.hpp"

// Rounds levels from 0 to 1 to those that an AP may use.
namespace sinrpower::SINRPOWER_ISA {

template <class Real>
Vector<Real> round_down(const LevelSet<Real>& set, Vector<Real> level) {
  using V = Vector<Real>;
  V below = level;
  if (set.grid > 0) {
    const V nearest = round(level * set.grid);
    below = (nearest / set.grid > level ? nearest - 1 : nearest) / set.grid;
  } else if (set.step_count > 0) {
    below = V{};
    for (int i = 0; i < set.step_count; ++i) {
      below = level >= set.steps[i] ? splat(set.steps[i]) : below;
    }
  }
  return below < set.lowest ? V{} : below;
}

template <class Real>
Vector<Real> round_up(const LevelSet<Real>& set, Vector<Real> level) {
  using V = Vector<Real>;
  V above = level;
  if (set.grid > 0) {
    const V nearest = round(level * set.grid);
    above = (nearest / set.grid < level ? nearest + 1 : nearest) / set.grid;
  }
  for (int i = set.step_count - 1; i >= 0; --i) {
    above = level <= set.steps[i] ? splat(set.steps[i]) : above;
  }
  return level > 0 ? max(above, splat(set.lowest)) : V{};
}

}  // namespace sinrpower::SINRPOWER_ISA
