#include "sinrpower/schedule.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "model/receptions.hpp"
#include "support/require.hpp"

namespace sinrpower {
namespace {

void check_station(const Network& network, std::size_t ap, int station) {
  if (station == -1) return;
  if (station < 0 || std::cmp_greater_equal(station, network.stations()) ||
      std::cmp_not_equal(network.serving(station), ap)) {
    reject_entry("stations", ap, station, "a station of AP " + std::to_string(ap) + ", or -1");
  }
}

void check_powers(const Network& network, const Slot& slot) {
  require_size("power", slot.power.size(), network.aps());
  require_non_negative("power", slot.power);
}

// Checks the slots as it goes.
std::vector<Change> changes_in(const Network& network, const Schedule& schedule) {
  std::vector<Change> changes;
  const Slot silence = Slot::silent(network.aps());
  const Slot* last = &silence;
  for (const Slot& slot : schedule.slots) {
    Change& change = changes.emplace_back(Change{.keeps_powers = slot.power == last->power});
    if (!change.keeps_powers) check_powers(network, slot);
    require_size("stations", slot.stations.size(), network.aps());
    const std::span<const int> stations = slot.stations;
    const std::span<const int> before = std::exchange(last, &slot)->stations;
    const bool keeps_powers = change.keeps_powers;
    for (std::size_t ap = 0; ap < stations.size(); ++ap) {
      if (stations[ap] == before[ap] && (keeps_powers || stations[ap] == -1)) continue;
      check_station(network, ap, stations[ap]);
      change.aps.push_back(static_cast<int>(ap));
    }
  }
  return changes;
}

// The slots of a large schedule often differ in only a few APs, so this follows the changes.
ScheduleRates rates_of(const Network& network, const Schedule& schedule,
                       std::span<const double> shares, bool wants_mcs) {
  require_size("shares", shares.size(), schedule.slots.size());
  require_non_negative("shares", shares);
  const std::vector<Change> changes = changes_in(network, schedule);
  const auto receptions = receptions_in(network, schedule, changes);
  std::vector<std::size_t> received(network.stations(), 0);
  ScheduleRates all{std::vector(network.stations(), 0.0), {}};
  if (wants_mcs) all.mcs.reserve(shares.size() * network.aps());

  // Per AP: its station, that one's MCS and rate, and its average rate so far.
  std::vector<int> served(network.aps(), -1);
  std::vector<int> mcs = served;
  std::vector<double> rates(network.aps(), 0.0);
  std::vector<double> totals = rates;
  const auto turn_to = [&](int ap, int station) {
    if (served[ap] >= 0) all.average[served[ap]] = totals[ap];
    served[ap] = station;
    totals[ap] = station >= 0 ? all.average[station] : 0;
  };
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const Slot& slot = schedule.slots[index];
    for (const int ap : changes[index].aps) {
      turn_to(ap, slot.power[ap] > 0 ? slot.stations[ap] : -1);
      double sinr = 0;
      if (served[ap] >= 0) {
        const std::vector<Reception>& known = receptions[served[ap]];
        std::size_t& count = received[served[ap]];
        if (count < known.size() && known[count].slot == index) ++count;
        sinr = known[count - 1].sinr;
      }
      rates[ap] = network.rate_model().rate(sinr);
      if (wants_mcs) mcs[ap] = network.rate_model().mcs(sinr);
    }
    const double share = shares[index];
    for (std::size_t ap = 0; ap < totals.size(); ++ap) totals[ap] += share * rates[ap];
    if (wants_mcs) all.mcs.insert(all.mcs.end(), mcs.begin(), mcs.end());
  }
  for (int ap = 0; std::cmp_less(ap, served.size()); ++ap) turn_to(ap, -1);
  return all;
}

std::vector<double> full_power(const Network& network) {
  std::vector<double> power(network.aps(), 0.0);
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    if (!network.stations_of(ap).empty()) power[ap] = network.powers(ap).highest();
  }
  return power;
}

// The moment at which an AP turns to a station.
struct Handover {
  double start;
  std::size_t ap;
  int station;
};

void add_handovers(std::vector<Handover>& handovers, std::size_t ap,
                   const std::vector<int>& stations, std::span<const double> airtime) {
  double total = 0;
  if (!airtime.empty()) {
    for (const int station : stations) total += airtime[station];
  }
  const bool equally = total == 0;
  if (equally) total = static_cast<double>(stations.size());
  double used = 0;
  for (const int station : stations) {
    const double length = equally ? 1 : airtime[station];
    if (length > 0) handovers.push_back({used / total, ap, station});
    used += length;
  }
}

}  // namespace

std::vector<double> slot_rates(const Network& network, const Slot& slot) {
  check_powers(network, slot);
  require_size("stations", slot.stations.size(), network.aps());
  for (std::size_t ap = 0; ap < network.aps(); ++ap) check_station(network, ap, slot.stations[ap]);
  std::vector<double> rates(network.stations(), 0.0);
  for (const int station : slot.stations) {
    if (station >= 0) rates[station] = network.rate(station, slot.power);
  }
  return rates;
}

std::vector<double> average_rates(const Network& network, const Schedule& schedule) {
  return rates_of(network, schedule, schedule.shares, false).average;
}

ScheduleRates rates_and_mcs(const Network& network, const Schedule& schedule) {
  return rates_of(network, schedule, schedule.shares, true);
}

std::vector<int> schedule_mcs(const Network& network, const Schedule& schedule) {
  return rates_of(network, schedule, std::vector(schedule.slots.size(), 0.0), true).mcs;
}

std::vector<int> unmet_demands(const Network& network, std::span<const double> rates) {
  require_size("rates", rates.size(), network.stations());
  std::vector<int> stations;
  for (std::size_t station = 0; station < rates.size(); ++station) {
    if (!meets_demand(rates[station], network.min_rate(station))) {
      stations.push_back(static_cast<int>(station));
    }
  }
  return stations;
}

std::vector<int> slot_mcs(const Network& network, const Slot& slot) {
  return schedule_mcs(network, {{slot}, {1.0}});
}

Schedule fixed_power_schedule(const Network& network, std::span<const double> power,
                              std::span<const double> airtime) {
  require_size("power", power.size(), network.aps());
  require_non_negative("power", power);
  if (!airtime.empty()) require_size("airtime", airtime.size(), network.stations());
  require_non_negative("airtime", airtime);

  Slot slot = Slot::silent(network.aps());
  std::vector<Handover> handovers;
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    if (power[ap] == 0 || network.stations_of(ap).empty()) continue;
    slot.power[ap] = power[ap];
    add_handovers(handovers, ap, network.stations_of(ap), airtime);
  }
  std::ranges::stable_sort(handovers, {}, &Handover::start);

  Schedule schedule;
  double now = 0;
  const auto close_slot = [&](double end) {
    if (end <= now) return;
    schedule.slots.push_back(slot);
    schedule.shares.push_back(end - now);
    now = end;
  };
  for (const Handover& handover : handovers) {
    close_slot(handover.start);
    slot.stations[handover.ap] = handover.station;
  }
  close_slot(1);
  return schedule;
}

Schedule full_power_schedule(const Network& network) {
  return fixed_power_schedule(network, full_power(network));
}

std::vector<double> full_power_rates(const Network& network) {
  const std::vector<double> power = full_power(network);
  std::vector<double> rates(network.stations(), 0.0);
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    const std::vector<int>& stations = network.stations_of(ap);
    for (const int station : stations) {
      rates[station] = network.rate(station, power) / static_cast<double>(stations.size());
    }
  }
  return rates;
}

std::vector<double> tdma_rates(const Network& network) {
  std::vector<double> rates(network.stations());
  for (std::size_t station = 0; station < rates.size(); ++station)
    rates[station] = network.peak_rate(station);
  const auto served = std::ranges::count_if(rates, [](double rate) { return rate > 0; });
  for (double& rate : rates) rate /= std::max(1.0, static_cast<double>(served));
  return rates;
}

Schedule tdma_schedule(const Network& network) {
  Schedule schedule;
  for (std::size_t station = 0; station < network.stations(); ++station) {
    if (!network.reachable(station)) continue;
    const int ap = network.serving(station);
    Slot& slot = schedule.slots.emplace_back(Slot::silent(network.aps()));
    slot.power[ap] = network.powers(ap).highest();
    slot.stations[ap] = static_cast<int>(station);
  }
  if (schedule.slots.empty()) schedule.slots.push_back(Slot::silent(network.aps()));
  schedule.shares.assign(schedule.slots.size(), 1.0 / static_cast<double>(schedule.slots.size()));
  return schedule;
}

}  // namespace sinrpower
