#pragma once

#include <functional>
#include <vector>

#include "problem/problem.hpp"
#include "slot/local/parallel_search.hpp"

namespace sinrpower {

/// Improves a schedule that is too large for the master problem, by moving time between pairs of
/// columns (pairwise Frank-Wolfe). Max-min is smoothed, and a barrier keeps demands met.
class FrankWolfe {
 public:
  /// `start` must meet the demands.
  FrankWolfe(const Problem& problem, Mix start, Context& context);

  /// Never ends. Calls `on_round` whenever mix() has changed.
  Steps run(std::function<void()> on_round);

  [[nodiscard]] const Mix& mix() const { return mix_; }
  [[nodiscard]] const std::vector<double>& prices() const { return prices_; }

 private:
  struct Change {
    int link;
    double rate;
  };

  [[nodiscard]] double slope(int link, double rate) const;
  void refresh();
  double move_along(const std::vector<Change>& changes, double longest);
  void blend_in(std::size_t column);
  void transfer(std::size_t from, std::size_t to);
  Steps rebalance();

  const Objective& objective_;
  Context& context_;
  ParallelLocalSearch search_;
  int kicks_;
  Mix mix_;
  std::vector<double> rates_;
  std::vector<double> prices_;
  double level_ = 1;      // Max-min: the least rate over weight.
  double sharpness_ = 2;  // Max-min: the alpha of the alpha-fair utility that stands in for it.
  double barrier_ = 0;
  double work_ = 0;
};

}  // namespace sinrpower
