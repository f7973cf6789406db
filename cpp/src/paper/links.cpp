#include "paper/links.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>
#include <utility>

#include "support/require.hpp"

namespace sinrpower::paper {
namespace {

[[noreturn]] void refuse(const std::string& assumption, const std::string& fact) {
  throw std::invalid_argument("this method needs " + assumption + ", but " + fact +
                              "; method 'auto' covers that");
}

}  // namespace

void require_link_model(const Network& network) {
  if (network.rate_model().is_stepped()) refuse("Shannon rates", "the network has an MCS table");
  for (std::size_t ap = 0; ap < network.aps(); ++ap) {
    const std::size_t stations = network.stations_of(ap).size();
    if (stations > 1) {
      refuse("one station per AP",
             "AP " + std::to_string(ap) + " serves " + std::to_string(stations) + " stations");
    }
    if (stations == 0 || network.powers(ap).is_interval()) continue;
    const char* limit = !network.spec().power_steps.empty() ? "power_steps"
                        : network.spec().p_min[ap] > 0      ? "p_min"
                                                            : "Network::with_levels";
    refuse("every power from 0 to p_max", "AP " + std::to_string(ap) + " is limited by " + limit);
  }
}

Links::Links(Network network, std::span<const double> station_weights)
    : network_(std::move(network)) {
  require_link_model(network_);
  for (std::size_t ap = 0; ap < network_.aps(); ++ap) {
    for (const int station : network_.stations_of(ap)) {
      if (station_weights[station] == 0) continue;
      aps_.push_back(static_cast<int>(ap));
      stations_.push_back(station);
      weights_.push_back(station_weights[station]);
    }
  }
  const std::vector<double>& p_max = network_.spec().p_max;
  cross_.reserve(size() * size());
  for (std::size_t link = 0; link < size(); ++link) {
    const double noise = network_.noise(station(link));
    signal_.push_back(network_.own_gain(station(link)) * p_max[ap(link)] / noise /
                      network_.rate_model().sinr_gap());
    const auto gains = network_.cross_gain(station(link));
    for (const int sender : aps_) cross_.push_back(gains[sender] * p_max[sender] / noise);
  }
}

double Links::interference(std::size_t link, std::span<const double> power) const {
  return std::inner_product(power.begin(), power.end(), cross(link).begin(), 1.0);
}

void Links::rates(std::span<const int> level, int levels, std::span<double> rates) const {
  for (std::size_t link = 0; link < size(); ++link) {
    rates[link] = 0;
    if (level[link] == 0) continue;
    const double interference = std::inner_product(level.begin(), level.end(), cross(link).begin(),
                                                   static_cast<double>(levels));
    rates[link] = rate_per_nat() * std::log1p(signal(link) * level[link] / interference);
  }
}

Slot Links::slot(std::span<const double> power) const {
  Slot slot = Slot::silent(network_.aps());
  for (std::size_t link = 0; link < size(); ++link) {
    slot.power[ap(link)] = power[link] * network_.spec().p_max[ap(link)];
    if (slot.power[ap(link)] > 0) slot.stations[ap(link)] = station(link);
  }
  return slot;
}

Slot Links::slot(std::span<const int> level, int levels) const {
  Slot slot = Slot::silent(network_.aps());
  for (std::size_t link = 0; link < size(); ++link) {
    if (level[link] == 0) continue;
    // Bit for bit the points of PowerSet::grid.
    const double p_max = network_.spec().p_max[ap(link)];
    slot.power[ap(link)] = level[link] == levels ? p_max : p_max * level[link] / levels;
    slot.stations[ap(link)] = station(link);
  }
  return slot;
}

std::vector<double> Links::per_station(std::span<const double> values) const {
  std::vector<double> spread(network_.stations(), 0.0);
  for (std::size_t link = 0; link < size(); ++link) spread[station(link)] = values[link];
  return spread;
}

Links priced_links(const Network& network, std::span<const double> prices) {
  require_size("prices", prices.size(), network.stations());
  require_non_negative("prices", prices);
  const auto largest = std::ranges::max_element(prices);
  if (*largest > 1e100) reject_entry("prices", largest - prices.begin(), *largest, "at most 1e100");
  return {network, prices};
}

Links weighted_links(const Network& network) {
  for (std::size_t station = 0; station < network.stations(); ++station) {
    if (network.min_rate(station) > 0) {
      refuse("stations without demands", "station " + std::to_string(station) + " has a min_rate");
    }
  }
  return {network, network.spec().weights};
}

}  // namespace sinrpower::paper
