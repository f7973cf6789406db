#pragma once

#include <utility>

#include "slot/slot_solver.hpp"
#include "time_sharing/cover_ladder.hpp"

namespace sinrpower {

/// The best slot, bounded also by clusters that overlap. A slot is a schedule, so any bound on the
/// weighted rate of all schedules holds for it. That counts no costs and needs no targets.
class CoveredSlotSolver final : public SlotSolver {
 public:
  /// Both tunings must outlive the solver.
  CoveredSlotSolver(Problem problem, Context context, Tolerance tolerance, const SlotTuning& slot,
                    const ScheduleTuning& schedule)
      : SlotSolver(std::move(problem), context, tolerance, slot), schedule_(schedule) {}

 private:
  Steps bound_by_clusters() override {
    const Target target = [this](double value) { return tolerance().bound_for(value); };
    const auto on_slots = [](const std::vector<Column>& /*slots*/) { return Steps{}; };
    CoverLadder::Whole whole{*this, problem_, target, on_slots};
    CoverLadder ladder(std::move(whole), context_, schedule_);
    co_yield grow_partitions(ladder.largest_apart());
    co_yield ladder.climb();
  }

  const ScheduleTuning& schedule_;
};

}  // namespace sinrpower
