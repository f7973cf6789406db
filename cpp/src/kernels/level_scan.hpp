#pragma once

#include "kernels/dispatch.hpp"

namespace sinrpower {

inline constexpr int kScanLevels = 16;

/// A link whose SINR depends on the level being scanned.
struct ScanLink {
  float price;
  float signal;        ///< At level 1 for the scanned AP's own links; otherwise fixed.
  float interference;  ///< With noise, and without the scanned AP.
  float coupling;      ///< The interference that the scanned AP adds at level 1.
};

/// A stretch over which the rate rises linearly in log(1 + SINR).
struct RateRamp {
  float start;
  float width;
  float slope;
};

struct LevelScan {
  const ScanLink* own;
  int own_count;
  const ScanLink* victims;
  int victim_count;
  const RateRamp* ramps;  ///< Without ramps the rate is log(1 + SINR).
  int ramp_count;
  float levels[kScanLevels];

  float values[kScanLevels];    ///< Out: the weighted rate of the victims and the best own link.
  float best_own[kScanLevels];  ///< Out: that link's index.
};

SINRPOWER_DECLARE_KERNEL(void scan_levels(LevelScan& scan))

}  // namespace sinrpower
