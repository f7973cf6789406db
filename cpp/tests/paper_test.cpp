#include "sinrpower/paper.hpp"

#include <atomic>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <thread>

#include "harness.hpp"
#include "sinrpower/rates.hpp"
#include "sinrpower/two_link.hpp"
#include "sinrpower/weighted_rate_methods.hpp"
#include "support/random.hpp"

namespace {

using namespace sinrpower;

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

Network table_one() {
  return Network({.stations = 3,
                  .aps = 3,
                  .gain = {0.9, 0.8, 0.5, 0.2, 0.9, 0.4, 0.2, 0.3, 0.7},
                  .noise = {0.81, 0.63, 0.21},
                  .p_max = {10, 10, 10},
                  .weights = {0.8, 0.6, 0.4}});
}

Network random_links(std::size_t stations, std::size_t aps, double cross_scale) {
  Random random(aps);
  NetworkSpec spec{.stations = stations, .aps = aps};
  for (std::size_t index = 0; index < stations * aps; ++index) {
    const bool own = index / aps == index % aps;
    spec.gain.push_back((0.1 + random.uniform()) * (own ? 1 : cross_scale));
  }
  spec.noise.assign(stations, 0.3);
  spec.p_max.assign(aps, 10);
  return Network(spec);
}

Schedule finish(paper::Method& method) {
  CHECK(run(method, {.time_limit = kNoLimit}, Status::kHeuristic) == Status::kHeuristic);
  return method.schedule();
}

double utility(const Network& network, const Schedule& schedule) {
  return Utility::log1p().value(network, average_rates(network, schedule));
}

}  // namespace

TEST(rate_evaluator_agrees_with_the_network) {
  for (const std::size_t stations : {1, 5, 8, 17}) {
    const Network network = random_links(stations, 8, 0.3);
    Random random(stations);
    std::vector<double> power(41 * network.aps());
    for (double& each : power) each = random.uniform();
    std::vector<double> rates(41 * stations);
    const RateEvaluator evaluator(network);
    evaluator.evaluate(power, rates);
    for (std::size_t index = 0; index < rates.size(); ++index) {
      const double expected =
          network.rate(index % stations, std::span(power).subspan(index / stations * 8, 8));
      CHECK_NEAR(rates[index], expected, 1e-13 * expected);
    }
    power.back() = -1;
    CHECK_THROWS(std::invalid_argument, evaluator.evaluate(power, rates));
  }
}

TEST(paper_methods_give_the_known_values) {
  const Network network = table_one();
  const std::vector<double> best_vector{10, 2, 1};
  CHECK(finish(*paper::exhaustive(network, Utility::log1p(), 10)).slots[0].power == best_vector);
  CHECK(finish(*paper::two_stage(network, {.levels = 10})).slots[0].power == best_vector);
  const auto preliminary = paper::subgradient(network, {.levels = 4});
  CHECK_NEAR(utility(network, finish(*preliminary)), 1.2212316, 1e-5);
  CHECK_LE(1.2212315, preliminary->upper_bound());
}

TEST(paper_methods_do_not_depend_on_chunks) {
  const paper::MethodSettings settings{.levels = 5, .iteration = {.iterations = 40}, .threads = 1};
  const auto check = [](const auto& make) {
    const auto whole = make();
    const auto in_pieces = make();
    while (!in_pieces->advance(0)) CHECK(!in_pieces->schedule().slots.empty());
    CHECK(finish(*whole).slots == in_pieces->schedule().slots);
    CHECK(whole->prices() == in_pieces->prices());
    CHECK(whole->work().evaluations == in_pieces->work().evaluations);
  };
  const Network network = random_links(7, 7, 0.3);
  check([&] { return paper::exhaustive(network, Utility::max_min(), 5, 1); });
  check([&] { return paper::subgradient(network, settings); });
  check([&] { return paper::two_stage(network, settings); });
  check([&] { return paper::greedy(network, settings); });
  check([&] { return paper::two_link(random_links(2, 2, 0.05), settings); });
}

TEST(two_links_are_solved_to_their_bound) {
  for (const double cross_scale : {0.0, 0.02, 0.2, 5.0}) {
    const Network network = random_links(2, 2, cross_scale);
    const auto method = paper::two_link(network);
    const double value = utility(network, finish(*method));
    CHECK_LE(value, method->upper_bound());
    CHECK_NEAR(value, method->upper_bound(), 1e-4);
  }
  CHECK_THROWS(std::invalid_argument, paper::two_link(table_one()));
  CHECK_THROWS(std::invalid_argument, paper::TwoLinkRegion(table_one(), {0, 3}));
}

TEST(no_published_method_beats_the_grid_that_holds_its_answer) {
  const Network network = random_links(5, 5, 0.2);
  const std::vector<double> prices{1, 0.5, 0, 2, 1};
  const auto grid = exhaustive_search(network, prices, 4);
  run(*grid, {}, Status::kOptimal);
  for (const auto& search : {on_off_search(network, prices), greedy_search(network, prices, 4),
                             fplinq_search(network, prices)}) {
    run(*search, {}, Status::kHeuristic);
    const std::vector<double> rates = slot_rates(network, search->slot());
    CHECK_LE(std::inner_product(prices.begin(), prices.end(), rates.begin(), 0.0),
             grid->upper_bound());
  }
}

TEST(grid_search_gives_one_answer_on_any_threads) {
  const Network network = random_links(7, 7, 0.3);
  const Schedule alone = finish(*paper::exhaustive(network, Utility::log1p(), 8, 1));
  CHECK(finish(*paper::exhaustive(network, Utility::log1p(), 8, 3)).slots == alone.slots);
}

TEST(grid_search_on_threads_is_cancelled) {
  const auto method = paper::exhaustive(random_links(11, 11, 1), Utility::log1p(), 10, 2);
  std::atomic<bool> cancel = false;
  const auto cancel_from_outside = [&] {
    std::thread([&] { cancel = true; }).join();
    return true;
  };
  CHECK(run(*method, {kNoLimit, &cancel}, Status::kHeuristic, cancel_from_outside) ==
        Status::kInterrupted);
  CHECK(method->work().evaluations > 0);
  CHECK(method->upper_bound() == kNoLimit);
}
