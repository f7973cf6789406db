#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <vector>

#include "kernels/box_stack.hpp"
#include "slot/exact/search.hpp"

namespace sinrpower {

/// The bound to prove with a kernel whose margins take the share `least` of a weighted rate.
inline double goal_for(const Tolerance& tolerance, const SlotBounds& bounds, double least) {
  return std::max(bounds.goal(tolerance), bounds.value * (1 + least) + 2 * least * bounds.cost);
}

/// Whether the tolerance leaves room for such margins. With targets it may never: nothing limits
/// what their last bits are worth.
inline bool has_room(const ExactProblem& problem, double value, double least) {
  const double room = 1.2 * least;
  if (problem.links.has_targets()) return false;
  if (problem.links.has_costs()) return problem.tolerance.discount > 2 * room;
  return problem.tolerance.bound_for(value) > value * (1 + room);
}

/// A problem as the kernels see it, with the largest price scaled to 1. Links of negligible
/// worth are left out, and that worth must be added to any bound.
template <class Real>
class BoxModel {
 public:
  static constexpr bool kSingle = std::is_same_v<Real, float>;

  /// Gains above this are capped, which only raises rates.
  static constexpr double kMostGain = kSingle ? 1e12 : 1e100;

  static constexpr std::int64_t kFinestGrid = kSingle ? 100'000 : 10'000'000'000;

  /// Leaves out links worth at most `negligible` times the best, unless they have targets.
  BoxModel(const ExactProblem& problem, double negligible)
      : links_(problem.links), scalable_(problem.premises.scaling_up_helps) {
    choose_links(problem, negligible);
    couple_links();
    describe_levels();
    scale_costs_and_targets();
  }
  BoxModel(const BoxModel&) = delete;
  BoxModel& operator=(const BoxModel&) = delete;

  static double rounding(const Links& links) {
    return (links.size() + 64) * std::numeric_limits<Real>::epsilon();
  }

  /// The number in Links of each of the kernel's links.
  [[nodiscard]] const std::vector<int>& kept() const { return kept_; }

  /// The value of one unit of the kernel's.
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] double left_out() const { return left_out_; }

  [[nodiscard]] BoxLinks<Real> view() const {
    return {.aps = static_cast<int>(aps_.size()),
            .links = static_cast<int>(kept_.size()),
            .first_link = first_link_.data(),
            .price = price_.data(),
            .noise = noise_.data(),
            .gain_by_link = gain_by_link_.data(),
            .gain_by_ap = gain_by_ap_.data(),
            .levels = levels_.data(),
            .restricted = restricted_,
            .scalable = scalable_,
            .rounding = static_cast<Real>(rounding(links_)),
            .cost = cost_.empty() ? nullptr : cost_.data(),
            .target = target_.empty() ? nullptr : target_.data()};
  }

  /// What a kernel's boxes must exceed for a slot to exceed `goal`.
  [[nodiscard]] double threshold_for(double goal) const {
    return std::max(goal - left_out_, 0.0) / unit_;
  }

  /// Whether no product in a kernel for Shannon rates can leave the range of a float.
  [[nodiscard]] bool suits_float() const {
    for (int ap = 0; ap < links_.aps(); ++ap) {
      const double lowest = links_.lowest_level(ap);
      if (lowest > 0 && lowest < 1e-15) return false;
      if (links_.powers(ap).levels() >= kFinestGrid) return false;
    }
    return std::ranges::all_of(noise_, [](Real noise) { return noise >= 1e-11 && noise < 1e4; }) &&
           std::ranges::max(gain_by_ap_) < 1e7;
  }

  /// The evaluated column at a level per link.
  [[nodiscard]] Column column_at(const std::vector<Real>& levels) const {
    Column column;
    column.reserve(aps_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      const int ap = links_.ap_of(kept_[k]);
      if (levels[k] <= 0) continue;
      const double power =
          kSingle ? links_.power_at_float(ap, levels[k]) : links_.power_at(ap, levels[k]);
      column.push_back({kept_[k], power, 0});
    }
    links_.evaluate(column);
    return column;
  }

 private:
  // A Shannon rate is linear in an SINR this low, so a fainter link is given this SNR and a lower
  // price. That keeps the squares of noises within the range of a double.
  [[nodiscard]] double snr_of(int link) const {
    constexpr double kFaintestSnr = 1e-20;
    const double snr = links_.snr(link);
    return links_.rate_model().is_stepped() ? snr : std::max(snr, kFaintestSnr);
  }

  void choose_links(const ExactProblem& problem, double negligible) {
    const auto worth = [&](int link) { return links_.most_worth(link, problem.prices[link]); };
    const auto price = [&](int link) {
      return problem.prices[link] * (links_.snr(link) / snr_of(link));
    };
    double top_worth = 0;
    for (int link = 0; link < links_.size(); ++link) top_worth = std::max(top_worth, worth(link));
    double top_price = 0;
    kept_.reserve(links_.size());
    aps_.reserve(links_.aps());
    first_link_.reserve(links_.aps() + 1);
    for (int link = 0; link < links_.size(); ++link) {
      if (const double most = worth(link);
          most <= negligible * top_worth && links_.target(link) == 0) {
        left_out_ += most;
        continue;
      }
      if (aps_.empty() || aps_.back() != links_.ap_of(link)) {
        aps_.push_back(links_.ap_of(link));
        first_link_.push_back(static_cast<int>(kept_.size()));
      }
      kept_.push_back(link);
      top_price = std::max(top_price, price(link));
    }
    first_link_.push_back(static_cast<int>(kept_.size()));
    const RateModel& model = links_.network().rate_model();
    unit_ = top_price * (model.is_stepped() ? model.steps().back().rate : model.rate_per_nat());
    price_.resize(kept_.size());
    noise_.resize(kept_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      price_[k] = static_cast<Real>(price(kept_[k]) / top_price);
      noise_[k] = static_cast<Real>(1 / snr_of(kept_[k]));
    }
  }

  void couple_links() {
    // Interference this far below the noise changes no sum, and would only risk slow denormals.
    constexpr double kInaudible = 0.001 * std::numeric_limits<Real>::epsilon();
    gain_by_link_.resize(kept_.size() * aps_.size());
    gain_by_ap_.resize(gain_by_link_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      for (std::size_t j = 0; j < aps_.size(); ++j) {
        const double inr = links_.inr_from(aps_[j])[kept_[k]];
        const double gain = inr > kInaudible ? std::min(inr / snr_of(kept_[k]), kMostGain) : 0;
        gain_by_link_[k * aps_.size() + j] = gain_by_ap_[j * kept_.size() + k] =
            static_cast<Real>(gain);
      }
    }
  }

  void describe_levels() {
    steps_.resize(aps_.size());
    levels_.reserve(aps_.size());
    for (std::size_t j = 0; j < aps_.size(); ++j) {
      const PowerSet& allowed = links_.powers(aps_[j]);
      restricted_ |= !allowed.is_interval();
      scalable_ &= !allowed.is_discrete();
      for (const double step : allowed.steps())
        steps_[j].push_back(static_cast<Real>(step / allowed.highest()));
      // A grid too fine to round to counts as a range, which holds it.
      const Real grid = allowed.levels() < kFinestGrid ? static_cast<Real>(allowed.levels()) : 0;
      const double lowest = links_.lowest_level(aps_[j]);
      // The kernels compare levels exactly, so a grid's lowest is computed as they would.
      const Real on_grid = grid > 0 ? static_cast<Real>(std::round(lowest * grid)) / grid : 0;
      levels_.push_back({grid > 0 ? on_grid : static_cast<Real>(lowest), grid, steps_[j].data(),
                         static_cast<int>(steps_[j].size())});
    }
  }

  // Lower costs and lower targets only raise the bound.
  void scale_costs_and_targets() {
    constexpr double kMostCost = kSingle ? 1e25 : 1e200;
    for (std::size_t j = 0; links_.has_costs() && j < aps_.size(); ++j) {
      cost_.push_back(static_cast<Real>(std::min(links_.cost(aps_[j]) / unit_, kMostCost)));
    }
    for (std::size_t k = 0; links_.has_targets() && k < kept_.size(); ++k) {
      const double scale = snr_of(kept_[k]) / links_.snr(kept_[k]) / links_.rate_model().sinr_gap();
      target_.push_back(static_cast<Real>(links_.target(kept_[k]) * scale));
    }
  }

  const Links& links_;
  std::vector<int> aps_;
  std::vector<int> kept_;
  std::vector<int> first_link_;
  std::vector<Real> price_;
  std::vector<Real> noise_;
  std::vector<Real> cost_;
  std::vector<Real> target_;
  std::vector<Real> gain_by_link_;
  std::vector<Real> gain_by_ap_;
  std::vector<std::vector<Real>> steps_;
  std::vector<LevelSet<Real>> levels_;
  double unit_ = 1;
  double left_out_ = 0;
  bool restricted_ = false;
  bool scalable_;
};

}  // namespace sinrpower
