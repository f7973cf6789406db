#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "slot/exact/search.hpp"
#include "slot/exact/tree_size.hpp"

namespace sinrpower {

/// Searches a tree depth first on several threads, with the same outcome on any number of them.
/// Workers advance in rounds of fixed work, and they exchange their best slot
/// and their open boxes only between rounds. It raises `closed_bound`, and not that of `bounds`.
///
/// A Worker has boxes(), and run(Work, SlotBounds&), which returns the work done and raises the
/// upper bound to cover every box that it closed.
template <class Worker>
Steps close_in_parallel(Worker first, const ExactProblem& problem, SlotBounds& bounds,
                        double& closed_bound) {
  constexpr Work kTurn{4e5};
  struct Share {
    Worker worker;
    SlotBounds bounds;
    Work done;
  };
  const auto open_boxes = [](Share& share) { return share.worker.boxes().size(); };

  std::vector<Share> shares;
  shares.push_back({std::move(first), {}, {}});
  for (std::size_t round = 1;; ++round) {
    problem.pool.for_each(shares.size(), [&](std::size_t i) {
      shares[i].bounds = bounds.for_a_worker();
      shares[i].done = shares[i].worker.run(kTurn, shares[i].bounds);
    });
    Work done{0};
    for (Share& share : shares) {
      closed_bound = std::max(closed_bound, share.bounds.bound);
      done.amount += share.done.amount;
      bounds.absorb(share.bounds);
    }
    std::erase_if(shares, [&](Share& share) { return open_boxes(share) == 0; });
    // Their number grows slowly, since in a small tree extra workers only waste effort.
    while (!shares.empty() && shares.size() < std::min(problem.workers, 1 + round)) {
      Share& busiest = *std::ranges::max_element(shares, {}, open_boxes);
      if (open_boxes(busiest) < 2) break;
      Share helper = busiest;
      busiest.worker.boxes().keep_half(0);
      helper.worker.boxes().keep_half(1);
      shares.push_back(std::move(helper));
    }
    co_yield done;
    if (shares.empty()) break;
  }
}

/// Searches, or estimates, a whole tree in that way.
template <class Worker>
Steps search_in_parallel(Worker first, const ExactProblem& problem, SlotBounds& bounds) {
  if (problem.estimate != nullptr) {
    co_yield estimate_tree(std::move(first), bounds, *problem.estimate);
    // Nobody reads this bound, but without it a search in float64 would follow.
    bounds.bound = 0;
    co_return;
  }
  double closed_bound = 0;
  co_yield close_in_parallel(std::move(first), problem, bounds, closed_bound);
  bounds.bound = closed_bound;
}

}  // namespace sinrpower
