// A relaxation of the best schedule by clusters of APs, which may overlap. Each cluster shares time
// among slots of its own, as if the other APs were silent, and a link gets the least rate that any
// of its clusters gives it. Where silence helps, no schedule does better.
#pragma once

#include <optional>

#include "problem/part_solver.hpp"
#include "slot/stages.hpp"
#include "time_sharing/column_generation.hpp"

namespace sinrpower {

class CoverBound {
 public:
  /// Every AP must be in a cluster. The other arguments must outlive the bound.
  CoverBound(const Problem& problem, std::vector<Cluster> clusters, Context& context,
             const ScheduleTuning& tuning);

  [[nodiscard]] bool is_provable() const;

  /// The figures for the kernel that proves its clusters.
  [[nodiscard]] const RungTuning& kind() const { return kind_; }

  /// Starts from slots of the whole, some mix of which must meet the demands, and from those of an
  /// `earlier` bound, if there is one.
  void seed(const std::vector<Column>& known, const CoverBound* earlier);

  /// Solves the relaxation by local search, closely enough for a proof to `gap`. Stops early if its
  /// value passes the bound of `whole`. The rest need this first.
  Steps settle(double gap, const PartSolver& whole);

  /// No proof from these clusters is below this.
  [[nodiscard]] double value() const { return generation_->solution().value; }
  [[nodiscard]] const ColumnGeneration& generation() const { return *generation_; }

  /// `effort` is what effort() was for other clusters of the same links, or 0.
  Steps survey(SlackRange range, double spent, double effort);
  [[nodiscard]] const Stages& stages() const { return stages_; }

  /// Offers `whole` the proof of a stage. Its last stage proves `target`.
  Steps prove(Stage stage, PartSolver& whole, const Target& target);

  /// The work of the last proof, with its slack and the clusters' sizes taken out; 0 if unknown.
  [[nodiscard]] double effort() const { return effort_; }

  /// Whether a proof has changed nothing, so that another would not either.
  [[nodiscard]] bool is_spent() const { return is_spent_; }

  /// The clusters that constrain anything much, and of each the APs that it does constrain. Both
  /// come in falling order of that.
  [[nodiscard]] std::vector<std::vector<int>> binding_aps() const;

 private:
  [[nodiscard]] double work_per_effort(double slack) const;
  [[nodiscard]] std::vector<int> binding_aps_of(std::size_t block) const;
  Steps estimate(double slack, double effort, WorkEstimate& estimate) const;
  Steps polish(double work, double gap);

  const Objective& objective_;
  const ScheduleTuning& tuning_;
  const RungTuning& kind_;
  std::vector<Cluster> clusters_;
  std::vector<Links> links_;
  std::optional<ColumnGeneration> generation_;
  Stages stages_;
  bool is_spent_ = false;
  double settled_to_ = kInfinity;
  double effort_ = 0;
};

}  // namespace sinrpower
