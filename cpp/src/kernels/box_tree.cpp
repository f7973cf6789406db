// Branch and bound on boxes of power levels; docs/bounds.md derives each rule.
#include "kernels/box_tree.hpp"

#include "kernels/level_rounding.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

// One link in a vector of boxes. "Floor" is noise plus interference, over the link's own gain.
template <class Real>
struct LinkState {
  using V = Vector<Real>;
  V low, high;          // The box.
  V new_low, new_high;  // The box after shrinking.
  V least_floor, floor_spread;
  V secant;                   // A linear bound on the loss per unit of extra floor.
  V least_slope, most_slope;  // The range of the true loss per unit of floor.
  V level, term;              // Where the link's share of the bound peaks, and that peak.
  V tried, tried_floor;       // At the point that is tried as a solution.
  V own_error, floor_error;   // How much of the bound's excess is due to each range.
  V cut_below, cut_above;     // Where the children end, if this link is split.
};

template <class Real>
struct ApState {
  using V = Vector<Real>;
  V low, spread, live_links;
  V cost, least_cost, most_cost;  // The victims' secants and slopes, per unit of level.
  V term, tried_rise;
};

template <class Real>
class Boxes {
 public:
  using V = Vector<Real>;
  using Mask = decltype(V{} < 0);

  static constexpr std::size_t kScratchBytes = sizeof(LinkState<Real>) + sizeof(ApState<Real>);
  static_assert(kScratchBytes <= kBoxScratchRows * sizeof(V));

  Boxes() = default;
  Boxes(const BoxProblem<Real>& problem, Real* scratch)
      : problem_(&problem),
        links_(reinterpret_cast<LinkState<Real>*>(scratch)),
        aps_(reinterpret_cast<ApState<Real>*>(links_ + problem.links)) {}

  // Lanes past `count` repeat whatever the stack holds there, and are ignored.
  void examine(BoxStack<Real>& stack, std::size_t start, int count, bool try_points) {
    load_boxes(stack, start);
    bound_interference();
    const V bound = bound_rates();
    const V excess = bound + problem_->rounding * stack.threshold - stack.threshold;
    const unsigned used = (1U << count) - 1;
    kept_ = split_ = 0;
    if ((lane_bits(excess > 0) & used) == 0) return;

    const unsigned open = lane_bits(shrink(max(excess, V{})) & (excess > 0)) & used;
    if (open == 0) return;
    estimate_errors();
    split_ = choose_split() & open;
    kept_ = open & lane_bits(was_wide_);
    const unsigned points = open & ~kept_;
    for (unsigned bits = points; bits != 0; bits &= bits - 1) {
      stack.unresolved = max(stack.unresolved, bound[__builtin_ctz(bits)]);
    }
    offer_points(stack, try_points ? open : points);
  }

  void push_lower_children(BoxStack<Real>& stack) const {
    push(stack, kept_, [](const LinkState<Real>& link, Mask cut, V& /*low*/, V& high) {
      high = cut ? link.cut_below : high;
    });
  }

  void push_upper_children(BoxStack<Real>& stack) const {
    push(stack, split_, [](const LinkState<Real>& link, Mask cut, V& low, V& /*high*/) {
      low = cut ? link.cut_above : low;
    });
  }

 private:
  static constexpr Real kTiny = sizeof(Real) == 4 ? 1e-30 : 1e-200;
  static constexpr Real kResolution = sizeof(Real) == 4 ? 0x1p-19 : 0x1p-48;

  [[nodiscard]] static V one() { return splat(Real{1}); }
  [[nodiscard]] static Mask is_wide(V low, V high) {
    return high - low > high * kResolution + kTiny;
  }

  template <class Visit>
  void for_sources(int link, Visit visit) const {
    const auto* end = problem_->sources + problem_->first_source[link + 1];
    for (const auto* it = problem_->sources + problem_->first_source[link]; it != end; ++it) {
      visit(aps_[it->index], it->gain);
    }
  }

  template <class Visit>
  void for_victims(int ap, Visit visit) const {
    const auto* end = problem_->victims + problem_->first_victim[ap + 1];
    for (const auto* it = problem_->victims + problem_->first_victim[ap]; it != end; ++it) {
      visit(links_[it->index], it->gain);
    }
  }

  template <class Visit>
  void for_links(int ap, Visit visit) const {
    const int end = problem_->first_link[ap + 1];
    for (int k = problem_->first_link[ap]; k < end; ++k) visit(links_[k], problem_->price[k], k);
  }

  void load_boxes(const BoxStack<Real>& stack, std::size_t start) {
    Mask was_wide{};
    for (int j = 0; j < problem_->aps; ++j) {
      V low{};
      for_links(j, [&](auto& link, Real, int k) {
        link.low = load(stack.rows + 2 * k * stack.capacity + start);
        low += link.low;
      });
      V high{};
      V live{};
      for_links(j, [&](auto& link, Real, int k) {
        // A link that is known to send rules out the other links of its AP.
        const V top = load(stack.rows + (2 * k + 1) * stack.capacity + start);
        link.high = low > link.low ? V{} : top;
        high = max(high, link.high);
        live += link.high > 0 ? one() : V{};
        was_wide |= is_wide(link.low, link.high);
      });
      aps_[j].low = low;
      aps_[j].spread = high - low;
      aps_[j].live_links = live;
    }
    was_wide_ = was_wide;
  }

  void bound_interference() {
    for (int k = 0; k < problem_->links; ++k) {
      V least = splat(problem_->noise[k]);
      V spread{};
      for_sources(k, [&](const auto& source, Real gain) {
        least += gain * source.low;
        spread += gain * source.spread;
      });
      LinkState<Real>& link = links_[k];
      const Real price = problem_->price[k];
      const V most = least + spread;
      link.least_floor = least;
      link.floor_spread = spread;
      link.most_slope = price * link.high / (least * (least + link.high));
      if (lane_bits(link.low > 0) == 0) {
        link.least_slope = link.secant = V{};
        continue;
      }
      const V slope = link.low / (most * (most + link.low));
      link.least_slope = price * slope;
      link.secant = price * log1p(slope * most * (spread / least)) / (spread + kTiny);
    }
  }

  // The sum over APs of the peak of gain minus cost, raised by a margin for rounding.
  V bound_rates() {
    const Real rounding = problem_->rounding;
    V total{};
    for (int j = 0; j < problem_->aps; ++j) {
      V cost{};
      V least{};
      V most{};
      for_victims(j, [&](const auto& victim, Real gain) {
        cost += gain * victim.secant;
        least += gain * victim.least_slope;
        most += gain * victim.most_slope;
      });
      cost *= 1 - rounding;
      V best{};
      for_links(j, [&](auto& link, Real price, int) {
        link.level = min(max(price / (cost + kTiny) - link.least_floor, link.low), link.high);
        const V gain = price * (1 + rounding) * log1p(link.level / link.least_floor);
        link.term = gain - cost * (link.level - link.low);
        best = max(best, link.term);
      });
      aps_[j].cost = cost;
      aps_[j].least_cost = least;
      aps_[j].most_cost = most;
      aps_[j].term = best;
      total += best;
    }
    return total;
  }

  // The levels at which a link's term falls by no more than `room`.
  void keep_promising(const LinkState<Real>& link, Real price, V cost, V room, V& low,
                      V& high) const {
    const Real rounding = problem_->rounding;
    const V total = link.level + link.least_floor;
    // Going down loses the rate and saves at most the cost; (1 - x / 32)^32 <= exp(-x).
    V share = 1 - (room + cost * (link.level - link.low)) * ((1 + rounding) / (32 * price));
    share = share > Real{0.3} ? share : V{};
    for (int squaring = 0; squaring < 5; ++squaring) share *= share;
    low = total * share * (1 - 2 * rounding) - link.least_floor;
    // The term is concave, so it lies below its tangent.
    const V slope = price - cost * total;
    const V steepness = max(slope, -slope) - 2 * rounding * (price + cost * total);
    const V reach = room * total / max(steepness, splat(kTiny));
    low = slope > 0 ? max(low, link.level * (1 - rounding) - reach) : low;
    high = slope < 0 ? min((link.level + reach) * (1 + rounding), one()) : one();
    low = max(low, V{});
  }

  // The levels at which the weighted rate can peak along this link's own power.
  void keep_stationary(const LinkState<Real>& link, Real price, const ApState<Real>& ap, V& low,
                       V& high) const {
    const Real margin = 3 * problem_->rounding;
    low = price * (1 - margin) / (ap.most_cost + kTiny) - (link.least_floor + link.floor_spread);
    high = price * (1 + margin) / ap.least_cost - link.least_floor;
    low = min(max(low, V{}), one());
    high = min(max(high, V{}), one());
  }

  // Returns the lanes whose box can still hold an optimum above the threshold.
  Mask shrink(V excess) {
    Mask possible = ~Mask{};
    V at_full{};
    for (int j = 0; j < problem_->aps; ++j) {
      const ApState<Real>& ap = aps_[j];
      for_links(j, [&](auto& link, Real price, int) {
        const V room = excess - (ap.term - link.term);
        V low;
        V high;
        V peak_low;
        V peak_high;
        keep_promising(link, price, ap.cost, max(room, V{}), low, high);
        keep_stationary(link, price, ap, peak_low, peak_high);
        if (problem_->levels != nullptr) {
          const LevelSet<Real>& allowed = problem_->levels[j];
          low = round_up(allowed, min(low, one()));
          high = round_down(allowed, high);
          peak_low = round_down(allowed, peak_low);
          peak_high = round_up(allowed, peak_high);
        }
        low = max(link.low, max(low, peak_low));
        high = min(link.high, min(high, peak_high));
        // While the AP has other links to choose from, these limits hold only if it picks this one.
        const Mask sole = ap.live_links == (link.high > 0 ? one() : V{});
        const Mask empty = (low > high) | (room < 0);
        possible &= ~(empty & sole);
        link.new_low = (sole & ~empty) ? low : V{};
        link.new_high = empty ? V{} : high;
        at_full += link.new_high == 1 ? one() : V{};
      });
    }
    if (!problem_->scalable) return possible;
    if (lane_bits(at_full == 1) != 0) {
      for (int k = 0; k < problem_->links; ++k) {
        LinkState<Real>& link = links_[k];
        link.new_low = ((at_full == 1) & (link.new_high == 1)) ? one() : link.new_low;
      }
    }
    return possible & (at_full > 0);
  }

  // Compares the bound with the true rates at the point where the bound peaks.
  void estimate_errors() {
    for (int j = 0; j < problem_->aps; ++j) {
      ApState<Real>& ap = aps_[j];
      V level{};
      for_links(j, [&](auto& link, Real, int) {
        link.tried = ((link.term == ap.term) & (level == 0)) ? link.level : V{};
        if (problem_->levels != nullptr) link.tried = round_down(problem_->levels[j], link.tried);
        level += link.tried;
      });
      ap.tried_rise = level - ap.low;
    }
    for (int k = 0; k < problem_->links; ++k) {
      V rise{};
      for_sources(k, [&](const auto& source, Real gain) { rise += gain * source.tried_rise; });
      LinkState<Real>& link = links_[k];
      const Real price = problem_->price[k] * Real{0.693};
      const V least = link.least_floor;
      const V floor = least + max(rise, V{});
      const V bounded = rough_log2(least + link.level) - rough_log2(least + link.low);
      const V real = rough_log2(floor + link.tried) - rough_log2(floor + link.low);
      const V loss = rough_log2(floor) - rough_log2(least) -
                     (rough_log2(floor + link.low) - rough_log2(least + link.low));
      const V secant_error = max(price * loss - link.secant * rise, V{});
      link.own_error = price * max(bounded - real, V{});
      link.floor_error = (link.own_error + secant_error) / (link.floor_spread + kTiny);
      link.tried_floor = floor;
    }
  }

  // Picks the link whose range causes most of the error. Returns the lanes that have one.
  unsigned choose_split() {
    V best = -one();
    V chosen = -one();
    for (int j = 0; j < problem_->aps; ++j) {
      V blame{};
      for_victims(j, [&](const auto& victim, Real gain) { blame += gain * victim.floor_error; });
      for_links(j, [&](auto& link, Real price, int k) {
        const V low = link.new_low;
        const V high = link.new_high;
        const V width = high - low;
        const V octaves = rough_log2(high + link.least_floor) - rough_log2(low + link.least_floor);
        const V score = link.own_error + blame * width + price * Real{1e-3} * (octaves + width);
        const Mask better = is_wide(low, high) & (score > best);
        best = better ? score : best;
        chosen = better ? splat(static_cast<Real>(k)) : chosen;
        // Peeling the top few dB off a range beats halving it in dB: loud APs decide the most.
        const V cut = low + width * Real{0.4};
        link.cut_below = link.cut_above = cut;
        if (problem_->levels != nullptr) {
          link.cut_below = round_down(problem_->levels[j], cut);
          link.cut_above = round_up(problem_->levels[j], cut);
        }
      });
    }
    chosen_ = chosen;
    return lane_bits(chosen >= 0);
  }

  void offer_points(BoxStack<Real>& stack, unsigned lanes) const {
    if (lanes == 0) return;
    V value{};
    for (int k = 0; k < problem_->links; ++k) {
      value += problem_->price[k] * log1p(links_[k].tried / links_[k].tried_floor);
    }
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      if (value[lane] <= stack.best_value) continue;
      stack.best_value = value[lane];
      for (int k = 0; k < problem_->links; ++k) stack.best_levels[k] = links_[k].tried[lane];
    }
  }

  template <class Cut>
  void push(BoxStack<Real>& stack, unsigned lanes, Cut apply_cut) const {
    if (lanes == 0) return;
    const LanePacker<Real> pack(lanes);
    const std::size_t capacity = stack.capacity;
    const int links = problem_->links;
    Real* row = stack.rows + stack.size;
    for (int k = 0; k < links; ++k, row += 2 * capacity) {
      V low = links_[k].new_low;
      V high = links_[k].new_high;
      apply_cut(links_[k], chosen_ == static_cast<Real>(k), low, high);
      store(row, pack(low));
      store(row + capacity, pack(high));
    }
    stack.size += pack.count();
  }

  const BoxProblem<Real>* problem_ = nullptr;
  LinkState<Real>* links_ = nullptr;
  ApState<Real>* aps_ = nullptr;
  Mask was_wide_{};
  V chosen_{};
  unsigned kept_ = 0;   // Lanes with a child: a box that shrank to a point gets one more look.
  unsigned split_ = 0;  // Lanes with two.
};

template <class Real>
int search_boxes(const BoxProblem<Real>& problem, BoxStack<Real>& stack, int batches) {
  constexpr int kWidth = kLanes<Real>;
  constexpr int kVectors = kBoxBatch / kWidth;
  Boxes<Real> vectors[kVectors];
  for (int i = 0; i < kVectors; ++i) {
    vectors[i] = {problem, stack.scratch + i * problem.links * kBoxScratchRows * kWidth};
  }
  const Real known = stack.best_value;
  while (batches > 0 && stack.size > 0 && stack.size + 2 * kBoxBatch <= stack.capacity &&
         stack.best_value == known) {
    const int count = static_cast<int>(min<std::size_t>(stack.size, kBoxBatch));
    const int used = (count + kWidth - 1) / kWidth;
    const bool try_points = stack.batches < 16 || stack.batches % 4 == 0;
    stack.size -= count;
    for (int i = 0; i < used; ++i) {
      vectors[i].examine(stack, stack.size + i * kWidth, min(count - i * kWidth, kWidth),
                         try_points);
    }
    for (int i = 0; i < used; ++i) vectors[i].push_lower_children(stack);
    for (int i = 0; i < used; ++i) vectors[i].push_upper_children(stack);
    stack.boxes += count;
    ++stack.batches;
    --batches;
  }
  return batches;
}

}  // namespace

int search_boxes_f32(const BoxProblem<float>& problem, BoxStack<float>& stack, int batches) {
  return search_boxes(problem, stack, batches);
}

int search_boxes_f64(const BoxProblem<double>& problem, BoxStack<double>& stack, int batches) {
  return search_boxes(problem, stack, batches);
}

}  // namespace sinrpower::SINRPOWER_ISA
