#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "kernels/box_stack.hpp"
#include "slot/exact/search.hpp"
#include "support/random.hpp"

namespace sinrpower {

/// Estimates the work of a tree search by stochastic enumeration (after Rubinstein): it goes down
/// level by level with a sample of the boxes, each of which stands for those left out. The result
/// is usually within a factor of three, and proves nothing.
template <class Worker>
Steps estimate_tree(Worker worker, SlotBounds& bounds, WorkEstimate& estimate) {
  constexpr double kWorkPerBatch = 1e6;  // Over all levels.
  constexpr int kDeepest = 400;
  const auto sample =
      static_cast<std::size_t>(kBoxBatch * std::clamp(estimate.effort / kWorkPerBatch, 3.0, 32.0));
  Random random(sample);
  auto level = worker.boxes().take_all();
  double stands_for = 1;
  for (int depth = 0; depth < kDeepest && !level.empty() && estimate.work <= estimate.most;
       ++depth) {
    decltype(level) children;
    Work done{0};
    while (!level.empty()) {
      for (int lane = 0; lane < kBoxBatch && !level.empty(); ++lane, level.pop_back()) {
        worker.boxes().add(level.back());
      }
      done.amount += worker.run(Work{1}, bounds).amount;
      for (auto& child : worker.boxes().take_all()) children.push_back(std::move(child));
    }
    estimate.work += stands_for * done.amount;
    level = std::move(children);
    if (level.size() > sample) {
      // Like boxes stand side by side, so that each kind keeps its share of the sample.
      std::vector<std::pair<std::ptrdiff_t, typename decltype(level)::value_type>> ranked;
      ranked.reserve(level.size());
      for (auto& box : level) {
        const std::ptrdiff_t zeros = std::ranges::count(box, 0);
        ranked.emplace_back(zeros, std::move(box));
      }
      std::ranges::sort(ranked);
      for (std::size_t i = 0; i < level.size(); ++i) level[i] = std::move(ranked[i].second);
      const double stride = static_cast<double>(level.size()) / static_cast<double>(sample);
      for (std::size_t i = 0; i < sample; ++i) {
        const auto pick =
            static_cast<std::size_t>(stride * (static_cast<double>(i) + random.uniform()));
        std::swap(level[i], level[std::min(pick, level.size() - 1)]);
      }
      level.resize(sample);
      stands_for *= stride;
    }
    co_yield done;
  }
}

}  // namespace sinrpower
