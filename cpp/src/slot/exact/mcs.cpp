#include "slot/exact/mcs.hpp"

#include <cmath>

#include "slot/exact/best_first.hpp"
#include "slot/local/least_powers.hpp"
#include "slot/local/search.hpp"
#include "support/loops.hpp"

namespace sinrpower {
namespace {

// Covers the float64 sums of prices times rates.
constexpr double kSumRounding = 1e-13;

// A slot's powers lie this far above the least that its choices need, or little more.
constexpr double kCostMargin = 4 * kSlotThresholdMargin;

constexpr std::size_t kHarvestPerTurn = 64;

// Once a turn has spent this on enumeration, boxes are split instead, so that it stays short.
constexpr double kMostEnumerating = 2e6;

// The centre of a box is worth a local search if its estimate is this near the best value.
constexpr double kPromising = 0.97;

// The kernel takes no AP to send at less.
constexpr float kFaintestLevel = 1e-35F;

// Tries, in float64, every choice of (link, step) within given ranges that could beat the goal.
class Enumeration {
 public:
  Enumeration(const ExactProblem& problem, const McsModel& model, SlotBounds& bounds)
      : problem_(problem),
        model_(model),
        bounds_(bounds),
        powers_(problem.links, problem.premises),
        table_(problem.links.network().rate_model().steps()),
        has_costs_(problem.links.has_costs()) {}

  [[nodiscard]] double goal() const {
    if (bounds_.harvesting && bounds_.notable.size() < kHarvestPerTurn) return bounds_.notable_from;
    return std::max(problem_.tolerance.bound_for(bounds_.value),
                    bounds_.value * (1 + 3 * kSumRounding) + kCostMargin * bounds_.cost);
  }

  [[nodiscard]] double work() const { return work_; }

  // Returns false if it gave up.
  bool settle(const StepRange* steps, const bool* may_be_silent, bool can_split) {
    most_work_ = can_split ? kMostEnumerating : kInfinity;
    const McsProblem& view = model_.view();
    steps_ = steps;
    may_be_silent_ = may_be_silent;
    stages_.clear();
    for (int ap = 0; ap < view.aps; ++ap) {
      // An AP that cannot earn its cost is better silent, if it may be.
      double top = must_send(ap) ? -kInfinity : 0;
      for (int k = view.first_link[ap]; k < view.first_link[ap + 1]; ++k) {
        const int first = has_costs_ ? first_step(k) : std::max(steps[k].end - 1, 0);
        for (int step = first; step < steps[k].end; ++step) {
          top = std::max(top, worth({model_.boxes().kept()[k], step}));
        }
      }
      if (top == -kInfinity) return true;
      if (top > 0 || must_send(ap)) stages_.push_back({ap, top, 0});
    }
    // The APs that earn most have the fewest choices, and go first.
    std::ranges::stable_sort(stages_, std::greater{}, &Stage::top);
    double rest = 0;
    for (Stage& stage : reversed(stages_)) {
      stage.rest = rest;
      rest += stage.top;
    }
    extend(0, 0, true);
    return work_ <= most_work_;
  }

 private:
  struct Stage {
    int ap;
    double top;   // The most that it can add,
    double rest;  // and that all later ones can.
  };

  [[nodiscard]] bool must_send(int ap) const {
    return problem_.links.target(model_.boxes().kept()[model_.view().first_link[ap]]) > 0;
  }

  [[nodiscard]] int first_step(int k) const {
    const StepRange* allowed = model_.view().allowed;
    return std::max(steps_[k].first, allowed != nullptr ? allowed[k].first : 0);
  }

  // What the choice would pay without interference.
  [[nodiscard]] double least_cost(Choice choice) const {
    const Links& links = problem_.links;
    const int ap = links.ap_of(choice.link);
    const double needed = table_[choice.step].min_sinr / links.snr(choice.link);
    return links.cost(ap) * std::max(needed, links.lowest_level(ap)) * (1 - 2 * kRounding);
  }

  [[nodiscard]] double worth(Choice choice) const {
    const double value = problem_.prices[choice.link] * table_[choice.step].rate;
    return has_costs_ ? value - least_cost(choice) : value;
  }

  // What interference adds to the cost of the choices that were last checked. More only add more.
  [[nodiscard]] double cost_of_interference() const {
    if (!has_costs_ || sorted_.empty()) return 0;
    double cost = powers_.cost() * (1 - kRounding);
    for (const Choice choice : sorted_) cost -= least_cost(choice);
    return cost;
  }

  [[nodiscard]] bool could_win(double value) const {
    return (value + model_.boxes().left_out()) * (1 + kSumRounding) > goal();
  }

  bool may_exist() {
    work_ += LeastPowers::work_for(choices_.size());
    sorted_ = choices_;
    std::ranges::sort(sorted_, {}, &Choice::link);
    return sorted_.empty() || powers_.may_exist(sorted_);
  }

  // The choices so far are checked only where the search forks, and at its end.
  // NOLINTNEXTLINE(misc-no-recursion): it is no deeper than there are APs.
  void extend(std::size_t depth, double value, bool checked) {
    if (work_ > most_work_) return;
    if (depth == stages_.size()) {
      if (choices_.empty() || !could_win(value) || !may_exist()) return;
      value -= cost_of_interference();
      if (!could_win(value)) return;
      // The bound covers these choices even if no powers are found that meet them.
      bounds_.bound = std::max(
          {bounds_.bound, goal(), (value + model_.boxes().left_out()) * (1 + kSumRounding)});
      bounds_.offer(powers_.realise(sorted_), problem_.links, problem_.prices);
      return;
    }
    const auto [ap, top, rest] = stages_[depth];
    const double ahead = top + rest;
    const McsProblem& view = model_.view();
    int tried = 0;
    const auto is_futile = [&] {
      if (++tried < 2 || checked) return false;
      checked = true;
      return !may_exist() || (has_costs_ && !could_win(value - cost_of_interference() + ahead));
    };
    for (int k = view.first_link[ap]; k < view.first_link[ap + 1]; ++k) {
      for (Choice choice{model_.boxes().kept()[k], steps_[k].end - 1}; choice.step >= first_step(k);
           --choice.step) {
        if (!could_win(value + worth(choice) + rest)) {
          // With a cost, a lower step may be worth more.
          if (has_costs_) continue;
          break;
        }
        if (table_[choice.step].rate > problem_.links.peak_rate(choice.link)) continue;
        if (is_futile()) return;
        choices_.push_back(choice);
        extend(depth + 1, value + worth(choice), false);
        choices_.pop_back();
      }
    }
    if (may_be_silent_[ap] && could_win(value + rest) && !is_futile())
      extend(depth + 1, value, checked);
  }

  const ExactProblem& problem_;
  const McsModel& model_;
  SlotBounds& bounds_;
  LeastPowers powers_;
  const std::vector<RateModel::Step>& table_;
  bool has_costs_;
  std::vector<Stage> stages_;
  std::vector<Choice> choices_;
  std::vector<Choice> sorted_;
  const StepRange* steps_ = nullptr;
  const bool* may_be_silent_ = nullptr;
  double work_ = 0;
  double most_work_ = kInfinity;
};

class McsWorker {
 public:
  McsWorker(const ExactProblem& problem, const McsModel& model)
      : problem_(&problem),
        model_(&model),
        boxes_(all_levels(model.view())),
        local_(problem.links, problem.premises) {
    // A range above 0 is what makes an AP send.
    const McsProblem& view = model.view();
    for (int ap = 0; view.target != nullptr && ap < view.aps; ++ap) {
      const int k = view.first_link[ap];
      if (view.target[k] == 0) continue;
      const float needed = view.steps[view.allowed[k].first].min_sinr * view.noise[k];
      boxes_.confine(ap, std::clamp(needed, std::max(view.levels[ap].lowest, kFaintestLevel), 1.0F),
                     1);
    }
  }

  OpenBoxes<float>& boxes() { return boxes_; }

  Work run(Work turn, SlotBounds& bounds) {
    Enumeration enumeration(*problem_, *model_, bounds);
    McsProblem view = model_->view();
    view.workspace = workspace_for(view);
    view.context = &enumeration;
    view.settle = [](void* context, const StepRange* steps, const bool* may_be_silent,
                     bool can_split) {
      return static_cast<Enumeration*>(context)->settle(steps, may_be_silent, can_split);
    };
    const BoxModel<float>& scaled = model_->boxes();
    const double batch_work = view.links * (28.0 * view.aps + 30 * view.step_count + 200);
    Work done{0};
    const auto spent = [&] { return done.amount + enumeration.work(); };
    while (spent() < turn.amount && boxes_.size() > 0) {
      const int planned = 1 + static_cast<int>((turn.amount - spent()) / batch_work);
      const auto to_beat = static_cast<float>(kPromising * bounds.value / scaled.unit());
      BoxStack<float> stack = boxes_.open(scaled.threshold_for(enumeration.goal()), to_beat);
      done.amount += batch_work * (planned - SINRPOWER_KERNEL(search_mcs)(view, stack, planned));
      boxes_.close(stack, bounds);
      if (stack.best_value > to_beat) {
        const Column centre = scaled.column_at(boxes_.best_levels());
        bounds.offer(local_.improve(problem_->prices, centre, 0, random_), problem_->links,
                     problem_->prices);
        done.amount += local_.take_work().amount;
      }
    }
    bounds.bound = std::max({bounds.bound, enumeration.goal(), scaled.left_out()});
    return {spent()};
  }

 private:
  const ExactProblem* problem_;
  const McsModel* model_;
  OpenBoxes<float> boxes_;
  LocalSearch local_;
  Random random_{0};
};

}  // namespace

Steps search_mcs_boxes(ExactProblem problem, SlotBounds& bounds) {
  const McsModel model(problem);
  co_yield search_log_boxes(McsWorker(problem, model), model.boxes(), problem, bounds);
}

}  // namespace sinrpower
