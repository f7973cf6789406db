#include "sinrpower/schedule.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "support/require.hpp"

namespace sinrpower {
namespace {

void check_slot(const Network& network, const Slot& slot) {
  require_size("power", slot.power.size(), network.aps());
  require_size("stations", slot.stations.size(), network.aps());
  require_non_negative("power", slot.power);
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    const int station = slot.stations[ap];
    if (station == -1) continue;
    if (station < 0 || std::cmp_greater_equal(station, network.stations()) ||
        std::cmp_not_equal(network.serving(station), ap)) {
      reject_entry("stations", ap, station, "a station of AP " + std::to_string(ap) + ", or -1");
    }
  }
}

std::vector<double> full_power(const Network& network) {
  std::vector<double> power(network.aps(), 0.0);
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    if (!network.stations_of(ap).empty()) power[ap] = network.powers(ap).highest();
  }
  return power;
}

// The moment at which an AP turns to a station.
struct Turn {
  double start;
  std::size_t ap;
  int station;
};

void add_turns(std::vector<Turn>& turns, std::size_t ap, const std::vector<int>& stations,
               std::span<const double> airtime) {
  double total = 0;
  if (!airtime.empty()) {
    for (const int station : stations) total += airtime[station];
  }
  const bool equally = total == 0;
  if (equally) total = static_cast<double>(stations.size());
  double used = 0;
  for (const int station : stations) {
    const double length = equally ? 1 : airtime[station];
    if (length > 0) turns.push_back({used / total, ap, station});
    used += length;
  }
}

}  // namespace

std::vector<double> slot_rates(const Network& network, const Slot& slot) {
  check_slot(network, slot);
  std::vector<double> rates(network.stations(), 0.0);
  for (const int station : slot.stations) {
    if (station >= 0) rates[station] = network.rate(station, slot.power);
  }
  return rates;
}

std::vector<double> average_rates(const Network& network, const Schedule& schedule) {
  require_size("shares", schedule.shares.size(), schedule.slots.size());
  require_non_negative("shares", schedule.shares);
  std::vector<double> average(network.stations(), 0.0);
  std::vector<int> senders;
  for (std::size_t index = 0; index < schedule.slots.size(); ++index) {
    const Slot& slot = schedule.slots[index];
    check_slot(network, slot);
    // Skipping silent APs keeps the sums the same, and large sparse schedules quick.
    senders.clear();
    for (std::size_t ap = 0; ap < network.aps(); ++ap) {
      if (slot.power[ap] > 0) senders.push_back(static_cast<int>(ap));
    }
    for (const int ap : senders) {
      const int station = slot.stations[ap];
      if (station < 0) continue;
      const auto gains = network.cross_gain(station);
      double interference = network.noise(station);
      for (const int other : senders) interference += gains[other] * slot.power[other];
      const double sinr = network.own_gain(station) * slot.power[ap] / interference;
      average[station] += schedule.shares[index] * network.rate_model().rate(sinr);
    }
  }
  return average;
}

std::vector<int> slot_mcs(const Network& network, const Slot& slot) {
  check_slot(network, slot);
  std::vector<int> mcs(network.aps(), -1);
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    const int station = slot.stations[ap];
    if (station >= 0) mcs[ap] = network.rate_model().mcs(network.sinr(station, slot.power));
  }
  return mcs;
}

Schedule fixed_power_schedule(const Network& network, std::span<const double> power,
                              std::span<const double> airtime) {
  require_size("power", power.size(), network.aps());
  require_non_negative("power", power);
  if (!airtime.empty()) require_size("airtime", airtime.size(), network.stations());
  require_non_negative("airtime", airtime);

  Slot slot = Slot::silent(network.aps());
  std::vector<Turn> turns;
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    if (power[ap] == 0 || network.stations_of(ap).empty()) continue;
    slot.power[ap] = power[ap];
    add_turns(turns, ap, network.stations_of(ap), airtime);
  }
  std::ranges::stable_sort(turns, {}, &Turn::start);

  Schedule schedule;
  double now = 0;
  const auto close_slot = [&](double end) {
    if (end <= now) return;
    schedule.slots.push_back(slot);
    schedule.shares.push_back(end - now);
    now = end;
  };
  for (const Turn& turn : turns) {
    close_slot(turn.start);
    slot.stations[turn.ap] = turn.station;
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
