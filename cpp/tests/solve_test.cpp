#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "harness.hpp"

#include "sinrpower/sinrpower.hpp"
#include "support/random.hpp"

#define SINRPOWER_ISA baseline
#include "kernels/lanes.hpp"

namespace sinrpower::solve_test {

// APs along a line, so that clusters form.
Network corridor(std::size_t aps, std::size_t stations_each, std::uint64_t seed,
                 const RateModel& model = {}) {
  Random random(seed);
  NetworkSpec spec{.stations = aps * stations_each, .aps = aps, .rate_model = model};
  for (std::size_t station = 0; station < spec.stations; ++station) {
    const std::size_t own = station / stations_each;
    const double place = static_cast<double>(own) + random.uniform() - 0.5;
    for (std::size_t ap = 0; ap < aps; ++ap) {
      spec.gain.push_back(300 / std::pow(0.3 + std::abs(place - static_cast<double>(ap)), 3.5));
    }
    spec.serving.push_back(static_cast<int>(own));
  }
  spec.noise.assign(spec.stations, 1.0);
  spec.p_max.assign(aps, 1.0);
  return Network(spec);
}

RateModel table() { return RateModel::mcs_table({3, 9, 16, 24}, {10, 25, 50, 80}); }

// The best of all 3^aps vectors of 0, half and full power.
double enumerate_two_levels(const Network& network) {
  double best = 0;
  std::vector<double> power(network.aps());
  for (int code = 0; code < std::lround(std::pow(3, network.aps())); ++code) {
    int digits = code;
    for (double& level : power) level = 0.5 * (std::exchange(digits, digits / 3) % 3);
    double value = 0;
    for (std::size_t ap = 0; ap < network.aps(); ++ap) {
      double top = 0;
      for (const int station : network.stations_of(ap))
        top = std::max(top, network.rate(station, power));
      value += top;
    }
    best = std::max(best, value);
  }
  return best;
}

TEST(weighted_rate_on_a_grid_matches_enumeration) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Network network = corridor(5, 1 + seed % 2, seed, seed % 3 == 0 ? table() : RateModel());
    const std::vector<double> prices(network.stations(), 1.0);
    const double tol = seed < 6 ? 1e-3 : 1e-9;
    const auto result = max_weighted_rate(network.with_levels(2), prices, {.tol = tol});
    const double best = enumerate_two_levels(network);
    CHECK(result.status == Status::kOptimal);
    CHECK_LE(best, result.upper_bound);
    CHECK_LE(result.value, best * (1 + 1e-12));
  }
}

TEST(schedules_do_not_depend_on_threads) {
  for (const Network& network : {corridor(9, 1, 1), corridor(4, 2, 2, table())}) {
    const Limits patient{.time_limit = 600};
    const Result one = solve(network, {.utility = Utility::log(), .threads = 1}, patient);
    const Result three = solve(network, {.utility = Utility::log(), .threads = 3}, patient);
    CHECK(one.status == Status::kOptimal);
    CHECK(one.schedule.slots == three.schedule.slots);
    CHECK(one.upper_bound == three.upper_bound);
  }
}

TEST(leximin_does_not_depend_on_threads) {
  NetworkSpec spec = corridor(6, 1, 3, table()).spec();
  spec.channels = {1, 1, 1, 6, 6, 6};
  spec.weights = {1, 1, 0.1, 1, 2, 0.2};
  const Network network(spec);
  const Result one = solve(network, {.utility = Utility::leximin(), .threads = 1});
  const Result three = solve(network, {.utility = Utility::leximin(), .threads = 3});
  CHECK(one.status == Status::kOptimal);
  CHECK(one.tiers.size() >= 2);
  CHECK(one.rates == three.rates);
}

TEST(a_large_run_on_threads_stops_with_a_bound) {
  for (const Network& network :
       {corridor(30, 1, 3), corridor(12, 3, 3, table()), corridor(80, 4, 4)}) {
    const Result result =
        solve(network, {.utility = Utility::max_min(), .threads = 2}, {.time_limit = 1.5});
    CHECK_LE(Utility::max_min().value(network, tdma_rates(network)), result.utility * (1 + 1e-12));
    CHECK(std::isfinite(result.upper_bound));
    CHECK_LE(result.schedule.slots.size(), network.stations() + 1);
  }
}

TEST(a_schedule_has_exactly_the_rates_of_its_slots) {
  const Network network = corridor(20, 2, 8);
  Random random(8);
  Schedule schedule;
  std::vector<double> expected(network.stations(), 0.0);
  // Sparse and dense slots, some of which keep the powers of the last.
  for (Slot slot = Slot::silent(20); schedule.slots.size() < 90;) {
    const bool keeps_powers = random.below(3) == 0;
    const std::size_t odds = random.below(2) == 0 ? 1 : 12;
    for (int ap = 0; ap < 20; ++ap) {
      if (!keeps_powers) slot.power[ap] = random.below(odds) == 0 ? random.uniform() : 0;
      slot.stations[ap] = random.below(9) == 0 ? -1 : 2 * ap + static_cast<int>(random.below(2));
    }
    schedule.slots.push_back(slot);
    schedule.shares.push_back(random.uniform());
    const std::vector<double> rates = slot_rates(network, slot);
    for (std::size_t i = 0; i < rates.size(); ++i) expected[i] += schedule.shares.back() * rates[i];
  }
  CHECK(average_rates(network, schedule) == expected);

  NetworkSpec spec = network.spec();
  spec.rate_model = RateModel::mcs_table({-10, 0, 10}, {1, 2, 3});
  const Network stepped(spec);
  const ScheduleRates both = rates_and_mcs(stepped, schedule);
  CHECK(both.average == average_rates(stepped, schedule));
  CHECK(both.mcs == schedule_mcs(stepped, schedule));
  CHECK(std::ranges::max(both.mcs) == 2);
  auto mcs = both.mcs.begin();
  for (const Slot& slot : schedule.slots) {
    const std::vector<double> rates = slot_rates(stepped, slot);
    for (const int station : slot.stations) CHECK(*mcs++ + 1 == (station < 0 ? 0 : rates[station]));
  }
}

TEST(a_cancelled_run_keeps_a_schedule) {
  const std::atomic<bool> cancel = true;
  const Result result = solve(corridor(20, 2, 5), {}, {.cancel = &cancel});
  CHECK(result.status == Status::kInterrupted);
  CHECK_NEAR(std::reduce(result.schedule.shares.begin(), result.schedule.shares.end()), 1, 1e-12);
  CHECK(result.utility > 0 && std::isfinite(result.upper_bound));
}

TEST(conflicting_demands_throw) {
  NetworkSpec spec = corridor(1, 2, 6).spec();
  const Network free(spec);
  spec.min_rate = {0.6 * free.peak_rate(0), 0.6 * free.peak_rate(1)};
  CHECK_THROWS(InfeasibleDemands, solve(Network(spec)));
}

TEST(a_batch_on_threads_equals_its_cases) {
  const std::vector<double> prices(6, 1.0);
  const auto network = [](std::size_t index) { return corridor(6, 1, index); };
  const auto batch = weighted_rate_batch(
      {20, network, [&](std::size_t) { return std::span(prices); }}, {.threads = 3}, 600);
  CHECK(run(*batch, {.time_limit = 600}, Status::kOptimal) == Status::kOptimal);
  const auto results = batch->take_results();
  for (std::size_t index = 0; index < 20; ++index) {
    CHECK(results.at(index).slot == max_weighted_rate(network(index), prices).slot);
  }
}

// The bounds' margins rest on these error limits.
TEST(vector_logarithms_keep_their_stated_errors) {
  namespace lanes = SINRPOWER_ISA;
  Random random(7);
  for (int i = 0; i < 100'000; ++i) {
    const double x =
        std::pow(10, i % 2 == 0 ? 50 * random.uniform() - 25 : 2 * random.uniform() - 1);
    const auto single = static_cast<float>(x);
    CHECK_NEAR(lanes::log1p(lanes::splat(x))[0] / std::log1p(x), 1, 1e-15);
    CHECK_NEAR(lanes::log1p(lanes::splat(single))[0] / std::log1p(double{single}), 1, 5e-7);
    CHECK_NEAR(lanes::log(lanes::splat(single))[0], std::log(double{single}), 1e-5);
    CHECK_NEAR(std::log2(double{single}) - lanes::rough_log2(lanes::splat(single))[0], 0.0435,
               0.04351);
  }
}

}  // namespace sinrpower::solve_test
