#pragma once

#include <cstddef>
#include <vector>

#include "fixed_power/airtime.hpp"
#include "fixed_power/envelope.hpp"
#include "fixed_power/region.hpp"
#include "problem/problem.hpp"

namespace sinrpower::fixed_power {

/// A concave problem in log powers whose optimum bounds a region, solved by primal-dual steps.
/// The bound comes from tangents, so it is valid however roughly the problem has been solved.
///
/// Silence has no logarithm, so the power of an AP that may be silent is shifted up a little.
/// What that adds to the interference is taken from the noise, so only its signal is overstated.
class TangentBound {
 public:
  struct Estimate {
    double bound = kInfinity;
    double unsolved = kInfinity;  ///< Roughly the part of it that more steps would remove.
  };

  explicit TangentBound(const Problem& problem);

  /// Turns to a narrowed region, and forgets the last one. `utility` sets the scale of the steps.
  /// Returns the monotone bound, in which every station has its highest SINR.
  double start(Region& region, double utility, double tolerance);

  /// Moves the region's reference point and multipliers by one step.
  void iterate(Region& region, bool starts_round);

  /// The rest describe the point that iterate() stopped at.
  Estimate estimate(const Region& region);

  /// Drops the ends of ranges at which the last estimate falls by more than `slack`.
  void shrink(Region& region, double slack) const;

  /// The power that an AP's reference stands for. It may lie between two allowed ones.
  [[nodiscard]] double power(const Region& region, int ap) const;

  [[nodiscard]] double shift(int ap) const { return shift_[ap]; }
  [[nodiscard]] Range shifted_range(const Region& region, int ap) const {
    return {region.low_power[ap] + shift_[ap], region.high_power[ap] + shift_[ap]};
  }

  /// An AP that has to be silent counts with its best case, and has nothing of what follows.
  [[nodiscard]] static bool is_left_out(const Region& region, int ap) {
    return region.reference[ap] == 0;
  }
  [[nodiscard]] double curvature(int ap) const { return curvature_[ap]; }
  [[nodiscard]] double interference(int link) const { return interference_[link]; }
  [[nodiscard]] const Envelope& envelope(int link) const { return envelopes_[link]; }

 private:
  void update_reference(Region& region);
  void update_slopes(Region& region, int ap);
  void update_airtime_price(const Region& region, int ap);
  void update_surcharge(Region& region, int ap);
  double level_gradients(const Region& region);

  const Links& links_;
  const Objective& objective_;
  Airtime airtime_;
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
  std::vector<double> load_;
  std::vector<double> mispricing_;  ///< Roughly what a better airtime price would gain.
  std::vector<double> gradient_;    ///< In log power.
  std::vector<double> curvature_;
  std::vector<double> last_newton_step_;
  std::vector<double> plane_;  ///< The gradient of the plane behind the last estimate.
};

}  // namespace sinrpower::fixed_power
