// Branch and bound on (station, MCS) choices; docs/bounds.md derives each rule.
#include "kernels/choice_tree.hpp"

#include "kernels/lanes.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

constexpr int kMaxAps = 64;
constexpr int kWidth = kLanes<float>;

// Responses are capped, which only relaxes the problem, so that their products stay finite.
constexpr float kMaxResponse = 1e12F;

class ChoiceSearch {
 public:
  ChoiceSearch(const ChoiceProblem& problem, ChoiceStack& stack)
      : problem_(problem), stack_(stack) {}

  void try_next() {
    OpenChoice choice = stack_.open[--stack_.size];
    const ChoiceNode& parent = stack_.nodes[choice.depth];
    if (!raise_to_threshold(choice, parent.value)) return;
    const int ap = problem_.ap_of[choice.link];
    const int depth = choice.depth + 1;
    ChoiceNode& node = stack_.nodes[depth];
    stack_.path[choice.depth] = {choice.link, choice.step};
    node.value = parent.value + worth(choice.link, choice.step);
    // A higher step needs more power, so it cannot work where this one fails.
    if (!settle_powers(parent, node, depth)) return;
    bound_candidates(node, depth);

    choice.rest = rest_[ap + 1];
    const bool promising = node.value + choice.rest > stack_.threshold;
    const bool improves = node.value > stack_.best_value;
    if (improves || (promising && problem_.discrete)) {
      if (!stack_.confirm(stack_.context, depth, improves)) return;
    }
    ++choice.step;
    if (raise_to_threshold(choice, parent.value)) stack_.open[stack_.size++] = choice;
    if (promising) open_children(node, depth);
  }

 private:
  [[nodiscard]] double worth(int link, int step) const {
    return problem_.price[link] * problem_.rate[step];
  }

  [[nodiscard]] float* row(const ChoiceNode& node, int link) const {
    return node.response + static_cast<std::ptrdiff_t>(link) * problem_.stride;
  }

  // Skips the steps that are too low to matter. Returns false if all are.
  bool raise_to_threshold(OpenChoice& choice, double value) const {
    const double needed = stack_.threshold - value - choice.rest;
    while (choice.step <= choice.top_step && worth(choice.link, choice.step) <= needed)
      ++choice.step;
    return choice.step <= choice.top_step;
  }

  // Raises an AP's level by `rise`, after which it follows its own floor with gain `follow`.
  void propagate(const ChoiceNode& from, ChoiceNode& to, int depth, int link, float rise,
                 float follow) const {
    const int ap = problem_.ap_of[link];
    const int stride = problem_.stride;
    float reaction[kMaxAps];
    for (int lane = 0; lane < stride; lane += kWidth) {
      store(reaction + lane, min(follow * load(row(from, link) + lane), splat(kMaxResponse)));
    }
    const auto update = [&](int other) {
      const float* source = row(from, other);
      float* target = row(to, other);
      const float coupling = source[ap];
      to.floor[other] = from.floor[other] + coupling * rise;
      for (int lane = 0; lane < stride; lane += kWidth) {
        const Floats raised = load(source + lane) + coupling * load(reaction + lane);
        store(target + lane, min(raised, splat(kMaxResponse)));
      }
    };
    for (int i = 0; i < depth; ++i) update(stack_.path[i].link);
    for (int i = 0; i < to.candidate_count; ++i) update(to.candidates[i].link);
  }

  // Adds the path's last choice and finds the least powers. Returns false if there are none.
  bool settle_powers(const ChoiceNode& parent, ChoiceNode& node, int depth) const {
    const Choice added = stack_.path[depth - 1];
    const int added_ap = problem_.ap_of[added.link];
    node.candidate_count = 0;
    for (int i = 0; i < parent.candidate_count; ++i) {
      node.candidates[node.candidate_count] = parent.candidates[i];
      node.candidate_count += problem_.ap_of[parent.candidates[i].link] > added_ap ? 1 : 0;
    }

    const auto lift = [&](const ChoiceNode& from, Choice choice, float level, float lowest) {
      const float threshold = problem_.threshold[choice.step];
      const float damping = 1 - threshold * row(from, choice.link)[problem_.ap_of[choice.link]];
      const float missing = threshold * from.floor[choice.link] - level;
      if (damping <= 0 || missing > damping) return 0;
      const bool rests = missing < lowest * damping;
      propagate(from, node, depth, choice.link, rests ? lowest : missing / damping,
                rests ? 0 : threshold / damping);
      return rests ? 1 : 2;
    };
    const int outcome = lift(parent, added, 0, problem_.lowest[added_ap]);
    if (outcome == 0) return false;
    node.resting = parent.resting | (std::uint64_t{outcome == 1} << (depth - 1));

    for (std::uint64_t unchecked = node.resting; unchecked != 0;) {
      const int index = __builtin_ctzll(unchecked);
      const Choice choice = stack_.path[index];
      const float lowest = problem_.lowest[problem_.ap_of[choice.link]];
      unchecked &= unchecked - 1;
      if (problem_.threshold[choice.step] * node.floor[choice.link] <= lowest) continue;
      if (lift(node, choice, lowest, 0) == 0) return false;
      unchecked = node.resting &= ~(std::uint64_t{1} << index);
    }
    for (int i = 0; i < depth; ++i) {
      const Choice choice = stack_.path[i];
      if (problem_.threshold[choice.step] * node.floor[choice.link] >= 1) return false;
    }
    return true;
  }

  [[nodiscard]] int top_step(float inverse_sinr) const {
    int count = 0;
    for (int lane = 0; lane < problem_.steps; lane += kWidth) {
      count += __builtin_popcount(lane_bits(load(problem_.threshold + lane) * inverse_sinr <= 1));
    }
    return count - 1;
  }

  // Finds each candidate's best step if it alone were added, and from those fills rest_.
  void bound_candidates(ChoiceNode& node, int depth) {
    // An AP's load is 1 over the highest level at which the chosen links can still keep up.
    float loads[kMaxAps];
    for (int lane = 0; lane < problem_.stride; lane += kWidth) {
      Floats most = splat(1.0F);
      for (int i = 0; i < depth; ++i) {
        const Choice choice = stack_.path[i];
        const float threshold = problem_.threshold[choice.step];
        const float scarcity = threshold / (1 - threshold * node.floor[choice.link]);
        most = max(most, scarcity * load(row(node, choice.link) + lane));
      }
      store(loads + lane, most);
    }
    const int first_ap = problem_.ap_of[stack_.path[depth - 1].link] + 1;
    for (int ap = first_ap; ap <= problem_.aps; ++ap) rest_[ap] = 0;
    int kept = 0;
    for (int i = 0; i < node.candidate_count; ++i) {
      const int link = node.candidates[i].link;
      const int ap = problem_.ap_of[link];
      const int step = min(node.candidates[i].step,
                           top_step(node.floor[link] * loads[ap] + row(node, link)[ap]));
      if (step < 0 || loads[ap] * problem_.lowest[ap] > 1) continue;
      node.candidates[kept++] = {link, step};
      rest_[ap] = max(rest_[ap], worth(link, step));
    }
    node.candidate_count = kept;
    for (int ap = problem_.aps - 1; ap >= first_ap; --ap) {
      rest_[ap] = min(rest_[ap] + rest_[ap + 1], problem_.tail_bound[ap]);
    }
  }

  void open_children(const ChoiceNode& node, int depth) {
    for (int i = node.candidate_count - 1; i >= 0; --i) {
      const Candidate candidate = node.candidates[i];
      const int ap = problem_.ap_of[candidate.link];
      if (node.value + rest_[ap] <= stack_.threshold) continue;
      OpenChoice child{depth, candidate.link, 0, candidate.step, rest_[ap + 1]};
      if (raise_to_threshold(child, node.value)) stack_.open[stack_.size++] = child;
    }
  }

  const ChoiceProblem& problem_;
  ChoiceStack& stack_;
  double rest_[kMaxAps + 1] = {};  // Per AP: a bound on what it and all later APs can add.
};

}  // namespace

int search_choices(const ChoiceProblem& problem, ChoiceStack& stack, int budget) {
  ChoiceSearch search(problem, stack);
  for (; budget > 0 && stack.size > 0; --budget) search.try_next();
  return budget;
}

}  // namespace sinrpower::SINRPOWER_ISA
