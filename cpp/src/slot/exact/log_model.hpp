#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "kernels/log_problem.hpp"
#include "slot/exact/box_model.hpp"
#include "slot/exact/open_boxes.hpp"
#include "support/aligned.hpp"
#include "support/rounding.hpp"

// Sets up the kernels that work in log levels.
namespace sinrpower {

/// Exceeds the relative error of their sums, in which a term is rounded 5 times per AP at most.
inline float log_rounding(int aps) {
  return static_cast<float>(4 * aps + 64) * std::numeric_limits<float>::epsilon();
}

inline LogProblem log_problem(const BoxModel<float>& model) {
  LogProblem problem{model.view(), nullptr};
  problem.rounding = log_rounding(problem.aps);
  return problem;
}

/// A stack with the one box that holds every vector of levels.
inline OpenBoxes<float> all_levels(const LogProblem& problem) {
  const auto aps = static_cast<std::size_t>(problem.aps);
  return {aps, kLogRows, static_cast<std::size_t>(problem.links), kLogScratch * aps, true};
}

/// Valid until this thread asks again. Workers share it, since thousands can be open at once.
inline float* workspace_for(const LogProblem& problem) {
  thread_local AlignedBuffer<float> workspace(1);
  thread_local int capacity = 0;
  const int needed = kBoxBatch * problem.links * (kLogWorkspace + 2 * problem.aps);
  if (needed > capacity) {
    workspace = AlignedBuffer<float>(needed);
    capacity = needed;
  }
  return workspace.data();
}

/// Adds the MCS table, with its rates scaled to a top of 1.
class McsModel {
 public:
  explicit McsModel(const ExactProblem& problem) : boxes_(problem, negligible_share(problem)) {
    const auto& table = problem.links.network().rate_model().steps();
    const double slope = 1 / (1 + std::log(table.back().min_sinr / table.front().min_sinr));
    double intercept = -kInfinity;
    for (const RateModel::Step& step : table) {
      const double log_sinr = std::log(step.min_sinr) - kLogSinrMargin;
      const double rate = step.rate / table.back().rate;
      steps_.push_back({static_cast<float>(std::exp(log_sinr)), static_cast<float>(log_sinr),
                        static_cast<float>(rate)});
      intercept = std::max(intercept, rate - slope * log_sinr);
    }
    for (std::size_t k = 0; problem.links.has_targets() && k < boxes_.kept().size(); ++k) {
      const int link = boxes_.kept()[k];
      const auto first =
          static_cast<int>(std::ranges::lower_bound(table, problem.links.target(link), {},
                                                    &RateModel::Step::min_sinr) -
                           table.begin());
      // A step that earns nothing is no better than the one that the target needs.
      allowed_.push_back(
          {first, problem.prices[link] > 0 ? static_cast<int>(table.size()) : first + 1});
    }
    view_ = {log_problem(boxes_),
             steps_.data(),
             static_cast<int>(steps_.size()),
             static_cast<float>(slope),
             static_cast<float>(intercept),
             allowed_.empty() ? nullptr : allowed_.data(),
             nullptr,
             nullptr};
  }

  [[nodiscard]] const BoxModel<float>& boxes() const { return boxes_; }
  [[nodiscard]] const McsProblem& view() const { return view_; }

 private:
  // Targets can hold the optimum far below the best link alone, and a cost leaves the tolerance
  // no share of the value.
  static double negligible_share(const ExactProblem& problem) {
    const Links& links = problem.links;
    const bool is_plain = !links.has_targets() && !links.has_costs();
    return (is_plain ? 0.1 * problem.tolerance.relative / links.size() : 0) + 1e-18;
  }

  BoxModel<float> boxes_;
  std::vector<StepRange> allowed_;
  std::vector<McsStep> steps_;
  McsProblem view_{};
};

}  // namespace sinrpower
