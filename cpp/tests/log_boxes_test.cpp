// Runs the kernels that work in log levels at a fixed threshold, with no local search to hide a
// box that was wrongly dropped, against a grid of power vectors.
#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numeric>
#include <set>
#include <vector>

#include "harness.hpp"
#include "slot/exact/log_model.hpp"
#include "slot/exact/shelves.hpp"
#include "slot/local/search.hpp"
#include "support/random.hpp"

namespace sinrpower::log_boxes_test {

// Up to three stations an AP, in whole dB so that ties and exact thresholds occur.
NetworkSpec random_cells(Random& random, std::size_t aps, bool is_stepped) {
  NetworkSpec spec{.aps = aps, .p_max = std::vector(aps, 1.0)};
  if (is_stepped) spec.rate_model = RateModel::mcs_table({2, 6, 9, 16, 22}, {1, 2, 3, 6, 10});
  const auto draw = [&](int least_db, std::size_t span) {
    return std::pow(10, (least_db + static_cast<double>(random.below(span))) / 10);
  };
  const int isolation = static_cast<int>(random.below(15));
  const int snr = 5 + static_cast<int>(random.below(35));
  const bool identical = random.below(5) == 0;
  const Random start = random;
  for (std::size_t ap = 0; ap < aps; ++ap) {
    if (identical) random = start;
    for (std::size_t count = 1 + random.below(3); count > 0; --count) {
      std::vector<double> row(aps);
      for (std::size_t offset = 0; offset < aps; ++offset) {
        const double cross = random.below(6) == 0 ? 0 : draw(-isolation - 18, 20);
        row[(ap + offset) % aps] = offset == 0 ? draw(0, 6) : cross;
      }
      spec.gain.insert(spec.gain.end(), row.begin(), row.end());
      spec.serving.push_back(static_cast<int>(ap));
      spec.noise.push_back(draw(-snr, 3));
      spec.weights.push_back(ap > 0 && random.below(8) == 0 ? 0 : draw(0, 4));
    }
  }
  spec.stations = spec.serving.size();
  const std::size_t limits = random.below(4);
  if (limits == 0) spec.p_min.assign(aps, 0.1);
  if (limits == 1) spec.power_steps = {0.01, 0.1, 0.3, 1};
  return spec;
}

// Calls `visit` with each vector of allowed powers on a grid.
template <class Visit>
void for_grid(const Network& network, Visit visit) {
  std::vector<double> grid{0};
  const int points = network.aps() > 3 ? 8 : 20;
  for (int i = 0; i < points; ++i) grid.push_back(std::pow(10, -2.4 * i / points));
  if (network.powers(0).is_discrete()) grid = {0, 0.01, 0.1, 0.3, 1};
  std::vector<double> power(network.aps());
  const auto count = static_cast<std::size_t>(std::pow(grid.size(), network.aps()));
  for (std::size_t code = 0; code < count; ++code) {
    for (std::size_t ap = 0, rest = code; ap < power.size(); ++ap, rest /= grid.size()) {
      power[ap] = network.powers(ap).round_down(grid[rest % grid.size()]);
    }
    visit(power);
  }
}

struct Case {
  Case(std::uint64_t seed, bool is_stepped)
      : random(seed),
        network(random_cells(random, 2 + seed % 3, is_stepped)),
        links(network, all_stations()),
        problem{links, network.spec().weights, {}, pool, {.scaling_up_helps = seed % 7 != 0}} {}

  [[nodiscard]] std::vector<int> all_stations() const {
    std::vector<int> stations(network.stations());
    std::iota(stations.begin(), stations.end(), 0);
    return stations;
  }

  // The value of the best stations at these powers, and each AP's as (station, MCS).
  [[nodiscard]] std::pair<double, std::vector<std::pair<int, int>>> best_at(
      const std::vector<double>& power) const {
    double value = 0;
    std::vector<std::pair<int, int>> choices(network.aps(), {-1, -1});
    for (std::size_t ap = 0; ap < network.aps(); ++ap) {
      double top = 0;
      for (const int station : network.stations_of(ap)) {
        const double earned = network.weight(station) * network.rate(station, power);
        if (earned <= top) continue;
        top = earned;
        choices[ap] = {station, network.rate_model().mcs(network.sinr(station, power))};
      }
      value += top;
    }
    return {value, choices};
  }

  Random random;
  Network network;
  Links links;
  ThreadPool pool{1};
  ExactProblem problem;
};

// Runs a kernel until `is_done()`, and returns false if it runs out of boxes first.
template <class Kernel, class IsDone>
bool run_until(const LogProblem& view, double threshold, Kernel kernel, IsDone is_done) {
  OpenBoxes<float> boxes = all_levels(view);
  SlotBounds ignored;
  while (boxes.size() > 0) {
    BoxStack<float> stack = boxes.open(threshold, 1e30);
    kernel(stack);
    boxes.close(stack, ignored);
    if (is_done(stack)) return true;
  }
  return false;
}

// The highest of the bounds that the open boxes carry.
double open_bound(const BoxModel<float>& model, const BoxStack<float>& stack) {
  const int aps = model.view().aps;
  const float* bounds = stack.rows + stack.capacity * kLogRows * aps;
  const float highest = stack.size > 0 ? *std::max_element(bounds, bounds + stack.size) : 0;
  return highest * model.unit() * (1 + 2.0 * log_rounding(aps)) + model.left_out();
}

// Whether the kernel for Shannon rates comes to a box too small to cut that is above `threshold`.
bool reaches_a_point(const BoxModel<float>& model, double threshold) {
  LogProblem view = log_problem(model);
  view.workspace = workspace_for(view);
  const auto kernel = [&](auto& stack) { SINRPOWER_KERNEL(search_cells)(view, stack, 4); };
  return run_until(view, threshold / model.unit(), kernel,
                   [](const auto& stack) { return stack.unresolved > 0; });
}

// The grid's best, climbed to its peak, so that even a slightly low bound falls below it.
double best_value_found(const Case& it) {
  double best = 0;
  std::vector<double> peak;
  for_grid(it.network, [&](const auto& power) {
    if (it.best_at(power).first <= best) return;
    best = it.best_at(power).first;
    peak = power;
  });
  Random random(0);
  for (int move = 0; move < 1500; ++move) {
    std::vector<double> power = peak;
    const double reach = std::pow(10, -3 * random.uniform());
    for (std::size_t ap = 0; ap < power.size(); ++ap) {
      const double factor = std::exp(reach * (2 * random.uniform() - 1));
      power[ap] = it.network.powers(ap).round_down(power[ap] * factor);
    }
    if (it.best_at(power).first <= best) continue;
    best = it.best_at(power).first;
    peak = power;
  }
  return best;
}

TEST(cell_boxes_keep_a_point_above_the_threshold) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Case it(seed, false);
    const double best = best_value_found(it);
    const BoxModel<float> model(it.problem, 0);
    CHECK(reaches_a_point(model, best * (1 - 1e-6)));
    // The grid is within 10% of any optimum here, so a sound kernel must also close every box.
    CHECK(!reaches_a_point(model, best * 1.1));
  }
}

TEST(open_cell_boxes_carry_a_bound_on_the_optimum) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Case it(seed, false);
    const double best = best_value_found(it);
    const BoxModel<float> model(it.problem, 0);
    LogProblem view = log_problem(model);
    view.workspace = workspace_for(view);
    const auto kernel = [&](auto& stack) { SINRPOWER_KERNEL(search_cells)(view, stack, 1); };
    run_until(view, 0.995 * best / model.unit(), kernel, [&](const auto& stack) {
      if (stack.unresolved > 0) return true;
      CHECK_LE(best, open_bound(model, stack));
      return stack.batches > 200;
    });
  }
}

// On a floor where most APs send at levels between their limits, the trapezoid rule does the work.
TEST(cell_boxes_keep_the_best_known_slot_of_an_office) {
  const std::vector<std::complex<double>> aps{{0, 0}, {1, 0}, {2, 0}, {0, 1}};
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    Random random(seed);
    NetworkSpec spec{.stations = 8, .aps = 4, .p_max = std::vector(4, 1.0)};
    spec.noise.assign(spec.stations, std::pow(10, -1 - 2 * random.uniform()));
    std::vector<int> stations;
    for (int station = 0; station < 8; ++station) {
      const double distance = 0.2 + 0.3 * random.uniform();
      const auto at = aps[station / 2] + std::polar(distance, 7 * random.uniform());
      for (const auto ap : aps) spec.gain.push_back(std::pow(std::abs(at - ap), -3.5));
      spec.serving.push_back(station / 2);
      spec.weights.push_back(std::sqrt(distance) * (1 + 0.5 * random.uniform()));
      stations.push_back(station);
    }
    const Links links(Network(spec), stations);
    LocalSearch search(links, {});
    const double known =
        weighted_rate(search.improve(spec.weights, links.alone(0), 30, random), spec.weights);
    ThreadPool pool(1);
    const BoxModel<float> model({links, spec.weights, {}, pool}, 0);
    CHECK(reaches_a_point(model, known * (1 - 1e-6)));
  }
}

TEST(mcs_boxes_hand_over_every_choice_above_the_threshold) {
  using Choices = std::vector<std::pair<int, int>>;
  struct Wanted {
    const McsModel& model;
    const Network& network;
    std::map<Choices, double> values{};
    int offers = 0;

    void strike_off(const StepRange* steps, const bool* may_be_silent) {
      const McsProblem& view = model.view();
      std::erase_if(values, [&](const auto& entry) {
        for (int j = 0; j < view.aps; ++j) {
          bool is_held = false;
          for (int k = view.first_link[j]; k < view.first_link[j + 1]; ++k) {
            const int its_station = model.boxes().kept()[k];
            const auto [station, step] = entry.first[network.serving(its_station)];
            is_held |= station < 0 ? may_be_silent[j]
                                   : station == its_station && step >= steps[k].first &&
                                         step < steps[k].end;
          }
          if (!is_held) return false;
        }
        return true;
      });
    }
  };
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const Case it(seed, true);
    const McsModel model(it.problem);
    Wanted wanted{model, it.network};
    double best = 0;
    for_grid(it.network, [&](const auto& power) {
      auto [value, choices] = it.best_at(power);
      best = std::max(best, value);
      wanted.values[std::move(choices)] = value;
    });
    const double threshold = best * (seed % 2 == 0 ? 1 - 1e-6 : 0.85);
    std::erase_if(wanted.values, [&](const auto& entry) { return entry.second <= threshold; });
    total += wanted.values.size();
    McsProblem view = model.view();
    view.workspace = workspace_for(view);
    view.context = &wanted;
    view.settle = [](void* context, const StepRange* steps, const bool* may_be_silent,
                     bool can_split) {
      Wanted& left = *static_cast<Wanted*>(context);
      // A box that is handed back must lose nothing.
      if (can_split && ++left.offers % 2 == 0) return false;
      left.strike_off(steps, may_be_silent);
      return true;
    };
    const auto kernel = [&](auto& stack) { SINRPOWER_KERNEL(search_mcs)(view, stack, 4); };
    CHECK(run_until(view, threshold / model.boxes().unit(), kernel, [&](const auto& stack) {
      const double bound = open_bound(model.boxes(), stack);
      for (const auto& entry : wanted.values) CHECK_LE(entry.second, bound);
      return wanted.values.empty();
    }));
  }
  CHECK(total > 500);
}

TEST(shelves_give_back_every_box_under_their_highest_bound) {
  Random random(0);
  Shelves shelves(2, 1.0);
  std::multiset<float> held;
  for (int round = 0; round < 200 || !shelves.empty(); ++round) {
    for (std::size_t left = round < 200 ? random.below(30) : 0; left > 0; --left) {
      const Shelves::Place place = shelves.claim();
      const auto bound = static_cast<float>(0.9 + random.uniform());
      shelves.box(place).back() = bound;
      shelves.put(place, bound);
      held.insert(bound);
    }
    if (held.empty()) continue;
    const float highest = *held.rbegin();
    CHECK(shelves.highest() >= highest && shelves.highest() < 1.01F * std::max(highest, 1.0F));
    const std::vector<Shelves::Place> taken = shelves.take(random.below(20));
    for (const Shelves::Place place : taken)
      CHECK(!held.extract(shelves.box(place).back()).empty());
    shelves.release(taken);
  }
  CHECK(held.empty() && shelves.bytes_in_use() == 0);
}

// With little memory it soon goes depth first, and with 1 byte from the start.
TEST(a_best_first_search_has_a_bound_at_every_step) {
  std::size_t stated = 0;
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    Case it(seed, seed % 2 == 0);
    const double best = best_value_found(it);
    it.problem.tolerance.relative = 2e-3;
    for (const double memory : {1.0, 1e3, 1e9}) {
      it.problem.memory = memory;
      SlotBounds bounds;
      std::set<double> seen;
      for (Steps steps = search_exactly(it.problem, bounds); steps.next();)
        seen.insert(bounds.bound);
      CHECK_LE(best, *seen.insert(bounds.bound).first);
      CHECK_LE(best, *seen.begin());
      CHECK_LE(bounds.bound, it.problem.tolerance.bound_for(bounds.value));
      if (memory > 1e6) stated += seen.size();
    }
  }
  CHECK(stated > 300);
}

}  // namespace sinrpower::log_boxes_test
