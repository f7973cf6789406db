#pragma once

#include <span>
#include <vector>

#include "slot/local/search.hpp"
#include "support/context.hpp"
#include "support/steps.hpp"

namespace sinrpower {

/// Runs many local searches on a pool's threads, with the same outcome on any number of them.
class ParallelLocalSearch {
 public:
  ParallelLocalSearch(const Links& links, Premises premises, Context& context)
      : context_(&context), searches_{LocalSearch(links, premises)} {}

  /// Replaces each of `columns` by what a local search with `kicks` kicks makes of it.
  Steps improve(std::span<const double> prices, std::vector<Column>& columns, int kicks);

  [[nodiscard]] bool anneals() const { return searches_.front().anneals(); }
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }

 private:
  Context* context_;
  std::vector<LocalSearch> searches_;
  double work_per_search_ = 0;
  std::uint64_t evaluations_ = 0;
};

}  // namespace sinrpower
