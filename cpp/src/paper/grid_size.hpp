#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace sinrpower::paper {

/// (levels + 1)^links; infinite if that overflows.
double grid_points(std::size_t links, int levels);

/// The finest grid of at most 100 levels and `budget` points; 1 if even that one has more.
int affordable_levels(std::size_t links, double budget);

/// `levels`, or `fallback` if that is 0. Throws if it is out of range.
int levels_or(std::int64_t levels, int fallback);

/// Throws, naming the size and `alternative`, if `passes` over the grid would take hours.
void require_searchable(std::size_t links, int levels, std::int64_t passes,
                        std::string_view alternative);

}  // namespace sinrpower::paper
