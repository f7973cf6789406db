#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/mcs_chains.hpp"
#include "problem/links.hpp"
#include "problem/premises.hpp"

namespace sinrpower {

/// Simulated annealing on each AP's choice of station and MCS, at the least powers that meet them.
class McsAnnealing {
 public:
  struct Effort {
    double work = 0;
    std::uint64_t moves = 0;  ///< Those tried, over all columns.
  };

  /// It raises every power as far as it can, and may silence any link.
  static bool suits(const Links& links);

  /// `neighbours` lists for each AP the others, the most strongly coupled first.
  McsAnnealing(const Links& links, Premises premises,
               const std::vector<std::vector<int>>& neighbours);

  /// Replaces up to kChains evaluated columns by ones that are at least as good. Fewer take just as
  /// long. Calls may run side by side.
  [[nodiscard]] Effort improve(std::span<const double> prices, std::span<Column> columns, int kicks,
                               std::uint64_t seed) const;

 private:
  void add_window(int ap, std::span<const int> neighbours);
  [[nodiscard]] std::vector<ChainChoices> choices_in(std::span<const Column> columns) const;
  [[nodiscard]] double work_per_window() const;

  const Links* links_;
  Premises premises_;
  bool is_restricted_ = false;

  // As in ChainProblem.
  int window_aps_;
  std::vector<int> first_link_;
  std::vector<int> windows_;
  std::vector<float> noise_;
  std::vector<float> gain_;
  std::vector<float> lowest_;
  std::vector<float> min_sinr_;
  std::vector<float> rate_;
};

}  // namespace sinrpower
