#include "kernels/rate_rows.hpp"

#include "kernels/log_ratio.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

constexpr std::size_t kStep = kLanes<double>;
constexpr std::size_t kPanelWidth = RatePanels::kWidth;

// Some rows, small enough to stay in the cache. `rates` first holds their interference.
struct Block {
  const double* power;
  double* rates;
  std::size_t rows;
  std::size_t ahead;  // From a rate to its place in the next block, for prefetching.
};

bool in_range(const double* power, std::size_t count, double max_power) {
  Doubles invalid{};
  std::size_t index = 0;
  for (; index + kStep <= count; index += kStep) {
    const Doubles values = load(power + index);
    invalid = values >= 0.0 ? (values <= max_power ? invalid : splat(1.0)) : splat(1.0);
  }
  bool valid = true;
  for (std::size_t lane = 0; lane < kStep; ++lane) valid &= invalid[lane] == 0;
  for (; index < count; ++index) valid &= power[index] >= 0 && power[index] <= max_power;
  return valid;
}

// The interference at kVectors vectors of stations, from `first` on, in kRows rows.
template <Rounding kRounding, std::size_t kRows, std::size_t kVectors>
void interference_tile(const RatePanels& network, const Block& block, std::size_t first_row,
                       std::size_t first) {
  const std::size_t aps = network.aps;
  const std::size_t stations = network.stations;
  const double* power = block.power + first_row * aps;
  const RatePanels::Row* panels[kVectors];
  std::size_t lanes[kVectors];
  Doubles sums[kRows][kVectors];
#pragma GCC unroll 8
  for (std::size_t part = 0; part < kVectors; ++part) {
    const std::size_t station = first + part * kStep;
    panels[part] = network.panels + station / kPanelWidth * (aps + 1);
    lanes[part] = kStep == kPanelWidth ? 0 : station % kPanelWidth;
#pragma GCC unroll 8
    for (std::size_t row = 0; row < kRows; ++row) {
      sums[row][part] = load(panels[part]->values + lanes[part]);
    }
  }
  std::size_t ap = 0;
  do {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < kVectors; ++part) {
      const Doubles gain = load(panels[part][ap + 1].values + lanes[part]);
#pragma GCC unroll 8
      for (std::size_t row = 0; row < kRows; ++row) {
        sums[row][part] =
            multiply_add<kRounding>(gain, splat(power[row * aps + ap]), sums[row][part]);
      }
    }
  } while (++ap < aps);
  double* target = block.rates + first_row * stations + first;
#pragma GCC unroll 8
  for (std::size_t row = 0; row < kRows; ++row) {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < kVectors; ++part) {
      store(target + row * stations + part * kStep, sums[row][part]);
    }
  }
}

template <Rounding kRounding, std::size_t kRows, std::size_t kVectors>
void interference_columns(const RatePanels& network, const Block& block, std::size_t first) {
  std::size_t row = 0;
  for (; row + kRows <= block.rows; row += kRows) {
    interference_tile<kRounding, kRows, kVectors>(network, block, row, first);
  }
  for (; row < block.rows; ++row)
    interference_tile<kRounding, 1, kVectors>(network, block, row, first);
}

// A row's last vector spills into the next row, so the stations are taken from last to first.
template <Rounding kRounding>
void fill_interference(const RatePanels& network, const Block& block) {
  constexpr std::size_t kWide = kVectorBytes == 64 ? 4 : 2;  // What the registers hold.
  const std::size_t wide_end = network.stations / (kWide * kStep) * kWide;
  std::size_t vectors = (network.stations + kStep - 1) / kStep;
  for (; vectors > wide_end; --vectors) {
    interference_columns<kRounding, 8, 1>(network, block, (vectors - 1) * kStep);
  }
  for (; vectors > 0; vectors -= kWide) {
    interference_columns<kRounding, 6, kWide>(network, block, (vectors - kWide) * kStep);
  }
}

constexpr std::size_t kBatch = 4;
static_assert(kBatch * kStep <= RatePanels::kSlack);
using Batch = Doubles[kBatch];

// Runs along the block as one sequence, so that no lane is idle whatever the number of stations.
// `to_rates` turns signal and interference into rates, in place of the interference.
template <bool kInOrder, class ToRates>
void fill_rates(const RatePanels network, const Block block, ToRates to_rates) {
  const std::size_t count = block.rows * network.stations;
  const std::size_t whole_rows = kStep / network.stations;
  const std::size_t further = kStep % network.stations;
  std::size_t row_start = 0;
  std::size_t station = 0;
  for (std::size_t first = 0; first < count; first += kBatch * kStep) {
    Batch signal;
    Batch values;
#pragma GCC unroll 8
    for (std::size_t part = 0; part < kBatch; ++part) {
      const std::size_t index = first + part * kStep;
      Doubles power{};
      if constexpr (kInOrder) {
        power = load(block.power + index);
        __builtin_prefetch(block.power + block.ahead + index);
      } else {
        for (std::size_t lane = 0; lane < kStep; ++lane) {
          power[lane] = block.power[row_start + network.own_power[station + lane]];
        }
      }
      __builtin_prefetch(block.rates + block.ahead + index);
      signal[part] = load(network.own_gain + station) * power;
      values[part] = load(block.rates + index);
      const bool wraps = station + further >= network.stations;
      station = wraps ? station + further - network.stations : station + further;
      row_start += (whole_rows + (wraps ? 1 : 0)) * network.aps;
    }
    to_rates(signal, values);
#pragma GCC unroll 8
    for (std::size_t part = 0; part < kBatch; ++part) {
      store(block.rates + first + part * kStep, values[part]);
    }
  }
}

void shannon_rates(const RatePanels& network, const Block& block) {
  const auto to_rates = [unit = network.rate_per_nat](const Batch& signal, Batch& values) {
    log1p_ratios<Rounding::kOnce>(signal, values);
    for (Doubles& value : values) value *= unit;
  };
  fill_interference<Rounding::kOnce>(network, block);
  if (network.in_order) return fill_rates<true>(network, block, to_rates);
  fill_rates<false>(network, block, to_rates);
}

// The SINR is rounded exactly as in Network::sinr, so that it falls on the same side of a
// threshold.
void stepped_rates(const RatePanels& network, const Block& block) {
  fill_interference<Rounding::kTwice>(network, block);
  fill_rates<false>(network, block, [&](const Batch& signal, Batch& values) {
    for (std::size_t part = 0; part < kBatch; ++part) {
      const Doubles sinr = signal[part] / values[part];
      Doubles rate{};
      for (std::size_t step = 0; step < network.steps; ++step) {
        rate = sinr >= network.step_sinr[step] ? splat(network.step_rate[step]) : rate;
      }
      values[part] = rate;
    }
  });
}

}  // namespace

bool rate_rows(const RatePanels& network, const double* power, std::size_t rows, double* rates) {
  const std::size_t block_rows = network.stations + network.aps > 32 ? 24 : 64;
  for (std::size_t start = 0; start < rows; start += block_rows) {
    const Block block{.power = power + start * network.aps,
                      .rates = rates + start * network.stations,
                      .rows = min(block_rows, rows - start),
                      .ahead = start + 2 * block_rows <= rows ? block_rows * network.stations : 0};
    if (!in_range(block.power, block.rows * network.aps, network.max_power)) return false;
    (network.steps > 0 ? stepped_rates : shannon_rates)(network, block);
  }
  return true;
}

}  // namespace sinrpower::SINRPOWER_ISA
