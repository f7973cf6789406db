#include "kernels/price_search.hpp"

#include "kernels/log_ratio.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

constexpr double kCounting[] = {0, 1, 2, 3, 4, 5, 6, 7};

// Each lane's greatest value so far, and the rank at which it first came.
struct Leaders {
  Doubles value = splat(-1.0);
  Doubles rank{};

  void offer(Doubles values, Doubles ranks) {
    rank = values > value ? ranks : rank;
    value = max(values, value);
  }

  // Free of branches: the winning lane is unpredictable.
  [[nodiscard]] PricedChoice winner() const {
    double best = value[0];
    for (std::size_t lane = 1; lane < kLanes<double>; ++lane) best = max(best, value[lane]);
    const Doubles ranks = value == best ? rank : splat(1e18);
    double first = ranks[0];
    for (std::size_t lane = 1; lane < kLanes<double>; ++lane) first = min(first, ranks[lane]);
    return {static_cast<std::size_t>(first), best};
  }
};

template <std::size_t kVectors>
PricedChoice best_step_by(const SteppedLink* links, std::size_t count, std::size_t last_step) {
  const Doubles last = splat(static_cast<double>(last_step));
  Leaders leaders;
  for (std::size_t first = 0; first <= last_step; first += kVectors * kLanes<double>) {
    Doubles steps[kVectors];
    Doubles values[kVectors] = {};
    for (std::size_t part = 0; part < kVectors; ++part) {
      steps[part] =
          last - min(load(kCounting) + static_cast<double>(first + part * kLanes<double>), last);
    }
    for (const SteppedLink* link = links; link != links + count; ++link) {
      Doubles signal[kVectors];
      Doubles rates[kVectors];
      for (std::size_t part = 0; part < kVectors; ++part) {
        signal[part] = link->signal + link->signal_step * steps[part];
        rates[part] = link->interference + link->interference_step * steps[part];
      }
      log1p_ratios<Rounding::kTwice>(signal, rates);
      for (std::size_t part = 0; part < kVectors; ++part) values[part] += link->price * rates[part];
    }
    for (std::size_t part = 0; part < kVectors; ++part) {
      leaders.offer(values[part], last - steps[part]);
    }
  }
  const PricedChoice winner = leaders.winner();
  return {last_step - winner.index, winner.value};
}

}  // namespace

PricedChoice best_step(const SteppedLink* links, std::size_t count, std::size_t last_step) {
  return (last_step < kLanes<double> ? best_step_by<1> : best_step_by<3>)(links, count, last_step);
}

PricedChoice best_in_table(const RateTableRow* table, std::size_t panels, const double* prices,
                           std::size_t links) {
  constexpr std::size_t kParts = 4;
  Leaders leaders;
  Doubles ranks = load(kCounting);
  for (std::size_t panel = 0; panel < panels; ++panel, table += links) {
    for (std::size_t first = 0; first < kRateTableWidth; first += kParts * kLanes<double>) {
      Doubles values[kParts] = {};
      for (std::size_t link = 0; link < links; ++link) {
        const double* rates = table[link].rates + first;
#pragma GCC unroll 4
        for (std::size_t part = 0; part < kParts; ++part) {
          values[part] += prices[link] * load(rates + part * kLanes<double>);
        }
      }
#pragma GCC unroll 4
      for (const Doubles part : values) {
        leaders.offer(part, ranks);
        ranks += static_cast<double>(kLanes<double>);
      }
    }
  }
  return leaders.winner();
}

}  // namespace sinrpower::SINRPOWER_ISA
