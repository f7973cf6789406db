// The weighted-rate problem by the certified search and by WMMSE, and the paper's Algorithm 1.
#include <iostream>
#include <sinrpower/sinrpower.hpp>
#include <vector>

int main() {
  using namespace sinrpower;
  const Network network(
      {.stations = 2, .aps = 2, .gain = {1, 0.4, 0.3, 0.8}, .noise = {0.1, 0.1}, .p_max = {1, 1}});
  const std::vector<double> prices{1, 1.5};
  const WeightedRateResult best = max_weighted_rate(network, prices);

  const auto wmmse = wmmse_search(network, prices);
  const Status status = run(*wmmse, {.time_limit = 1}, Status::kHeuristic);
  const WeightedRateResult local = result_of(*wmmse, network, prices, {}, status);
  std::cout << "best " << best.value << ", WMMSE " << local.value << '\n';

  const auto two_stage = paper::two_stage(network, {.levels = 10});
  run(*two_stage, {.time_limit = 1}, Status::kHeuristic);
  for (const double rate : average_rates(network, two_stage->schedule())) {
    std::cout << "Algorithm 1 gives " << rate << " nats\n";
  }
  return best.status == Status::kOptimal && local.value <= best.upper_bound ? 0 : 1;
}
