// Branch and bound on boxes of power levels for Shannon rates; docs/bounds.md derives each rule,
// and docs/power-costs.md says what costs and targets change.
#include "kernels/shannon_boxes.hpp"

#include "kernels/box_batches.hpp"
#include "kernels/level_rounding.hpp"
#include "kernels/secant_bounds.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

template <class Real>
class Boxes : public SecantBounds<Real> {
  using Base = SecantBounds<Real>;
  using Base::any, Base::one, Base::is_wide, Base::kTiny, Base::for_live_links;
  using Base::problem_, Base::links_, Base::aps_, Base::live_aps_, Base::live_links_;
  using typename Base::Ap, typename Base::Link, typename Base::Mask, typename Base::V;

 public:
  // Lanes past `count` hold whatever the stack does there, and are ignored.
  void examine(BoxStack<Real>& stack, std::size_t start, int count) {
    kept_ = split_ = 0;
    const unsigned was_wide = this->load_boxes(stack, start);
    this->bound_interference();
    const V bound = this->bound_rates();
    const V excess = bound + problem_.rounding * stack.threshold - stack.threshold;
    unsigned open = lane_bits(excess > 0) & ((1U << count) - 1);
    if (open == 0) return;
    if (problem_.target != nullptr) apply_targets();
    if (problem_.toll != nullptr) {
      tolled_excess_ =
          this->bound_with_tolls() + problem_.rounding * stack.threshold - stack.threshold;
      open &= lane_bits(tolled_excess_ > 0);
      if (open == 0) return;
    }
    open &= lane_bits(shrink(max(excess, V{})));
    if (open == 0) return;

    // A box that has shrunk much is bounded again before it is split.
    choose_split();
    chosen_ = shrinkage() < Real{0.4} ? chosen_ : -one();
    split_ = open & lane_bits(chosen_ >= 0);
    // Few peaks meet the targets, and the caller takes long to mend one. They could outshine a
    // point that does meet them, so the points then wait for the next batch.
    if (problem_.target != nullptr && stack.batches % kBatchesPerMending == kFirstMending) {
      kept_ = open;
      offer_points(stack, open);
      return;
    }
    kept_ = open & was_wide;
    const unsigned points = open & ~was_wide;
    for (unsigned bits = points; bits != 0; bits &= bits - 1) {
      stack.unresolved = max(stack.unresolved, bound[__builtin_ctz(bits)]);
    }
    const bool offers_all = stack.batches < 16 || stack.batches % 4 == 0;
    offer_points(stack, offers_all && problem_.target == nullptr ? open : points);
  }

  void push_lower_children(BoxStack<Real>& stack) const { push<false>(stack, kept_); }
  void push_upper_children(BoxStack<Real>& stack) const { push<true>(stack, split_); }

 private:
  // Set on the minimum rates of benchmarks/peers/power_costs.py.
  static constexpr std::uint64_t kBatchesPerMending = 256;
  static constexpr std::uint64_t kFirstMending = 24;

  // A target is a floor under its link's level, and a cap on the level of each interferer.
  void apply_targets() {
    const Real margin = 2 * problem_.rounding;
    for (const int j : live_aps_) aps_[j].floor = aps_[j].cap = V{};
    can_rise_ = problem_.restricted ? Mask{} : ~Mask{};
    for (const int a : live_aps_) {
      const int k = problem_.first_link[a];
      const Real target = problem_.target[k];
      if (target == 0) continue;
      const Link& link = links_[k];
      aps_[a].floor = target * (1 - margin) * link.least_noise;
      can_rise_ &= link.low > most_needed(link, target);
      const V spare = link.high * ((1 + margin) / target) - link.least_noise;
      const V scarcity = 1 / max(spare, splat(kTiny));
      const Real* gains = problem_.gain_by_link + k * problem_.aps;
      // For now, a cap is 1 over the most that the level can rise.
      for (const int j : live_aps_) aps_[j].cap = max(aps_[j].cap, gains[j] * scarcity);
    }
    for (const int j : live_aps_) aps_[j].cap = (aps_[j].low + 1 / aps_[j].cap) * (1 + margin);
  }

  // The level at which a link meets its target throughout the box.
  [[nodiscard]] V most_needed(const Link& link, Real target) const {
    return target * (1 + 2 * problem_.rounding) * (link.least_noise + link.noise_spread);
  }

  // The levels at which a link's term falls by no more than `room`.
  void keep_promising(const Link& link, V level, Real price, V cost, V room, V& low,
                      V& high) const {
    const Real rounding = problem_.rounding;
    const V total = level + link.least_noise;
    // Going down loses the rate and saves at most the cost; (1 - x / 32)^32 <= exp(-x).
    V share = 1 - (room + max(cost, V{}) * (level - link.low)) * ((1 + rounding) / (32 * price));
    share = share > Real{0.5} ? share : V{};
    for (int squaring = 0; squaring < 5; ++squaring) share *= share;
    low = total * share * (1 - 2 * rounding) - link.least_noise;
    // The term is concave, so it lies below its tangent.
    const V slope = price - cost * total;
    const V steepness = max(slope, -slope) - 2 * rounding * (price + max(cost, -cost) * total);
    const V reach = steepness > 0 ? room * total / steepness : one();
    low = max(slope > 0 ? max(low, level * (1 - rounding) - reach) : low, V{});
    high = slope < 0 ? min((level + reach) * (1 + rounding), one()) : one();
  }

  // The levels at which the value can peak along this link's own power.
  void keep_stationary(const Link& link, Real price, const Ap& ap, V& low, V& high) const {
    const Real margin = 3 * problem_.rounding;
    low = price * (1 - margin) / (ap.most_cost + kTiny) - (link.least_noise + link.noise_spread);
    high = price * (1 + margin) / ap.least_cost - link.least_noise;
    low = min(max(low, V{}), one());
    high = min(max(high, V{}), one());
  }

  // The least that an AP's victims lose per unit of its level, counted from silence.
  [[nodiscard]] V cost_from_silence(int j) const {
    const Real* gains = problem_.gain_by_ap + j * problem_.links;
    const V top = aps_[j].low + aps_[j].spread;
    V extra{};
    for (int i = problem_.first_victim[j]; i < problem_.first_victim[j + 1]; ++i) {
      const int k = problem_.victims[i];
      const Link& victim = links_[k];
      if (!victim.sends) continue;
      const V most = victim.least_noise + victim.noise_spread;
      const V added = gains[k] * top;
      const V others = most * (1 + problem_.rounding) - added;
      const V ratio = (1 - problem_.rounding) + added * victim.low / ((most + victim.low) * others);
      const V loss = problem_.price[k] * Real{0.693} * rough_log2(ratio);
      extra += max(loss - added * victim.least_slope, V{});
    }
    return aps_[j].least_cost + extra / (top + kTiny);
  }

  // The highest level at which a link can earn what it costs. With r its worth per cost near
  // silence, log(1 + x) >= x / r needs x <= 2 r log(r).
  [[nodiscard]] V highest_worthwhile(const Link& link, Real price, V cost) const {
    const V worth = price * (1 + 4 * problem_.rounding) / (cost + kTiny);
    const V ratio = max(worth / link.least_noise, one());
    const V log_ratio = min(ratio - 1, (rough_log2(ratio) + Real{0.087}) * Real{0.6932});
    return min(2 * worth * log_ratio, one());
  }

  // Narrows a link's range by the targets and the tolls, and widens that of its peak: a target can
  // hold its own link above the peak, and any other below. Returns the room that the tolls leave.
  V heed_targets(const Link& link, int k, int j, V& low, V& high, V& peak_low, V& peak_high) const {
    const Ap& ap = aps_[j];
    low = max(low, ap.floor);
    high = min(high, ap.cap);
    peak_low = can_rise_ ? peak_low : V{};
    peak_high = min(max(peak_high, most_needed(link, problem_.target[k])), one());
    if (problem_.toll == nullptr) return V{};
    const V room = tolled_excess_ - (ap.tolled_term - link.tolled.term);
    V tolled_low;
    V tolled_high;
    keep_promising(link, link.tolled.level, problem_.price[k], ap.cost + problem_.toll[j],
                   max(room, V{}), tolled_low, tolled_high);
    low = max(low, tolled_low);
    high = min(high, tolled_high);
    return room;
  }

  // Returns the lanes whose box can still hold an optimum above the threshold.
  Mask shrink(V excess) {
    Mask possible = ~Mask{};
    V at_full{};
    for (const int j : live_aps_) {
      const Ap& ap = aps_[j];
      const V entry_cost = problem_.crowded ? V{} : cost_from_silence(j);
      for_live_links(j, [&](Link& link, Real price, int k) {
        V room = excess - (ap.term - link.peak.term);
        V low;
        V high;
        V peak_low;
        V peak_high;
        keep_promising(link, link.peak.level, price, ap.cost, max(room, V{}), low, high);
        keep_stationary(link, price, ap, peak_low, peak_high);
        const bool must_send = problem_.target != nullptr && problem_.target[k] > 0;
        if (!problem_.crowded && !must_send) {
          high = min(high, highest_worthwhile(link, price, entry_cost));
        }
        if (problem_.target != nullptr) {
          room = min(room, heed_targets(link, k, j, low, high, peak_low, peak_high));
          // Rounding would take a level beyond 1 for 1.
          room = ap.floor > 1 ? -one() : room;
        }
        if (problem_.restricted) {
          const LevelSet<Real>& allowed = problem_.levels[j];
          low = round_up(allowed, min(low, one()));
          high = round_down(allowed, high);
          peak_low = round_down(allowed, peak_low);
          peak_high = round_up(allowed, peak_high);
        }
        low = max(link.low, max(low, peak_low));
        high = min(link.high, min(high, peak_high));
        // While the AP has other links to choose from, these limits hold only if it picks this one.
        const Mask sole = (ap.live_links == 1) & (link.high > 0);
        const Mask empty = (low > high) | (room < 0);
        possible &= ~(empty & sole);
        link.new_low = (sole & ~empty) ? low : V{};
        link.new_high = empty ? V{} : high;
        at_full += link.new_high == 1 ? one() : V{};
      });
    }
    if (!problem_.scalable) return possible;
    if (any(at_full == 1)) {
      for (const int k : live_links_) {
        Link& link = links_[k];
        link.new_low = ((at_full == 1) & (link.new_high == 1)) ? one() : link.new_low;
      }
    }
    return possible & (at_full > 0);
  }

  // In bits of weighted rate.
  [[nodiscard]] V shrinkage() const {
    V total{};
    for (const int k : live_links_) {
      const Link& link = links_[k];
      const auto bits = [&](V level) { return rough_log2(level + link.least_noise); };
      total += problem_.price[k] * ((bits(link.high) - bits(link.new_high)) +
                                    max(bits(link.new_low) - bits(link.low), V{}));
    }
    return total;
  }

  // Compares the bound with the true rates, in bits, halfway up each effective noise's range.
  void estimate_errors() {
    for (const int k : live_links_) {
      Link& link = links_[k];
      const Real price = problem_.price[k];
      const V least = link.least_noise;
      const V rise = link.noise_spread / 2;
      const V noise = least + rise;
      const V kept = (noise + link.low) / (least + link.low);
      const V overrated = rough_log2(kept * (least + link.peak.level) / (noise + link.peak.level));
      link.own_error = link.peak.level > link.low ? price * max(overrated, V{}) : V{};
      const V loss = link.low > 0 ? price * rough_log2(noise / (least * kept)) : V{};
      const V secant_error = max(loss - link.later_secant * rise * Real{1.44}, V{});
      link.noise_error = 2 * (link.own_error + secant_error) / (link.noise_spread + kTiny);
    }
    this->template sum_at_aps<Product<&Link::noise_error>, &Ap::blame>(live_links_);
  }

  // Picks the link whose range causes most of the error, or -1.
  void choose_split() {
    if (!problem_.crowded) estimate_errors();
    V best = splat(Real{-1e30});
    chosen_ = -one();
    for (const int j : live_aps_) {
      for_live_links(j, [&](const Link& link, Real price, int k) {
        const V width = link.new_high - link.new_low;
        V score = price * width;
        if (problem_.crowded) {
          score += Real{0.15} * link.peak.term * width;
        } else {
          V error = Real{0.7} * score + link.own_error + aps_[j].blame * width;
          if (problem_.restricted) {
            const V usable = round_down(problem_.levels[j], link.peak.level) + link.least_noise;
            error += price * rough_log2((link.peak.level + link.least_noise) / usable);
          }
          // Loud APs go first, since they decide the most.
          score = rough_log2(error) + Real{0.08} * rough_log2(link.new_high);
        }
        const Mask better = is_wide(link.new_low, link.new_high) & (score > best);
        best = better ? score : best;
        chosen_ = better ? splat(static_cast<Real>(k)) : chosen_;
      });
    }
  }

  // Tries the point at which the bound peaks.
  void offer_points(BoxStack<Real>& stack, unsigned lanes) const {
    if (lanes == 0) return;
    for (const int j : live_aps_) {
      V level{};
      for_live_links(j, [&](Link& link, Real, int) {
        link.tried = ((link.peak.term == aps_[j].term) & (level == 0)) ? link.peak.level : V{};
        if (problem_.restricted) link.tried = round_down(problem_.levels[j], link.tried);
        level += link.tried;
      });
      aps_[j].tried = level;
    }
    this->template sum_at_links<Product<&Ap::tried>, &Link::tried_noise>(live_links_);
    V value{};
    if (problem_.cost != nullptr) {
      for (const int j : live_aps_) value -= problem_.cost[j] * aps_[j].tried;
    }
    for (const int k : live_links_) {
      value +=
          problem_.price[k] * log1p(links_[k].tried / (links_[k].tried_noise + problem_.noise[k]));
    }
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      if (value[lane] <= stack.best_value) continue;
      stack.best_value = value[lane];
      stack.needs_caller = true;
      for (int k = 0; k < problem_.links; ++k) {
        stack.best_levels[k] = links_[k].live ? links_[k].tried[lane] : 0;
      }
    }
  }

  template <bool kUpper>
  void push(BoxStack<Real>& stack, unsigned lanes) const {
    if (lanes == 0) return;
    const LanePacker<Real> pack(lanes);
    const std::size_t capacity = stack.capacity;
    // Peeling the top few dB off a range beats halving it in dB.
    const V from_zero = splat(problem_.crowded ? Real{0.45} : Real{0.22});
    Real* row = stack.rows + stack.size;
    for (int j = 0; j < problem_.aps; ++j) {
      for (int k = problem_.first_link[j]; k < problem_.first_link[j + 1];
           ++k, row += 2 * capacity) {
        V low{};
        V high{};
        if (links_[k].live) {
          low = links_[k].new_low;
          high = links_[k].new_high;
          V cut = low + (high - low) * (low == 0 ? from_zero : splat(Real{0.45}));
          if (problem_.restricted) {
            cut = kUpper ? round_up(problem_.levels[j], cut) : round_down(problem_.levels[j], cut);
          }
          V& moved = kUpper ? low : high;
          moved = chosen_ == static_cast<Real>(k) ? cut : moved;
          low = pack(low);
          high = pack(high);
        }
        store(row, low);
        store(row + capacity, high);
      }
    }
    stack.size += pack.count();
  }

  V chosen_;
  V tolled_excess_;
  Mask can_rise_;       // No target stops any level from rising a little.
  unsigned kept_ = 0;   // Lanes with a child, which may be just the box after shrinking.
  unsigned split_ = 0;  // Lanes with two.
};

}  // namespace

int search_shannon_f32(const ShannonProblem<float>& problem, BoxStack<float>& stack, int batches) {
  return work_through<Boxes<float>>(problem, stack, batches, kShannonScratch * problem.links);
}

int search_shannon_f64(const ShannonProblem<double>& problem, BoxStack<double>& stack,
                       int batches) {
  return work_through<Boxes<double>>(problem, stack, batches, kShannonScratch * problem.links);
}

}  // namespace sinrpower::SINRPOWER_ISA
