#include "problem/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <queue>
#include <set>
#include <tuple>
#include <utility>

#include "problem/partition_annealing.hpp"
#include "problem/tuning.hpp"
#include "support/disjoint_sets.hpp"

namespace sinrpower {
namespace {

double difficulty(Links::Cell cell) {
  return 1 + clustering::kSizePerDoubling * std::log2(cell.size());
}

}  // namespace

std::vector<std::vector<int>> independent_parts(const Network& network, std::vector<int> stations) {
  constexpr int kIdle = -2;
  constexpr int kUnplaced = -1;
  std::vector<int> part_of(network.aps(), kIdle);
  for (const int station : stations) part_of[network.serving(station)] = kUnplaced;
  auto count = std::ranges::count(part_of, kUnplaced);
  DisjointSets groups(network.aps());
  for (auto station = stations.begin(); station != stations.end() && count > 1; ++station) {
    const int own = groups.leader(network.serving(*station));
    const auto gains = network.cross_gain(*station);
    for (int ap = 0; std::cmp_less(ap, gains.size()); ++ap) {
      if (gains[ap] == 0 || part_of[ap] == kIdle || groups.leader(ap) == own) continue;
      groups.join(own, ap);
      --count;
    }
  }
  std::vector<std::vector<int>> parts;
  if (count == 1) {
    parts.push_back(std::move(stations));
    return parts;
  }
  for (const int station : stations) {
    int& part = part_of[groups.leader(network.serving(station))];
    if (part == kUnplaced) {
      part = static_cast<int>(parts.size());
      parts.emplace_back();
    }
    parts[part].push_back(station);
  }
  return parts;
}

double difficulty(const Links& links) {
  double total = 0;
  for (int ap = 0; ap < links.aps(); ++ap) total += difficulty(links.cell(ap));
  return total;
}

Couplings::Couplings(const Links& links, std::span<const double> prices)
    : links_(links), pairs_(links.aps()) {
  std::vector<std::map<int, double>> losses(links.aps());
  std::vector<std::pair<double, int>> ranked;
  const std::vector<double> power = links.full_power();
  for (int ap = 0; ap < links.aps(); ++ap) {
    const auto [first, end] = links.cell(ap);
    sizes_.push_back(difficulty(links.cell(ap)));
    std::vector<double> strengths(links.aps(), 0.0);
    for (int link = first; link < end; ++link) {
      const double per_noise = 1 / links[link].noise;
      for (int other = 0; other < links.aps(); ++other)
        strengths[other] += links.cross_gain(link, other) * power[other] * per_noise;
    }
    ranked.clear();
    for (int other = 0; other < links.aps(); ++other) {
      if (strengths[other] > 0) ranked.emplace_back(-strengths[other], other);
    }
    const auto kept = static_cast<int>(std::min(clustering::kPairsPerAp, ranked.size()));
    std::ranges::nth_element(ranked, ranked.begin() + kept);
    std::sort(ranked.begin(), ranked.begin() + kept);
    for (const auto& [strength, other] : std::span(ranked).first(kept)) {
      double loss = 0;
      for (int link = first; link < end; ++link) {
        // The share of its rate that the link loses, squared: weak interference is easily dodged.
        const double snr = links.snr(link);
        const double lost = 1 - std::log1p(snr / (1 + links.inr(link, other))) / std::log1p(snr);
        loss += prices[link] * links.peak_rate(link) * lost * lost / (end - first);
      }
      // What a louder AP drowns out matters less.
      loss *= std::sqrt(strength / ranked.front().first);
      losses[ap][other] += loss;
      losses[other][ap] += loss;
    }
  }
  for (int ap = 0; ap < links.aps(); ++ap) {
    for (const auto& [other, loss] : losses[ap]) pairs_[ap].push_back({other, loss});
  }
}

double Couplings::size_of(const Cluster& cluster) const {
  double size = 0;
  for (const int ap : cluster) size += sizes_[ap];
  return size;
}

std::vector<Cluster> Couplings::merge(std::vector<Cluster> clusters, double size) const {
  const auto at_first = static_cast<int>(clusters.size());
  std::vector<std::map<int, double>> between(at_first);
  // Average linkage. An entry is out of date once either cluster has grown.
  std::priority_queue<std::tuple<double, int, int, std::size_t>> merges;
  const auto propose = [&](int first) {
    for (const auto& [second, loss] : between[first]) {
      if (size_of(clusters[first]) + size_of(clusters[second]) > size) continue;
      const std::size_t count = clusters[first].size();
      const std::size_t its_count = clusters[second].size();
      merges.emplace(loss / std::sqrt(count * its_count), first, second, count + its_count);
    }
  };
  std::vector<int> cluster_of(links_.aps());
  for (int index = 0; index < at_first; ++index) {
    for (const int ap : clusters[index]) cluster_of[ap] = index;
  }
  for (int ap = 0; ap < links_.aps(); ++ap) {
    for (const auto& [other, loss] : pairs_[ap]) {
      if (cluster_of[other] != cluster_of[ap]) between[cluster_of[ap]][cluster_of[other]] += loss;
    }
  }
  for (int index = 0; index < at_first; ++index) propose(index);
  while (!merges.empty()) {
    const auto [_, first, second, count] = merges.top();
    merges.pop();
    Cluster& kept = clusters[first];
    Cluster& absorbed = clusters[second];
    if (kept.empty() || absorbed.empty() || kept.size() + absorbed.size() != count) continue;
    kept.insert(kept.end(), absorbed.begin(), absorbed.end());
    absorbed.clear();
    for (const auto& [third, loss] : std::exchange(between[second], {})) {
      between[third].erase(second);
      if (third != first) between[third][first] = between[first][third] += loss;
    }
    propose(first);
  }
  std::erase_if(clusters, [](const Cluster& cluster) { return cluster.empty(); });
  for (Cluster& cluster : clusters) std::ranges::sort(cluster);
  return clusters;
}

// The stretches of `order` that keep the most loss inside, by dynamic programming.
std::vector<Cluster> Couplings::cut_order(const std::vector<int>& order, double size) const {
  const auto count = static_cast<int>(order.size());
  std::vector<int> position(count);
  for (int i = 0; i < count; ++i) position[order[i]] = i;
  std::vector<double> best(count + 1, -1.0);
  std::vector<int> start_of(count + 1, 0);
  best[0] = 0;
  for (int start = 0; start < count; ++start) {
    double inside = 0;
    double used = 0;
    for (int last = start; last < count; ++last) {
      used += sizes_[order[last]];
      if (last > start && used > size) break;
      for (const auto& [other, loss] : pairs_[order[last]]) {
        if (position[other] >= start && position[other] < last) inside += loss;
      }
      if (best[start] + inside < best[last + 1]) continue;
      best[last + 1] = best[start] + inside;
      start_of[last + 1] = start;
    }
  }
  std::vector<Cluster> clusters;
  for (int end = count; end > 0; end = start_of[end]) {
    std::ranges::sort(clusters.emplace_back(order.begin() + start_of[end], order.begin() + end));
  }
  return clusters;
}

double Couplings::loss_within(const std::vector<Cluster>& clusters) const {
  double total = 0;
  for (const Cluster& cluster : clusters) {
    for (const int ap : cluster) {
      for (const auto& [other, loss] : pairs_[ap]) {
        if (std::ranges::binary_search(cluster, other)) total += loss;
      }
    }
  }
  return total;
}

std::vector<Cluster> Couplings::partition(double size) const {
  std::vector<Cluster> best(links_.aps());
  for (int ap = 0; ap < links_.aps(); ++ap) best[ap] = {ap};
  best = merge(std::move(best), size);
  if (links_.aps() > clustering::kMostApsToSweep || best.size() == pairs_.size()) return best;
  // Merging is short-sighted. Cutting a chain of groups at its weakest places often does better.
  double kept = loss_within(best);
  const auto consider = [&](const std::vector<int>& order) {
    std::vector<Cluster> clusters = cut_order(order, size);
    if (const double inside = loss_within(clusters); inside > kept) {
      kept = inside;
      best = std::move(clusters);
    }
  };
  const int stride = 1 + (aps() - 1) / clustering::kMostSweeps;
  for (int first = 0; first < aps(); first += stride) consider(sweep_from(first));
  return anneal_partition(*this, size, best);
}

double Couplings::loss_of(int ap) const {
  double total = 0;
  for (const Pair& pair : pairs_[ap]) total += pair.loss;
  return total;
}

double Couplings::total_loss() const {
  double total = 0;
  for (int ap = 0; ap < aps(); ++ap) total += loss_of(ap);
  return total;
}

double Couplings::share_cut(const std::vector<Cluster>& partition) const {
  const double total = total_loss();
  return total > 0 ? 1 - loss_within(partition) / total : 0;
}

Work Couplings::partition_work() const {
  const double pairs = static_cast<double>(aps()) * aps();
  return {600 * std::min<double>(clustering::kMovesPerPair * pairs, clustering::kMostMoves) +
          1500 * pairs};
}

void Couplings::discount_within(const Cluster& cluster) {
  for (const int ap : cluster) {
    for (Pair& pair : pairs_[ap]) {
      if (std::ranges::binary_search(cluster, pair.other)) pair.loss *= clustering::kHeldPairWeight;
    }
  }
}

std::vector<Cluster> Couplings::crossing(const std::vector<Cluster>& held, double size) const {
  Couplings rest = *this;
  for (const Cluster& cluster : held) rest.discount_within(cluster);
  return rest.partition(size);
}

// Takes in the APs next door. One with few rivals outside the cluster is modelled best in it.
void Couplings::fill(Cluster& cluster, double size, std::span<const double> favour) const {
  while (true) {
    std::map<int, double> pulls;
    for (const int ap : cluster) {
      for (const auto& [other, loss] : pairs_[ap]) pulls[other] += loss;
    }
    const double room = size - size_of(cluster);
    std::erase_if(pulls, [&](const auto& pull) {
      return std::ranges::binary_search(cluster, pull.first) ||
             sizes_[pull.first] > room + kRounding;
    });
    if (pulls.empty()) return;
    for (auto& [ap, pull] : pulls) pull *= favour[ap] / (loss_of(ap) + 1e-300);
    const int next =
        std::ranges::max_element(pulls, {}, &decltype(pulls)::value_type::second)->first;
    cluster.insert(std::ranges::lower_bound(cluster, next), next);
  }
}

std::vector<Cluster> Couplings::filled(std::vector<Cluster> clusters, double size) const {
  Couplings rest = *this;
  const std::vector<double> alike(pairs_.size(), 1.0);
  for (Cluster& cluster : clusters) {
    rest.fill(cluster, size, alike);
    rest.discount_within(cluster);
  }
  return clusters;
}

Cluster Couplings::regrown(std::vector<int> aps, double core, double size) const {
  std::vector<double> favour(pairs_.size(), 1.0);
  for (; aps.size() > 1 && size_of(aps) > core; aps.pop_back())
    favour[aps.back()] = clustering::kDroppedApWeight;
  std::ranges::sort(aps);
  fill(aps, size, favour);
  return aps;
}

std::vector<Cluster> Couplings::distinct(std::vector<Cluster> clusters, int most_links) const {
  std::vector<Cluster> kept;
  std::set<int> held;
  for (Cluster& cluster : clusters) {
    const auto holds_it = [&](const Cluster& other) {
      return std::ranges::includes(other, cluster);
    };
    if (std::ranges::any_of(kept, holds_it)) continue;
    most_links -= static_cast<int>(links_.links_of(cluster).size());
    if (most_links < 0 && held.size() == pairs_.size()) break;
    std::erase_if(kept,
                  [&](const Cluster& other) { return std::ranges::includes(cluster, other); });
    held.insert(cluster.begin(), cluster.end());
    kept.push_back(std::move(cluster));
  }
  return kept;
}

// An order of the APs in which every head is weakly coupled to its tail.
std::vector<int> Couplings::sweep_from(int first) const {
  // Per AP: its loss with all others, and with those placed so far.
  std::vector<double> total(pairs_.size(), 1e-300);
  std::vector<double> placed(pairs_.size(), 0.0);
  for (int ap = 0; ap < aps(); ++ap) total[ap] += loss_of(ap);
  std::vector<int> left(pairs_.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<int> order;
  while (!left.empty()) {
    const auto attachment = [&](int ap) {
      return std::pair(ap == first ? 2 : placed[ap] / total[ap], -total[ap]);
    };
    const auto next = std::ranges::max_element(left, {}, attachment);
    order.push_back(*next);
    left.erase(next);
    for (const auto& [other, loss] : pairs_[order.back()]) placed[other] += loss;
  }
  return order;
}

}  // namespace sinrpower
