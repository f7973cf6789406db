// The best schedule for three links, with a proved gap.
#include <cstddef>
#include <iostream>
#include <sinrpower/sinrpower.hpp>

int main() {
  const sinrpower::Network network({.stations = 3,
                                    .aps = 3,
                                    .gain = {0.9, 0.8, 0.5, 0.2, 0.9, 0.4, 0.2, 0.3, 0.7},
                                    .noise = {0.81, 0.63, 0.21},
                                    .p_max = {10, 10, 10},
                                    .weights = {0.8, 0.6, 0.4}});
  const sinrpower::Result result = sinrpower::solve(network, {.tol = 1e-6}, {.time_limit = 5});

  std::cout << "utility " << result.utility << ", at most " << result.upper_bound << '\n';
  for (std::size_t slot = 0; slot < result.schedule.slots.size(); ++slot) {
    std::cout << "share " << result.schedule.shares[slot] << ", powers";
    for (const double power : result.schedule.slots[slot].power) std::cout << ' ' << power;
    std::cout << '\n';
  }
  return result.status == sinrpower::Status::kOptimal ? 0 : 1;
}
