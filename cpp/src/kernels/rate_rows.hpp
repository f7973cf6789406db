#pragma once

#include <cstddef>

#include "kernels/dispatch.hpp"

namespace sinrpower {

/// A network, packed for rate_rows.
struct RatePanels {
  static constexpr std::size_t kWidth = 8;  ///< Stations per panel.

  std::size_t stations;
  std::size_t aps;
  /// Each panel has aps + 2 rows of kWidth values: noise, own gain, then each AP's cross gain.
  /// For Shannon rates they are scaled so that the noise is 1.
  const double* panels;
  const int* serving;  ///< Per station, padded to whole panels; never negative.
  double max_power;
  double rate_per_nat;
  std::size_t steps;  ///< 0 for Shannon rates.
  const double* step_sinr;
  const double* step_rate;
};

// Returns false if a power is not from 0 to max_power.
SINRPOWER_DECLARE_KERNEL(bool rate_rows(const RatePanels& network, const double* power,
                                        std::size_t rows, double* rates))

}  // namespace sinrpower
