#pragma once

#include <cstdint>
#include <vector>

namespace sinrpower {

/// The powers that one AP may use. Zero (silent) is always among them.
class PowerSet {
 public:
  /// Any power from `p_min` to `p_max`.
  static PowerSet range(double p_min, double p_max);

  /// The points of the grid p_max * k / levels that are at least `p_min`.
  static PowerSet grid(double p_min, double p_max, std::int64_t levels);

  /// Those of `steps` that lie from `p_min` to `p_max`.
  static PowerSet list(double p_min, double p_max, const std::vector<double>& steps);

  /// The least and the greatest power while sending. Both are 0 for an AP that cannot send.
  [[nodiscard]] double lowest() const { return lowest_; }
  [[nodiscard]] double highest() const { return highest_; }

  [[nodiscard]] bool is_discrete() const { return levels_ > 0 || !steps_.empty(); }

  /// The grid's number of steps, or 0; and the list, or nothing.
  [[nodiscard]] std::int64_t levels() const { return levels_; }
  [[nodiscard]] const std::vector<double>& steps() const { return steps_; }

  /// True when every power from 0 to highest() is allowed.
  [[nodiscard]] bool is_interval() const { return !is_discrete() && lowest_ == 0; }

  /// The least allowed power that is at least `power`; infinite when there is none.
  [[nodiscard]] double round_up(double power) const;

  /// The greatest allowed power that is at most `power`, which may be 0.
  [[nodiscard]] double round_down(double power) const;

 private:
  [[nodiscard]] double grid_point(std::int64_t level) const;
  [[nodiscard]] std::int64_t level_below(double power) const;

  double lowest_ = 0;
  double highest_ = 0;
  std::int64_t levels_ = 0;
  std::vector<double> steps_;
};

}  // namespace sinrpower
