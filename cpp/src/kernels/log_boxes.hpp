#pragma once

#include "kernels/consensus.hpp"
#include "kernels/level_rounding.hpp"

// Branch and bound on a range of levels per AP, with bounds that are linear in the log levels.
// This is what the rate models share; docs/bounds.md derives each rule. Whatever is skipped because
// no lane needs it would not have changed any lane, so the outcome is the same at any vector width.
namespace sinrpower::SINRPOWER_ISA {

/// One link in a vector of boxes. Its noise is the effective one: noise plus interference, over
/// its own gain.
struct LogLink {
  Floats least_noise;
  Floats centre_noise, most_noise;  ///< From senders alone.
  Floats top;                       ///< The most that it can earn, less any cost above `low`.
  Int32s viable;                    ///< A slot that serves it could exceed the threshold.
  Floats height, slope;             ///< It earns at most height + slope * (rise in log SINR).
};

/// One AP in a vector of boxes. It is a sender if its lowest level is above 0.
struct LogAp {
  Floats low, high, new_low, new_high;
  Floats sent_high;       ///< These four are 0 unless it is a sender.
  Floats centre, radius;  ///< In log level its range is log(centre) +- radius.
  Floats stake;           ///< What rides on a nat of that range.
  Floats top;             ///< The most that it can earn.
  Floats exit, entry;  ///< If it may be silent, its range is cut into [0, exit] and [entry, high].
  Floats multiplier;   ///< Children inherit it.
  int sender;          ///< Its number in the consensus, or -1.
};

/// `Link` is a LogLink with whatever the rate model adds, and its kCutAboveCentre.
template <class Link>
class LogBoxes {
 public:
  using V = Floats;
  using Mask = Int32s;
  using Ap = LogAp;

  void push_lower_children(BoxStack<float>& stack) const { push<false>(stack, split_); }
  void push_upper_children(BoxStack<float>& stack) const { push<true>(stack, split_ & ~whole_); }

 protected:
  struct Term {
    V height, slope;
  };

  static_assert(sizeof(Ap) <= kLogScratch * sizeof(V));
  static_assert(sizeof(Link) + sizeof(Consensus::Sender) + sizeof(Consensus::Coordinate) <=
                (kLogWorkspace - 2) * sizeof(V));

  static V one() { return splat(1.0F); }
  static bool any(Mask mask) { return lane_bits(mask) != 0; }

  void attach_to(const LogProblem& problem, float* scratch) {
    net_ = &problem;
    aps_ = reinterpret_cast<Ap*>(scratch);
    links_ = reinterpret_cast<Link*>(problem.workspace);
    consensus_.attach(reinterpret_cast<V*>(links_ + problem.links), problem.links, problem.aps);
  }

  [[nodiscard]] const float* gains_to(int link) const {
    return net_->gain_by_link + link * net_->aps;
  }

  template <class Visit>
  void for_links(int ap, Visit visit) const {
    const int end = net_->first_link[ap + 1];
    for (int k = net_->first_link[ap]; k < end; ++k) visit(links_[k], k);
  }

  /// Visits the links of a sender that are viable in some lane, with their numbers as terms.
  template <class Visit>
  void for_terms(int ap, Visit visit) const {
    const Consensus::Sender& sender = consensus_.sender(aps_[ap].sender);
    for (int term = sender.first, end = sender.end; term < end; ++term) {
      visit(links_[terms_.items[term]], terms_.items[term], term);
    }
  }

  void load_boxes(const BoxStack<float>& stack, std::size_t start, int count) {
    split_ = 0;
    used_ = (1U << count) - 1;
    threshold_ = stack.threshold * (1 - net_->rounding);
    bound_ = load(stack.rows + kLogRows * stack.capacity * net_->aps + start);
    live_aps_.size = live_links_.size = 0;
    for (int j = 0; j < net_->aps; ++j) {
      const float* rows = stack.rows + kLogRows * stack.capacity * j + start;
      Ap& ap = aps_[j];
      ap.new_low = ap.low = load(rows);
      ap.new_high = ap.high = load(rows + stack.capacity);
      ap.multiplier = load(rows + 2 * stack.capacity);
      if (!any(ap.high > 0)) continue;
      live_aps_.add_if(true, j);
      for_links(j, [&](Link&, int k) { live_links_.add_if(true, k); });
    }
  }

  /// Gives every link its AP's highest level and the others' lowest, where
  /// `top_of(ap, number, sinr)` is the most that it earns. Like those below, it returns whether any
  /// box is left.
  template <class Top>
  bool bound_simply(Top top_of) {
    Product<&Ap::low>::into<&Link::least_noise>(net_->gain_by_link, net_->aps, live_links_,
                                                live_aps_, aps_, links_);
    open_ = ~Mask{};
    simple_bound_ = V{};
    for (const int j : live_aps_) {
      Ap& ap = aps_[j];
      V top{};
      for_links(j, [&](Link& link, int k) {
        link.least_noise += net_->noise[k];
        link.top = top_of(j, k, ap.high / link.least_noise);
        top = max(top, link.top);
      });
      open_ &= (top > 0) | (ap.low == 0);
      simple_bound_ += ap.top = top;
    }
    earnings_ = simple_bound_;
    if (net_->cost != nullptr) {
      for (const int j : live_aps_) simple_bound_ -= cost_of(j) * aps_[j].low;
    }
    bound_ = min(bound_, simple_bound_);
    return keep(bound_ > threshold_);
  }

  /// Lowered by more than the error of a sum that it is taken from.
  [[nodiscard]] float cost_of(int ap) const { return net_->cost[ap] * (1 - 2 * net_->rounding); }

  /// Lists the senders and their viable links, and finds those links' noise in the box.
  void list_terms() {
    senders_.size = coordinates_.size = terms_.size = 0;
    consensus_.clear();
    undecided_ = widest_ = V{};
    const V excess = simple_bound_ - threshold_;
    for (const int j : live_aps_) {
      Ap& ap = aps_[j];
      const Mask sends = is_sender(ap);
      const int listed = terms_.size;
      for_links(j, [&](Link& link, int k) {
        link.viable = (link.top > 0) & (ap.top - link.top < excess);
        terms_.add_if(any(link.viable & sends), k);
      });
      undecided_ += sends ? V{} : ap.top;
      ap.radius = ap.stake = V{};
      ap.sender = terms_.size > listed ? consensus_.add_sender(terms_.size) : -1;
      if (ap.sender < 0) continue;
      senders_.add_if(true, j);
      ap.sent_high = sends ? ap.high : V{};
      ap.centre = sqrt(ap.low) * sqrt(ap.high);
      ap.radius = 0.5F * log1p(sends ? (ap.high - ap.low) / ap.low : V{});
      widest_ = max(widest_, ap.radius);
      if (!any(ap.radius > 0)) continue;
      coordinates_.add_if(true, j);
      consensus_.add_coordinate(ap.sender);
    }
    Product<&Ap::centre, &Ap::sent_high>::into<&Link::centre_noise, &Link::most_noise>(
        net_->gain_by_link, net_->aps, terms_, senders_, aps_, links_);
    for (const int k : terms_) {
      links_[k].centre_noise += net_->noise[k];
      links_[k].most_noise += net_->noise[k];
    }
  }

  /// Bounds the boxes from each link's `term_of(ap, link, number)`, a line in its log SINR, and
  /// cuts off the ends of ranges that cannot exceed the threshold.
  template <class TermOf>
  bool bound_by_tangents(TermOf term_of, int sweeps) {
    all_slopes_ = noise_slopes_ = cost_sizes_ = V{};
    for (const int a : senders_) set_terms(a, term_of);
    const V base = undecided_ +
                   net_->rounding * (earnings_ + kSlopeLever * widest_ * all_slopes_ + cost_sizes_);
    last_bound_ = base + consensus_.first_bound();
    for (int sweep = 0; sweep < sweeps && keep(last_bound_ > threshold_); ++sweep) {
      last_bound_ = base + consensus_.sweep();
    }
    if (!keep(last_bound_ > threshold_)) return false;
    bound_ = min(bound_, last_bound_);
    for (int index = 0; index < coordinates_.size; ++index) {
      const Consensus::Coordinate& coordinate = consensus_.coordinate(index);
      Ap& ap = aps_[coordinates_.items[index]];
      ap.stake = coordinate.stake / (ap.radius + kTiny);
      cut_ends(ap, base + coordinate.at_low, base + coordinate.at_high);
    }
    return keep(open_);
  }

  /// How far the last bound exceeds the threshold when a sender must serve the link of this term.
  [[nodiscard]] V excess_with(const Ap& ap, int term) const {
    return last_bound_ - threshold_ -
           (consensus_.sender(ap.sender).peak - consensus_.totals()[term]);
  }

  /// Rounds the new ranges to allowed levels, and keeps some AP at full power where that is free.
  bool round_ranges() {
    V at_full{};
    for (const int j : live_aps_) {
      Ap& ap = aps_[j];
      if (net_->restricted) {
        ap.new_low = max(ap.new_low, round_up(net_->levels[j], min(ap.new_low, one())));
        ap.new_high = round_down(net_->levels[j], ap.new_high);
      }
      open_ &= ap.new_low <= ap.new_high;
      at_full += ap.new_high == 1 ? one() : V{};
    }
    if (!net_->scalable) return keep(open_);
    for (const int j : live_aps_) {
      Ap& ap = aps_[j];
      ap.new_low = (at_full == 1) & (ap.new_high == 1) & (ap.low > 0) ? one() : ap.new_low;
    }
    return keep(at_full > 0);
  }

  /// Picks the range to cut in each box, and returns the lanes that are more than a point.
  /// `doubt(ap)` is what rides on an AP that may be silent.
  template <class Doubt>
  unsigned choose_split(Doubt doubt) {
    V best{};
    V best_at_full{};
    V to_pin = -one();
    Mask pinned{};
    Mask was_wide{};
    V before{};
    V after{};
    chosen_ = -one();
    for (const int j : live_aps_) {
      const Ap& ap = aps_[j];
      const Mask sends = ap.new_low > 0;
      const V width = rough_width(ap.new_low, ap.new_high);
      const V by_width = width > kResolution ? width * ap.stake + kTiny : V{};
      const V score = sends ? by_width : ap.new_high > 0 ? doubt(ap) : V{};
      const V number = splat(static_cast<float>(j));
      chosen_ = score > best ? number : chosen_;
      best = max(score, best);
      pinned |= ap.new_low == 1;
      const Mask better = sends & (ap.new_high == 1) & (score > best_at_full);
      to_pin = better ? number : to_pin;
      best_at_full = better ? score : best_at_full;
      const V old_width = rough_width(ap.low, ap.high);
      was_wide |= (old_width > kResolution) | ((ap.high > 0) & (ap.new_high == 0));
      before += ap.stake * old_width;
      after += ap.stake * width;
    }
    best_score_ = best;
    const unsigned wide = open_lanes() & lane_bits(was_wide | (chosen_ >= 0));
    // Where noise hardly matters, nothing else would fix the common scale of the levels.
    pinning_ = ~pinned & (to_pin >= 0) & (noise_slopes_ < kFaintNoise * all_slopes_);
    if (!net_->scalable) pinning_ = Mask{};
    chosen_ = pinning_ ? to_pin : chosen_;
    // A box that has shrunk much is bounded again before it is cut.
    chosen_ = after < kShrunkMuch * before ? -one() : chosen_;
    whole_ = lane_bits(chosen_ < 0);
    return wide;
  }

  /// Reports the centre of a box if the sum of its best `estimate(ap, link)` is the highest yet.
  template <class Estimate>
  void offer_centres(BoxStack<float>& stack, unsigned lanes, Estimate estimate) const {
    if (lanes == 0) return;
    V favourites[kMaxBoxAps];
    V value{};
    for (const int a : senders_) {
      V best{};
      favourites[a] = -one();
      for_terms(a, [&](const Link& link, int k, int) {
        const V earned = net_->price[k] * estimate(aps_[a], link);
        const Mask better = link.viable & (aps_[a].low > 0) & (earned > best);
        best = better ? earned : best;
        favourites[a] = better ? splat(static_cast<float>(k)) : favourites[a];
      });
      value += best;
      if (net_->cost != nullptr) value -= best > 0 ? cost_of(a) * aps_[a].centre : V{};
    }
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      if (value[lane] <= stack.best_value) continue;
      stack.best_value = value[lane];
      stack.needs_caller = true;
      for (int k = 0; k < net_->links; ++k) stack.best_levels[k] = 0;
      for (const int a : senders_) {
        const auto favourite = static_cast<int>(favourites[a][lane]);
        if (favourite >= 0) stack.best_levels[favourite] = aps_[a].centre[lane];
      }
    }
  }

  [[nodiscard]] Mask is_sender(const Ap& ap) const { return open_ & (ap.low > 0); }
  [[nodiscard]] unsigned open_lanes() const { return lane_bits(open_) & used_; }

  bool keep(Mask lanes) {
    open_ &= lanes;
    return open_lanes() != 0;
  }

  const LogProblem* net_;
  Link* links_;
  Ap* aps_;
  Consensus consensus_;
  IndexList<kMaxBoxAps> live_aps_;     ///< Those that can send in some lane,
  IndexList<kMaxBoxAps> senders_;      ///< those that must,
  IndexList<kMaxBoxAps> coordinates_;  ///< and those of them whose range is more than a point.
  IndexList<kMaxBoxLinks> live_links_;
  IndexList<kMaxBoxLinks> terms_;
  float threshold_;
  unsigned split_ = 0;  ///< The lanes that have children.
  Mask open_;
  V best_score_;                         ///< What rides on the range that choose_split() picked.
  V simple_bound_, last_bound_, bound_;  ///< The last is the least of all bounds.
  V undecided_;                          ///< The most that the APs which may be silent can earn.
  V widest_;                             ///< The greatest radius.

 private:
  /// Ranges narrower than this, in bits, are not cut.
  static constexpr float kResolution = 3e-5F;

  /// No sum of the consensus exceeds its heights by more than this many slopes times radii.
  static constexpr float kSlopeLever = 8;

  // Set on the offices and measured floors of benchmarks/peers/proved_gaps.py.
  static constexpr float kFaintNoise = 0.05F;
  static constexpr float kLeastReach = 0.05F;
  static constexpr float kShrunkMuch = 0.9F;

  static V rough_width(V low, V high) { return rough_log2(low > 0 ? high / low : one()); }

  /// Log SINR is concave in the log levels, so it lies below its tangent at the centre.
  template <class TermOf>
  void set_terms(int a, TermOf term_of) {
    const Ap& ap = aps_[a];
    const Mask sends = is_sender(ap);
    const int count = coordinates_.size;
    const int* sources = coordinates_.items;
    V levers[kMaxBoxAps];
    int own = -1;
    for (int j = 0; j < count; ++j) {
      levers[j] = -aps_[sources[j]].centre * aps_[sources[j]].radius;
      if (sources[j] == a) own = j;
    }
    // A cost is convex in the log level, so it lies above its tangent.
    const V paid = net_->cost != nullptr ? (sends ? cost_of(a) * ap.centre : V{}) : V{};
    if (net_->cost != nullptr)
      cost_sizes_ += 2 * cost_of(a) * ap.sent_high + kSlopeLever * paid * ap.radius;
    V steepest{};
    V by_noise{};
    for_terms(a, [&](Link& link, int k, int term) {
      const auto [height, slope] = term_of(ap, link, k);
      link.height = sends ? (link.viable ? height : splat(-kHuge)) : V{};
      link.slope = sends & link.viable ? slope : V{};
      consensus_.totals()[term] = link.height - paid;
      const V per_noise = link.slope / link.centre_noise;
      steepest = max(steepest, link.slope);
      by_noise = max(by_noise, net_->noise[k] * per_noise);
      const float* gains = gains_to(k);
      for (int j = 0; j < count; ++j) {
        consensus_.slopes(j)[term] = gains[sources[j]] * levers[j] * per_noise;
      }
      if (own >= 0) consensus_.slopes(own)[term] = (link.slope - paid) * ap.radius;
    });
    consensus_.start(ap.sender, steepest * (ap.radius + kLeastReach) + kTiny);
    all_slopes_ += steepest;
    noise_slopes_ += by_noise;
  }

  /// The bound is convex along a log level, so it lies below the chord between the range's ends.
  void cut_ends(Ap& ap, V at_low, V at_high) {
    const Mask wide = ap.radius > 0;
    const V lower = min(at_low, at_high);
    const V upper = max(at_low, at_high);
    open_ &= ~wide | (upper > threshold_);
    const V share = max(threshold_ - lower, V{}) / (max(upper, splat(threshold_)) - lower + kTiny);
    // (1 + x / 16)^16 <= exp(x).
    V factor = 1 + share * ap.radius * ((1 - net_->rounding) / 8);
    for (int squaring = 0; squaring < 4; ++squaring) factor *= factor;
    factor *= 1 - net_->rounding;
    ap.new_low = wide & (at_low < threshold_) ? max(ap.new_low, ap.low * factor) : ap.new_low;
    ap.new_high = wide & (at_high < threshold_) ? min(ap.new_high, ap.high / factor) : ap.new_high;
  }

  template <bool kUpper>
  void push(BoxStack<float>& stack, unsigned lanes) const {
    if (lanes == 0) return;
    const LanePacker<float> pack(lanes);
    for (int j = 0; j < net_->aps; ++j) {
      const Ap& ap = aps_[j];
      V low = ap.new_low;
      V high = ap.new_high;
      if (const Mask chosen = chosen_ == static_cast<float>(j); any(chosen)) {
        const V centre = sqrt(low) * sqrt(high);
        const V cut =
            centre + Link::kCutAboveCentre * (high - centre) * sqrt(centre / (high + kTiny));
        if (kUpper) {
          const V above = round_up(net_->levels[j], low > 0 ? cut : ap.entry);
          low = chosen ? (pinning_ ? one() : above) : low;
        } else {
          const V below = round_down(net_->levels[j], low > 0 ? cut : ap.exit);
          high = chosen ? (pinning_ ? splat(1 - 0x1p-24F) : below) : high;
        }
      }
      float* rows = stack.rows + kLogRows * stack.capacity * j + stack.size;
      store(rows, pack(low));
      store(rows + stack.capacity, pack(high));
      store(rows + 2 * stack.capacity, pack(ap.multiplier));
    }
    store(stack.rows + kLogRows * stack.capacity * net_->aps + stack.size, pack(bound_));
    stack.size += pack.count();
  }

  unsigned used_;
  unsigned whole_ = 0;           ///< The lanes whose only child is the box itself, after shrinking.
  V all_slopes_, noise_slopes_;  ///< The senders' slopes, and the part of them due to noise.
  V earnings_;                   ///< The simple bound before the cost of the lowest levels.
  V cost_sizes_;                 ///< What costs add to the sizes of the consensus's sums.
  V chosen_;
  Mask pinning_;  ///< The cut parts full power from the rest.
};

}  // namespace sinrpower::SINRPOWER_ISA
