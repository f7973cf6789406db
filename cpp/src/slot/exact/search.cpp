#include "slot/exact/search.hpp"

#include <iterator>

#include "kernels/box_stack.hpp"
#include "slot/exact/cells.hpp"
#include "slot/exact/mcs.hpp"
#include "slot/exact/shannon.hpp"
#include "support/rounding.hpp"

namespace sinrpower {
namespace {

// With this many stations an AP, branching on powers alone wins on random drops and measured
// floors.
constexpr double kStationsForCells = 1.5;

bool suits_cells(const Links& links, Premises premises) {
  return links.size() >= kStationsForCells * links.aps() && premises.powers_move_freely;
}

}  // namespace

void SlotBounds::offer(Column column, const Links& links, std::span<const double> prices) {
  const double its_value = links.worth(column, prices);
  if (its_value > notable_from) notable.push_back(column);
  if (its_value <= value) return;
  best = std::move(column);
  value = its_value;
  cost = links.cost(best);
}

void SlotBounds::absorb(SlotBounds& other) {
  if (other.value > value) {
    best = std::move(other.best);
    value = other.value;
    cost = other.cost;
  }
  nodes += other.nodes;
  std::ranges::move(other.notable, std::back_inserter(notable));
}

bool fits_exact_search(const Links& links) {
  return links.aps() == 1 || (links.aps() <= kMaxBoxAps && links.size() <= kMaxBoxLinks);
}

bool proves_gradually(const Links& links, Premises premises) {
  return !links.has_costs() && !links.has_targets() &&
         (links.rate_model().is_stepped() || suits_cells(links, premises));
}

double interference_free_bound(const Links& links, std::span<const double> prices) {
  double total = 0;
  for (int ap = 0; ap < links.aps(); ++ap) {
    double best = 0;
    for (int link = links.first_link(ap); link < links.first_link(ap + 1); ++link) {
      best = std::max(best, links.most_worth(link, prices[link]));
    }
    total += best;
  }
  return round_sum_up(total, links.aps());
}

Steps search_exactly(ExactProblem problem, SlotBounds& bounds) {
  const Links& links = problem.links;
  for (int link = 0; link < links.size(); ++link) {
    if (links.most_worth(link, problem.prices[link]) > bounds.value) {
      bounds.offer(links.best_alone(link, problem.prices[link]), links, problem.prices);
    }
  }
  const double simple_bound = interference_free_bound(links, problem.prices);
  const bool is_simple = links.aps() == 1 && !links.has_targets();
  if (!is_simple && simple_bound > problem.tolerance.bound_for(bounds.value)) {
    if (links.network().rate_model().is_stepped()) {
      co_yield search_mcs_boxes(problem, bounds);
    } else {
      if (suits_cells(links, problem.premises)) co_yield search_cell_boxes(problem, bounds);
      if (bounds.bound > bounds.goal(problem.tolerance))
        co_yield search_shannon_boxes(problem, bounds);
    }
  }
  bounds.bound = std::min(bounds.bound, simple_bound);
}

Steps estimate_exact_search(ExactProblem problem, double value, WorkEstimate& estimate) {
  problem.estimate = &estimate;
  SlotBounds unproved{.value = value};
  co_yield search_exactly(problem, unproved);
}

}  // namespace sinrpower
