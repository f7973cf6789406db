#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sinrpower/network.hpp"
#include "sinrpower/utility.hpp"

// Small networks, and their optima by plain methods that share nothing with the solvers.
namespace sinrpower::oracles {

struct Shape {
  std::size_t aps;
  bool is_stepped = false;
  bool is_discrete = true;  ///< Otherwise the oracles give only what is reached on the same steps.
  double wall = 0.1;        ///< The share of a signal that passes from one room to the next.
};

/// Rooms of three APs in a row, with one or two weighted stations each.
Network rooms(const Shape& shape, std::uint64_t seed);

/// Per station.
using Rates = std::vector<double>;

/// Every slot in which each AP is off, or at a step of rooms().
std::vector<Rates> all_slots(const Network& network);

double best_weighted_rate(const std::vector<Rates>& slots, std::span<const double> prices);

/// The utility of a mix of all_slots(), within 1e-5 of the best. Minimum rates are ignored.
double best_schedule(const Network& network, const Utility& utility);

}  // namespace sinrpower::oracles
