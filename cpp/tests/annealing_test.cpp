// Annealing under an MCS table, without the exact search that would hide its faults.
#include <cmath>
#include <vector>

#include "harness.hpp"
#include "oracles.hpp"
#include "slot/exact/search.hpp"
#include "slot/local/mcs_annealing.hpp"
#include "slot/local/search.hpp"
#include "solve/by_parts.hpp"

namespace sinrpower::annealing_test {

using namespace oracles;

struct Weighted {
  explicit Weighted(const Network& network) : links(network, stations_to_schedule(network)) {
    for (int link = 0; link < links.size(); ++link)
      prices.push_back(network.weight(links.station(link)));
  }

  // From single links. Each value is checked against the network's own rates.
  [[nodiscard]] double annealed(int chains = kChains) const {
    std::vector<Column> columns(chains);
    for (int chain = 0; chain < chains; ++chain) columns[chain] = links.alone(chain % links.size());
    const McsAnnealing annealing(links, {}, LocalSearch(links, {}).neighbours());
    CHECK(annealing.improve(prices, columns, 4, 1).work > 0);
    double best = 0;
    for (const Column& column : columns) {
      Slot slot = Slot::silent(links.network().aps());
      links.place(column, slot);
      const double value =
          best_weighted_rate({slot_rates(links.network(), slot)}, links.network().spec().weights);
      CHECK_NEAR(weighted_rate(column, prices), value, 1e-12);
      best = std::max(best, value);
    }
    return best;
  }

  Links links;
  std::vector<double> prices{};
};

TEST(annealing_finds_the_best_slot_with_and_without_a_least_power) {
  int found = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Shape shape{.aps = seed < 8 ? 6U : 10U, .is_stepped = true, .is_discrete = false};
    NetworkSpec spec = rooms(shape, seed).spec();
    spec.p_min.assign(spec.aps, seed % 2 == 0 ? 0 : 0.3);
    const Weighted problem{Network(spec)};
    const double value = problem.annealed();
    ThreadPool pool(1);
    SlotBounds exact{.value = value};
    search_exactly({problem.links, problem.prices, {1e-6}, pool}, exact).advance(kInfinity);
    CHECK_LE(exact.bound, 1.02 * value);
    found += exact.value == value ? 1 : 0;
  }
  CHECK(found >= 10);
}

TEST(annealing_keeps_to_power_steps) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Network network = rooms({.aps = 4, .is_stepped = true}, seed);
    const double best = best_weighted_rate(all_slots(network), network.spec().weights);
    const double value = Weighted(network).annealed();
    CHECK(value > 0.9 * best && value <= best * (1 + 1e-12));
  }
}

TEST(annealing_reaches_steps_that_signals_only_just_meet) {
  for (int db = 3; db < 40; db += 3) {
    const double gain = std::pow(10, db / 10.0);
    const Network network({.stations = 3,
                           .aps = 3,
                           .gain = {gain, 0, 0, 0, gain, 0, 0, 0, gain},
                           .noise = {1, 1, 1},
                           .p_max = {1, 1, 1},
                           .rate_model = RateModel::mcs_table({db - 1.0, db + 0.0}, {1, 2})});
    CHECK(Weighted(network).annealed(1) == 6);
  }
}

}  // namespace sinrpower::annealing_test
