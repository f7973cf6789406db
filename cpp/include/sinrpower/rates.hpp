#pragma once

#include <memory>
#include <span>

#include "sinrpower/network.hpp"

namespace sinrpower {

/// Turns many power vectors into rates, with the vector kernels. Safe to share between threads.
class RateEvaluator {
 public:
  explicit RateEvaluator(const Network& network);

  /// Fills a row of `rates` (one value per station: its rate while its AP serves it) for each row
  /// of `power` (one value per AP). Powers need not keep to the network's limits.
  /// Throws std::invalid_argument for a power that is negative, NaN or above max_power().
  void evaluate(std::span<const double> power, std::span<double> rates) const;

  /// The same, but returns false instead of throwing for a bad power.
  [[nodiscard]] bool try_evaluate(std::span<const double> power, std::span<double> rates) const;

  /// Up to this power no SINR overflows.
  [[nodiscard]] double max_power() const;

 private:
  struct Packed;
  std::shared_ptr<const Packed> packed_;
};

}  // namespace sinrpower
