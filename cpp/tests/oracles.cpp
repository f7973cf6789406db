#include "oracles.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "harness.hpp"
#include "support/random.hpp"

namespace sinrpower::oracles {
namespace {

constexpr double kLowStep = 0.15;

double dot(std::span<const double> first, std::span<const double> second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

// The value of a game, by the simplex method: the most sum(y) with rates / weights . y <= 1 in
// every slot is 1 / max-min. The tableau is condensed, with a column for each station.
double best_max_min(const Network& network, std::vector<Rates> rows) {
  const std::size_t last = network.stations();
  for (Rates& row : rows) {
    for (std::size_t i = 0; i < last; ++i) {
      row[i] = network.reachable(i) ? row[i] / network.weight(i) : 0;
    }
    row.push_back(1);
  }
  Rates& costs = rows.emplace_back(last + 1, 0.0);
  for (std::size_t i = 0; i < last; ++i) costs[i] = network.reachable(i) ? -1 : 0;
  for (int pivots = 0;; ++pivots) {
    CHECK(pivots < 10'000);
    const auto column = std::min_element(costs.begin(), costs.end() - 1) - costs.begin();
    if (costs[column] > -1e-12) return 1 / costs[last];
    Rates& tightest = *std::ranges::min_element(rows, {}, [&](const Rates& row) {
      return row[column] > 1e-9 ? row[last] / row[column] : 1e300;
    });
    const double pivot = std::exchange(tightest[column], 1);
    for (double& entry : tightest) entry /= pivot;
    for (Rates& row : rows) {
      if (&row == &tightest) continue;
      const double factor = std::exchange(row[column], 0);
      for (std::size_t i = 0; i <= last; ++i) row[i] -= factor * tightest[i];
    }
  }
}

// Moves time from the worst slot in use to the best of all, until their gap proves the optimum.
double best_smooth(const Network& network, const Utility& utility,
                   const std::vector<Rates>& slots) {
  const std::size_t stations = network.stations();
  std::vector<Rates> used(stations, Rates(stations, 0.0));
  std::vector<double> shares(stations, 1.0 / static_cast<double>(stations));
  Rates rates(stations);
  for (std::size_t i = 0; i < stations; ++i) {
    used[i][i] = network.peak_rate(i);
    rates[i] = shares[i] * used[i][i];
  }
  const auto prices_at = [&](const Rates& from, const Rates& to, double moved) {
    Rates prices(stations, 0.0);
    for (std::size_t i = 0; i < stations; ++i) {
      const double rate = std::max(rates[i] + moved * (to[i] - from[i]), 1e-100);
      if (network.reachable(i)) prices[i] = network.weight(i) * utility.slope(rate);
    }
    return prices;
  };
  for (int round = 0;; ++round) {
    CHECK(round < 100'000);
    const Rates prices = prices_at(rates, rates, 0);
    const auto worth = [&](const Rates& slot) { return dot(slot, prices); };
    if (round % 20 == 0) {
      const Rates& best = *std::ranges::max_element(slots, {}, worth);
      if (worth(best) <= worth(rates) * (1 + 1e-5)) return utility.value(network, rates);
      if (std::ranges::find(used, best) == used.end()) used.push_back(best);
      shares.resize(used.size(), 0.0);
    }
    const auto to = std::ranges::max_element(used, {}, worth) - used.begin();
    auto from = to;
    for (std::ptrdiff_t j = 0; j < std::ssize(used); ++j) {
      if (shares[j] > 0 && worth(used[j]) < worth(used[from])) from = j;
    }
    const auto pays = [&](double moved) {
      const Rates there = prices_at(used[from], used[to], moved);
      return dot(there, used[to]) > dot(there, used[from]);
    };
    double moved = pays(shares[from]) ? shares[from] : shares[from] / 2;
    for (int halving = 0; halving < 60 && !pays(moved); ++halving) moved /= 2;
    for (std::size_t i = 0; i < stations; ++i) rates[i] += moved * (used[to][i] - used[from][i]);
    shares[from] -= moved;
    shares[to] += moved;
  }
}

}  // namespace

Network rooms(const Shape& shape, std::uint64_t seed) {
  Random random(seed);
  NetworkSpec spec{.aps = shape.aps, .p_max = std::vector(shape.aps, 1.0)};
  if (shape.is_discrete) spec.power_steps = {kLowStep, 1};
  if (shape.is_stepped) spec.rate_model = RateModel::mcs_table({2, 6, 11, 17}, {1, 2, 3.5, 5});
  for (std::size_t own = 0; own < shape.aps; ++own) {
    for (std::size_t count = random.below(3) == 0 ? 2 : 1; count > 0; --count) {
      for (std::size_t ap = 0; ap < shape.aps; ++ap) {
        const std::size_t walls = std::max(own, ap) / 3 - std::min(own, ap) / 3;
        const double cross = 60 * std::exp(-4 * random.uniform()) * std::pow(shape.wall, walls);
        spec.gain.push_back(ap == own ? 20 + 130 * random.uniform() : cross);
      }
      spec.serving.push_back(static_cast<int>(own));
      spec.weights.push_back(0.5 + random.uniform());
    }
  }
  spec.stations = spec.serving.size();
  spec.noise.assign(spec.stations, 1.0);
  return Network(spec);
}

std::vector<Rates> all_slots(const Network& network) {
  constexpr std::array kPowers{0.0, kLowStep, 1.0};
  std::vector<Rates> slots;
  std::vector<double> power(network.aps());
  for (std::size_t code = 0;; ++code) {
    std::size_t rest = code;
    for (std::size_t ap = 0; ap < power.size(); ++ap, rest /= kPowers.size()) {
      power[ap] = kPowers[rest % kPowers.size()];
    }
    if (rest > 0) return slots;
    std::vector<Rates> choices{Rates(network.stations(), 0.0)};
    for (std::size_t ap = 0; ap < power.size(); ++ap) {
      if (power[ap] == 0 || network.stations_of(ap).empty()) continue;
      for (const Rates& earlier : std::exchange(choices, {})) {
        for (const int station : network.stations_of(ap)) {
          choices.emplace_back(earlier)[station] = network.rate(station, power);
        }
      }
    }
    slots.insert(slots.end(), choices.begin(), choices.end());
  }
}

double best_weighted_rate(const std::vector<Rates>& slots, std::span<const double> prices) {
  double best = 0;
  for (const Rates& slot : slots) best = std::max(best, dot(slot, prices));
  return best;
}

double best_schedule(const Network& network, const Utility& utility) {
  const std::vector<Rates> slots = all_slots(network);
  return utility.kind() == Utility::Kind::kMaxMin ? best_max_min(network, slots)
                                                  : best_smooth(network, utility, slots);
}

}  // namespace sinrpower::oracles
