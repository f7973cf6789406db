#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "problem/links.hpp"
#include "problem/premises.hpp"

namespace sinrpower {

/// A link sending at a step of the MCS table.
struct Choice {
  int link;
  int step;
};

/// The choice that an evaluated transmission makes under an MCS table.
inline Choice choice_of(const Transmission& sent, const RateModel& model) {
  const auto step = std::ranges::find(model.steps(), sent.rate, &RateModel::Step::rate);
  return {sent.link, static_cast<int>(step - model.steps().begin())};
}

/// A link that must have an SINR, which may be 0, at no less than a level.
struct Need {
  int link;
  double sinr;
  double level = 0;
};

/// Finds, in float64, the least powers at which chosen links meet MCS thresholds or other needs.
/// Both come in rising order of link, and at most one to an AP.
class LeastPowers {
 public:
  LeastPowers(const Links& links, Premises premises)
      : links_(&links), premises_(premises), discrete_(links.powers(0).is_discrete()) {}

  /// False only if it is certain that no allowed powers meet the thresholds.
  bool may_exist(std::span<const Choice> choices);

  /// The work of that for so many choices, in rough nanoseconds.
  static double work_for(std::size_t choices) {
    return 350 + 0.4 * static_cast<double>(choices * choices * choices);
  }

  /// After may_exist() was true: no more than any powers that meet them cost.
  [[nodiscard]] double cost() const;

  /// An evaluated column for choices that may_exist(). It meets every threshold unless the
  /// choices need more than all of the thresholds' slack.
  Column realise(std::span<const Choice> choices);

  /// The least powers for needs whose SINRs have been lowered by RateModel::kThresholdSlack, with
  /// no rates. Where the limits allow, continuous powers exceed each SINR by the share `margin`.
  /// There are none only if no powers meet the SINRs as they were before that lowering.
  std::optional<Column> meet(std::span<const Need> needs, double margin);

  /// Makes an evaluated column meet the links' targets, and keeps what it can of its levels. The
  /// targets must be within reach.
  void mend(Column& column);

 private:
  void aim_at(std::span<const Choice> choices);
  bool solve(double margin);
  bool solve_continuous();
  std::optional<bool> solve_by_sweeps();
  bool round_to_steps();
  [[nodiscard]] Column column_at_levels(double scale) const;
  [[nodiscard]] Column evaluated_column() const;
  [[nodiscard]] double needed_level(std::size_t index) const;

  const Links* links_;
  Premises premises_;
  bool discrete_;
  std::vector<Need> aims_;
  std::vector<double> base_;      // Per aim: the level that it needs against noise.
  std::vector<double> coupling_;  // Per pair: the level that it needs per level of the other.
  std::vector<double> tableau_;
  std::vector<double> levels_;
  std::vector<double> needs_;
  std::vector<char> lifted_;
  Column stepped_;
};

}  // namespace sinrpower
