#pragma once

#include <cstddef>

#include "kernels/dispatch.hpp"

namespace sinrpower {

/// A network, packed for rate_rows. For Shannon rates the gains are scaled so that the noise is 1.
struct RatePanels {
  static constexpr std::size_t kWidth = 8;  ///< Stations per panel.
  static constexpr std::size_t kSlack = 32;
  struct alignas(64) Row {
    double values[kWidth];
  };

  std::size_t stations;
  std::size_t aps;
  /// Each panel has aps + 1 rows: the noise, then each AP's cross gain.
  const Row* panels;
  /// Per station, and then for kWidth more places as the stations repeat in the following rows:
  /// the own gain, and where the serving AP's power stands from the start of the first row.
  const double* own_gain;
  const int* own_power;
  bool in_order;  ///< There are as many APs as stations, and AP i serves station i.
  double max_power;
  double rate_per_nat;
  std::size_t steps;  ///< 0 for Shannon rates.
  const double* step_sinr;
  const double* step_rate;
};

// Returns false if a power is not from 0 to max_power. It reads and overwrites up to kSlack rates
// past the end, and reads the rows of power that go with them.
SINRPOWER_DECLARE_KERNEL(bool rate_rows(const RatePanels& network, const double* power,
                                        std::size_t rows, double* rates))

}  // namespace sinrpower
