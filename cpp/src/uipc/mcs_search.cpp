#include "uipc/mcs_search.hpp"

#include <cmath>
#include <numeric>

#include "uipc/clusters.hpp"
#include "uipc/explore.hpp"
#include "uipc/least_powers.hpp"
#include "uipc/local_search.hpp"

namespace sinrpower {
namespace {

// Lowering thresholds by this share outweighs all float32 rounding along a path of 64 choices.
constexpr double kRelaxation = 1e-4;

// Covers the float64 sums of prices times rates.
constexpr double kSumRounding = 1e-13;

int padded(std::size_t count) {
  return static_cast<int>((count + kChoicePadding - 1) / kChoicePadding * kChoicePadding);
}

// The kernel's view of a problem, with APs and links in search order.
struct ChoiceModel {
  explicit ChoiceModel(const ExactProblem& problem) {
    const Links& links = problem.links;
    const auto& steps = links.network().rate_model().steps();
    const std::vector<int> order = Couplings(links, problem.prices).sweep_order();
    const int stride = padded(order.size());
    threshold.assign(padded(steps.size()), std::numeric_limits<float>::infinity());
    for (std::size_t step = 0; step < steps.size(); ++step) {
      threshold[step] = static_cast<float>(steps[step].min_sinr * (1 - kRelaxation));
      rate.push_back(steps[step].rate);
    }
    for (int position = 0; position < links.aps(); ++position) {
      const int ap = order[position];
      lowest.push_back(static_cast<float>(links.lowest_level(ap) * (1 - kRelaxation / 2)));
      for (int link = links.first_link(ap); link < links.first_link(ap + 1); ++link) {
        const auto top = std::ranges::find(rate, links.peak_rate(link)) - rate.begin();
        candidates.push_back({static_cast<int>(original.size()), static_cast<int>(top)});
        original.push_back(link);
        ap_of.push_back(position);
        price.push_back(problem.prices[link]);
        floor.push_back(static_cast<float>(1 / links.snr(link)));
        for (int lane = 0; lane < stride; ++lane) {
          const double gain = lane < links.aps() ? links.inr_from(order[lane])[link] : 0;
          response.push_back(static_cast<float>(std::min(gain / links.snr(link), 1e12)));
        }
      }
    }
    tail_bound.assign(order.size() + 1, 0.0);
    view = {links.aps(),
            links.size(),
            stride,
            static_cast<int>(steps.size()),
            ap_of.data(),
            price.data(),
            rate.data(),
            threshold.data(),
            lowest.data(),
            tail_bound.data(),
            links.powers(0).is_discrete()};
  }
  ChoiceModel(const ChoiceModel&) = delete;
  ChoiceModel& operator=(const ChoiceModel&) = delete;

  std::vector<int> original;
  std::vector<int> ap_of;
  std::vector<double> price;
  std::vector<double> rate;
  std::vector<float> threshold;
  std::vector<float> lowest;
  std::vector<double> tail_bound;
  std::vector<Candidate> candidates;
  std::vector<float> floor;
  std::vector<float> response;
  ChoiceProblem view{};
};

class ChoiceWorker {
 public:
  Findings findings;

  // Holds the slots in which `first_ap` sends and all earlier APs are silent.
  ChoiceWorker(const ExactProblem& problem, const ChoiceModel& model, int first_ap,
               Tolerance tolerance)
      : problem_(&problem),
        model_(&model),
        tolerance_(tolerance),
        powers_(problem.links),
        nodes_(model.view.aps + 1),
        path_(model.view.aps),
        open_(static_cast<std::size_t>(model.view.links) * model.view.aps),
        candidates_(nodes_.size() * model.candidates.size()),
        floors_(nodes_.size() * model.floor.size()),
        responses_(nodes_.size() * model.response.size()) {
    std::ranges::copy(model.candidates, candidates_.begin());
    std::ranges::copy(model.floor, floors_.begin());
    std::ranges::copy(model.response, responses_.begin());
    nodes_[0].candidate_count = model.view.links;
    for (const auto [link, top_step] : model.candidates) {
      if (model.ap_of[link] != first_ap) continue;
      open_[size_++] = {0, link, 0, top_step, model.tail_bound[first_ap + 1]};
    }
    findings.bound = 0;
  }

  [[nodiscard]] std::size_t open() const { return size_; }

  Work run(Work turn) {
    for (std::size_t depth = 0; depth < nodes_.size(); ++depth) {
      nodes_[depth].candidates = &candidates_[depth * model_->candidates.size()];
      nodes_[depth].floor = &floors_[depth * model_->floor.size()];
      nodes_[depth].response = &responses_[depth * model_->response.size()];
    }
    const auto confirm = [](void* self, int count, bool improves) {
      return static_cast<ChoiceWorker*>(self)->confirm(count, improves);
    };
    stack_ = {nodes_.data(), path_.data(), open_.data(), size_, 0, 0, confirm, this};
    set_goal();
    const double node_work = (model_->view.discrete ? 300 : 80) + 2.0 * model_->view.links;
    const int planned = 1 + static_cast<int>(turn.amount / node_work);
    const int tried = planned - SINRPOWER_KERNEL(search_choices)(model_->view, stack_, planned);
    size_ = stack_.size;
    findings.nodes += tried;
    return {tried * node_work};
  }

  ChoiceWorker split() {
    ChoiceWorker other = *this;
    for (int i = 0; i < size_; ++i) (i % 2 == 0 ? open_ : other.open_)[i / 2] = open_[i];
    other.size_ = size_ / 2;
    size_ -= other.size_;
    return other;
  }

 private:
  void set_goal() {
    const double goal =
        std::max(tolerance_.bound_for(findings.value), findings.value * (1 + 3 * kSumRounding));
    stack_.best_value = findings.value * (1 + kSumRounding);
    stack_.threshold = goal * (1 - kSumRounding);
    findings.bound = std::max(findings.bound, goal);
  }

  bool confirm(int count, bool improves) {
    choices_.clear();
    for (const auto [link, step] : std::span(path_).first(count)) {
      choices_.push_back({model_->original[link], step});
    }
    std::ranges::sort(choices_, {}, &Choice::link);
    if (!powers_.may_exist(choices_)) return false;
    if (improves) {
      findings.offer(powers_.realise(choices_), problem_->prices);
      // The bound covers these choices even if no powers were found that meet them.
      findings.bound = std::max(findings.bound, nodes_[count].value * (1 + kSumRounding));
      set_goal();
    }
    return true;
  }

  const ExactProblem* problem_;
  const ChoiceModel* model_;
  Tolerance tolerance_;
  LeastPowers powers_;
  std::vector<ChoiceNode> nodes_;
  std::vector<Choice> path_;
  std::vector<OpenChoice> open_;
  int size_ = 0;
  std::vector<Candidate> candidates_;
  std::vector<float> floors_;
  std::vector<float> responses_;
  std::vector<Choice> choices_;
  ChoiceStack stack_{};
};

}  // namespace

Steps search_mcs_choices(ExactProblem problem, Findings& findings) {
  constexpr int kSmallTail = 6;
  ChoiceModel model(problem);
  const int aps = problem.links.aps();
  LocalSearch local(problem.links);
  Random random(aps);
  std::vector<double> tail_prices(problem.links.size(), 0.0);
  Findings tail;
  for (int ap = aps - 1; ap >= 0; --ap) {
    for (int link = 0; link < model.view.links; ++link) {
      if (model.ap_of[link] == ap) tail_prices[model.original[link]] = model.price[link];
    }
    // A good slot up front prunes far more than it costs.
    for (int tries = kSmallTail; tries < aps - ap; ++tries) {
      tail.offer(local.improve(tail_prices, tail.best, aps, random), tail_prices);
      co_yield local.take_work();
    }
    if (ap == 0) tail.offer(findings.best, problem.prices);
    const Tolerance tolerance = ap == 0 ? problem.tolerance : Tolerance{};
    Steps search = explore(ChoiceWorker(problem, model, ap, tolerance), problem.pool, tail);
    for (bool more = true; more;) {
      more = search.next();
      findings.nodes += std::exchange(tail.nodes, 0);
      if (tail.value > findings.value) findings.offer(tail.best, problem.prices);
      if (more) co_yield search.last_work();
    }
    model.tail_bound[ap] = std::max(tail.bound, model.tail_bound[ap + 1]);
  }
  findings.bound = model.tail_bound[0];
}

}  // namespace sinrpower
