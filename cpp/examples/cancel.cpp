// Stops a long search from another thread, and keeps its best schedule so far.
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <future>
#include <iostream>
#include <sinrpower/sinrpower.hpp>
#include <vector>

namespace {

// APs on a square grid, each with a station at a third of the spacing.
sinrpower::Network grid(std::size_t side) {
  const std::size_t links = side * side;
  sinrpower::NetworkSpec spec{.stations = links,
                              .aps = links,
                              .noise = std::vector(links, 1e-3),
                              .p_max = std::vector(links, 1.0)};
  const auto x = [&](std::size_t link) { return static_cast<double>(link % side); };
  const auto y = [&](std::size_t link) {
    return static_cast<double>(link - link % side) / static_cast<double>(side);
  };
  for (std::size_t station = 0; station < links; ++station) {
    for (std::size_t ap = 0; ap < links; ++ap) {
      const double distance = std::hypot(x(station) + 1.0 / 3 - x(ap), y(station) - y(ap));
      spec.gain.push_back(std::pow(distance, -3));
    }
  }
  return sinrpower::Network(spec);
}

}  // namespace

int main() {
  const sinrpower::Network network = grid(12);
  std::atomic<bool> cancel = false;
  auto pending = std::async(std::launch::async, [&] {
    return sinrpower::solve(network, {}, {.time_limit = 60, .cancel = &cancel});
  });
  pending.wait_for(std::chrono::milliseconds(300));
  cancel = true;

  const sinrpower::Result result = pending.get();
  std::cout << "utility " << result.utility << ", gap " << result.gap << '\n';
  return result.status == sinrpower::Status::kInterrupted ? 0 : 1;
}
