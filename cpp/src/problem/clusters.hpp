#pragma once

#include <span>
#include <vector>

#include "problem/links.hpp"
#include "support/steps.hpp"

namespace sinrpower {

/// A group of APs, in rising order.
using Cluster = std::vector<int>;

/// Splits reachable `stations` into groups between which there is no interference at all.
std::vector<std::vector<int>> independent_parts(const Network& network, std::vector<int> stations);

/// How hard links are to search exactly, as a number of APs with one station each. The sizes of
/// clusters are measured by it.
double difficulty(const Links& links);

/// How much each pair of APs stands to lose by sending together, and the groups that follow.
/// Any grouping gives a valid bound; these choices only decide how tight it is.
class Couplings {
 public:
  struct Pair {
    int other;
    double loss;
  };

  Couplings(const Links& links, std::span<const double> prices);

  [[nodiscard]] int aps() const { return links_.aps(); }
  [[nodiscard]] const std::vector<Pair>& pairs(int ap) const { return pairs_[ap]; }
  [[nodiscard]] double size_of(int ap) const { return sizes_[ap]; }
  [[nodiscard]] double size_of(const Cluster& cluster) const;
  [[nodiscard]] double total_loss() const;

  /// The share of all couplings that lies between the clusters.
  [[nodiscard]] double share_cut(const std::vector<Cluster>& partition) const;

  /// Disjoint clusters of at most `size`, with weak couplings between them.
  [[nodiscard]] std::vector<Cluster> partition(double size) const;
  [[nodiscard]] Work partition_work() const;

  /// Another partition, which favours the couplings that few of `held` have inside.
  [[nodiscard]] std::vector<Cluster> crossing(const std::vector<Cluster>& held, double size) const;

  /// The same, made only by merging the clusters of a partition.
  [[nodiscard]] std::vector<Cluster> merge(std::vector<Cluster> clusters, double size) const;

  /// Each cluster with as many of its neighbours as fit `size`.
  [[nodiscard]] std::vector<Cluster> filled(std::vector<Cluster> clusters, double size) const;

  /// The first of some APs, up to the size `core`, filled to `size`. Newcomers are favoured.
  [[nodiscard]] Cluster regrown(std::vector<int> aps, double core, double size) const;

  /// The clusters that lie in no other. Once all APs are held, only up to `most_links` in all.
  [[nodiscard]] std::vector<Cluster> distinct(std::vector<Cluster> clusters, int most_links) const;

 private:
  [[nodiscard]] double loss_of(int ap) const;
  void discount_within(const Cluster& cluster);
  void fill(Cluster& cluster, double size, std::span<const double> favour) const;
  [[nodiscard]] std::vector<int> sweep_from(int first) const;
  [[nodiscard]] std::vector<Cluster> cut_order(const std::vector<int>& order, double size) const;
  [[nodiscard]] double loss_within(const std::vector<Cluster>& clusters) const;

  const Links& links_;
  std::vector<std::vector<Pair>> pairs_;  // Per AP: its strongest couplings.
  std::vector<double> sizes_;
};

}  // namespace sinrpower
