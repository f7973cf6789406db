#pragma once

#include <cstddef>

#include "kernels/dispatch.hpp"

// The inner loops of the dual iterations: each finds the greatest sum(price * rate) of a few.
namespace sinrpower {

struct PricedChoice {
  std::size_t index;
  double value;
};

/// A link whose signal and interference (at least 1) both rise in equal steps.
struct SteppedLink {
  double price;
  double signal;
  double signal_step;
  double interference;
  double interference_step;
};

/// Rate tables hold panels of this many points, a row per link, and pad the last with zeros.
inline constexpr std::size_t kRateTableWidth = 32;
struct alignas(64) RateTableRow {
  double rates[kRateTableWidth];
};

// The best of the steps 0 to last_step, with rates in nats; of equals, the last.
SINRPOWER_DECLARE_KERNEL(PricedChoice best_step(const SteppedLink* links, std::size_t count,
                                                std::size_t last_step))

// The best point of a table of rates; of equals, the first.
SINRPOWER_DECLARE_KERNEL(PricedChoice best_in_table(const RateTableRow* table, std::size_t panels,
                                                    const double* prices, std::size_t links))

}  // namespace sinrpower
