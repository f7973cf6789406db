#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "fixed_power/airtime.hpp"
#include "fixed_power/region.hpp"
#include "fixed_power/tangent_bound.hpp"
#include "problem/problem.hpp"
#include "support/steps.hpp"

namespace sinrpower::fixed_power {

/// The work on one region, for one thread. An outcome depends on the arguments alone.
class NodeSolver {
 public:
  struct Outcome {
    std::vector<Region> pieces;     ///< What is left to search.
    double discarded = -kInfinity;  ///< A bound on the rest.
    std::vector<double> power;      ///< A candidate, and
    std::optional<double> utility;  ///< its utility if it meets the demands.
    std::size_t work = 0;
  };

  NodeSolver(const Problem& problem, double tolerance);

  /// Narrows, bounds and cuts a region, unless it is within the tolerance of the incumbent.
  Outcome examine(Region region, double incumbent);

  /// The same with a pause after each phase, for a huge part. `outcome` must be new.
  Steps examine(Region region, double incumbent, Outcome& outcome);

  /// A step of local ascent: solves the relaxation of a small region around the incumbent.
  /// `region` carries the multipliers from one call to the next.
  Steps polish(Region& region, const Incumbent& best, Outcome& outcome);

 private:
  Steps iterate(Region& region, Outcome& outcome);
  void try_reference(const Region& region, Outcome& outcome);

  const Problem& problem_;
  const Links& links_;
  const Objective& objective_;
  double tolerance_;
  Airtime airtime_;
  Propagation propagation_;
  TangentBound tangent_bound_;
};

}  // namespace sinrpower::fixed_power
