// The master problem: the best shares x of the known columns, whose rates are R.
//
//   maximise    utility(a)
//   subject to  demand <= a <= R x,  x >= 0,  sum(x) = 1   (the last three for each block)
//
// For max-min it maximises a level t with a >= weight * t. The multipliers of a <= R x are the
// links' prices, and that of sum(x) = 1 is the weighted rate that a new column has to beat.
#include "time_sharing/master.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/rounding.hpp"
#include "time_sharing/newton_system.hpp"

namespace sinrpower {
namespace {

using Eigen::ArrayXd;

constexpr int kMaxIterations = 80;

// Non-negative slacks and their multipliers, whose products the method drives to zero together.
struct Pairs {
  ArrayXd slack;
  ArrayXd dual;

  [[nodiscard]] auto products() const { return slack * dual; }
};

// The unknowns, or a step in them.
struct Point {
  Pairs shares;      // Per column: its share, and how far it falls short of the slot value.
  Pairs rows;        // Per row: the rate that its link leaves unused, and its price.
  Pairs demands;     // Per link: the rate above its demand.
  Pairs floors;      // Per link, for max-min: the rate above weight * level.
  ArrayXd marginal;  // Per link, for other utilities: the utility's slope.
  ArrayXd slot_values;
  double level = 0;

  static constexpr std::array kPairs{&Point::shares, &Point::rows, &Point::demands, &Point::floors};

  void add(double length, const Point& step) {
    for (const auto pairs : kPairs) {
      (this->*pairs).slack += length * (step.*pairs).slack;
      (this->*pairs).dual += length * (step.*pairs).dual;
    }
    marginal += length * step.marginal;
    slot_values += length * step.slot_values;
    level += length * step.level;
  }

  [[nodiscard]] double mean_product_after(double length, const Point& step) const {
    double total = 0;
    double count = 0;
    for (const auto pairs : kPairs) {
      const auto& [slack, dual] = this->*pairs;
      total +=
          ((slack + length * (step.*pairs).slack) * (dual + length * (step.*pairs).dual)).sum();
      count += static_cast<double>(slack.size());
    }
    return total / count;
  }
};

double longest_step(const ArrayXd& values, const ArrayXd& step, double length) {
  for (int i = 0; i < values.size(); ++i) {
    if (values[i] + length * step[i] < 0) length = -values[i] / step[i];
  }
  return length;
}

class InteriorPoint {
 public:
  InteriorPoint(const Objective& objective, const BlockRows& rows)
      : utility_(objective.utility()),
        rows_(rows),
        max_min_(objective.is_max_min()),
        weights_(objective.size()),
        demands_(objective.size()),
        system_(rows) {
    ArrayXd least_rates(objective.size());
    for (int link = 0; link < objective.size(); ++link) {
      weights_[link] = objective.weight(link);
      demands_[link] = objective.aimed_demand(link);
      least_rates[link] = 1e-3 * objective.peak(link) / objective.size();
    }
    start(least_rates);
  }

  [[nodiscard]] const ArrayXd& prices() const { return at_.rows.dual; }
  [[nodiscard]] const ArrayXd& values() const { return values_; }
  [[nodiscard]] ArrayXd shares() const {
    return at_.shares.slack / rows_.block_to_columns(rows_.block_sums(at_.shares.slack));
  }

  [[nodiscard]] Work work_per_iteration() const {
    const auto [entries, pairs] = rows_.entries_and_pairs();
    return {2e4 + 0.6 * system_.products() + 25 * entries + 2 * pairs + 150.0 * rows_.columns()};
  }

  // One predictor-corrector step (Mehrotra). Returns false when rounding stops progress.
  bool iterate() {
    if (!factorise()) return false;
    for (const auto pairs : Point::kPairs) (target_.*pairs).slack = -(at_.*pairs).products();
    find_direction(target_, step_);
    const double reach = step_length(step_);
    const double mean = at_.mean_product_after(0, step_);
    const double ratio = at_.mean_product_after(reach, step_) / mean;
    const double centre = std::clamp(ratio * ratio, 1e-3, 1.0) * mean;
    for (const auto pairs : Point::kPairs) {
      (target_.*pairs).slack += centre - reach * (step_.*pairs).products();
    }
    find_direction(target_, step_);
    if (!std::isfinite(at_.mean_product_after(1, step_))) return false;
    at_.add(0.99 * step_length(step_), step_);
    values_ = rows_.values(prices());
    return true;
  }

 private:
  [[nodiscard]] ArrayXd link_prices() const {
    return at_.demands.dual + (max_min_ ? at_.floors.dual : at_.marginal);
  }

  void start(const ArrayXd& least_rates) {
    at_.shares.slack = ArrayXd::Ones(rows_.columns());
    at_.shares.slack = shares();
    const ArrayXd supplied = rows_.rates(at_.shares.slack);
    const ArrayXd usable = (0.7 * rows_.link_minima(supplied)).max(least_rates);
    at_.demands.slack = (usable - demands_).max(0.3 * usable);
    const ArrayXd rates = demands_ + at_.demands.slack;
    if (max_min_) {
      at_.level = 0.5 * (rates / weights_).minCoeff();
      at_.floors.slack = rates - at_.level * weights_;
      at_.floors.dual = at_.floors.slack.inverse();
      at_.floors.dual /= (at_.floors.dual * weights_).sum();
    } else {
      at_.marginal = weights_ * rates.unaryExpr([&](double rate) { return utility_.slope(rate); });
    }
    const double worth = ((max_min_ ? at_.floors.dual : at_.marginal) * rates).mean();
    at_.demands.dual = 0.3 * worth / at_.demands.slack;
    at_.rows.slack = (supplied - rows_.link_to_rows(rates)).max(rows_.link_to_rows(0.3 * rates));
    at_.rows.dual =
        rows_.link_to_rows(link_prices() / rows_.link_sums(ArrayXd::Ones(rows_.size())));
    values_ = rows_.values(prices());
    at_.slot_values = 1.3 * rows_.block_maxima(values_);
    at_.shares.dual = rows_.block_to_columns(at_.slot_values) - values_;
  }

  // Eliminates all but the prices and the slot values, which leaves a positive definite system.
  bool factorise() {
    const ArrayXd rates = demands_ + at_.demands.slack;
    if (max_min_) {
      bend_ = at_.floors.dual / at_.floors.slack;
    } else {
      bend_.resize(rates.size());
      drift_.resize(rates.size());
      // Linearising slope^(1 / alpha) * rate = constant stays accurate far from the solution.
      const double power = std::max(1.0, utility_.alpha());
      for (int link = 0; link < rates.size(); ++link) {
        const double slope = utility_.slope(rates[link]);
        const double marginal = at_.marginal[link];
        const double ratio = marginal > 0 ? weights_[link] * slope / marginal : 1;
        bend_[link] = -marginal * (utility_.curvature(rates[link]) / slope);
        drift_[link] = marginal * power * (std::pow(ratio, 1 / power) - 1);
      }
    }
    stiffness_ = bend_ + at_.demands.dual / at_.demands.slack;
    freedom_ = at_.shares.slack / at_.shares.dual;
    shortfall_ = rows_.block_to_columns(at_.slot_values) - values_ - at_.shares.dual;
    unassigned_ = link_prices() - rows_.link_sums(prices());
    if (!system_.factorise(freedom_, at_.rows.slack / at_.rows.dual, stiffness_)) return false;
    if (max_min_) find_response_to_level();
    return true;
  }

  // The level is one more unknown, fixed by sum(weight * floor multiplier) = 1.
  void find_response_to_level() {
    reach_ = bend_ * weights_ / stiffness_;
    per_level_.setZero(rows_.size() + rows_.blocks()).head(rows_.size()) =
        rows_.link_to_rows(reach_);
    system_.solve(per_level_);
    level_stiffness_ = (reach_ * (weights_ * at_.demands.dual / at_.demands.slack +
                                  rows_.link_sums(per_level_.head(rows_.size()))))
                           .sum();
  }

  // The Newton step that changes each product by the amount in the slacks of `target`.
  void find_direction(const Point& target, Point& step) {
    const int rows = rows_.size();
    if (max_min_) drift_ = target.floors.slack / at_.floors.slack;
    // A link's price step is push - stiffness * rate step + bend * weight * level step.
    const ArrayXd push = drift_ + target.demands.slack / at_.demands.slack + unassigned_;
    const ArrayXd drifted =
        at_.shares.slack + target.shares.slack / at_.shares.dual - freedom_ * shortfall_;

    Eigen::VectorXd solved(rows + rows_.blocks());
    solved.head(rows) = rows_.link_to_rows(demands_ + at_.demands.slack + push / stiffness_) +
                        at_.rows.slack + target.rows.slack / prices() - rows_.rates(drifted);
    solved.tail(rows_.blocks()) = rows_.block_sums(drifted) - 1;
    system_.solve(solved);

    if (max_min_) {
      const double missing = 1 - (weights_ * (at_.floors.dual + drift_)).sum() +
                             (reach_ * (push - rows_.link_sums(solved.head(rows)))).sum();
      step.level = missing / level_stiffness_;
      solved += step.level * per_level_;
    }
    step.rows.dual = solved.head(rows);
    step.rows.slack = (target.rows.slack - at_.rows.slack * step.rows.dual) / prices();
    step.slot_values = solved.tail(rows_.blocks());
    step.shares.dual =
        shortfall_ + rows_.block_to_columns(step.slot_values) - rows_.values(step.rows.dual);
    step.shares.slack = target.shares.slack / at_.shares.dual - freedom_ * step.shares.dual;
    const auto lift = step.level * weights_;
    step.demands.slack = (push + bend_ * lift - rows_.link_sums(step.rows.dual)) / stiffness_;
    const ArrayXd& rate_step = step.demands.slack;
    step.demands.dual = (target.demands.slack - at_.demands.dual * rate_step) / at_.demands.slack;
    if (max_min_) {
      step.floors.slack = rate_step - lift;
      step.floors.dual = drift_ - bend_ * step.floors.slack;
    } else {
      step.marginal = drift_ - bend_ * rate_step;
    }
  }

  [[nodiscard]] double step_length(const Point& step) const {
    double length = longest_step(at_.marginal, step.marginal, 1);
    for (const auto pairs : Point::kPairs) {
      length = longest_step((at_.*pairs).slack, (step.*pairs).slack, length);
      length = longest_step((at_.*pairs).dual, (step.*pairs).dual, length);
    }
    return length;
  }

  Utility utility_;
  const BlockRows& rows_;
  bool max_min_;
  ArrayXd weights_;
  ArrayXd demands_;
  Point at_;
  ArrayXd values_;  // Of the columns, at its prices.

  ArrayXd bend_;        // How fast the utility's part of a price falls with the rate.
  ArrayXd drift_;       // How far that part is from the utility's slope.
  ArrayXd stiffness_;   // How fast the whole price falls with the rate.
  ArrayXd freedom_;     // How fast a share grows with its column's value.
  ArrayXd shortfall_;   // How far a column's multiplier is from what the prices make it.
  ArrayXd unassigned_;  // The part of a link's price that none of its rows has.
  NewtonSystem system_;

  // For max-min, per unit of level: each link's rate step, the system's, and the multipliers' sum.
  ArrayXd reach_;
  Eigen::VectorXd per_level_;
  double level_stiffness_ = 0;

  // Kept between iterations, since allocating takes much of a small problem's time.
  Point target_;
  Point step_;
};

// Cuts a flat array into one piece per block.
template <class Member>
std::vector<std::vector<double>> per_block(const ArrayXd& flat, const std::vector<Block>& blocks,
                                           Member sized_like) {
  std::vector<std::vector<double>> pieces;
  const double* next = flat.data();
  for (const Block& block : blocks) {
    next += pieces.emplace_back(next, next + (block.*sized_like).size()).size();
  }
  return pieces;
}

}  // namespace

Steps solve_master(const Objective& objective, const std::vector<Block>& blocks, double accuracy,
                   MasterSolution& solution) {
  const BlockRows rows(blocks, objective.size());
  InteriorPoint method(objective, rows);
  const Work per_iteration = method.work_per_iteration();
  MasterSolution best;
  best.value = -kInfinity;
  double best_bound = kInfinity;
  double slot_value = 0;
  // Rounding can spoil late iterates, so the best shares and the best prices are kept apart.
  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    const ArrayXd shares = method.shares();
    const ArrayXd rates = rows.link_minima(rows.rates(shares));
    const double value =
        objective.meets_demands(as_span(rates)) ? objective.value(as_span(rates)) : -kInfinity;
    if (value >= best.value) {
      best.value = value;
      best.shares = per_block(shares, blocks, &Block::columns);
    }
    const ArrayXd prices = rows.link_sums(method.prices());
    const double its_slot_value = rows.block_maxima(method.values()).sum();
    const double bound = objective.bound(as_span(prices), its_slot_value);
    if (iteration == 0 || bound < best_bound) {
      best_bound = bound;
      slot_value = its_slot_value;
      best.prices.assign(prices.begin(), prices.end());
      best.block_prices = per_block(method.prices(), blocks, &Block::links);
    }
    const bool close =
        best.value > -kInfinity &&
        objective.slot_bound_for(best.prices, best.value) >= slot_value * (1 - accuracy);
    if (close || !method.iterate()) break;
    co_yield per_iteration;
  }
  solution = std::move(best);
}

}  // namespace sinrpower
