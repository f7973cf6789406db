#include "time_sharing/frank_wolfe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "time_sharing/tuning.hpp"

namespace sinrpower {

FrankWolfe::FrankWolfe(const Problem& problem, Mix start, Context& context)
    : objective_(problem.objective),
      context_(context),
      search_(problem.links, problem.premises, context),
      kicks_(search_.anneals() ? frank_wolfe_tuning::kAnnealedKicks : frank_wolfe_tuning::kKicks),
      mix_(std::move(start)),
      prices_(problem.links.size()) {
  refresh();
}

double FrankWolfe::slope(int link, double rate) const {
  const double weight = objective_.weight(link);
  const double demand = objective_.aimed_demand(link);
  const double pressure = demand > 0 ? barrier_ / (rate - demand) : 0;
  if (weight == 0) return pressure;
  // The floor keeps slopes finite for a link that has no airtime yet.
  rate = std::max(rate, 1e-9 * objective_.peak(link));
  if (!objective_.is_max_min()) return pressure + weight * objective_.utility().slope(rate);
  return pressure +
         std::exp(std::min(100.0, sharpness_ * std::log(weight * level_ / rate))) / weight;
}

void FrankWolfe::refresh() {
  mix_ = mix_.largest(mix_.shares.size());
  rates_ = mix_.rates(objective_.size());
  if (objective_.is_max_min()) level_ = std::max(objective_.value(rates_), 1e-100);
  const auto update_prices = [&] {
    for (int link = 0; link < objective_.size(); ++link) prices_[link] = slope(link, rates_[link]);
  };
  barrier_ = 0;
  update_prices();
  barrier_ = 1e-2 * std::inner_product(prices_.begin(), prices_.end(), rates_.begin(), 0.0) /
             objective_.size();
  update_prices();
  for (const Column& column : mix_.columns) work_ += 10.0 * static_cast<double>(column.size());
}

// Moves the rates to near the utility's peak on a line, and returns how far that was.
double FrankWolfe::move_along(const std::vector<Change>& changes, double longest) {
  double rising = 0;
  for (const auto [link, change] : changes) {
    rising += change * prices_[link];
    const double demand = objective_.aimed_demand(link);
    if (change < 0 && demand > 0)
      longest = std::min(longest, 0.9 * (demand - rates_[link]) / change);
  }
  if (rising <= 0 || longest <= 0) return 0;
  const auto derivative = [&](double length) {
    double total = 0;
    for (const auto [link, change] : changes)
      total += change * slope(link, rates_[link] + length * change);
    work_ += (objective_.is_max_min() ? 30 : 8) * static_cast<double>(changes.size());
    return total;
  };
  double falling = derivative(longest);
  double near = falling >= 0 ? longest : 0;
  double far = longest;
  for (int step = 0; step < frank_wolfe_tuning::kLineSteps && near < 0.8 * far; ++step) {
    const double length = near + (far - near) * std::clamp(rising / (rising - falling), 0.15, 0.85);
    const double here = derivative(length);
    (here > 0 ? near : far) = length;
    (here > 0 ? rising : falling) = here;
  }
  for (const auto [link, change] : changes) {
    rates_[link] = std::max(0.0, rates_[link] + near * change);
    prices_[link] = slope(link, rates_[link]);
  }
  return near;
}

// Gives a column time at the expense of all the others.
void FrankWolfe::blend_in(std::size_t column) {
  std::vector<Change> changes;
  changes.reserve(rates_.size());
  for (int link = 0; link < objective_.size(); ++link) changes.push_back({link, -rates_[link]});
  for (const Transmission& sent : mix_.columns[column]) changes[sent.link].rate += sent.rate;
  const double moved = move_along(changes, 1);
  for (double& share : mix_.shares) share *= 1 - moved;
  mix_.shares[column] += moved;
}

void FrankWolfe::transfer(std::size_t from, std::size_t to) {
  std::vector<Change> changes;
  auto lost = mix_.columns[from].begin();
  const auto end = mix_.columns[from].end();
  for (const Transmission& gained : mix_.columns[to]) {
    for (; lost != end && lost->link < gained.link; ++lost)
      changes.push_back({lost->link, -lost->rate});
    const bool both = lost != end && lost->link == gained.link;
    changes.push_back({gained.link, gained.rate - (both ? (lost++)->rate : 0)});
  }
  for (; lost != end; ++lost) changes.push_back({lost->link, -lost->rate});
  const double moved = move_along(changes, mix_.shares[from]);
  mix_.shares[from] -= moved;
  mix_.shares[to] += moved;
}

// Pairs the worst column with the best, the second worst with the second best, and so on.
Steps FrankWolfe::rebalance() {
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(mix_.shares.size());
  for (std::size_t i = 0; i < mix_.shares.size(); ++i) {
    ranked.emplace_back(weighted_rate(mix_.columns[i], prices_), i);
  }
  std::ranges::sort(ranked);
  for (std::size_t worse = 0; 2 * worse + 1 < ranked.size(); ++worse) {
    transfer(ranked[worse].second, ranked[ranked.size() - 1 - worse].second);
    if (work_ > frank_wolfe_tuning::kPauseWork) co_yield Work{std::exchange(work_, 0)};
  }
}

Steps FrankWolfe::run(std::function<void()> on_round) {
  while (true) {
    std::vector<std::size_t> parents;
    std::vector<Column> found;
    while (found.size() < search_.round_up(frank_wolfe_tuning::kSearchesPerRound, 1)) {
      parents.push_back(context_.random.below(mix_.columns.size()));
      found.push_back(mix_.columns[parents.back()]);
    }
    const double earned = std::inner_product(prices_.begin(), prices_.end(), rates_.begin(), 0.0);
    double best = 0;
    co_yield search_.improve(prices_, found, kicks_);
    for (const Column& column : found) best = std::max(best, weighted_rate(column, prices_));
    for (std::size_t i = 0; i < found.size(); ++i) {
      mix_.columns.push_back(std::move(found[i]));
      mix_.shares.push_back(0);
      transfer(parents[i], mix_.shares.size() - 1);
      blend_in(mix_.shares.size() - 1);
    }
    co_yield rebalance();
    // Smoothing costs about 1 / sharpness, so it tightens once the rest of the gap is smaller.
    if (best < earned * (1 + 2 / sharpness_)) sharpness_ = std::min(1.1 * sharpness_, 1e6);
    refresh();
    on_round();
    co_yield Work{std::exchange(work_, 0)};
  }
}

}  // namespace sinrpower
