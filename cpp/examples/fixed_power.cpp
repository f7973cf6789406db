// One configurable power for each of two APs, with MCS rates and a minimum rate.
#include <iostream>
#include <sinrpower/sinrpower.hpp>

int main() {
  const sinrpower::Network network(
      {.stations = 4,
       .aps = 2,
       .gain = {2e-6, 1e-8, 4e-7, 3e-8, 2e-9, 9e-7, 2e-8, 1e-7},
       .noise = {4e-10, 4e-10, 4e-10, 4e-10},  // mW
       .p_max = {100, 100},
       .power_steps = {3, 6, 12, 25, 50, 100},
       .min_rate = {0, 0, 0, 10},  // Mb/s
       .rate_model = sinrpower::RateModel::mcs_table({4, 9, 16, 22}, {8.6, 25.8, 51.6, 86})});
  try {
    const sinrpower::Result result =
        sinrpower::solve(network, {.utility = sinrpower::Utility::log(), .time_sharing = false});
    for (const double power : result.schedule.slots[0].power) std::cout << power << " mW\n";
    for (const double rate : result.rates) std::cout << rate << " Mb/s\n";
    return result.status == sinrpower::Status::kOptimal ? 0 : 1;
  } catch (const sinrpower::InfeasibleDemands& error) {
    for (const int station : error.stations()) std::cout << "station " << station << " conflicts\n";
    return 1;
  }
}
