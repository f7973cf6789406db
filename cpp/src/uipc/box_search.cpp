#include "uipc/box_search.hpp"

#include <cmath>
#include <type_traits>

#include "kernels/box_tree.hpp"
#include "support/aligned.hpp"
#include "uipc/explore.hpp"
#include "uipc/polish.hpp"

namespace sinrpower {
namespace {

template <class Real>
constexpr bool kSingle = std::is_same_v<Real, float>;

// The kernel's view of a problem, with the largest price scaled to 1. Leaving out interference
// only raises rates, and a link that is left out has its whole worth added to the bound.
template <class Real>
class BoxModel {
 public:
  explicit BoxModel(const ExactProblem& problem) : links_(problem.links) {
    choose_links(problem);
    couple_links();
    describe_levels();
  }
  BoxModel(const BoxModel&) = delete;
  BoxModel& operator=(const BoxModel&) = delete;

  static double rounding(const Links& links) {
    return (links.size() + 64) * std::numeric_limits<Real>::epsilon();
  }

  [[nodiscard]] bool in_range() const { return in_range_; }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] double left_out() const { return left_out_; }
  [[nodiscard]] double batch_work() const {
    return (kSingle<Real> ? 1 : 2.5) * (4.0 * sources_.size() + 120.0 * kept_.size());
  }

  [[nodiscard]] BoxProblem<Real> view() const {
    return {static_cast<int>(aps_.size()),
            static_cast<int>(kept_.size()),
            first_link_.data(),
            price_.data(),
            noise_.data(),
            first_source_.data(),
            sources_.data(),
            first_victim_.data(),
            victims_.data(),
            restricted_ ? levels_.data() : nullptr,
            scalable_,
            static_cast<Real>(rounding(links_))};
  }

  [[nodiscard]] Column column_at(const std::vector<Real>& levels) const {
    Column column;
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      const int ap = links_.ap_of(kept_[k]);
      // An allowed level may have been rounded down on its way into the kernel.
      const double slack = kSingle<Real> && !links_.powers(ap).is_interval() ? 1e-7 : 0;
      column.push_back({kept_[k], links_.power_at(ap, levels[k] * (1 + slack)), 0});
    }
    links_.evaluate(column);
    return column;
  }

 private:
  static constexpr double kNegligible = kSingle<Real> ? 1e-9 : 1e-18;

  void choose_links(const ExactProblem& problem) {
    const auto worth = [&](int link) { return problem.prices[link] * links_.peak_rate(link); };
    double top_worth = 0;
    for (int link = 0; link < links_.size(); ++link) top_worth = std::max(top_worth, worth(link));
    double top_price = 0;
    for (int link = 0; link < links_.size(); ++link) {
      if (worth(link) <= kNegligible * top_worth) {
        left_out_ += worth(link);
        continue;
      }
      if (aps_.empty() || aps_.back() != links_.ap_of(link)) {
        aps_.push_back(links_.ap_of(link));
        first_link_.push_back(static_cast<int>(kept_.size()));
      }
      kept_.push_back(link);
      top_price = std::max(top_price, problem.prices[link]);
    }
    first_link_.push_back(static_cast<int>(kept_.size()));
    unit_ = top_price * links_.network().rate_model().rate_per_nat();
    for (const int link : kept_) {
      price_.push_back(static_cast<Real>(problem.prices[link] / top_price));
      noise_.push_back(static_cast<Real>(1 / links_.snr(link)));
      in_range_ &= links_.snr(link) > 1e-4 && links_.snr(link) < 1e11;
    }
  }

  void couple_links() {
    const auto add = [&](std::vector<Coupling<Real>>& list, std::size_t index, int ap, int link) {
      const double inr = links_.inr_from(ap)[link];
      if (inr <= kNegligible) return;
      const double gain = inr / links_.snr(link);
      list.push_back({static_cast<int>(index), static_cast<Real>(gain)});
      in_range_ &= gain < 1e7;
    };
    sources_.reserve(kept_.size() * aps_.size());
    victims_.reserve(kept_.size() * aps_.size());
    for (const int link : kept_) {
      for (std::size_t j = 0; j < aps_.size(); ++j) add(sources_, j, aps_[j], link);
      first_source_.push_back(static_cast<int>(sources_.size()));
    }
    for (const int ap : aps_) {
      for (std::size_t k = 0; k < kept_.size(); ++k) add(victims_, k, ap, kept_[k]);
      first_victim_.push_back(static_cast<int>(victims_.size()));
    }
  }

  void describe_levels() {
    steps_.resize(aps_.size());
    for (std::size_t j = 0; j < aps_.size(); ++j) {
      const PowerSet& allowed = links_.powers(aps_[j]);
      restricted_ |= !allowed.is_interval();
      scalable_ &= !allowed.is_discrete();
      for (const double step : allowed.steps()) {
        steps_[j].push_back(static_cast<Real>(step / allowed.highest()));
      }
      const auto grid = static_cast<Real>(allowed.levels());
      const double lowest = links_.lowest_level(aps_[j]);
      // The kernel compares levels exactly, so a grid's lowest is computed as it would.
      const Real on_grid = grid > 0 ? static_cast<Real>(std::round(lowest * grid)) / grid : 0;
      levels_.push_back({grid > 0 ? on_grid : static_cast<Real>(lowest), grid, steps_[j].data(),
                         static_cast<int>(steps_[j].size())});
      in_range_ &= grid < 1e5 && (lowest == 0 || lowest > 1e-15);
    }
  }

  const Links& links_;
  std::vector<int> aps_;
  std::vector<int> kept_;
  std::vector<int> first_link_;
  std::vector<Real> price_;
  std::vector<Real> noise_;
  std::vector<int> first_source_{0};
  std::vector<Coupling<Real>> sources_;
  std::vector<int> first_victim_{0};
  std::vector<Coupling<Real>> victims_;
  std::vector<std::vector<Real>> steps_;
  std::vector<LevelSet<Real>> levels_;
  double unit_ = 1;
  double left_out_ = 0;
  bool restricted_ = false;
  bool scalable_ = true;
  bool in_range_ = true;  // No product in the kernel leaves the range of a float.
};

// The least relative tolerance that the kernel's own margins leave room for.
template <class Real>
double least_tolerance(const Links& links) {
  return 6 * BoxModel<Real>::rounding(links);
}

template <class Real>
class BoxWorker {
 public:
  Findings findings;

  // Holds the box of all levels.
  BoxWorker(const ExactProblem& problem, const BoxModel<Real>& model)
      : problem_(&problem),
        model_(&model),
        rows_(2 * static_cast<std::size_t>(model.view().links)),
        boxes_(rows_ * capacity_),
        scratch_(rows_ / 2 * kBoxScratchRows * kBoxBatch),
        best_levels_(rows_ / 2) {
    for (std::size_t row = 1; row < rows_; row += 2) boxes_[row * capacity_] = 1;
    findings.bound = 0;
  }

  [[nodiscard]] std::size_t open() const { return size_; }

  Work run(Work turn) {
    const BoxProblem<Real> view = model_->view();
    const double unit = model_->unit();
    const int planned = 1 + static_cast<int>(turn.amount / model_->batch_work());
    int left = planned;
    while (left > 0 && size_ > 0) {
      if (size_ + 2 * kBoxBatch > capacity_) grow();
      const double goal = std::max(problem_->tolerance.bound_for(findings.value),
                                   findings.value * (1 + least_tolerance<Real>(problem_->links)));
      const auto to_beat = std::max(seen_, static_cast<Real>(findings.value / unit));
      BoxStack<Real> stack{.rows = boxes_.data(),
                           .capacity = capacity_,
                           .size = size_,
                           .scratch = scratch_.data(),
                           .threshold = static_cast<Real>((goal - model_->left_out()) / unit),
                           .best_value = to_beat,
                           .best_levels = best_levels_.data(),
                           .unresolved = 0,
                           .boxes = 0,
                           .batches = batches_};
      if constexpr (kSingle<Real>) {
        left = SINRPOWER_KERNEL(search_boxes_f32)(view, stack, left);
      } else {
        left = SINRPOWER_KERNEL(search_boxes_f64)(view, stack, left);
      }
      size_ = stack.size;
      batches_ = stack.batches;
      findings.nodes += stack.boxes;
      const double unresolved = stack.unresolved * unit * (1 + view.rounding) + model_->left_out();
      findings.bound = std::max({findings.bound, goal, unresolved});
      if (stack.best_value > to_beat) confirm(stack.best_value);
    }
    return {(planned - left) * model_->batch_work()};
  }

  // Takes every other box, so that both workers get shallow ones, which hold the most work.
  BoxWorker split() {
    BoxWorker other = *this;
    for (std::size_t row = 0; row < rows_; ++row) {
      const std::size_t start = row * capacity_;
      for (std::size_t box = 0; box < size_; ++box) {
        (box % 2 == 0 ? boxes_ : other.boxes_)[start + box / 2] = boxes_[start + box];
      }
    }
    other.size_ = size_ / 2;
    size_ -= other.size_;
    return other;
  }

 private:
  void confirm(Real kernel_value) {
    seen_ = kernel_value;
    Column column = model_->column_at(best_levels_);
    polish(problem_->links, problem_->prices, column);
    findings.offer(std::move(column), problem_->prices);
  }

  void grow() {
    const std::size_t capacity = 2 * capacity_ + kBoxBatch;
    std::vector<Real> boxes(rows_ * capacity);
    for (std::size_t row = 0; row < rows_; ++row) {
      std::copy_n(&boxes_[row * capacity_], size_, &boxes[row * capacity]);
    }
    boxes_ = std::move(boxes);
    capacity_ = capacity;
  }

  const ExactProblem* problem_;
  const BoxModel<Real>* model_;
  std::size_t rows_;
  std::size_t capacity_ = 7 * kBoxBatch;  // Odd multiples keep the rows in different cache sets.
  std::size_t size_ = 1;
  std::vector<Real> boxes_;
  AlignedBuffer<Real> scratch_;
  std::vector<Real> best_levels_;
  Real seen_ = 0;
  std::uint64_t batches_ = 0;
};

}  // namespace

Steps search_power_boxes(ExactProblem problem, Findings& findings) {
  const Tolerance& tolerance = problem.tolerance;
  const double room = 1 + 2 * least_tolerance<float>(problem.links);
  if (tolerance.bound_for(findings.value) > findings.value * room) {
    const BoxModel<float> model(problem);
    if (model.in_range()) {
      co_yield explore(BoxWorker<float>(problem, model), problem.pool, findings);
      if (findings.bound <= tolerance.bound_for(findings.value)) co_return;
    }
  }
  const BoxModel<double> model(problem);
  co_yield explore(BoxWorker<double>(problem, model), problem.pool, findings);
}

}  // namespace sinrpower
