#include "schedule/column_generation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "uipc/exact.hpp"

namespace sinrpower {
namespace {

// Local search goes on until what it can still gain is this share of the allowed gap.
constexpr double kShareLeftToGain = 0.1;
constexpr double kFinestAccuracy = 1e-13;

// An exact search is dropped for a better slot only in this range of nodes: a small one may as
// well finish, and a large one is worth finishing for its bound.
constexpr std::uint64_t kFewNodes = 200'000;
constexpr std::uint64_t kManyNodes = 5'000'000;

}  // namespace

ColumnGeneration::ColumnGeneration(const Links& whole, const Objective& objective,
                                   const std::vector<const Links*>& parts, Effort& effort)
    : objective_(objective), effort_(effort) {
  for (const Links* part : parts) {
    blocks_.push_back({whole.numbers_of(*part), tdma_mix(*part).columns});
    pricing_.push_back({part, SearchCrew(*part, effort), blocks_.back().columns.size(), {}, 0});
  }
}

void ColumnGeneration::seed(const std::vector<Column>& columns) {
  for (std::size_t index = 0; index < blocks_.size(); ++index) {
    Block& block = blocks_[index];
    for (const Column& column : columns) {
      Column kept = Links::keep_only(column, block.links);
      pricing_[index].links->evaluate(kept);
      if (kept.size() > 1 && std::ranges::find(block.columns, kept) == block.columns.end()) {
        block.columns.push_back(std::move(kept));
      }
    }
    if (objective_.has_demands()) pricing_[index].permanent = block.columns.size();
  }
}

Mix ColumnGeneration::mix() const {
  Mix mix{blocks_.front().columns, solution_.shares.front()};
  mix.columns.resize(mix.shares.size());
  return mix;
}

double ColumnGeneration::slot_value() const {
  double total = 0;
  for (const Pricing& pricing : pricing_) total += pricing.value;
  return total;
}

void ColumnGeneration::rank_columns(std::size_t block) {
  const auto value = [&](const Column& column) {
    return weighted_rate(column, solution_.block_prices[block]);
  };
  pricing_[block].best = *std::ranges::max_element(blocks_[block].columns, {}, value);
  pricing_[block].value = value(pricing_[block].best);
}

// Keeps the columns' shares in step, so that mix() stays true.
void ColumnGeneration::drop_idle_columns(std::size_t block) {
  std::vector<Column>& columns = blocks_[block].columns;
  std::vector<double>& shares = solution_.shares[block];
  const std::size_t permanent = pricing_[block].permanent;
  const std::size_t room = 3 * blocks_[block].links.size() + 30;
  if (shares.size() <= permanent + room) return;
  std::vector<double> sorted(shares.begin() + static_cast<int>(permanent), shares.end());
  std::ranges::sort(sorted, std::greater{});
  std::size_t kept = permanent;
  for (std::size_t i = permanent; i < shares.size(); ++i) {
    if (shares[i] < sorted[room]) continue;
    std::swap(columns[kept], columns[i]);
    shares[kept++] = shares[i];
  }
  columns.resize(kept);
  shares.resize(kept);
}

Steps ColumnGeneration::price(std::size_t block, int kicks) {
  const std::vector<double>& prices = solution_.block_prices[block];
  const std::vector<double>& shares = solution_.shares[block];
  std::vector<Column>& columns = blocks_[block].columns;
  Pricing& pricing = pricing_[block];

  // Every column in use is worth the slot value, so any gain from one is a new column. Square
  // roots of the shares spread the starts over more of them.
  std::vector<double> odds(shares.size());
  std::transform_inclusive_scan(shares.begin(), shares.end(), odds.begin(), std::plus{},
                                [](double share) { return std::sqrt(share); });
  std::vector<Column> found;
  for (int left = pricing.links->aps() > 1 ? 2 + pricing.links->size() / 2 : 0; left > 0; --left) {
    const auto start = std::ranges::lower_bound(odds, effort_.random.uniform() * odds.back());
    found.push_back(columns[start - odds.begin()]);
  }
  co_yield pricing.crew.improve(prices, found, kicks);

  std::set<double> known;
  for (const Column& column : columns) known.insert(weighted_rate(column, prices));
  const double worth_keeping = pricing.value * (1 - accuracy_);
  const double distinct = 0.01 * accuracy_ * pricing.value;
  for (Column& column : found) {
    const double value = weighted_rate(column, prices);
    const auto near = known.lower_bound(value - distinct);
    if (value < worth_keeping || (near != known.end() && *near <= value + distinct)) continue;
    known.insert(value);
    if (value > pricing.value) {
      pricing.value = value;
      pricing.best = column;
    }
    columns.push_back(std::move(column));
  }
}

Steps ColumnGeneration::generate(Target target, int patience, std::function<void()> on_round) {
  for (int idle_rounds = 0; idle_rounds < patience;) {
    // While nothing worthwhile turns up the prices stay, and the search gets more thorough.
    if (idle_rounds == 0) {
      co_yield solve_master(objective_, blocks_, accuracy_, solution_);
      on_round();
      for (std::size_t block = 0; block < blocks_.size(); ++block) {
        drop_idle_columns(block);
        rank_columns(block);
      }
    }
    const double known = slot_value();
    for (std::size_t block = 0; block < blocks_.size(); ++block) {
      const int aps = pricing_[block].links->aps();
      co_yield price(block, std::min(aps, 6) * (1 + std::min(idle_rounds, 4)));
    }
    const double found = slot_value();
    // Without shares that meet the demands, only a finer master solution can help.
    const bool valued = std::isfinite(solution_.value);
    const double earned =
        valued ? objective_.slot_bound_for(solution_.prices, solution_.value) : found;
    const double allowed =
        valued ? objective_.slot_bound_for(solution_.prices, target(solution_.value)) - earned : 0;
    const double finest = std::max(0.3 * kShareLeftToGain * allowed / found, kFinestAccuracy);
    const bool can_refine = accuracy_ > 1.5 * finest;
    const bool gained = found - known > std::max(0.1 * kShareLeftToGain * allowed, 1e-12 * found);
    const bool settled = valued && found - earned <= kShareLeftToGain * allowed;
    idle_rounds = settled || (!gained && !can_refine) ? idle_rounds + 1 : 0;
    accuracy_ = std::max(finest, std::min(0.7 * accuracy_, 0.1 * (found - earned) / found));
  }
}

Steps ColumnGeneration::certify(double target, Proof& proof) {
  const double total = slot_value();
  const double room = std::max(0.0, objective_.slot_bound_for(solution_.prices, target) - total);
  has_news_ = false;
  double slot_bound = 0;
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    const Pricing& pricing = pricing_[block];
    const double share = 0.8 * pricing.value / total + 0.2 / static_cast<double>(blocks_.size());
    const Tolerance tolerance{.relative = 0.5 * room / total,
                              .ceiling = pricing.value + share * room};
    Findings findings{.best = pricing.best, .value = pricing.value};
    Steps search = search_exactly(
        {*pricing.links, solution_.block_prices[block], tolerance, effort_.pool}, findings);
    double last_value = findings.value;
    for (std::uint64_t nodes = 0; !search.done();) {
      const bool more = search.next();
      nodes += findings.nodes;
      effort_.nodes += std::exchange(findings.nodes, 0);
      if (findings.value > last_value * (1 + 1e-12)) {
        last_value = findings.value;
        blocks_[block].columns.push_back(findings.best);
        has_news_ = true;
      }
      if (!more) break;
      if (findings.value > pricing.value + room && nodes > kFewNodes && nodes < kManyNodes)
        co_return;
      co_yield search.last_work();
    }
    slot_bound += findings.bound;
  }
  const double bound = objective_.bound(solution_.prices, slot_bound);
  if (bound < proof.bound) proof = {bound, solution_.prices};
}

}  // namespace sinrpower
