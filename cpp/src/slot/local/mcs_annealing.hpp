#pragma once

#include <memory>
#include <span>
#include <vector>

#include "slot/local/least_powers.hpp"
#include "slot/local/power_balance.hpp"
#include "support/random.hpp"

namespace sinrpower {

/// Simulated annealing on each AP's choice of station and MCS, at the least powers that meet them.
/// A move silences a few neighbours and lets them choose again. A copy shares the set-up.
class McsAnnealing {
 public:
  /// `neighbours` lists for each AP the others, the most strongly coupled first.
  McsAnnealing(const Links& links, Premises premises,
               std::shared_ptr<const std::vector<std::vector<int>>> neighbours);

  /// Replaces an evaluated column by one that is at least as good.
  void improve(std::span<const double> prices, int moves, Random& random, Column& column);

  /// The work of one move, in rough nanoseconds.
  [[nodiscard]] double work_per_move() const;

 private:
  struct State {
    PowerBalance balance;
    std::vector<Choice> choices;  // Per AP; the link is -1 while it is silent.
    double value = 0;
  };

  [[nodiscard]] const double* gains_to(int link) const;
  [[nodiscard]] double worth(Choice choice) const;
  [[nodiscard]] int top_step(int link) const;
  void load(const std::vector<Choice>& choices);
  void assign(int ap, Choice choice);
  void silence(int ap);
  void choose_best(int ap, int steps_below);
  void choose_any(int ap, Random& random);
  void move(Random& random);
  const std::vector<Choice>& list_senders();
  bool is_allowed();

  const Links* links_;
  std::span<const RateModel::Step> steps_;
  std::shared_ptr<const std::vector<std::vector<int>>> neighbours_;
  std::shared_ptr<const std::vector<double>> gains_;  // Per link and AP, over the link's own gain.
  bool restricted_ = false;
  LeastPowers powers_;
  std::span<const double> prices_;
  State state_;
  State saved_;
  std::vector<Choice> sending_;
  std::vector<int> group_;
};

}  // namespace sinrpower
