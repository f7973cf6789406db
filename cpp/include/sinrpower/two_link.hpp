#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "sinrpower/network.hpp"

namespace sinrpower::paper {

using Pair = std::array<double, 2>;

enum class Shape : std::uint8_t { kConvex, kConcave, kMixed };

/// The rates that two links can reach together: Section III-A of the paper.
///
/// Powers are fractions of each AP's p_max. Along curve 0 (the paper's Curve 1) the first link's
/// power rises from 0 to 1 while the second sends at 1; along curve 1 they swap roles.
class TwoLinkRegion {
 public:
  /// The equi-power projection onto two APs, with every other AP held at its entry of `power` (in
  /// the network's unit), or silent if that is empty. Throws std::invalid_argument unless the
  /// network is of the paper's model and both APs have a station.
  TwoLinkRegion(const Network& network, std::array<int, 2> aps, std::span<const double> power = {});

  [[nodiscard]] Pair rates(Pair power) const;

  /// The paper's points 0, 1 and 2: the second link alone, both at full power, the first alone.
  [[nodiscard]] std::array<Pair, 3> extreme_points() const;

  /// The powers of `count` points of a curve, evenly spaced in the rising link's rate.
  [[nodiscard]] std::vector<Pair> curve(std::size_t index, std::size_t count) const;

  /// Proposition 3.1. A mixed curve is concave up to its inflection and convex beyond it.
  [[nodiscard]] Shape shape(std::size_t curve) const;
  [[nodiscard]] std::optional<Pair> inflection(std::size_t curve) const;  ///< Its powers.
  [[nodiscard]] bool both_convex() const;

  /// Proposition 3.2's condition on p_max, which is sufficient for both_convex().
  [[nodiscard]] bool meets_convexity_condition() const;

  /// Proposition 3.2's bounds on what the best extreme point loses in sum(prices * rates), and on
  /// that loss divided by the greater p_max.
  [[nodiscard]] double gap_bound(Pair prices) const;
  [[nodiscard]] double ratio_gap_bound(Pair prices) const;

  /// The powers that maximise sum(prices * rates), in closed form.
  [[nodiscard]] Pair best_power(Pair prices) const;

 private:
  // On a curve, the other link's noise plus interference is
  // coupling * exp(the rising link's rate in nats) + 1 - coupling.
  [[nodiscard]] double coupling(std::size_t curve) const;
  [[nodiscard]] double convex_from(std::size_t curve) const;

  // Per link, at p_max and in units of the noise plus the other APs' interference.
  Pair signal_{};
  Pair cross_{};
  Pair p_max_{};
  double rate_per_nat_;
};

/// The indices of the corners of the upper hull of `points`, which run from the second rate's axis
/// to the first's along the boundary.
std::vector<std::size_t> upper_hull(std::span<const Pair> points);

}  // namespace sinrpower::paper
