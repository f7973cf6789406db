#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "sinrpower/power_set.hpp"
#include "sinrpower/rate_model.hpp"

namespace sinrpower {

inline constexpr std::size_t kMaxAps = 10'000;
inline constexpr std::size_t kMaxStations = 100'000;
inline constexpr std::size_t kMaxGains = 50'000'000;

/// A network as given, in linear units. An empty optional field takes its default.
struct NetworkSpec {
  std::size_t stations = 0;
  std::size_t aps = 0;
  std::vector<double> gain{};   ///< Row-major: gain[station * aps + ap].
  std::vector<double> noise{};  ///< Per station.
  std::vector<double> p_max{};  ///< Per AP.

  std::vector<double> weights{};  ///< Per station; 1.
  /// Per station; -1 for none. By default AP i serves station i if `gain` is square, and
  /// otherwise the AP heard strongest at p_max does.
  std::vector<int> serving{};
  std::vector<double> p_min{};        ///< Per AP; 0.
  std::vector<double> power_steps{};  ///< The powers that the radios offer; any.
  std::vector<int> channels{};        ///< Per AP; all the same.
  std::vector<double> min_rate{};     ///< Per station; 0.
  RateModel rate_model{};
};

/// A validated, immutable network. Copies share their data, so pass it by value freely.
class Network {
 public:
  /// Throws std::invalid_argument naming the field, the index and the value at fault.
  explicit Network(NetworkSpec spec);

  /// The same network with powers kept to the grid 0, p_max / levels, ..., p_max.
  [[nodiscard]] Network with_levels(std::int64_t levels) const;

  /// The given APs and the given stations of theirs, in that order, with all other APs silent.
  [[nodiscard]] Network subnetwork(std::span<const int> aps, std::span<const int> stations) const;

  /// The input, with every default filled in.
  [[nodiscard]] const NetworkSpec& spec() const { return data_->spec; }

  [[nodiscard]] std::size_t stations() const { return spec().stations; }
  [[nodiscard]] std::size_t aps() const { return spec().aps; }
  [[nodiscard]] const RateModel& rate_model() const { return spec().rate_model; }
  [[nodiscard]] double noise(std::size_t station) const { return spec().noise[station]; }
  [[nodiscard]] double weight(std::size_t station) const { return spec().weights[station]; }
  [[nodiscard]] double min_rate(std::size_t station) const { return spec().min_rate[station]; }
  [[nodiscard]] int serving(std::size_t station) const { return spec().serving[station]; }
  [[nodiscard]] const PowerSet& powers(std::size_t ap) const { return (*powers_)[ap]; }

  /// The gain from the serving AP; 0 without one.
  [[nodiscard]] double own_gain(std::size_t station) const { return data_->own_gain[station]; }

  /// Each AP's gain as an interferer: 0 for the serving AP and for APs on other channels.
  [[nodiscard]] std::span<const double> cross_gain(std::size_t station) const {
    return {data_->cross_gain.data() + station * aps(), aps()};
  }

  /// The rate when the station's AP sends alone at its highest power.
  [[nodiscard]] double peak_rate(std::size_t station) const { return data_->peak_rate[station]; }

  /// A station that is not reachable gets no airtime and is left out of every utility.
  [[nodiscard]] bool reachable(std::size_t station) const { return peak_rate(station) > 0; }

  /// The reachable stations of an AP.
  [[nodiscard]] const std::vector<int>& stations_of(std::size_t ap) const {
    return data_->stations_of[ap];
  }

  /// Noise plus interference at a station.
  [[nodiscard]] double interference(std::size_t station, std::span<const double> power) const;

  /// The SINR and the rate of a station while its AP serves it.
  [[nodiscard]] double sinr(std::size_t station, std::span<const double> power) const;
  [[nodiscard]] double rate(std::size_t station, std::span<const double> power) const {
    return rate_model().rate(sinr(station, power));
  }

 private:
  struct Data {
    NetworkSpec spec;
    std::vector<double> own_gain;
    std::vector<double> cross_gain;
    std::vector<double> peak_rate;
    std::vector<std::vector<int>> stations_of;
  };

  std::shared_ptr<const Data> data_;
  std::shared_ptr<const std::vector<PowerSet>> powers_;
};

/// For each station, the AP with the greatest `received[station * aps + ap]`: the first of
/// equals, and -1 if all are zero.
std::vector<int> strongest_aps(std::span<const double> received, std::size_t aps);

}  // namespace sinrpower
