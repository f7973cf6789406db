#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sinrpower/network.hpp"
#include "sinrpower/run.hpp"

// The dual of the paper's problem, whose utility is sum(weight * log(1 + rate)). Prices are per
// station; those of stations that do not count in the utility are not used, and come back as 0.
namespace sinrpower::paper {

/// The step of the iteration price -= step * (rate - demand), at iteration t = 0, 1, ...
struct Step {
  enum class Rule : std::uint8_t {
    /// A step per link, which moves its demand 2 / (t + 10) of the way to its rate. It converges
    /// in any rate unit, and keeps prices positive.
    kAveraging,
    kConstant,     ///< size; by default step_limit() / (2 sqrt(iterations)).
    kDiminishing,  ///< size / sqrt(t + 1); by default the size is step_limit() / 2.
  };

  Rule rule = Rule::kAveraging;
  std::optional<double> size{};
};

struct IterationSettings {
  Step step{};
  std::int64_t iterations = 10'000;
  std::vector<double> prices{};  ///< At the start; by default the marginal utilities under TDMA.
};

/// Lemma 3.3: any smaller step keeps every price positive.
double step_limit(const Network& network);

/// The dual function (Eq. 2), given the greatest sum(prices * rates) of any slot, or a bound on
/// that. No schedule of such slots has a greater utility.
double dual_function(const Network& network, std::span<const double> prices, double weighted_rate);

/// A subgradient iteration that records its course.
class DualTrace : public Search {
 public:
  /// A row per iteration done, after the row of starting prices.
  [[nodiscard]] virtual const std::vector<double>& prices() const = 0;

  /// Per iteration done: the dual function, over the grid, at the prices that it started from.
  [[nodiscard]] virtual const std::vector<double>& values() const = 0;
};

/// Eq. 8 on the grid 0, p_max / levels, ..., p_max. With one level it is Eq. 9.
std::unique_ptr<DualTrace> trace_dual(const Network& network, std::int64_t levels,
                                      const IterationSettings& settings, unsigned threads = 0);

}  // namespace sinrpower::paper
