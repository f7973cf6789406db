#include "time_sharing/column_generation.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <set>
#include <utility>

namespace sinrpower {

ColumnGeneration::ColumnGeneration(const Problem& whole, const std::vector<const Links*>& parts,
                                   Context& context, const GenerationTuning& tuning)
    : objective_(whole.objective),
      premises_(whole.premises),
      context_(context),
      tuning_(tuning),
      accuracy_(tuning.first_accuracy),
      is_stepped_(whole.links.rate_model().is_stepped()),
      kicks_(is_tiny_and_stepped(*parts.front()) ? tuning.kicks
             : is_stepped_                       ? tuning.first_mcs_kicks
                                                 : 0) {
  for (const Links* part : parts) {
    blocks_.push_back({whole.links.numbers_of(*part), tdma_mix(*part).columns});
    std::unique_ptr<Context> own;
    if (parts.size() > 1)
      own = std::make_unique<Context>(Context{context.pool, Random(context.random.next())});
    Context& used = own ? *own : context;
    pricing_.push_back({part,
                        std::move(own),
                        &used,
                        ParallelLocalSearch(*part, premises_, used),
                        blocks_.back().columns.size(),
                        {},
                        0});
  }
}

void ColumnGeneration::add_part_of(const Column& column, std::size_t block, double least_share) {
  std::vector<Column>& columns = blocks_[block].columns;
  Column kept = keep_only(column, blocks_[block].links);
  if (static_cast<double>(kept.size()) < least_share * static_cast<double>(column.size())) return;
  pricing_[block].links->evaluate(kept);
  if (kept.size() > 1 && std::ranges::find(columns, kept) == columns.end())
    columns.push_back(std::move(kept));
}

void ColumnGeneration::seed(const std::vector<Column>& columns) {
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    for (const Column& column : columns) add_part_of(column, block, 0);
    if (objective_.has_demands()) pricing_[block].permanent = blocks_[block].columns.size();
  }
}

void ColumnGeneration::adopt(const std::vector<Column>& columns) {
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    for (const Column& column : columns) add_part_of(column, block, tuning_.least_adopted_share);
  }
}

void ColumnGeneration::suggest(std::vector<Column> columns) {
  std::ranges::move(columns, std::back_inserter(pricing_.front().reserve));
}

double ColumnGeneration::influence(std::size_t block) const {
  return pricing_[block].value / slot_value();
}

double ColumnGeneration::stake(std::size_t block, int ap) const {
  const auto [first, end] = pricing_[block].links->cell(ap);
  double own = 0;
  double total = 0;
  for (int link = first; link < end; ++link) {
    own += solution_.block_prices[block][link];
    total += solution_.prices[blocks_[block].links[link]];
  }
  return total > 0 ? own / total : 0;
}

std::vector<Column> ColumnGeneration::columns_in_use() const {
  std::vector<Column> used;
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    const std::vector<double>& shares = solution_.shares[block];
    for (std::size_t i = 0; i < shares.size(); ++i) {
      if (shares[i] * static_cast<double>(shares.size()) < 1) continue;
      for (Transmission& sent : used.emplace_back(blocks_[block].columns[i]))
        sent.link = blocks_[block].links[sent.link];
    }
  }
  return used;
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

// Moves them to the reserve. Keeps the columns' shares in step, so that mix() stays true.
void ColumnGeneration::drop_idle_columns(std::size_t block) {
  std::vector<Column>& columns = blocks_[block].columns;
  std::vector<double>& shares = solution_.shares[block];
  const std::size_t permanent = pricing_[block].permanent;
  const std::size_t room = (tuning_.idle_columns_per_link + stalls_) * blocks_[block].links.size() +
                           tuning_.more_idle_columns;
  if (shares.size() <= permanent + room) return;
  std::vector<double> sorted(shares.begin() + static_cast<int>(permanent), shares.end());
  std::ranges::sort(sorted, std::greater{});
  std::size_t kept = permanent;
  for (std::size_t i = permanent; i < shares.size(); ++i) {
    if (shares[i] < sorted[room]) {
      pricing_[block].reserve.push_back(std::exchange(columns[i], {}));
    } else {
      std::swap(columns[kept], columns[i]);
      shares[kept++] = shares[i];
    }
  }
  columns.resize(kept);
  shares.resize(kept);
}

Steps ColumnGeneration::price(std::size_t block, int idle_rounds) {
  const std::vector<double>& prices = solution_.block_prices[block];
  const std::vector<double>& shares = solution_.shares[block];
  const std::vector<Column>& columns = blocks_[block].columns;
  Pricing& pricing = pricing_[block];
  const Links& links = *pricing.links;

  co_yield add_from_reserve(block);

  // Every column in use is worth the slot value, so any gain from one is a new column. Square
  // roots of the shares spread the starts over more of them.
  std::vector<double> odds(shares.size());
  std::transform_inclusive_scan(shares.begin(), shares.end(), odds.begin(), std::plus{},
                                [](double share) { return std::sqrt(share); });
  std::vector<Column> found;
  Random& random = pricing.context->random;
  const double per_link =
      is_stepped_ || blocks_.size() > 1 ? tuning_.fewer_starts_per_link : tuning_.starts_per_link;
  // In a tiny network under an MCS table, exact searches find slots more cheaply than kicks do.
  const int kicks = is_tiny_and_stepped(links) ? 0 : std::min(links.aps(), kicks_);
  std::size_t starts = links.aps() > 1 ? 2 + static_cast<int>(per_link * links.size()) : 0;
  if (kicks > 0 && starts > 0) starts = pricing.search.round_up(starts, blocks_.size() > 1 ? 1 : 2);
  for (std::size_t left = starts; left > 0; --left) {
    const auto start = std::ranges::lower_bound(odds, random.uniform() * odds.back());
    const bool afresh = idle_rounds > 0 && left % 2 == 0;
    found.push_back(afresh ? links.alone(static_cast<int>(random.below(links.size())))
                           : columns[start - odds.begin()]);
  }
  co_yield pricing.search.improve(prices, found,
                                  kicks * (1 + std::min(idle_rounds, tuning_.most_idle_rounds)));
  add_columns(block, std::move(found));
}

Steps ColumnGeneration::price_blocks(int idle_rounds) {
  if (blocks_.size() == 1) {
    co_yield price(0, idle_rounds);
    co_return;
  }
  std::vector<Steps> running;
  running.reserve(blocks_.size());
  for (std::size_t block = 0; block < blocks_.size(); ++block)
    running.push_back(price(block, idle_rounds));
  const auto total_spent = [&] {
    double total = 0;
    for (const Steps& steps : running) total += steps.spent();
    return total;
  };
  const double turn = tuning_.pricing_turn / static_cast<double>(blocks_.size());
  while (!std::ranges::all_of(running, &Steps::done)) {
    const double before = total_spent();
    const auto advance = [&](std::size_t block) {
      Steps& steps = running[block];
      for (const double until = steps.spent() + turn; steps.spent() < until && steps.next();) {
      }
    };
    // With fewer blocks than threads, each in turn makes better use of them all.
    if (running.size() >= context_.pool.size()) {
      context_.pool.for_each(running.size(), advance);
    } else {
      for (std::size_t block = 0; block < running.size(); ++block) advance(block);
    }
    co_yield Work{total_spent() - before};
  }
}

Work ColumnGeneration::add_from_reserve(std::size_t block) {
  Pricing& pricing = pricing_[block];
  const Work work{static_cast<double>(pricing.reserve.size()) * (10 + pricing.links->aps())};
  const double known = pricing.value;
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t i = 0; i < pricing.reserve.size(); ++i) {
    const double value = weighted_rate(pricing.reserve[i], solution_.block_prices[block]);
    if (value > known) ranked.emplace_back(-value, i);
  }
  std::ranges::sort(ranked);
  ranked.resize(std::min(ranked.size(), blocks_[block].links.size()));
  std::vector<Column> found;
  found.reserve(ranked.size());
  for (const auto& [_, i] : ranked) found.push_back(std::exchange(pricing.reserve[i], {}));
  std::erase_if(pricing.reserve, [](const Column& column) { return column.empty(); });
  // The oldest go first.
  const std::size_t most = std::min(pricing.reserve.size(), tuning_.most_reserved);
  pricing.reserve.erase(pricing.reserve.begin(), pricing.reserve.end() - static_cast<int>(most));
  add_columns(block, std::move(found));
  return work;
}

// Adds those that are new and about as good as the best.
void ColumnGeneration::add_columns(std::size_t block, std::vector<Column> found) {
  const std::vector<double>& prices = solution_.block_prices[block];
  std::vector<Column>& columns = blocks_[block].columns;
  Pricing& pricing = pricing_[block];
  std::set<double> known;
  for (const Column& column : columns) known.insert(weighted_rate(column, prices));
  const double worth_keeping =
      pricing.value * (1 - std::max(accuracy_, is_stepped_ ? tuning_.mcs_keeping_depth : 0));
  const double distinct = 0.05 * accuracy_ * pricing.value;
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

ColumnGeneration::Round ColumnGeneration::measure_round(double known, const Target& target) const {
  const double found = slot_value();
  // Without shares that meet the demands, only a finer master solution can help.
  if (!std::isfinite(solution_.value)) return {known, found, found, 0, false};
  const double earned = objective_.slot_bound_for(solution_.prices, solution_.value);
  const double enough = objective_.slot_bound_for(solution_.prices, target(solution_.value));
  return {known, found, earned, enough - earned, true};
}

double ColumnGeneration::finest_useful_accuracy(const Round& round) const {
  return std::max(0.3 * tuning_.share_left_to_gain * round.allowed / round.found,
                  tuning_.finest_accuracy);
}

bool ColumnGeneration::is_idle(const Round& round) const {
  const double negligible = tuning_.share_left_to_gain * round.allowed;
  const bool is_settled = round.is_valued && round.found - round.earned <= negligible;
  const bool has_gained =
      round.found - round.known > std::max(0.1 * negligible, kRounding * round.found);
  const bool can_refine = accuracy_ > 1.5 * finest_useful_accuracy(round);
  return is_settled || (!has_gained && !can_refine);
}

// Columns without time can still hold the prices in place. More room for them ends any cycling.
void ColumnGeneration::count_stall() {
  const bool has_risen =
      solution_.value > record_ &&
      (std::isinf(record_) || objective_.gap(record_, solution_.value) > 0.1 * accuracy_);
  stalls_ = has_risen ? 0 : stalls_ + 1;
  record_ = std::max(record_, solution_.value);
}

Steps ColumnGeneration::generate(Target target, int patience, std::function<void()> on_round) {
  for (int idle_rounds = 0; idle_rounds < patience;) {
    // While nothing worthwhile turns up the prices stay, and the search gets more thorough.
    if (idle_rounds == 0) {
      co_yield solve_master(objective_, blocks_, accuracy_, solution_);
      count_stall();
      on_round();
      for (std::size_t block = 0; block < blocks_.size(); ++block) {
        drop_idle_columns(block);
        rank_columns(block);
      }
    }
    const double known = slot_value();
    co_yield price_blocks(idle_rounds);
    const Round round = measure_round(known, target);
    // Kicks come in only as searches without them stop paying.
    const bool can_kick_more = kicks_ < tuning_.kicks;
    const bool is_slow = round.found - round.known < tuning_.slow_gain * round.found;
    if (can_kick_more && (is_idle(round) || is_slow))
      kicks_ = std::min(3 * kicks_ + 2, tuning_.kicks);
    idle_rounds = is_idle(round) && !can_kick_more ? idle_rounds + 1 : 0;
    // The master problem need only be solved well within what pricing still finds.
    const double useful =
        std::min(0.7 * accuracy_, 0.1 * (round.found - round.earned) / round.found);
    accuracy_ = std::max(finest_useful_accuracy(round), useful);
  }
}

}  // namespace sinrpower
