// Searches the boxes of log levels with the highest bounds first. That takes memory, but the bound
// on the whole then falls all the way, and not only at the end.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "slot/exact/log_model.hpp"
#include "slot/exact/parallel_tree.hpp"
#include "slot/exact/shelves.hpp"

namespace sinrpower {

/// A Worker is as for search_in_parallel(), and its boxes end in their bounds.
template <class Worker>
class BestFirstSearch {
 public:
  BestFirstSearch(Worker worker, const BoxModel<float>& model, const ExactProblem& problem,
                  SlotBounds& bounds)
      : model_(model),
        problem_(problem),
        bounds_(bounds),
        shelves_(worker.boxes().values_each(), model.threshold_for(goal())),
        idle_(std::move(worker)) {
    const Shelves::Place first = shelves_.claim();
    idle_.boxes().read(0, shelves_.box(first));
    idle_.boxes().clear();
    shelves_.put(first, shelves_.box(first).back());
  }

  Steps run() {
    while (!shelves_.empty() && open_bound() > goal()) {
      if (shelves_.bytes_in_use() < problem_.memory) {
        co_yield split_the_highest();
      } else {
        co_yield close_the_highest();
      }
      bounds_.bound = std::min(bounds_.bound, std::max(closed_bound_, open_bound()));
    }
  }

 private:
  static constexpr std::size_t kMostBatchesEach = 12;
  static constexpr double kMostWorkEach = 6e5;
  static constexpr std::size_t kMostClosedAtOnce = 2048;

  struct Share {
    Worker worker;
    std::vector<Shelves::Place> places{};  // Vacant ones, and then as many with boxes.
    std::vector<float> children{};         // The bounds of those that it puts in the first places.
    std::size_t unread = 0;                // The first place whose box it did not get to.
    SlotBounds bounds{};
    Work done{};
  };

  [[nodiscard]] double goal() const { return problem_.tolerance.bound_for(bounds_.value); }

  [[nodiscard]] double open_bound() const {
    const double margin = 2.0 * log_rounding(problem_.links.aps());
    return shelves_.highest() * model_.unit() * (1 + margin) + model_.left_out();
  }

  // A box has at most two children, so they never take the place of one that is yet to be read.
  void split(Share& share) {
    share.bounds = bounds_.for_a_worker();
    share.done = {0};
    share.children.clear();
    OpenBoxes<float>& stack = share.worker.boxes();
    for (const Shelves::Place place : share.places) {
      __builtin_prefetch(&shelves_.box(place).front());
      __builtin_prefetch(&shelves_.box(place).back());
    }
    std::size_t& next = share.unread = share.places.size() / 2;
    while (next < share.places.size() && share.done.amount < kMostWorkEach) {
      while (next < share.places.size() && stack.size() < kBoxBatch) {
        stack.add(shelves_.box(share.places[next++]));
      }
      share.done.amount += share.worker.run(Work{1}, share.bounds).amount;
      for (std::size_t child = 0; child < stack.size(); ++child) {
        const std::span<float> box = shelves_.box(share.places[share.children.size()]);
        stack.read(child, box);
        share.children.push_back(box.back());
      }
      stack.clear();
    }
  }

  // Rounds grow slowly, since in a small tree they would split boxes out of turn.
  Work split_the_highest() {
    ++rounds_;
    if (shares_.size() < problem_.workers) shares_.push_back({idle_});
    const std::size_t each = kBoxBatch * std::min(1 + rounds_ / 4, kMostBatchesEach);
    std::size_t count = 0;
    for (; count < shares_.size() && !shelves_.empty(); ++count) {
      std::vector<Shelves::Place>& places = shares_[count].places = shelves_.take(each);
      places.insert(places.begin(), places.size(), 0);
      for (auto& place : std::span(places).first(places.size() / 2)) place = shelves_.claim();
    }
    problem_.pool.for_each(count, [this](std::size_t i) { split(shares_[i]); });
    Work done{0};
    for (Share& share : std::span(shares_).first(count)) {
      closed_bound_ = std::max(closed_bound_, share.bounds.bound);
      done.amount += share.done.amount;
      bounds_.absorb(share.bounds);
      for (std::size_t i = 0; i < share.children.size(); ++i)
        shelves_.put(share.places[i], share.children[i]);
      const std::span<const Shelves::Place> places = share.places;
      shelves_.release(places.first(share.unread).subspan(share.children.size()));
      for (const auto place : places.subspan(share.unread))
        shelves_.put(place, shelves_.box(place).back());
    }
    return done;
  }

  // Depth first, which frees memory.
  Steps close_the_highest() {
    Worker worker = idle_;
    const std::vector<Shelves::Place> places = shelves_.take(kMostClosedAtOnce);
    for (const Shelves::Place place : places) worker.boxes().add(shelves_.box(place));
    shelves_.release(places);
    co_yield close_in_parallel(std::move(worker), problem_, bounds_, closed_bound_);
  }

  const BoxModel<float>& model_;
  const ExactProblem& problem_;
  SlotBounds& bounds_;
  Shelves shelves_;
  Worker idle_;  // It has no boxes.
  std::vector<Share> shares_;
  std::size_t rounds_ = 0;
  double closed_bound_ = 0;  // Of all the boxes that are no longer on the shelves.
};

/// Best first if the problem grants memory for that, and else depth first.
template <class Worker>
Steps search_log_boxes(Worker worker, const BoxModel<float>& model, const ExactProblem& problem,
                       SlotBounds& bounds) {
  if (problem.memory == 0 || problem.estimate != nullptr || bounds.harvesting) {
    co_yield search_in_parallel(std::move(worker), problem, bounds);
    co_return;
  }
  BestFirstSearch<Worker> search(std::move(worker), model, problem, bounds);
  co_yield search.run();
}

}  // namespace sinrpower
