#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sinrpower/network.hpp"
#include "sinrpower/schedule.hpp"

namespace sinrpower::paper {

/// Throws std::invalid_argument, saying why, unless each AP has at most one station, rates follow
/// Shannon's curve, and every power from 0 to p_max is allowed.
void require_link_model(const Network& network);

/// The paper's model: pairs of an AP and its one station. Here a power is a fraction of the AP's
/// p_max, and a gain is what arrives at p_max, in units of the receiver's noise.
class Links {
 public:
  /// Takes the reachable stations of positive weight, in the order of their APs. All other APs
  /// could only do harm, and stay silent.
  Links(Network network, std::span<const double> station_weights);

  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] std::size_t size() const { return aps_.size(); }
  [[nodiscard]] int ap(std::size_t link) const { return aps_[link]; }
  [[nodiscard]] int station(std::size_t link) const { return stations_[link]; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  [[nodiscard]] double rate_per_nat() const { return network_.rate_model().rate_per_nat(); }
  [[nodiscard]] double peak_rate(std::size_t link) const {
    return network_.peak_rate(station(link));
  }

  /// The link's own gain, less the SINR gap.
  [[nodiscard]] double signal(std::size_t link) const { return signal_[link]; }

  /// The gains from every link's AP to this link's station; 0 for its own.
  [[nodiscard]] std::span<const double> cross(std::size_t link) const {
    return {cross_.data() + link * size(), size()};
  }

  /// Noise plus interference, for any `power` per link.
  [[nodiscard]] double interference(std::size_t link, std::span<const double> power) const;

  /// Every link's rate when it sends at level / levels.
  void rates(std::span<const int> level, int levels, std::span<double> rates) const;

  [[nodiscard]] Slot slot(std::span<const double> power) const;
  [[nodiscard]] Slot slot(std::span<const int> level, int levels) const;

  /// Spreads values per link over the stations; 0 for a station that is on no link.
  [[nodiscard]] std::vector<double> per_station(std::span<const double> values) const;

 private:
  Network network_;
  std::vector<int> aps_;
  std::vector<int> stations_;
  std::vector<double> weights_;
  std::vector<double> signal_;
  std::vector<double> cross_;
};

/// The links of positive price. Throws unless there is a valid price per station.
Links priced_links(const Network& network, std::span<const double> prices);

/// The links of positive weight. Throws if a station has a minimum rate.
Links weighted_links(const Network& network);

}  // namespace sinrpower::paper
