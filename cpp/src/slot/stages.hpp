#pragma once

#include <algorithm>
#include <functional>

#include "problem/tuning.hpp"
#include "slot/exact/search.hpp"

namespace sinrpower {

/// What an exact search could prove. Each figure is a slack: a share of the best known slots'
/// value by which the bound on all slots may exceed it.
struct SlackRange {
  double at_value;  ///< This would leave no gap. It is not above 0.
  double at_bound;  ///< This would prove the present bound again,
  double at_aim;    ///< and this the bound that ends the search.
};

/// One proof, and what it is expected to cost and to bring.
struct Stage {
  double slack = 0;
  double work = 0;
  double gain = 0;  ///< The fall in the logarithm of the gap.
  bool is_last = false;
  double at_bound = 0;  ///< Only a slack below this lowers the bound.
};

/// A looser proof is cheaper, so a hard one is approached in stages, and a run that is cut short
/// still has a good bound. This models the work at each slack, and picks the next stage.
/// `spent` is always the work that the solver has done so far: stages grow with it.
class Stages {
 public:
  /// Adds the work of a proof with this slack to the estimate.
  using Estimator = std::function<Steps(double slack, WorkEstimate& estimate)>;

  /// A gradual proof lowers its bound as it goes. `share` is the solver's part of the whole search.
  Stages(const StageTuning& tuning, bool is_gradual, double share)
      : tuning_(tuning), is_gradual_(is_gradual), share_(share) {}

  [[nodiscard]] bool is_gradual() const { return is_gradual_; }

  /// The bytes that a proof may use.
  [[nodiscard]] double memory() const { return is_gradual_ ? share_ * tuning_.memory : 0; }

  /// The work that stages are planned in multiples of.
  [[nodiscard]] double scale(double spent) const {
    return std::max({spent, tuning_.least_spent, is_gradual_ ? share_ * tuning_.gradual_spent : 0});
  }

  /// Whether any proof in the range would lower the bound by enough. The rest need that.
  [[nodiscard]] bool can_gain(SlackRange range) const { return finest(range) <= loosest(range); }

  /// Fits the model to a few estimates, unless it has recent ones or real proofs to go by.
  Steps survey(Estimator estimator, SlackRange range, double spent);

  /// The same from one closer estimate and a known steepness, for proofs with a small slack.
  Steps survey_once(Estimator estimator, SlackRange range, double spent, double steepness);

  [[nodiscard]] bool is_surveyed() const { return surveyed_at_ > 0; }
  [[nodiscard]] bool has_run() const { return last_root_ >= 0; }

  /// The rest need a survey.
  [[nodiscard]] double work_at(double slack) const;
  [[nodiscard]] double merit(const Stage& stage, double spent) const;
  [[nodiscard]] Stage best(SlackRange range, double spent) const;

  /// The closest stage that takes no more than `work`. It may gain nothing.
  [[nodiscard]] Stage within(SlackRange range, double work) const;

  /// A gradual proof pays on the way and cannot be resumed, so it aims at `reach` times the work.
  [[nodiscard]] Stage extended(const Stage& stage, SlackRange range, double reach) const;

  /// Whether a stage closes so much of the gap, for so little, that no rival is worth waiting for.
  [[nodiscard]] bool is_decisive(const Stage& stage) const {
    return is_gradual_ && stage.gain > tuning_.decisive_gain &&
           stage.work <= tuning_.most_last_share * scale(0);
  }

  /// Whether a stage is worth taking work from a rival that is ahead, and has `spent` this much.
  [[nodiscard]] bool can_compete(const Stage& stage, double spent) const;

  /// Runs the proof for a stage. Drops it once `is_overtaken()`, or far beyond its estimate.
  Steps run(Stage stage, double spent, Steps proof, std::function<bool()> is_overtaken,
            std::function<double()> slack_so_far);
  [[nodiscard]] bool was_dropped() const { return was_dropped_; }

 private:
  [[nodiscard]] double finest(SlackRange range) const;
  [[nodiscard]] double loosest(SlackRange range) const;
  [[nodiscard]] Stage stage_at(double slack, SlackRange range) const;
  [[nodiscard]] bool would_delay(const Stage& stage, const Stage& closest) const;
  bool starts_survey(double spent);
  void learn(double slack, double work);

  const StageTuning& tuning_;
  bool is_gradual_;
  double share_;
  // The log of the work is about level_ - steepness_ * cbrt(slack).
  double level_ = 0;
  double steepness_ = 0;
  double surveyed_at_ = 0;
  double last_root_ = -1;  // The cube root of the last real proof's slack, if there was one.
  bool was_dropped_ = false;
};

}  // namespace sinrpower
