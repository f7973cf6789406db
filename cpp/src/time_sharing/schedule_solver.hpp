// The best schedule: maximise a concave utility of the links' average rates, over all mixes of
// slots that meet the demands. Column generation improves the mix, and an exact search for the best
// slot at the master problem's prices bounds every other.
#pragma once

#include <memory>
#include <optional>

#include "problem/part_solver.hpp"
#include "time_sharing/column_generation.hpp"

namespace sinrpower {

class DemandSearch;

class ScheduleSolver final : public PartSolver {
 public:
  /// Aims to prove `gap`, or else `target`. It and its steps throw InfeasibleDemands.
  /// `tuning` must outlive the solver.
  ScheduleSolver(Problem problem, Context context, double gap, const ScheduleTuning& tuning,
                 Target target = {});
  ~ScheduleSolver() override;

  /// Minus infinity until the demands are met.
  [[nodiscard]] double value() const override { return value_; }
  [[nodiscard]] bool meets_demands() const override { return !demands_; }

  [[nodiscard]] const Mix& mix() const { return mix_; }
  [[nodiscard]] const std::vector<double>& prices() const { return prices_; }

  /// The best schedule so far in as few columns as keep its value, and at most links + 1.
  /// That gives up a sliver of the gap that it aims for, and never more than `room`.
  [[nodiscard]] Mix tidy_mix(double room = kInfinity) const;

 private:
  Steps search() override;
  [[nodiscard]] bool is_proved() const override;
  [[nodiscard]] std::vector<double> link_prices() const override { return prices_; }
  [[nodiscard]] Mix cluster_start(int links) const override;
  [[nodiscard]] std::unique_ptr<PartSolver> cluster_solver(Problem cluster, Context context,
                                                           double gap) const override;
  Steps bound_by_clusters() override;

  [[nodiscard]] bool is_provable() const;
  [[nodiscard]] bool is_staged() const;
  [[nodiscard]] std::optional<Mix> reweighed(const Mix& mix, double least_value) const;
  void start_if_demands_are_met();
  void start();
  void offer(Mix mix);
  void offer_prices(std::vector<double> prices);
  Steps generate(Target target, int patience);
  Steps generate_within(double least, double most);
  void weigh_search();
  Steps generate_between_stages(bool waits);
  [[nodiscard]] SlackRange slack_range() const;
  Steps prove(double slack);
  Steps prove_at_once();
  Steps prove_in_stages();
  Steps improve();
  Steps ascend(double work);
  Steps try_slots(std::vector<Column> starts);

  const ScheduleTuning& tuning_;
  Target target_;
  std::unique_ptr<DemandSearch> demands_;  // Until a schedule meets them.

  Mix mix_;
  double value_ = -kInfinity;
  std::vector<double> prices_;
  bool has_prices_ = false;
  bool is_settled_ = false;   // Local search has found nothing worthwhile at these prices,
  bool has_settled_ = false;  // or at earlier ones.

  struct Mark {
    double work = 0;
    double value = -kInfinity;
  };
  Mark weighed_at_;
  double search_weight_ = 1;
  double held_weight_ = 0;  // That of a proof, while local search prepares it.

  std::optional<ColumnGeneration> generation_;
};

}  // namespace sinrpower
