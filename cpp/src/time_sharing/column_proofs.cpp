// The exact searches of ColumnGeneration, which turn its prices into a bound.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "time_sharing/column_generation.hpp"

namespace sinrpower {

double ColumnGeneration::slack_for(double bound) const {
  return objective_.slot_bound_for(solution_.prices, bound) / slot_value() - 1;
}

SlackRange ColumnGeneration::slack_range(double value, double bound, double aim) const {
  return {std::min(slack_for(value), 0.0), slack_for(bound), slack_for(aim)};
}

// Blocks that earn little get more than their share of the slack, which makes them quick.
double ColumnGeneration::allowed_excess(std::size_t block, double slack) const {
  const double mean = slot_value() / static_cast<double>(blocks_.size());
  return slack * (0.8 * pricing_[block].value + 0.2 * mean);
}

ExactProblem ColumnGeneration::exact_problem(std::size_t block, double slack) const {
  const Tolerance tolerance{
      .relative = std::clamp(tuning_.slack_above_found, 0.1 * slack, 0.5 * slack),
      .ceiling = pricing_[block].value + allowed_excess(block, slack)};
  return {
      *pricing_[block].links, solution_.block_prices[block], tolerance, context_.pool, premises_,
      context_.workers()};
}

Steps ColumnGeneration::estimate(double slack, WorkEstimate& estimate) const {
  estimate.effort /= static_cast<double>(blocks_.size());
  for (std::size_t block = 0; block < blocks_.size() && estimate.work <= estimate.most; ++block) {
    co_yield estimate_exact_search(exact_problem(block, slack), pricing_[block].value, estimate);
  }
}

Steps ColumnGeneration::search_block(std::size_t block, ProofPlan plan, BlockSearch& state) {
  Pricing& pricing = pricing_[block];
  SlotBounds& bounds = state.bounds;
  const double known = pricing.value;
  const auto blocks = static_cast<double>(blocks_.size());
  // Under an MCS table, a close search of a small part also gathers every slot that could be the
  // best at the next prices.
  bounds = {.best = pricing.best,
            .value = known,
            .notable_from = known * (is_stepped_ ? 1 - tuning_.harvest_depth : 1)};
  bounds.harvesting = is_stepped_ && blocks_.size() == 1 &&
                      plan.slack < 2 * tuning_.harvest_depth &&
                      difficulty(*pricing.links) <= tuning_.most_harvested_size;

  std::map<double, Column> harvest;
  ExactProblem problem = exact_problem(block, plan.slack);
  problem.memory = plan.memory / blocks;
  Steps search = search_exactly(problem, bounds);
  while (search.next()) {
    context_.nodes += std::exchange(bounds.nodes, 0);
    for (Column& column : std::exchange(bounds.notable, {})) {
      harvest.try_emplace(weighted_rate(column, solution_.block_prices[block]), std::move(column));
    }
    // Only the best are kept, and the search need not look for worse ones.
    while (harvest.size() > tuning_.most_harvested) {
      bounds.notable_from = harvest.begin()->first;
      harvest.erase(harvest.begin());
    }
    // A block that is far dearer than the others takes more of the slack.
    if (const double overrun = search.spent() * blocks / plan.work; overrun > 1)
      bounds.enough = known + overrun * allowed_excess(block, plan.slack);
    const bool out_of_reach = !is_stepped_ && bounds.value > known + plan.slack * slot_value();
    state.gave_up =
        out_of_reach && search.spent() > tuning_.little_work && search.spent() < tuning_.much_work;
    if (state.gave_up) break;
    co_yield search.last_work();
  }
  for (auto& [_, column] : harvest) pricing.reserve.push_back(std::move(column));
  if (bounds.value > known * (1 + kRounding)) {
    found_columns_ = true;
    blocks_[block].columns.push_back(bounds.best);
  }
}

// Each block's proof holds by itself, at whatever prices. So its last one can stand in for a search
// that has not got as far.
void ColumnGeneration::lower_by(std::span<const BlockSearch> searches, bool uses_earlier,
                                Proof& proof) const {
  std::vector<double> prices(objective_.size(), 0.0);
  double slot_bound = 0;
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    const Pricing& pricing = pricing_[block];
    const double bound = searches[block].bounds.bound;
    const bool is_behind = uses_earlier && bound - pricing.value > pricing.proved_excess;
    slot_bound += is_behind ? pricing.proof.bound : bound;
    const auto& its_prices = is_behind ? pricing.proof.prices : solution_.block_prices[block];
    for (std::size_t i = 0; i < its_prices.size(); ++i)
      prices[blocks_[block].links[i]] += its_prices[i];
  }
  if (std::isinf(slot_bound)) return;
  // This covers the sums of the prices too.
  slot_bound = round_sum_up(slot_bound, static_cast<double>(blocks_.size()));
  const double bound = objective_.bound(prices, slot_bound);
  if (bound < proof.bound) proof = {bound, std::move(prices)};
}

Steps ColumnGeneration::certify(ProofPlan plan, Proof& proof) {
  plan.slack = std::max(plan.slack, 0.0);
  found_columns_ = false;
  std::vector<BlockSearch> searches(blocks_.size());
  std::vector<std::size_t> open(blocks_.size());
  std::iota(open.begin(), open.end(), 0);
  for (const std::size_t block : open)
    searches[block].steps = search_block(block, plan, searches[block]);
  // A search that goes depth first has no bound yet, and so runs to its end.
  const auto urgency = [&](std::size_t block) {
    return (searches[block].bounds.bound - pricing_[block].value) /
           (searches[block].steps.spent() + 1);
  };
  while (!open.empty()) {
    const std::size_t block = std::ranges::max(open, {}, urgency);
    BlockSearch& search = searches[block];
    const double before = search.bounds.bound;
    const bool goes_on = search.steps.next();
    if (search.gave_up) co_return;
    if (!goes_on) std::erase(open, block);
    if (search.bounds.bound < before) {
      lower_by(searches, false, proof);
      if (blocks_.size() > 1) lower_by(searches, true, proof);
    }
    if (goes_on) co_yield search.steps.last_work();
  }
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    Pricing& pricing = pricing_[block];
    pricing.proof = {searches[block].bounds.bound, solution_.block_prices[block]};
    pricing.proved_excess = pricing.proof.bound - pricing.value;
  }
}

Steps ColumnGeneration::certify_stage(Stages& stages, Stage stage, double spent, PartSolver& whole,
                                      Proof& proof) {
  ProofPlan plan{.slack = stage.slack, .memory = stages.memory()};
  if (blocks_.size() > 1 && !stages.is_gradual() && !stage.is_last)
    plan.work = tuning_.block_overrun * std::max(stage.work, tuning_.least_plan_share * spent);
  const double before = whole.bound();
  const double planned = bound_for(stage.slack);
  const auto is_overtaken = [&] {
    return whole.bound() < std::min(before, proof.bound) && whole.bound() <= planned;
  };
  const auto slack_so_far = [&] { return slack_for(proof.bound); };
  Steps run = stages.run(stage, spent, certify(plan, proof), is_overtaken, slack_so_far);
  for (bool goes_on = true; goes_on;) {
    goes_on = run.next();
    if (proof.bound < whole.bound()) whole.offer_proof(proof);
    if (goes_on) co_yield run.last_work();
  }
}

}  // namespace sinrpower
