// The most of sum(price * log(1 + SINR)) over one slot, in which each AP serves its best station.
#include "slot/exact/cells.hpp"

#include "slot/exact/best_first.hpp"
#include "slot/local/search.hpp"

namespace sinrpower {
namespace {

// The centre of a box is worth a local search if it is this near the best value.
constexpr double kPromisingCentre = 0.98;

// The least relative tolerance that the kernel's own margins leave room for.
double least_cell_tolerance(const Links& links) {
  return 2 * kLogSinrMargin + 4 * log_rounding(links.aps());
}

// A cost can keep rates so low that they are nearly linear in the powers, which suits secants
// better than lines in log power. Set on the sites of benchmarks/peers/power_costs.py.
bool keeps_rates_low(const ExactProblem& problem) {
  constexpr double kLeastMeanNats = 3;
  const Links& links = problem.links;
  double excess = 0;
  for (int link = 0; links.has_costs() && link < links.size(); ++link) {
    for (const Transmission& sent : links.best_alone(link, problem.prices[link])) {
      excess += sent.rate / links.rate_model().rate_per_nat() - kLeastMeanNats;
    }
  }
  return excess < 0;
}

class CellWorker {
 public:
  CellWorker(const ExactProblem& problem, const BoxModel<float>& model)
      : problem_(&problem),
        model_(&model),
        view_(log_problem(model)),
        boxes_(all_levels(view_)),
        local_(problem.links, problem.premises) {}

  OpenBoxes<float>& boxes() { return boxes_; }

  Work run(Work turn, SlotBounds& bounds) {
    view_.workspace = workspace_for(view_);
    const double batch_work = view_.links * (32.0 * view_.aps + 250);
    const double unit = model_->unit();
    Work done{0};
    while (done.amount < turn.amount && boxes_.size() > 0) {
      const int planned = 1 + static_cast<int>((turn.amount - done.amount) / batch_work);
      const double goal =
          goal_for(problem_->tolerance, bounds, least_cell_tolerance(problem_->links));
      const auto to_beat = static_cast<float>(kPromisingCentre * bounds.value / unit);
      BoxStack<float> stack = boxes_.open(model_->threshold_for(goal), to_beat);
      done.amount += batch_work * (planned - SINRPOWER_KERNEL(search_cells)(view_, stack, planned));
      boxes_.close(stack, bounds);
      const double unresolved = stack.unresolved * unit * (1 + view_.rounding) + model_->left_out();
      bounds.bound = std::max({bounds.bound, goal, unresolved});
      if (stack.best_value <= to_beat) continue;
      const Column centre = model_->column_at(boxes_.best_levels());
      bounds.offer(local_.improve(problem_->prices, centre, 0, random_), problem_->links,
                   problem_->prices);
      done.amount += local_.take_work().amount;
    }
    return done;
  }

 private:
  const ExactProblem* problem_;
  const BoxModel<float>* model_;
  LogProblem view_;
  OpenBoxes<float> boxes_;
  LocalSearch local_;
  Random random_{0};
};

}  // namespace

Steps search_cell_boxes(ExactProblem problem, SlotBounds& bounds) {
  if (!has_room(problem, bounds.value, least_cell_tolerance(problem.links))) co_return;
  if (keeps_rates_low(problem)) co_return;
  const BoxModel<float> model(problem, 1e-9);
  if (!model.suits_float()) co_return;
  co_yield search_log_boxes(CellWorker(problem, model), model, problem, bounds);
}

}  // namespace sinrpower
