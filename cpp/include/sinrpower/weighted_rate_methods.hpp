#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "sinrpower/network.hpp"
#include "sinrpower/weighted_rate_search.hpp"

// Published methods for max sum(prices * rates), with a price per station. Drive them with run().
// Each throws std::invalid_argument unless the network has one station per AP, Shannon rates and
// every power from 0 to p_max. An AP whose station has price 0 stays silent.
namespace sinrpower {

/// Every point of the grid 0, p_max / levels, ..., p_max. At its end the upper bound is that of the
/// grid. With 0 levels it chooses a grid, and proves no bound. Throws if the grid is far too large.
std::unique_ptr<WeightedRateSearch> exhaustive_search(const Network& network,
                                                      std::span<const double> prices,
                                                      std::int64_t levels, unsigned threads = 0);

/// Every vector of silence and full power. It proves no bound.
std::unique_ptr<WeightedRateSearch> on_off_search(const Network& network,
                                                  std::span<const double> prices,
                                                  unsigned threads = 0);

/// One pass of the paper's Algorithm 2. 0 levels mean 20.
std::unique_ptr<WeightedRateSearch> greedy_search(const Network& network,
                                                  std::span<const double> prices,
                                                  std::int64_t levels);

/// Weighted MMSE (Shi, Razaviyayn, Luo and He), from full power to a stationary point.
std::unique_ptr<WeightedRateSearch> wmmse_search(const Network& network,
                                                 std::span<const double> prices);

/// FPLinQ (Shen and Yu): fractional programming from full power, then each AP on or off.
std::unique_ptr<WeightedRateSearch> fplinq_search(const Network& network,
                                                  std::span<const double> prices);

}  // namespace sinrpower
