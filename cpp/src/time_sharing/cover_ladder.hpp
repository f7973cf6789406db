// Bounds a part by ever more and ever larger clusters. They relax less but are dearer to prove, so
// it keeps the last few sets of clusters, its rungs, and works where the bound falls fastest.
#pragma once

#include <functional>
#include <list>

#include "time_sharing/cover_bound.hpp"

namespace sinrpower {

class CoverLadder {
 public:
  /// What the ladder knows of the solver that it works for.
  struct Whole {
    PartSolver& solver;
    const Problem& problem;
    Target target;
    std::function<Steps(std::vector<Column>)> try_slots;  ///< Gets the slots behind each proof.
  };

  /// What the arguments refer to must outlive the ladder.
  CoverLadder(Whole whole, Context& context, const ScheduleTuning& tuning);

  /// The size up to which clusters are better solved apart: any, if the whole does not fit.
  [[nodiscard]] double largest_apart() const {
    return fits() ? tuning_.ladder.first_size - 1 : kInfinity;
  }

  /// Offers the whole its proofs, until none can be better.
  Steps climb();

 private:
  struct Plan {
    CoverBound* rung = nullptr;
    Stage stage{};
    double merit = 0;
  };

  [[nodiscard]] bool fits() const;
  [[nodiscard]] double spent() const { return whole_.solver.spent(); }
  [[nodiscard]] double gap_of(double bound) const;
  [[nodiscard]] double least_gap() const;
  [[nodiscard]] SlackRange range_of(const CoverBound& rung) const;
  [[nodiscard]] bool can_gain(const CoverBound& rung) const;

  [[nodiscard]] double size_of(int aps) const;
  [[nodiscard]] int next_aps() const;
  [[nodiscard]] bool can_grow() const;
  [[nodiscard]] bool overlaps_pay() const;
  void drop_a_rung();
  void inherit(const Couplings& couplings, std::vector<Cluster>& clusters) const;
  Steps add_rung(const Couplings& couplings, std::vector<Cluster> partition, bool keeps_last);
  Steps cross();
  Steps grow();

  [[nodiscard]] bool has_more_rungs() const { return may_cross_ || can_grow(); }
  [[nodiscard]] bool is_next_rung_in_reach() const;
  [[nodiscard]] Plan best_proof();
  [[nodiscard]] Plan quick_proof();
  Steps take_step();

  Whole whole_;
  Context& context_;
  const ScheduleTuning& tuning_;
  double size_per_ap_;

  std::list<CoverBound> rungs_;
  double effort_ = 0;  // Of the last proof that told any.

  // Sizes are counted in average APs.
  int tried_aps_ = 0;           // The last size that was considered,
  int rung_aps_ = 0;            // and the last that got a rung.
  double cut_ = 1;              // The share of couplings that its partition left out.
  std::vector<Cluster> tried_;  // Every cluster of that size so far.
  bool may_cross_ = false;      // Until that gains little.
};

}  // namespace sinrpower
