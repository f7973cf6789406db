#include "model/receptions.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "model/sinr.hpp"
#include "support/loops.hpp"

namespace sinrpower {
namespace {

// One sum waits for each addition to end. Several side by side take hardly any longer.
constexpr std::size_t kSideBySide = 8;

struct Sums {
  std::array<double, kSideBySide> values;

  void operator+=(const Sums& terms) {
    for (std::size_t i = 0; i < kSideBySide; ++i) values[i] += terms.values[i];
  }
};

// Sets the SINRs of up to kSideBySide of a station's receptions.
void receive_together(const Network& network, const Schedule& schedule, std::size_t station,
                      std::span<Reception* const> receptions) {
  std::array<const double*, kSideBySide> powers{};
  Sums noise{};
  for (std::size_t i = 0; i < kSideBySide; ++i) {
    powers[i] = schedule.slots[receptions[std::min(i, receptions.size() - 1)]->slot].power.data();
    noise.values[i] = network.noise(station);
  }
  const auto gains = network.cross_gain(station);
  const auto received = [&](std::size_t ap) {
    Sums terms{};
    for (std::size_t i = 0; i < kSideBySide; ++i) terms.values[i] = gains[ap] * powers[i][ap];
    return terms;
  };
  const Sums sums = noise_plus_interference(noise, Indices{gains.size()}, received);
  for (std::size_t i = 0; i < receptions.size(); ++i) {
    const double signal = network.own_gain(station) * powers[i][network.serving(station)];
    receptions[i]->sinr = signal / sums.values[i];
  }
}

}  // namespace

std::vector<std::vector<Reception>> receptions_in(const Network& network, const Schedule& schedule,
                                                  std::span<const Change> changes) {
  constexpr double kUnknown = -1;
  std::vector<std::vector<Reception>> receptions(network.stations());
  std::vector<int> senders;
  for (std::size_t index = 0, since = 0; index < schedule.slots.size(); ++index) {
    const Slot& slot = schedule.slots[index];
    if (!changes[index].keeps_powers) {
      since = index;
      senders.clear();
      for (int ap = 0; std::cmp_less(ap, slot.power.size()); ++ap) {
        if (slot.power[ap] > 0) senders.push_back(ap);
      }
    }
    const bool is_sparse = senders.size() * kSideBySide < network.aps();
    for (const int ap : changes[index].aps) {
      const int station = slot.stations[ap];
      if (station < 0 || slot.power[ap] == 0) continue;
      std::vector<Reception>& known = receptions[station];
      if (!known.empty() && known.back().slot >= since) continue;
      known.push_back({index, kUnknown});
      if (!is_sparse) continue;
      const auto gains = network.cross_gain(station);
      const auto received = [&](int from) { return gains[from] * slot.power[from]; };
      known.back().sinr = network.own_gain(station) * slot.power[ap] /
                          noise_plus_interference(network.noise(station), senders, received);
    }
  }
  // Station by station, so that its gains stay in the cache.
  std::vector<Reception*> unknown;
  for (std::size_t station = 0; station < receptions.size(); ++station) {
    unknown.clear();
    for (Reception& reception : receptions[station]) {
      if (reception.sinr == kUnknown) unknown.push_back(&reception);
    }
    for (std::span<Reception* const> left = unknown; !left.empty();) {
      const std::size_t count = std::min(kSideBySide, left.size());
      receive_together(network, schedule, station, left.first(count));
      left = left.subspan(count);
    }
  }
  return receptions;
}

}  // namespace sinrpower
