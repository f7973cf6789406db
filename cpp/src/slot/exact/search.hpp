#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "problem/links.hpp"
#include "problem/premises.hpp"
#include "support/steps.hpp"
#include "support/thread_pool.hpp"

namespace sinrpower {

/// How far a bound may lie above the best value: it is enough to meet any one of the three.
struct Tolerance {
  double relative = 0;
  double absolute = 0;
  double ceiling = 0;  ///< A bound that will do whatever the value.

  /// With a cost on power: the share by which the caller has lowered the prices. The value may be
  /// far below the weighted rate, so it is this that leaves room for rounding.
  double discount = 0;

  [[nodiscard]] double bound_for(double value) const {
    return std::max({ceiling, value * (1 + relative), value + absolute});
  }
};

/// What a search for the slot of greatest worth knows so far.
struct SlotBounds {
  Column best{};
  double value = 0;
  double bound = std::numeric_limits<double>::infinity();
  std::uint64_t nodes = 0;
  double cost = 0;  ///< Of the best column's power.

  /// Every column offered that is worth more than `notable_from`, for the caller to take.
  double notable_from = std::numeric_limits<double>::infinity();
  std::vector<Column> notable{};

  /// Asks a search under an MCS table to look for all such columns, not only for better ones.
  bool harvesting = false;

  /// The caller may raise this between steps, to let a search of Shannon rates off at that bound.
  double enough = 0;

  [[nodiscard]] double goal(const Tolerance& tolerance) const {
    return std::max(enough, tolerance.bound_for(value));
  }

  /// Keeps an evaluated column if it is the best yet.
  void offer(Column column, const Links& links, std::span<const double> prices);

  /// What a worker starts a turn with: no columns, nodes or bound of its own yet.
  [[nodiscard]] SlotBounds for_a_worker() const {
    return {.value = value,
            .bound = 0,
            .cost = cost,
            .notable_from = notable_from,
            .harvesting = harvesting,
            .enough = enough};
  }

  /// Takes over another's columns and nodes, but not its bound.
  void absorb(SlotBounds& other);
};

/// The work that an exact search would take. Estimating stops once it is above `most`.
struct WorkEstimate {
  double most;
  double effort;  ///< About what estimating may cost.
  double work = 0;
};

/// What an exact search works on. All of it must outlive the search.
struct ExactProblem {
  const Links& links;
  std::span<const double> prices;
  Tolerance tolerance;
  ThreadPool& pool;
  Premises premises{};
  std::size_t workers = 32;          ///< The most that search side by side.
  double memory = 0;                 ///< In bytes, for a search that goes best first.
  WorkEstimate* estimate = nullptr;  ///< For estimate_exact_search() alone.

  /// With targets: the best column so far, whose multipliers tighten the bounds. It is read only
  /// between the rounds of a search.
  const Column* incumbent = nullptr;
};

/// Whether the links are few enough for search_exactly() to keep to its memory and pauses.
bool fits_exact_search(const Links& links);

/// Whether search_exactly() is worth memory, with which it lowers its bound as it goes.
bool proves_gradually(const Links& links, Premises premises);

/// Improves `bounds` until their bound meets the tolerance, or is as close as rounding allows.
/// Without memory, the bound is set only at the end.
Steps search_exactly(ExactProblem problem, SlotBounds& bounds);

/// Adds to `estimate` the work of search_exactly() from a slot of this value.
Steps estimate_exact_search(ExactProblem problem, double value, WorkEstimate& estimate);

/// The sum over APs of their best link's worth alone: a bound that ignores interference.
double interference_free_bound(const Links& links, std::span<const double> prices);

}  // namespace sinrpower
