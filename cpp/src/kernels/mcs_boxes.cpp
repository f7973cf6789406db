// The most of sum(price * rate) under an MCS table, on boxes of levels. Each sender's rate is
// raised by a multiplier times the log SINR that it has to spare, which is not negative.
#include "kernels/box_batches.hpp"
#include "kernels/log_boxes.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

// Set on the offices and measured floors of benchmarks/peers/proved_gaps.py.
constexpr int kRounds = 2;
constexpr int kSweeps = 2;
constexpr float kDoubtWeight = 7;  // Mostly, who sends is decided before how loudly.
constexpr int kBatchesPerOffer = 48;

// The same, as shares of a link's value per nat of SINR.
constexpr float kFirstMultiplier = 0.8F;
constexpr float kLeastMultiplier = 0.02F;
constexpr float kMostMultiplier = 10;
constexpr float kLeastStake = 0.3F;
constexpr float kSecureStake = 0.01F;

// The subgradient step, the lean at which a level counts as at its end, and the least spare SINR,
// in nats, that earns a whole step.
constexpr float kStep = 0.05F;
constexpr float kFullLean = 0.05F;
constexpr float kFullSpare = 0.1F;

// When to enumerate. The last two are shares of an average AP's value.
constexpr float kFewChoices = 4;
constexpr float kSmallBox = 1.5F;
constexpr float kLittleExcess = 0.04F;

struct McsLink : LogLink {
  static constexpr float kCutAboveCentre = 0.3F;

  Floats first, end;               // The steps that it may use.
  Floats top_value;                // That of its top step, before any cost.
  Floats centre_sinr, least_sinr;  // In nats.
  Floats spare;                    // What its best step leaves of the first.
  Floats needed_sinr;              // The threshold of its first step.
  Int32s is_secure;                // It meets its top step throughout the box.
  int first_step, end_step;        // The steps that could be its best in some lane.
};

class McsBoxes : public LogBoxes<McsLink> {
 public:
  using Link = McsLink;

  void attach(const McsProblem& problem, float* scratch) {
    attach_to(problem, scratch);
    problem_ = &problem;
  }

  void examine(BoxStack<float>& stack, std::size_t start, int count) {
    load_boxes(stack, start, count);
    if (!bound_simply([this](int j, int k, V sinr) { return top_of(j, k, sinr); })) return;
    list_terms();
    for (const int a : senders_) prepare(a);
    const auto term = [this](const Ap& ap, Link& link, int k) { return best_step(ap, link, k); };
    for (int round = 0; round < kRounds; ++round) {
      if (!bound_by_tangents(term, kSweeps)) return;
      step_multipliers();
    }
    const V choices = narrow_steps();
    for (const int j : live_aps_) raise_to_first_step(j);
    for (const int a : senders_) protect(a);
    for (const int j : live_aps_) {
      aps_[j].new_high = aps_[j].entry > aps_[j].new_high ? V{} : aps_[j].new_high;
    }
    if (!round_ranges()) return;

    for (const int a : senders_) add_least_stake(a);
    const unsigned wide = choose_split([](const Ap& ap) { return kDoubtWeight * ap.top; });
    split_ = wide & ~lane_bits(is_worth_enumerating(choices));
    split_ |= settle(stack, open_lanes() & ~split_, wide);
    if (stack.batches % kBatchesPerOffer == kBatchesPerOffer / 3) {
      offer_centres(stack, open_lanes(), [this](const Ap&, const Link& link) {
        return min(problem_->slope * link.centre_sinr + problem_->intercept, one());
      });
    }
  }

 private:
  [[nodiscard]] StepRange allowed(int k) const {
    return problem_->allowed != nullptr ? problem_->allowed[k] : StepRange{0, problem_->step_count};
  }

  // Also counts the steps that the link can reach.
  V top_of(int j, int k, V sinr) const {
    Link& link = links_[k];
    const StepRange range = allowed(k);
    V rate{};
    Mask reach{};
    int index = 0;
    for (; index < range.end; ++index) {
      const McsStep& step = problem_->steps[index];
      const Mask reached = sinr >= step.min_sinr;
      if (!any(reached)) break;
      rate = max(rate, V(reached & Mask(splat(step.rate))));
      reach -= reached;
    }
    link.end_step = index;
    link.first = V{};
    link.end = __builtin_convertvector(reach, V);
    V top = link.top_value = problem_->price[k] * rate;
    if (problem_->cost != nullptr) {
      top = V{};
      for (index = range.first; index < link.end_step; ++index) {
        top = reach > index ? max(top, net_value(j, k, index)) : top;
      }
    }
    // A link with a target sends even if that does not pay, as long as it can.
    if (has_target(k)) top = reach > range.first ? max(top, splat(kTiny)) : V{};
    return top;
  }

  [[nodiscard]] bool has_target(int k) const {
    return problem_->target != nullptr && problem_->target[k] > 0;
  }

  // A step's value, less the cost of what it needs beyond the AP's lowest level.
  [[nodiscard]] V net_value(int j, int k, int index) const {
    const McsStep& step = problem_->steps[index];
    const V value = splat(problem_->price[k] * step.rate);
    if (problem_->cost == nullptr) return value;
    return value - cost_of(j) * max(step.min_sinr * links_[k].least_noise - aps_[j].low, V{});
  }

  // The worth of a nat to the link that can earn most. A target may be worth a nat to any.
  [[nodiscard]] V natural_multiplier(int ap) const {
    if (has_target(problem_->first_link[ap])) return splat(problem_->slope);
    V price{};
    for_links(ap, [&](const Link& link, int k) {
      price = link.top == aps_[ap].top ? splat(problem_->price[k]) : price;
    });
    return price * problem_->slope;
  }

  void prepare(int a) {
    Ap& ap = aps_[a];
    const Mask sends = is_sender(ap);
    for_terms(a, [&](Link& link, int k, int) {
      link.centre_sinr = log(max(ap.centre / link.centre_noise, splat(kTiny)));
      const V least = max(ap.low / link.most_noise, splat(kTiny));
      link.least_sinr = 0.693147F * rough_log2(least) - kLogSinrMargin;
      const V lowest = sends & link.viable ? link.least_sinr : splat(kHuge);
      int first = allowed(k).first;
      while (first + 1 < link.end_step && !any(lowest < problem_->steps[first + 1].min_log_sinr)) {
        ++first;
      }
      link.first_step = first;
    });
    // Any multiplier gives a valid bound. The limits keep it from drifting to useless sizes.
    const V natural = natural_multiplier(a);
    const V inherited =
        min(max(ap.multiplier, kLeastMultiplier * natural), kMostMultiplier * natural);
    ap.multiplier = sends ? (ap.multiplier > 0 ? inherited : kFirstMultiplier * natural) : V{};
  }

  [[nodiscard]] static V spare_at(const Link& link, const McsStep& step) {
    return link.centre_sinr - max(link.least_sinr, splat(step.min_log_sinr));
  }

  // The most that a link's value plus the worth of its spare SINR can be at the centre.
  Term best_step(const Ap& ap, Link& link, int k) const {
    V best = splat(-kHuge);
    V best_spare{};
    for (int index = link.first_step; index < link.end_step; ++index) {
      const McsStep& step = problem_->steps[index];
      const V spare = spare_at(link, step);
      const V value = link.end > static_cast<float>(index)
                          ? problem_->price[k] * step.rate + ap.multiplier * spare
                          : splat(-2 * kHuge);
      best_spare = value >= best ? spare : best_spare;
      best = max(value, best);
    }
    link.spare = best_spare;
    // A secure link needs no multiplier.
    link.is_secure = (best_spare == link.centre_sinr - link.least_sinr) &
                     (best == link.top_value + ap.multiplier * best_spare);
    return {link.is_secure ? link.top_value : best, link.is_secure ? V{} : ap.multiplier};
  }

  // A subgradient step, at about the point where the last bound peaks.
  void step_multipliers() {
    V peak[kMaxBoxAps];
    for (int j = 0; j < coordinates_.size; ++j) {
      const Consensus::Coordinate& coordinate = consensus_.coordinate(j);
      peak[j] = within(coordinate.lean / (kFullLean * coordinate.stake + kTiny), 1);
    }
    for (const int a : senders_) {
      Ap& ap = aps_[a];
      V rise{};
      for (int j = 0; j < coordinates_.size; ++j) rise += consensus_.agreed(j)[ap.sender] * peak[j];
      // The slope of its cost is no part of its SINR.
      for (int j = 0; problem_->cost != nullptr && j < coordinates_.size; ++j) {
        if (coordinates_.items[j] == a) rise += cost_of(a) * ap.centre * ap.radius * peak[j];
      }
      const V best = consensus_.sender(ap.sender).peak;
      V spare{};
      for_terms(a, [&](const Link& link, int, int term) {
        spare = consensus_.totals()[term] == best ? link.spare : spare;
      });
      spare += rise / (ap.multiplier + kTiny);
      const V change = 1 - kStep * within(spare / (ap.radius + kFullSpare), 1);
      ap.multiplier = ap.low > 0 ? ap.multiplier * change * change : V{};
    }
  }

  // Leaves each sender's links the steps at which a slot could exceed the threshold. Returns the
  // number of ways in which the APs can choose, which is huge while any may be silent.
  V narrow_steps() {
    V choices = one();
    for (const int j : live_aps_) {
      choices = (aps_[j].low == 0) & (aps_[j].top > 0) ? splat(kHuge) : choices;
    }
    for (const int a : senders_) {
      const Ap& ap = aps_[a];
      const Mask sends = is_sender(ap);
      const V least_value = ap.top - (simple_bound_ - threshold_);
      V count{};
      for_terms(a, [&](Link& link, int k, int term) {
        const V least_height = link.height - excess_with(ap, term);
        const V reach = link.viable & sends ? link.end : V{};
        V first{};
        V end{};
        for (int index = link.end_step - 1, least = allowed(k).first; index >= least; --index) {
          const McsStep& step = problem_->steps[index];
          const float value = problem_->price[k] * step.rate;
          const V number = splat(static_cast<float>(index));
          const Mask viable = (reach > number) & (net_value(a, k, index) > least_value) &
                              (value + link.slope * spare_at(link, step) > least_height);
          if (index < link.first_step && !any(viable)) break;
          first = viable ? number : first;
          end = max(end, V(viable & Mask(number + 1)));
        }
        link.viable &= ~sends | (end > 0);
        link.first = first;
        link.end = sends ? end : link.end;
        count += end - first;
      });
      open_ &= ~sends | (count > 0);
      choices = sends ? min(choices * count, splat(kHuge)) : choices;
    }
    return choices;
  }

  // An AP that sends needs enough power for the first step left to one of its links.
  void raise_to_first_step(int j) {
    Ap& ap = aps_[j];
    V entry = splat(2.0F);
    for_links(j, [&](Link& link, int) {
      if (!any(link.viable)) return;
      V needed = splat(problem_->steps[0].min_sinr);
      for (int index = 1; index < link.end_step; ++index) {
        const Mask higher = link.first >= static_cast<float>(index);
        if (!any(higher)) break;
        needed = higher ? splat(problem_->steps[index].min_sinr) : needed;
      }
      link.needed_sinr = needed;
      entry = link.viable ? min(entry, needed * link.least_noise) : entry;
    });
    // A level below kTiny cannot be heard, and would pass for silence.
    ap.entry = max(entry, splat(kTiny));
    ap.exit = V{};
    ap.new_low = ap.low > 0 ? max(ap.new_low, ap.entry) : V{};
  }

  // Keeps every other AP low enough for some link of this sender to reach that step.
  void protect(int a) {
    const Mask sends = is_sender(aps_[a]);
    V loads[kMaxBoxAps];  // 1 over the most that an AP's level can rise.
    for (const int j : live_aps_) loads[j] = sends ? splat(kHuge) : V{};
    const V high = aps_[a].new_high * (1 + kLogSinrMargin);
    for_terms(a, [&](const Link& link, int k, int) {
      const Mask viable = link.viable & sends;
      if (!any(viable)) return;
      const V scarcity = 1 / max(high / link.needed_sinr - link.least_noise, splat(1e-18F));
      const V least_load = viable ? V{} : splat(kHuge);
      const float* gains = gains_to(k);
      for (const int j : live_aps_) loads[j] = min(loads[j], max(gains[j] * scarcity, least_load));
    });
    for (const int j : live_aps_) {
      aps_[j].new_high = min(aps_[j].low * (1 + kLogSinrMargin) + 1 / loads[j], aps_[j].new_high);
    }
  }

  // A multiplier may have sunk far, but a range must still be cut while its step is in doubt.
  void add_least_stake(int a) {
    Mask secure = ~Mask{};
    for_terms(a, [&](const Link& link, int, int) { secure &= link.is_secure | ~link.viable; });
    const V share = secure ? splat(kSecureStake) : splat(kLeastStake);
    aps_[a].stake += aps_[a].low > 0 ? share * natural_multiplier(a) : V{};
  }

  // The smaller a box, the more choices are worth it: a set of steps that fails by less than the
  // margins would never be cut away. With little excess, nearly all fail on their value alone.
  [[nodiscard]] Mask is_worth_enumerating(V choices) const {
    V earners{};
    for (const int j : live_aps_) earners += aps_[j].top > 0 ? one() : V{};
    const V size = min(best_score_ * earners / (kSmallBox * threshold_), one());
    return (choices * size * size <= kFewChoices) |
           ((simple_bound_ - threshold_) * earners < kLittleExcess * threshold_);
  }

  // Returns the lanes that were handed back.
  unsigned settle(BoxStack<float>& stack, unsigned lanes, unsigned wide) const {
    unsigned handed_back = 0;
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      StepRange steps[kMaxBoxLinks];
      bool may_be_silent[kMaxBoxAps];
      for (int j = 0; j < problem_->aps; ++j) {
        may_be_silent[j] = aps_[j].low[lane] == 0;
        for_links(j, [&](const Link& link, int k) {
          steps[k] = {0, 0};
          if (aps_[j].new_high[lane] == 0 || link.viable[lane] == 0) return;
          steps[k] = {static_cast<int>(link.first[lane]), static_cast<int>(link.end[lane])};
        });
      }
      const unsigned bit = 1U << lane;
      if (!problem_->settle(problem_->context, steps, may_be_silent, (wide & bit) != 0))
        handed_back |= bit;
      stack.needs_caller = true;
    }
    return handed_back;
  }

  const McsProblem* problem_;
};

}  // namespace

int search_mcs(const McsProblem& problem, BoxStack<float>& stack, int batches) {
  return work_through<McsBoxes>(problem, stack, batches, kLogScratch * problem.aps);
}

}  // namespace sinrpower::SINRPOWER_ISA
