// The best slot: maximise sum(price * rate) over the powers, and a station for each AP that sends,
// less any cost of the powers, and with any SINR targets met.
// Local search finds slots, and branch and bound on boxes of powers proves them.
#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "problem/part_solver.hpp"
#include "slot/exact/search.hpp"
#include "slot/tuning.hpp"

namespace sinrpower {

class SlotSolver : public PartSolver {
 public:
  /// The objective's weights are the prices. If the links have targets, the problem's start must
  /// meet them. `tuning` must outlive the solver.
  SlotSolver(Problem problem, Context context, Tolerance tolerance, const SlotTuning& tuning);

  /// Local search only: `rounds` rounds, or until it finds nothing for long if that is 0.
  Steps improve(int rounds);

  [[nodiscard]] const Column& best() const { return bounds_.best; }
  [[nodiscard]] double value() const override { return bounds_.value; }

 protected:
  [[nodiscard]] const Tolerance& tolerance() const { return tolerance_; }

 private:
  Steps search() override;
  [[nodiscard]] bool is_proved() const override { return bound() <= tolerance_.bound_for(value()); }
  [[nodiscard]] std::vector<double> link_prices() const override {
    return {prices().begin(), prices().end()};
  }
  [[nodiscard]] Mix cluster_start(int /*links*/) const override { return {{best()}, {1.0}}; }
  [[nodiscard]] std::unique_ptr<PartSolver> cluster_solver(Problem cluster, Context context,
                                                           double gap) const override;

  [[nodiscard]] std::span<const double> prices() const { return objective().weights(); }
  void offer(Column column) { bounds_.offer(std::move(column), links(), prices()); }
  [[nodiscard]] Tolerance at_slack(double slack) const {
    return {.relative = slack, .discount = tolerance_.discount};
  }
  ExactProblem exact_problem(Tolerance tolerance);
  Steps prove(Tolerance tolerance, double memory);
  Steps prove_in_stages();

  static constexpr int kForEver = std::numeric_limits<int>::max();

  Tolerance tolerance_;
  const SlotTuning& tuning_;
  SlotBounds bounds_;
};

}  // namespace sinrpower
