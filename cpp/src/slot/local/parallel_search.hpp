#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "slot/local/mcs_annealing.hpp"
#include "slot/local/search.hpp"
#include "support/context.hpp"
#include "support/steps.hpp"

namespace sinrpower {

/// Runs many local searches on a pool's threads, with the same outcome on any number of them.
class ParallelLocalSearch {
 public:
  ParallelLocalSearch(const Links& links, Premises premises, Context& context);

  /// Replaces each of `columns` by what a local search with `kicks` kicks makes of it. Where it
  /// anneals(), that takes the place of the kicks.
  Steps improve(std::span<const double> prices, std::vector<Column>& columns, int kicks);

  /// How many columns to bring instead of `wanted`: annealing runs whole batches, a thread each.
  [[nodiscard]] std::size_t round_up(std::size_t wanted, std::size_t least_batches) const {
    return anneals() ? kChains * std::max((wanted + kChains - 1) / kChains, least_batches) : wanted;
  }

  [[nodiscard]] bool anneals() const { return annealing_.has_value(); }
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }

 private:
  Steps scan(std::span<const double> prices, std::span<Column> columns, int kicks);
  Steps anneal(std::span<const double> prices, std::span<Column> columns, int kicks);

  Context* context_;
  bool is_discrete_;
  std::vector<LocalSearch> searches_;
  std::optional<McsAnnealing> annealing_;
  double work_per_search_ = 0;
  std::uint64_t evaluations_ = 0;
};

}  // namespace sinrpower
