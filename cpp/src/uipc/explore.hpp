#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "uipc/exact.hpp"

namespace sinrpower {

/// Searches a tree depth first on several threads, with the same outcome on any number of them.
/// A fixed crew of workers advances in rounds of fixed work, and they exchange their best slot
/// and their open nodes only between rounds.
///
/// A Worker has `findings`, open(), run(Work), which returns the work done, and split(), which
/// returns a worker with half of the open nodes. Its findings' bound covers what it has closed.
template <class Worker>
Steps explore(Worker first, ThreadPool& pool, Findings& findings) {
  constexpr std::size_t kCrew = 32;
  constexpr Work kTurn{4e5};

  std::vector<Worker> crew;
  crew.push_back(std::move(first));
  std::vector<double> work;
  double bound = 0;
  for (std::size_t round = 1; !crew.empty(); ++round) {
    work.assign(crew.size(), 0.0);
    for (Worker& worker : crew) {
      if (findings.value > worker.findings.value) worker.findings.value = findings.value;
    }
    pool.for_each(crew.size(), [&](std::size_t i) { work[i] = crew[i].run(kTurn).amount; });

    Work done{0};
    for (std::size_t i = 0; i < crew.size(); ++i) {
      Findings& its = crew[i].findings;
      if (its.value > findings.value) {
        findings.value = its.value;
        findings.best = its.best;
      }
      findings.nodes += std::exchange(its.nodes, 0);
      bound = std::max(bound, its.bound);
      done.amount += work[i];
    }
    std::erase_if(crew, [](const Worker& worker) { return worker.open() == 0; });
    // The crew grows slowly, since in a small tree extra workers only waste effort.
    while (!crew.empty() && crew.size() < std::min(kCrew, 2 * round)) {
      Worker& busiest = *std::ranges::max_element(crew, {}, &Worker::open);
      if (busiest.open() < 2) break;
      crew.push_back(busiest.split());
    }
    co_yield done;
  }
  findings.bound = bound;
}

}  // namespace sinrpower
