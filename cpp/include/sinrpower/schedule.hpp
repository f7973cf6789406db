#pragma once

#include <span>
#include <vector>

#include "sinrpower/network.hpp"

namespace sinrpower {

/// What every AP does at one moment.
struct Slot {
  std::vector<double> power;  ///< Per AP.
  std::vector<int> stations;  ///< Per AP: the station served, or -1 when silent.

  static Slot silent(std::size_t aps) {
    return {std::vector<double>(aps, 0.0), std::vector<int>(aps, -1)};
  }
  friend bool operator==(const Slot&, const Slot&) = default;
};

/// Slots and their shares of time, which add up to 1.
struct Schedule {
  std::vector<Slot> slots;
  std::vector<double> shares;
};

/// Each station's rate during a slot: 0 unless it is served.
std::vector<double> slot_rates(const Network& network, const Slot& slot);

/// Each station's rate, averaged over the schedule.
std::vector<double> average_rates(const Network& network, const Schedule& schedule);

/// A minimum rate counts as met when the rate falls short of it by no more than this share.
inline constexpr double kDemandSlack = 1e-9;

constexpr bool meets_demand(double rate, double min_rate) {
  return rate >= min_rate * (1 - kDemandSlack);
}

/// The stations whose average rates miss their minimum rates.
std::vector<int> unmet_demands(const Network& network, std::span<const double> rates);

/// The MCS that each AP uses in a slot; -1 for none.
std::vector<int> slot_mcs(const Network& network, const Slot& slot);

/// The same for every slot of a schedule, row by row.
std::vector<int> schedule_mcs(const Network& network, const Schedule& schedule);

struct ScheduleRates {
  std::vector<double> average;
  std::vector<int> mcs;
};

/// average_rates() and schedule_mcs() for the work of one.
ScheduleRates rates_and_mcs(const Network& network, const Schedule& schedule);

/// One power vector for all of the time. Each sending AP divides its time among its stations in
/// proportion to `airtime` (per station), or equally if that is empty or gives them none.
/// An AP without reachable stations is silenced.
Schedule fixed_power_schedule(const Network& network, std::span<const double> power,
                              std::span<const double> airtime = {});

/// The full-power baseline: every AP always sends, and splits its airtime equally.
Schedule full_power_schedule(const Network& network);

/// The TDMA baseline: each station is served alone, at full power, for an equal share of time.
Schedule tdma_schedule(const Network& network);

/// The baselines' average rates, without the cost of building their slots.
std::vector<double> full_power_rates(const Network& network);
std::vector<double> tdma_rates(const Network& network);

}  // namespace sinrpower
