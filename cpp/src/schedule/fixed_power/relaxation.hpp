#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "schedule/fixed_power/airtime.hpp"
#include "schedule/fixed_power/envelope.hpp"
#include "schedule/fixed_power/part.hpp"
#include "schedule/fixed_power/region.hpp"

namespace sinrpower::fixed_power {

/// Bounds a region by a concave problem in log powers, and cuts the region where that is loosest.
/// The bound comes from tangents, so it is valid however roughly the problem has been solved.
///
/// Silence has no logarithm, so the power of an AP that may be silent is shifted up a little.
/// What that adds to the interference is taken from the noise, so only its signal is overstated.
class Relaxation {
 public:
  /// What the search needs to beat.
  struct Goal {
    double incumbent;
    double threshold;  ///< Regions bounded by this are done with.
    double tolerance;
  };

  struct Outcome {
    std::vector<Region> pieces;     ///< What is left to search.
    double discarded = -kInfinity;  ///< A bound on the rest.
    std::vector<double> power;      ///< A candidate, and
    std::optional<double> utility;  ///< its utility if it meets the demands.
    std::size_t work = 0;
  };

  explicit Relaxation(const Part& part);

  /// The outcome depends on the arguments alone.
  Outcome examine(Region region, const Goal& goal);

 private:
  struct Estimate {
    double bound = 0;
    double unsolved = 0;  ///< The part of it that more iterations would remove.
  };

  double prepare(Region& region);
  void update_slopes(Region& region, bool reprice);
  void update_airtime_price(Region& region, std::size_t ap);
  void update_reference(Region& region);
  [[nodiscard]] double climb(const Region& region, std::size_t ap) const;
  [[nodiscard]] Estimate estimate(const Region& region) const;
  void try_reference(const Region& region, Outcome& outcome);
  bool shrink(Region& region, double slack) const;
  void divide(Region region, double unsolved, Outcome& outcome) const;

  /// Such an AP counts with its best case, and adds no interference.
  [[nodiscard]] static bool is_left_out(const Region& region, std::size_t ap) {
    return region.reference[ap] == 0;
  }

  /// The range of an AP's power plus its shift.
  [[nodiscard]] Range shifted(const Region& region, std::size_t ap) const {
    return {region.low_power[ap] + shift_[ap], region.high_power[ap] + shift_[ap]};
  }

  /// The allowed or forbidden power that the reference stands for.
  [[nodiscard]] double true_power(const Region& region, std::size_t ap) const;

  const Part& part_;
  Airtime airtime_;
  Propagation propagation_;
  std::vector<Envelope> envelopes_;
  double typical_slope_ = 0;
  double margin_ = 0;  ///< How far inside its constraints the reference is aimed.

  // Per station.
  std::vector<double> rates_;
  std::vector<double> noise_;  ///< Less what the shifts add to the interference.
  std::vector<double> interference_;
  // Per AP.
  std::vector<double> largest_shift_;
  std::vector<double> shift_;
  std::vector<double> best_case_;
  std::vector<double> airtime_price_;
  std::vector<double> spare_airtime_;
  std::vector<double> gradient_;  ///< In log power.
  std::vector<double> momentum_;
  std::vector<double> curvature_;
};

}  // namespace sinrpower::fixed_power
