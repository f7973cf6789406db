#pragma once

#include <vector>

#include "uipc/exact.hpp"
#include "uipc/search_crew.hpp"

namespace sinrpower {

/// Searches one set of interfering links for the slot of greatest weighted rate.
class SlotSearch {
 public:
  /// `prices` has one per station of the network.
  SlotSearch(Links links, std::span<const double> prices, Effort& effort);
  SlotSearch(const SlotSearch&) = delete;
  SlotSearch& operator=(const SlotSearch&) = delete;

  /// Local search only: `rounds` rounds, or until it finds nothing for long if that is 0.
  Steps improve(int rounds);

  /// Works until the bound meets the tolerance. Meanwhile, ever larger clusters give a bound.
  Steps certify(Tolerance tolerance);

  [[nodiscard]] const Links& links() const { return links_; }
  [[nodiscard]] const Findings& findings() const { return findings_; }
  [[nodiscard]] double bound() const { return std::min(findings_.bound, cluster_bound_); }

 private:
  Steps solve_whole(Tolerance tolerance);
  Steps bound_by_clusters();

  Links links_;
  std::vector<double> prices_;
  Effort& effort_;
  Findings findings_;
  double cluster_bound_;
};

}  // namespace sinrpower
