#include "paper/grid_size.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

#include "support/require.hpp"

namespace sinrpower::paper {

double grid_points(std::size_t links, int levels) {
  return std::pow(levels + 1.0, static_cast<double>(links));
}

int affordable_levels(std::size_t links, double budget) {
  int levels = 100;
  while (levels > 1 && grid_points(links, levels) > budget) --levels;
  return levels;
}

int levels_or(std::int64_t levels, int fallback) {
  if (levels < 0 || levels > 100'000) {
    reject("levels", static_cast<double>(levels), "from 1 to 100000 for this method");
  }
  return levels == 0 ? fallback : static_cast<int>(levels);
}

void require_searchable(std::size_t links, int levels, std::int64_t passes,
                        std::string_view alternative) {
  // This also keeps the links within GridScreen::kMaxLinks.
  constexpr double kMaxPoints = 1e12;
  if (grid_points(links, levels) * static_cast<double>(passes) <= kMaxPoints) return;
  const double digits = static_cast<double>(links) * std::log10(levels + 1.0) + std::log10(passes);
  const double leading = std::floor(10 * std::pow(10, digits - std::floor(digits))) / 10;
  throw std::invalid_argument(
      "the search is too large: " + std::to_string(levels + 1) + "^" + std::to_string(links) +
      " power vectors" +
      (passes > 1 ? " in each of " + std::to_string(passes) + " iterations" : "") + " (" +
      to_text(leading) + "e" + to_text(std::floor(digits)) + " points; the limit is 1e12); use " +
      std::string(alternative));
}

}  // namespace sinrpower::paper
