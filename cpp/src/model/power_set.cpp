#include "sinrpower/power_set.hpp"

#include <algorithm>
#include <limits>

namespace sinrpower {
namespace {

// A step and a limit that are equal in dBm may differ in their last bits once linear.
constexpr double kConversionSlack = 1e-12;

}  // namespace

PowerSet PowerSet::range(double p_min, double p_max) {
  PowerSet set;
  set.lowest_ = p_min;
  set.highest_ = p_max;
  return set;
}

PowerSet PowerSet::grid(double p_min, double p_max, std::int64_t levels) {
  PowerSet set = range(0, p_max);
  if (p_max == 0) return set;
  set.levels_ = levels;
  set.lowest_ = set.round_up(std::max(p_min * (1 - kConversionSlack), set.grid_point(1)));
  return set;
}

PowerSet PowerSet::list(double p_min, double p_max, const std::vector<double>& steps) {
  PowerSet set;
  for (const double step : steps) {
    const double allowed = std::clamp(step, p_min, p_max);
    if (allowed > 0 && std::abs(allowed - step) <= kConversionSlack * step) {
      set.steps_.push_back(allowed);
    }
  }
  if (set.steps_.empty()) return set;
  std::ranges::sort(set.steps_);
  set.lowest_ = set.steps_.front();
  set.highest_ = set.steps_.back();
  return set;
}

double PowerSet::grid_point(std::int64_t level) const {
  if (level >= levels_) return highest_;
  return highest_ * static_cast<double>(level) / static_cast<double>(levels_);
}

std::int64_t PowerSet::level_below(double power) const {
  auto level = static_cast<std::int64_t>(power / highest_ * static_cast<double>(levels_));
  if (grid_point(level) > power) --level;
  return level < levels_ && grid_point(level + 1) <= power ? level + 1 : level;
}

double PowerSet::round_up(double power) const {
  if (power <= 0) return 0;
  if (power > highest_) return std::numeric_limits<double>::infinity();
  if (power <= lowest_) return lowest_;
  if (levels_ > 0) {
    const std::int64_t level = level_below(power);
    return grid_point(grid_point(level) == power ? level : level + 1);
  }
  return steps_.empty() ? power : *std::ranges::lower_bound(steps_, power);
}

double PowerSet::round_down(double power) const {
  if (power < lowest_) return 0;
  if (power >= highest_) return highest_;
  if (levels_ > 0) return grid_point(level_below(power));
  return steps_.empty() ? power : *(std::ranges::upper_bound(steps_, power) - 1);
}

}  // namespace sinrpower
