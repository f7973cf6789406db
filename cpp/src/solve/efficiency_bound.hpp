#pragma once

#include <algorithm>
#include <vector>

#include "support/rounding.hpp"

namespace sinrpower {

/// No slot's weighted rate exceeds slope * cost + height.
struct RateLine {
  double slope;
  double height;
};

/// Bounds the weighted rate per power drawn. Under a line that is at most its slope, or else its
/// height over the static power. A mix of two lines is one too, and the best mix makes those equal.
class EfficiencyBound {
 public:
  explicit EfficiencyBound(double static_power) : static_power_(static_power) {}

  [[nodiscard]] double value() const { return bound_; }
  [[nodiscard]] const std::vector<RateLine>& kept() const { return kept_; }

  void offer(RateLine line) {
    bound_by(line);
    for (const RateLine& other : kept_) {
      if ((excess(line) > 0) == (excess(other) > 0)) continue;
      const double span = excess(line) - excess(other);
      const double own = -excess(other) / span;
      const double rest = excess(line) / span;
      bound_by({own * line.slope + rest * other.slope, own * line.height + rest * other.height});
    }
  }

  /// The same, and later lines are mixed with this one.
  void keep(RateLine line) {
    offer(line);
    kept_.push_back(line);
  }

 private:
  [[nodiscard]] double excess(RateLine line) const {
    return line.height / static_power_ - line.slope;
  }

  void bound_by(RateLine line) {
    bound_ = std::min(bound_, round_sum_up(std::max(line.slope, line.height / static_power_), 4));
  }

  double static_power_;
  double bound_ = kInfinity;
  std::vector<RateLine> kept_;
};

}  // namespace sinrpower
