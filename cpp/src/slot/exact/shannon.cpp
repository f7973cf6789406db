// Maximises the weighted sum of Shannon rates in one slot, with the kernel that suits the links.
#include "slot/exact/shannon.hpp"

#include "slot/exact/box_model.hpp"
#include "slot/exact/parallel_tree.hpp"
#include "slot/exact/shannon_trees.hpp"
#include "slot/local/least_powers.hpp"
#include "slot/local/polish.hpp"
#include "support/rounding.hpp"

namespace sinrpower {
namespace {

// The least relative tolerance that the kernels' own margins leave room for.
template <class Real>
double least_tolerance(const Links& links) {
  return 4 * BoxModel<Real>::rounding(links);
}

template <class Real, class Tree>
class ShannonWorker {
 public:
  ShannonWorker(const ExactProblem& problem, const BoxModel<Real>& model, const Tree& tree)
      : problem_(&problem), model_(&model), tree_(&tree), boxes_(tree.first_boxes()) {}

  OpenBoxes<Real>& boxes() { return boxes_; }

  Work run(Work turn, SlotBounds& bounds) {
    const double batch_work = tree_->batch_work();
    const double unit = model_->unit();
    const double rounding = BoxModel<Real>::rounding(problem_->links);
    const Links& links = problem_->links;
    const int planned = 1 + static_cast<int>(turn.amount / batch_work);
    int left = planned;
    double mending = 0;
    if (problem_->incumbent != nullptr && bounds.value > tolled_at_) {
      mending += set_tolls(*problem_->incumbent, bounds.value);
    }
    while (left > 0 && boxes_.size() > 0) {
      const double goal = goal_for(problem_->tolerance, bounds, least_tolerance<Real>(links));
      // A point must be clearly better to be worth leaving the kernel for.
      const double to_beat = std::max(seen_, bounds.value / unit) * (1 + rounding / 4);
      BoxStack<Real> stack = boxes_.open(model_->threshold_for(goal), to_beat);
      left = search(stack, left);
      boxes_.close(stack, bounds);
      const double unresolved = stack.unresolved * unit * (1 + rounding) + model_->left_out();
      bounds.bound = std::max({bounds.bound, goal, unresolved});
      if (!stack.needs_caller) continue;
      Column column = model_->column_at(boxes_.best_levels());
      if (links.has_targets()) {
        mending += mend_and_offer(std::move(column), bounds);
        continue;
      }
      seen_ = stack.best_value;
      const auto is_between = [](Real level) { return level > Real{0} && level < Real{1}; };
      if (std::ranges::any_of(boxes_.best_levels(), is_between))
        polish(links, problem_->prices, column);
      bounds.offer(std::move(column), links, problem_->prices);
    }
    return {(planned - left) * batch_work + mending};
  }

 private:
  int search(BoxStack<Real>& stack, int batches) const {
    if constexpr (std::is_same_v<Tree, SecantTree<Real>>) {
      return tree_->search(stack, batches, tolls_);
    } else {
      return tree_->search(stack, batches);
    }
  }

  // The kernel's points need not meet the targets. This and the next return their work.
  double mend_and_offer(Column column, SlotBounds& bounds) {
    const Links& links = problem_->links;
    LeastPowers(links, problem_->premises).mend(column);
    polish(links, problem_->prices, column);
    const double work = polishing_work(links, column);
    const double before = bounds.value;
    bounds.offer(std::move(column), links, problem_->prices);
    const bool has_moved = bounds.value > before + problem_->tolerance.relative * std::abs(before);
    return has_moved ? work + set_tolls(bounds.best, bounds.value) : work;
  }

  // Any multipliers give a bound. Those of the best slot give a close one around it.
  double set_tolls(const Column& best, double value) {
    const std::vector<double> by_link = target_multipliers(problem_->links, problem_->prices, best);
    std::vector<double> multipliers;
    for (const int link : model_->kept()) multipliers.push_back(by_link[link] / model_->unit());
    tolls_ = Tolls<Real>::of(model_->view(), multipliers);
    tolled_at_ = value;
    return polishing_work(problem_->links, best);
  }

  const ExactProblem* problem_;
  const BoxModel<Real>* model_;
  const Tree* tree_;
  OpenBoxes<Real> boxes_;
  double seen_ = 0;  // The best value by the kernel's own arithmetic.
  Tolls<Real> tolls_;
  double tolled_at_ = -kInfinity;  // The value of the slot that they were set for.
};

template <class Tree, class Real>
Steps search_tree(const ExactProblem& problem, const BoxModel<Real>& model, SlotBounds& bounds) {
  const Tree tree(model.view());
  co_yield search_in_parallel(ShannonWorker(problem, model, tree), problem, bounds);
}

template <class Real>
Steps search_model(const ExactProblem& problem, const BoxModel<Real>& model, ShannonKernel kernel,
                   SlotBounds& bounds) {
  const BoxLinks<Real> links = model.view();
  if (links.restricted || links.links > links.aps || !problem.premises.rates_are_stationary()) {
    kernel = ShannonKernel::kSecant;
  }
  if (kernel == ShannonKernel::kFastest) {
    kernel =
        AnchoredTree<Real>::suits(links) ? ShannonKernel::kAnchored : ShannonKernel::kStationary;
  }
  if (kernel == ShannonKernel::kAnchored)
    return search_tree<AnchoredTree<Real>>(problem, model, bounds);
  if (kernel == ShannonKernel::kStationary)
    return search_tree<StationaryTree<Real>>(problem, model, bounds);
  return search_tree<SecantTree<Real>>(problem, model, bounds);
}

}  // namespace

Steps search_shannon_boxes(ExactProblem problem, SlotBounds& bounds, ShannonKernel kernel) {
  const Tolerance& tolerance = problem.tolerance;
  if (has_room(problem, bounds.value, least_tolerance<float>(problem.links))) {
    const BoxModel<float> model(problem, 1e-9);
    if (model.suits_float()) {
      co_yield search_model(problem, model, kernel, bounds);
      if (bounds.bound <= bounds.goal(tolerance)) co_return;
    }
  }
  const BoxModel<double> model(problem, 1e-18);
  co_yield search_model(problem, model, kernel, bounds);
}

}  // namespace sinrpower
