#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "uipc/exact.hpp"

namespace sinrpower {

/// Searches a tree depth first on several threads, with the same outcome on any number of them.
/// A fixed crew of workers advances in rounds of fixed work, and they exchange their best slot
/// and their open boxes only between rounds.
///
/// A Worker has boxes(), and run(Work, Findings&), which returns the work done and raises the
/// findings' bound to cover every box that it closed.
template <class Worker>
Steps explore(Worker first, ThreadPool& pool, Findings& findings) {
  constexpr std::size_t kCrew = 32;
  constexpr Work kTurn{4e5};
  struct Member {
    Worker worker;
    Findings findings;
    Work done;
  };
  const auto open_boxes = [](Member& member) { return member.worker.boxes().size(); };

  std::vector<Member> crew;
  crew.push_back({std::move(first), {}, {}});
  double bound = 0;
  for (std::size_t round = 1;; ++round) {
    pool.for_each(crew.size(), [&](std::size_t i) {
      crew[i].findings = {.value = findings.value,
                          .bound = 0,
                          .notable_from = findings.notable_from,
                          .harvesting = findings.harvesting};
      crew[i].done = crew[i].worker.run(kTurn, crew[i].findings);
    });
    Work done{0};
    for (Member& member : crew) {
      bound = std::max(bound, member.findings.bound);
      done.amount += member.done.amount;
      findings.absorb(member.findings);
    }
    std::erase_if(crew, [&](Member& member) { return open_boxes(member) == 0; });
    if (crew.empty()) findings.bound = bound;
    // The crew grows slowly, since in a small tree extra workers only waste effort.
    while (!crew.empty() && crew.size() < std::min(kCrew, 1 + round)) {
      Member& busiest = *std::ranges::max_element(crew, {}, open_boxes);
      if (open_boxes(busiest) < 2) break;
      Member helper = busiest;
      busiest.worker.boxes().keep_half(0);
      helper.worker.boxes().keep_half(1);
      crew.push_back(std::move(helper));
    }
    co_yield done;
    if (crew.empty()) break;
  }
}

}  // namespace sinrpower
