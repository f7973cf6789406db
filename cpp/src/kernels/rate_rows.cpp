#include "kernels/rate_rows.hpp"

#include "kernels/log_ratio.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

constexpr std::size_t kStep = kLanes<double>;
constexpr std::size_t kWidth = RatePanels::kWidth;

bool in_range(const double* power, std::size_t count, double max_power) {
  Int64s valid = ~Int64s{};
  std::size_t index = 0;
  for (; index + kStep <= count; index += kStep) {
    const Doubles values = load(power + index);
    valid &= (values >= 0.0) & (values <= max_power);
  }
  bool all = true;
  for (std::size_t lane = 0; lane < kStep; ++lane) all &= valid[lane] != 0;
  for (; index < count; ++index) all &= power[index] >= 0 && power[index] <= max_power;
  return all;
}

Doubles stepped_rate(const RatePanels& network, Doubles sinr) {
  Doubles rate{};
  for (std::size_t step = 0; step < network.steps; ++step) {
    rate = sinr >= network.step_sinr[step] ? splat(network.step_rate[step]) : rate;
  }
  return rate;
}

// The rates of one vector of stations, from `first` on, in kRows rows. The sums run in the order
// of Network::interference, so that MCS thresholds fall on the same side.
template <std::size_t kRows, bool kPlain>
void rate_tile(const RatePanels& network, std::size_t first, const double* power, double* rates) {
  const std::size_t aps = network.aps;
  const std::size_t stations = network.stations;
  const double* panel = network.panels + first / kWidth * kWidth * (aps + 2) + first % kWidth;
  Doubles interference[kRows];
#pragma GCC unroll 8
  for (std::size_t row = 0; row < kRows; ++row) interference[row] = load(panel);
  for (std::size_t ap = 0; ap < aps; ++ap) {
    const Doubles gain = load(panel + (ap + 2) * kWidth);
#pragma GCC unroll 8
    for (std::size_t row = 0; row < kRows; ++row) interference[row] += gain * power[row * aps + ap];
  }
  const Doubles own_gain = load(panel + kWidth);
  const int* serving = network.serving + first;
  const double rate_per_nat = network.rate_per_nat;
#pragma GCC unroll 8
  for (std::size_t row = 0; row < kRows; ++row) {
    double* target = rates + row * stations + first;
    if constexpr (kPlain) {
      const Doubles signal = own_gain * load(power + row * aps + serving[0]);
      store(target, rate_per_nat * log1p_ratio(signal, interference[row]));
    } else {
      Doubles signal{};
      for (std::size_t lane = 0; lane < kStep; ++lane) {
        signal[lane] = power[row * aps + serving[lane]];
      }
      signal *= own_gain;
      const Doubles rate = network.steps > 0
                               ? stepped_rate(network, signal / interference[row])
                               : rate_per_nat * log1p_ratio(signal, interference[row]);
      for (std::size_t lane = 0; lane < kStep; ++lane) {
        if (first + lane < stations) target[lane] = rate[lane];
      }
    }
  }
}

// True for Shannon rates and a whole vector of stations whose APs are neighbours, in order.
bool is_plain(const RatePanels& network, std::size_t first) {
  bool plain = network.steps == 0 && first + kStep <= network.stations;
  for (std::size_t lane = 1; lane < kStep; ++lane) {
    plain &= network.serving[first + lane] == network.serving[first] + static_cast<int>(lane);
  }
  return plain;
}

template <bool kPlain>
void rate_columns(const RatePanels& network, std::size_t first, const double* power,
                  std::size_t rows, double* rates) {
  constexpr std::size_t kRows = 8;
  std::size_t row = 0;
  for (; row + kRows <= rows; row += kRows) {
    rate_tile<kRows, kPlain>(network, first, power + row * network.aps,
                             rates + row * network.stations);
  }
  for (; row < rows; ++row) {
    rate_tile<1, kPlain>(network, first, power + row * network.aps, rates + row * network.stations);
  }
}

}  // namespace

bool rate_rows(const RatePanels& network, const double* power, std::size_t rows, double* rates) {
  constexpr std::size_t kBlockRows = 32;
  for (std::size_t start = 0; start < rows; start += kBlockRows) {
    const std::size_t count = min(kBlockRows, rows - start);
    const double* block = power + start * network.aps;
    if (!in_range(block, count * network.aps, network.max_power)) return false;
    for (std::size_t first = 0; first < network.stations; first += kStep) {
      const auto fill = is_plain(network, first) ? rate_columns<true> : rate_columns<false>;
      fill(network, first, block, count, rates + start * network.stations);
    }
  }
  return true;
}

}  // namespace sinrpower::SINRPOWER_ISA
