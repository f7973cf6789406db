#include "slot/local/parallel_search.hpp"

#include <algorithm>

#include "slot/tuning.hpp"

namespace sinrpower {

ParallelLocalSearch::ParallelLocalSearch(const Links& links, Premises premises, Context& context)
    : context_(&context),
      is_discrete_(links.powers(0).is_discrete()),
      searches_{LocalSearch(links, premises)} {
  if (McsAnnealing::suits(links))
    annealing_.emplace(links, premises, searches_.front().neighbours());
}

Steps ParallelLocalSearch::improve(std::span<const double> prices, std::vector<Column>& columns,
                                   int kicks) {
  if (!annealing_ || kicks == 0) {
    co_yield scan(prices, columns, kicks);
    co_return;
  }
  // Power steps rule out most of the moves of annealing, which does not see them coming.
  if (is_discrete_) {
    const auto half = std::span(columns).first((columns.size() + 1) / 2);
    co_yield scan(prices, half, kicks / annealing_tuning::kKicksPerScanned);
    kicks = 1 + kicks / annealing_tuning::kKicksPerAnnealed;
  }
  co_yield anneal(prices, columns, kicks);
}

Steps ParallelLocalSearch::anneal(std::span<const double> prices, std::span<Column> columns,
                                  int kicks) {
  while (!columns.empty()) {
    std::vector<std::span<Column>> batches;
    while (!columns.empty() && batches.size() < annealing_tuning::kBatchesAtOnce) {
      batches.push_back(columns.first(std::min<std::size_t>(columns.size(), kChains)));
      columns = columns.subspan(batches.back().size());
    }
    const std::uint64_t seed = context_->random.next();
    std::vector<McsAnnealing::Effort> efforts(batches.size());
    context_->pool.for_each(batches.size(), [&](std::size_t i) {
      efforts[i] = annealing_->improve(prices, batches[i], kicks, Random(seed + i).next());
    });
    Work work{0};
    for (const McsAnnealing::Effort& effort : efforts) {
      work.amount += effort.work;
      evaluations_ += effort.moves;
    }
    co_yield work;
  }
}

Steps ParallelLocalSearch::scan(std::span<const double> prices, std::span<Column> columns,
                                int kicks) {
  for (std::size_t done = 0; done < columns.size();) {
    const double affordable =
        work_per_search_ > 0 ? local_search_tuning::kBatchWork / work_per_search_ : 0;
    const auto count = std::min(
        columns.size() - done,
        static_cast<std::size_t>(std::clamp(affordable, 2.0, local_search_tuning::kLargestBatch)));
    if (searches_.size() < count) searches_.resize(count, searches_.front());
    const std::uint64_t seed = context_->random.next();
    std::vector<Random> randoms;
    std::vector<Steps> running;
    randoms.reserve(count);
    running.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
      Random& random = randoms.emplace_back(Random(seed + i).next());
      running.push_back(searches_[i].improve_in_steps(prices, columns[done + i], kicks, random));
    }
    const auto advance = [&](std::size_t i) { running[i].next(); };
    const double expected_work = work_per_search_ * static_cast<double>(count);
    for (bool is_long = expected_work > local_search_tuning::kWorthThreads;; is_long = true) {
      if (is_long) {
        context_->pool.for_each(count, advance);
      } else {
        for (std::size_t i = 0; i < count; ++i) advance(i);
      }
      if (std::ranges::all_of(running, &Steps::done)) break;
      co_yield Work{0};
    }
    Work work{0};
    for (std::size_t i = 0; i < count; ++i) {
      work.amount += searches_[i].take_work().amount;
      evaluations_ += searches_[i].take_evaluations();
    }
    work_per_search_ = work.amount / static_cast<double>(count);
    done += count;
    co_yield work;
  }
}

}  // namespace sinrpower
