// Forces the proofs that only large networks need on networks small enough to enumerate.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <vector>

#include "fixed_power/region.hpp"
#include "harness.hpp"
#include "oracles.hpp"
#include "sinrpower/certificate.hpp"
#include "slot/exact/search.hpp"
#include "slot/local/least_powers.hpp"
#include "solve/by_parts.hpp"
#include "solve/searches.hpp"
#include "time_sharing/master.hpp"

namespace sinrpower::proofs_test {

using namespace oracles;

constexpr double kTol = 1e-3;

constexpr Tuning without_clusters() {
  Tuning tuning;
  tuning.slot.clusters.least_aps = tuning.schedule.clusters.least_aps = 1000;
  return tuning;
}

constexpr Tuning in_stages() {
  Tuning tuning = without_clusters();
  for (StageTuning* stages : {&tuning.slot.stages, &tuning.schedule.stages}) {
    // Every proof then looks dear, and is approached by the loosest stages.
    *stages = {.above_size = 0,
               .least_drop = 0.6,
               .near_last_share = kInfinity,
               .most_share = 0,
               .most_last_share = 0};
  }
  tuning.slot.quick_proof = tuning.slot.direct_proof = 0;
  return tuning;
}

// The whole part is searched only after the last of the clusters.
constexpr Tuning clusters_first() {
  Tuning tuning;
  for (ClusterTuning* clusters : {&tuning.slot.clusters, &tuning.schedule.clusters}) {
    *clusters = {.head_start = -1e15, .doubling_below = 0, .least_step = 1, .least_left = 0.5};
    clusters->finest_gap = clusters->coarsest_gap = kTol;
  }
  tuning.schedule.ladder.first_size = 1000;
  return tuning;
}

// Clusters are the only proof, and take turns with local search on the whole.
constexpr Tuning overlapping_only() {
  Tuning tuning = clusters_first();
  tuning.schedule.clusters.head_start = 0;
  tuning.schedule.ladder = {.first_size = 2,
                            .size_step = 1,
                            .overlap_below_gap = kInfinity,
                            .sparse_overlap_below_gap = kInfinity};
  tuning.schedule.most_exact_aps = 0;
  return tuning;
}

// Steps a search to its end, or for `most_steps`, and returns the bounds that it stated.
template <class AnySearch>
std::set<double> bounds_stated(AnySearch& search, double optimum, int most_steps = 1'000'000) {
  std::set<double> bounds{search.upper_bound()};
  for (bool has_ended = false; !has_ended && most_steps > 0; --most_steps) {
    has_ended = search.advance(0);
    bounds.insert(search.upper_bound());
  }
  CHECK_LE(optimum - 1e-12 * std::abs(optimum), *bounds.begin());
  return bounds;
}

// How many bounds a slot search stated between its first and its last.
std::size_t check_slot(const Network& network, const Tuning& tuning) {
  const std::vector<double>& prices = network.spec().weights;
  const double best = best_weighted_rate(all_slots(network), prices);
  const auto search = make_slot_search(network, prices, {.tol = kTol, .threads = 1}, tuning);
  const std::size_t stated = bounds_stated(*search, best).size();
  const auto result = result_of(*search, network, prices, {.tol = kTol}, Status::kHeuristic);
  CHECK(result.status == Status::kOptimal);
  if (network.powers(0).is_discrete()) CHECK_LE(result.value, best * (1 + 1e-12));
  return std::max<std::size_t>(stated, 2) - 2;
}

Utility utility_of(std::uint64_t seed) {
  return seed % 3 == 0 ? Utility::max_min() : seed % 3 == 1 ? Utility::log() : Utility::log1p();
}

// The gaps from the optimum of the bounds that a schedule search stated, least first.
std::vector<double> check_schedule(const Network& network, const Utility& utility,
                                   const Tuning& tuning, int most_steps = 1'000'000) {
  const double best = best_schedule(network, utility);
  const auto search =
      make_time_sharing_search(network, {.utility = utility, .tol = kTol, .threads = 1}, tuning);
  std::vector<double> gaps;
  for (const double bound : bounds_stated(*search, best, most_steps)) {
    gaps.push_back(utility.gap(network, best, bound));
  }
  const double value = utility.value(network, average_rates(network, search->schedule()));
  if (network.powers(0).is_discrete()) CHECK_LE(utility.gap(network, best, value), 1e-4);
  return gaps;
}

TEST(staged_mcs_proofs_of_a_slot_hold) {
  std::size_t stages = 0;
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    const Network network = rooms({.aps = 5, .is_stepped = true, .is_discrete = seed < 10}, seed);
    CHECK(check_slot(network, without_clusters()) == 0);
    stages += check_slot(network, in_stages());
  }
  CHECK(stages >= 16);
}

TEST(staged_mcs_proofs_of_a_schedule_hold) {
  std::size_t staged = 0;
  std::size_t direct = 0;
  for (std::uint64_t seed = 0; seed < 9; ++seed) {
    const Network network = rooms({.aps = 5, .is_stepped = true, .is_discrete = seed < 6}, seed);
    const std::vector<double> gaps = check_schedule(network, utility_of(seed), in_stages());
    if (seed < 6) CHECK_LE(gaps.front(), kTol);
    staged += gaps.size();
    direct += check_schedule(network, utility_of(seed), without_clusters()).size();
  }
  CHECK(staged >= direct + 9);
}

TEST(a_partition_bounds_a_slot_at_every_moment) {
  std::size_t bounds = 0;
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    const Shape shape{.aps = 6, .is_stepped = seed % 2 == 0, .is_discrete = seed < 10};
    bounds += check_slot(rooms(shape, seed), clusters_first());
  }
  CHECK(bounds >= 32);
}

TEST(a_partition_bounds_a_schedule_at_every_moment) {
  Tuning tuning = clusters_first();
  tuning.schedule.most_exact_aps = 5;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Network network = rooms({.aps = 6, .is_stepped = seed % 2 == 0, .wall = 1e-7}, seed);
    CHECK_LE(check_schedule(network, utility_of(seed), tuning, 800).front(), 0.01);
  }
}

TEST(overlapping_clusters_bound_a_schedule) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const double wall = seed < 6 ? 1e-7 : 1e-2;
    const Network network = rooms({.aps = 6, .is_stepped = seed % 2 == 0, .wall = wall}, seed);
    const auto gaps = check_schedule(network, utility_of(seed), overlapping_only(), 700);
    CHECK_LE(gaps.front(), seed < 6 ? 0.005 : 0.05);
  }
}

TEST(a_cluster_grows_anew_around_its_first_aps) {
  // In a row of APs, each is heard only by the next ones.
  NetworkSpec spec{.stations = 7, .aps = 7, .noise = std::vector(7, 1.0)};
  spec.p_max = spec.noise;
  for (int pair = 0; pair < 49; ++pair) {
    const int distance = std::abs(pair / 7 - pair % 7);
    spec.gain.push_back(distance == 0 ? 100 : distance == 1 ? 10 : 0);
  }
  const Links links(Network(spec), {0, 1, 2, 3, 4, 5, 6});
  const Couplings couplings(links, spec.noise);
  CHECK(couplings.regrown({3, 4, 2}, 2, 3) == Cluster({3, 4, 5}));
  CHECK(couplings.regrown({3, 2, 4}, 2, 3) == Cluster({1, 2, 3}));
  CHECK(couplings.regrown({0, 1, 2}, 2, 4) == Cluster({0, 1, 2, 3}));
}

TEST(overlapping_clusters_bound_a_slot) {
  Tuning tuning = overlapping_only();
  // Every cluster then looks dear, and is let off.
  tuning.schedule.generation.block_overrun = 0.01;
  std::size_t bounds = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Shape shape{.aps = 6, .is_stepped = seed % 3 == 0, .is_discrete = seed < 8};
    bounds += check_slot(rooms(shape, seed), tuning);
  }
  CHECK(bounds >= 24);
}

TEST(a_search_that_is_let_off_keeps_its_bound) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Network network = rooms({.aps = 6, .is_discrete = seed % 2 == 0}, seed);
    const Links links(network, stations_to_schedule(network));
    const Objective objective = Objective::weighted_rate(links, network.spec().weights);
    const double best = best_weighted_rate(all_slots(network), network.spec().weights);
    ThreadPool pool(1);
    const ExactProblem problem{links, objective.weights(), {kTol}, pool};
    SlotBounds strict;
    SlotBounds lenient{.enough = 1.2 * best};
    search_exactly(problem, strict).advance(kInfinity);
    search_exactly(problem, lenient).advance(kInfinity);
    CHECK_LE(strict.value, lenient.bound);
    CHECK(lenient.bound > strict.bound && lenient.nodes < strict.nodes);
  }
}

TEST(the_master_problem_of_overlapping_blocks_meets_its_dual) {
  for (std::uint64_t seed = 0; seed < 9; ++seed) {
    const Network network = rooms({.aps = 6}, seed);
    const Links links(network, stations_to_schedule(network));
    const Objective objective(links, utility_of(seed));
    std::vector<Block> blocks;
    for (const Cluster& aps : {Cluster{0, 1, 2, 3}, Cluster{2, 3, 4}, Cluster{1, 3, 4, 5}}) {
      const Links part = links.subset(links.links_of(aps));
      Block& block = blocks.emplace_back(Block{links.numbers_of(part), tdma_mix(part).columns});
      for (const Column& column : full_power_mix(part).columns) block.columns.push_back(column);
    }
    MasterSolution solution;
    solve_master(objective, blocks, 1e-7, solution).advance(kInfinity);
    double slot_value = 0;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      double most = 0;
      for (const Column& column : blocks[i].columns)
        most = std::max(most, weighted_rate(column, solution.block_prices[i]));
      slot_value += most;
    }
    const double gap = objective.gap(solution.value, objective.bound(solution.prices, slot_value));
    CHECK(gap >= 0 && gap < 1e-6);
  }
}

template <class Make>
void check_one_answer(Make make, const Network& network, const Tuning& tuning) {
  const auto one = make(network, {.tol = 0.01, .threads = 1}, tuning);
  const auto three = make(network, {.tol = 0.01, .threads = 3}, tuning);
  while (!one->advance(0)) continue;
  CHECK(three->advance(kInfinity));
  CHECK(one->nodes() > 0 && one->nodes() == three->nodes());
  CHECK(one->upper_bound() == three->upper_bound());
  CHECK(one->schedule().slots == three->schedule().slots);
}

TEST(gradual_proofs_and_ladders_give_one_answer_on_any_threads) {
  Tuning tuning;
  tuning.schedule.stages.above_size = 0;
  tuning.schedule.clusters.head_start = 0;
  tuning.schedule.ladder = overlapping_only().schedule.ladder;
  for (const bool is_stepped : {false, true}) {
    const Network network = rooms({.aps = 7, .is_stepped = is_stepped, .is_discrete = false}, 1);
    check_one_answer(make_time_sharing_search, network, tuning);
  }
}

TEST(a_conflict_that_a_cluster_proves_names_its_stations) {
  NetworkSpec spec = rooms({.aps = 6, .wall = 1e-7}, 1).spec();
  // The stations of the far room need a little more than it has, and the others very little.
  for (std::size_t station = 0; station < spec.stations; ++station) {
    spec.weights[station] = spec.serving[station] < 3 ? 1e-3 : 1;
  }
  const double share = best_schedule(Network(spec), Utility::max_min());
  Tuning tuning = clusters_first();
  tuning.schedule.most_exact_aps = 5;
  for (const double factor : {0.98, 1.02}) {
    for (std::size_t i = 0; i < spec.stations; ++i)
      spec.min_rate[i] = factor * share * spec.weights[i];
    std::vector<int> named;
    try {
      const auto search = make_time_sharing_search(Network(spec), {.threads = 1}, tuning);
      while (!search->meets_demands()) search->advance(0);
    } catch (const InfeasibleDemands& error) {
      named = error.stations();
    }
    CHECK(named.empty() == (factor < 1));
    for (const int station : named) CHECK(spec.serving[station] >= 3);
  }
}

TEST(there_are_no_clusters_where_silence_may_harm) {
  Tuning tuning = clusters_first();
  tuning.premises.silence_helps = false;
  const Network network = rooms({.aps = 6, .wall = 1e-7}, 0);
  CHECK(check_slot(network, tuning) == 0);
  tuning.schedule.most_exact_aps = 5;
  CHECK_LE(0.05, check_schedule(network, Utility::log(), tuning, 300).front());
}

TEST(no_power_is_raised_where_scaling_up_may_harm) {
  const Network network({.stations = 2,
                         .aps = 2,
                         .gain = {100, 1, 1, 100},
                         .noise = {1, 1},
                         .p_max = {1, 1},
                         .rate_model = RateModel::mcs_table({10}, {1})});
  const Premises unscalable{.scaling_up_helps = false};
  const Links links(network, {0, 1});
  const std::vector<Choice> both{{0, 0}, {1, 0}};
  CHECK(LeastPowers(links, {}).realise(both).at(0).power == 1);
  CHECK_NEAR(LeastPowers(links, unscalable).realise(both).at(0).power, 1.0 / 9, 1e-8);

  const Links sparse(network, {0, 1}, Links::Layout::kSparse);
  for (const Premises premises : {Premises{}, unscalable}) {
    const Problem problem{sparse, Objective(sparse, Utility::log()), premises};
    auto quiet = fixed_power::Region::whole(problem);
    quiet.high_power = {0.5, 0.5};
    CHECK(fixed_power::Propagation(problem).narrow(quiet) == !premises.scaling_up_helps);
  }

  Tuning tuning;
  tuning.premises = unscalable;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Network small =
        rooms({.aps = 3, .is_stepped = seed % 2 == 0, .is_discrete = false}, seed);
    check_slot(small, tuning);
    check_schedule(small, utility_of(seed), tuning);
  }
}

TEST(parts_and_clusters_give_one_answer_on_any_threads) {
  Tuning tuning = clusters_first();
  tuning.schedule.clusters.head_start = 0;
  NetworkSpec spec = rooms({.aps = 18, .is_discrete = false}, 3).spec();
  for (std::size_t ap = 0; ap < spec.aps; ++ap) spec.channels[ap] = static_cast<int>(ap / 6);
  const Network network(spec);
  check_one_answer(make_time_sharing_search, network, tuning);
  check_one_answer(make_fixed_power_search, network, tuning);
}

TEST(a_bound_below_the_value_is_an_internal_error) {
  NetworkSpec spec{.stations = 1, .aps = 1, .gain = {1}, .noise = {1}, .p_max = {1}};
  const std::vector<double> rates{0.5};
  const auto certified = [&](double bound, Status ended = Status::kHeuristic) {
    return certify(Network(spec), Utility::sum(), rates, bound, kTol, ended);
  };
  CHECK(certified(0.5004).status == Status::kOptimal);
  CHECK(certified(0.5004, Status::kTimeLimit).status == Status::kTimeLimit);
  CHECK(certified(0.5006).status == Status::kHeuristic);
  CHECK(certified(0.5 - 1e-13).upper_bound == 0.5);
  CHECK_THROWS(std::logic_error, certified(0.5 - 1e-8));
  CHECK_THROWS(std::logic_error, certified(std::nan("")));
  CHECK_THROWS(std::logic_error, certify_progress(Network(spec), Utility::log(), -1, -kInfinity));
  spec.min_rate = {0.6};
  CHECK(certified(0.4).status == Status::kHeuristic);
}

}  // namespace sinrpower::proofs_test
