// The most of sum(price * log(1 + SINR)) when APs have several stations, on boxes of levels.
// Each rate gets one of two lines in its log SINR. The chord holds throughout a box. The trapezoid
// rule holds at an optimum, where the gradient vanishes, and is the closer one in a small box.
#include "kernels/box_batches.hpp"
#include "kernels/log_boxes.hpp"
#include "kernels/trapezoid.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

// Set on the offices and measured floors of benchmarks/peers/proved_gaps.py.
constexpr int kSweeps = 2;
constexpr float kDoubtWeight = 8;    // Mostly, who is loud is decided before how loud.
constexpr float kQuiet = 0.08F;      // A range from 0 is cut at this share of its top.
constexpr float kWidthStake = 0.5F;  // Any wide range spoils the trapezoid rule.
constexpr float kNarrowRadius = 0.8F;
constexpr float kSlopeCost = 0.06F;  // What a chord's steeper slope costs, per nat of its range.
constexpr int kBatchesPerOffer = 16;

// An AP that can earn only this share of the threshold is not worth a cut.
constexpr float kNegligible = 1e-7F;

struct CellLink : LogLink {
  static constexpr float kCutAboveCentre = 0.03F;

  Floats top_value;           // At its highest SINR, before any cost.
  Floats worst_interference;  // From every AP that may send.
  Floats overhang, skew;      // The sums of those of its interferers, by their gains.
  trapezoid::Line chord, trapezoid;
};

using trapezoid::Curve;
using trapezoid::Radii;
using trapezoid::Spread;

class CellBoxes : public LogBoxes<CellLink> {
 public:
  using Link = CellLink;

  void attach(const LogProblem& problem, float* scratch) { attach_to(problem, scratch); }

  void examine(BoxStack<float>& stack, std::size_t start, int count) {
    load_boxes(stack, start, count);
    if (!bound_simply([this](int j, int k, V sinr) { return top_of(j, k, sinr); })) return;
    list_terms();
    Product<&Ap::high>::into<&Link::worst_interference>(net_->gain_by_link, net_->aps, terms_,
                                                        live_aps_, aps_, links_);
    const Mask by_trapezoid = draw_lines();
    const auto term = [by_trapezoid](const Ap&, const Link& link, int) {
      return Term{by_trapezoid ? link.trapezoid.height : link.chord.height,
                  by_trapezoid ? link.trapezoid.slope : link.chord.slope};
    };
    if (!bound_by_tangents(term, kSweeps)) return;
    keep_stationary();
    for (const int j : live_aps_) aps_[j].exit = aps_[j].entry = kQuiet * aps_[j].new_high;
    if (!round_ranges()) return;

    const float per_radius = kWidthStake * threshold_ / static_cast<float>(net_->aps);
    for (const int a : senders_) aps_[a].stake += per_radius * aps_[a].radius;
    split_ = choose_split([this](const Ap& ap) {
      return ap.top > kNegligible * threshold_ ? kDoubtWeight * ap.top : V{};
    });
    const unsigned points = open_lanes() & ~split_;
    for (unsigned lanes = points; lanes != 0; lanes &= lanes - 1) {
      stack.unresolved = max(stack.unresolved, bound_[__builtin_ctz(lanes)]);
    }
    offer_centres(
        stack, (stack.batches + 1) % kBatchesPerOffer == 0 ? open_lanes() : points,
        [](const Ap& ap, const Link& link) { return log1p(ap.centre / link.centre_noise); });
  }

 private:
  V top_of(int j, int k, V sinr) const {
    Link& link = links_[k];
    const Ap& ap = aps_[j];
    link.top_value = net_->price[k] * log1p(sinr);
    if (net_->cost == nullptr) return link.top_value;
    const V ideal = net_->price[k] / (cost_of(j) + kTiny) - link.least_noise;
    const V level = min(max(ideal, ap.low), ap.high);
    return net_->price[k] * log1p(level / link.least_noise) - cost_of(j) * (level - ap.low);
  }

  Radii measure_radii() {
    V core = splat(1e-3F);
    V at_full{};
    for (const int j : senders_) {
      core = aps_[j].radius < kNarrowRadius ? max(core, aps_[j].radius) : core;
      at_full = aps_[j].high == 1 ? max(at_full, aps_[j].radius) : at_full;
    }
    Spread spreads[kMaxBoxAps];
    for (const int j : senders_) {
      spreads[j] = trapezoid::spread_of(aps_[j].centre, aps_[j].radius, core);
    }
    Product<&Spread::overhang, &Spread::skew>::into<&Link::overhang, &Link::skew>(
        net_->gain_by_link, net_->aps, terms_, senders_, spreads, links_);
    return {core, at_full};
  }

  [[nodiscard]] trapezoid::Ranges ranges_of(const Ap& ap, const Link& link, int k) const {
    const V worst_noise = (link.worst_interference + net_->noise[k]) * (1 + net_->rounding);
    return {.price = net_->price[k],
            .noise = net_->noise[k],
            .low = ap.low,
            .centre = ap.centre,
            .high = ap.high,
            .radius = ap.radius,
            .least_noise = link.least_noise,
            .centre_noise = link.centre_noise,
            .most_noise = link.most_noise,
            .doubtful_noise = worst_noise - link.most_noise,
            .spread = {link.overhang, link.skew}};
  }

  // A rate is convex in the log SINR, so a line of any slope will do if it clears both ends.
  static void draw_chord(Link& link, float price, const Curve& curve) {
    const V rise = max(link.top_value - curve.least, V{});
    const V slope = min(rise / (curve.down + curve.up + kTiny), min(link.top_value, splat(price)));
    link.chord.height = max(curve.least + slope * curve.down, link.top_value - slope * curve.up) +
                        slope * kLogSinrMargin;
    link.chord.slope = slope;
  }

  // Returns the lanes in which the trapezoid rule holds and looks the closer. A box must use one
  // kind of line for all of its links.
  Mask draw_lines() {
    const Radii radii = measure_radii();
    const V undecided_share = trapezoid::undecided_share(widest_, radii);
    V trapezoid_error = undecided_share * undecided_;
    V chord_error{};
    for (const int a : senders_) {
      const Ap& ap = aps_[a];
      V by_trapezoid{};
      V by_chord{};
      for_terms(a, [&](Link& link, int k, int) {
        const trapezoid::Ranges ranges = ranges_of(ap, link, k);
        const Curve curve = trapezoid::curve_of(ranges, link.top_value);
        draw_chord(link, net_->price[k], curve);
        link.trapezoid = trapezoid::line_of(ranges, curve, radii);
        const Mask counts = link.viable & (ap.low > 0);
        const V chord = link.chord.height + kSlopeCost * link.chord.slope * (curve.up + curve.down);
        by_trapezoid =
            counts ? max(by_trapezoid, link.trapezoid.height - curve.centre) : by_trapezoid;
        by_chord = counts ? max(by_chord, chord - curve.centre) : by_chord;
      });
      trapezoid_error += by_trapezoid;
      chord_error += by_chord;
    }
    // A lowest level, steps or a cost can hold an optimum where the rates' gradient is not 0.
    if (net_->restricted || net_->cost != nullptr) return Mask{};
    const Mask chosen = (trapezoid_error < chord_error) & (widest_ < trapezoid::kMostRadius);
    undecided_ *= chosen ? 1 + undecided_share : one();
    return chosen;
  }

  // At an optimum no AP gains by lowering its level: its marginal rate covers its victims' losses
  // and any cost.
  void keep_stationary() {
    V costs[kMaxBoxAps];
    for (const int j : live_aps_) costs[j] = splat(net_->cost != nullptr ? cost_of(j) : 0);
    for (const int a : senders_) {
      const Ap& ap = aps_[a];
      const Mask sends = is_sender(ap);
      V least[kMaxBoxAps];
      for (const int j : live_aps_) least[j] = sends ? splat(kHuge) : V{};
      for_terms(a, [&](Link& link, int k, int term) {
        link.viable &= ~sends | (excess_with(ap, term) > 0);
        const Mask counts = link.viable & sends;
        if (!any(counts)) return;
        const V most = link.worst_interference + net_->noise[k];
        const V loss = net_->price[k] * ap.low / (most * (most + ap.low));
        const float* gains = gains_to(k);
        for (const int j : live_aps_) least[j] = counts ? min(least[j], gains[j] * loss) : least[j];
      });
      for (const int j : live_aps_) costs[j] += least[j];
    }
    for (const int j : live_aps_) {
      const V per_cost = (1 + 4 * net_->rounding) / (costs[j] + kTiny);
      V high{};
      for_links(j, [&](const Link& link, int k) {
        high = link.viable ? max(high, net_->price[k] * per_cost - link.least_noise) : high;
      });
      high = min(high, one());
      if (net_->restricted) high = round_up(net_->levels[j], high);
      aps_[j].new_high = min(aps_[j].new_high, high);
    }
  }
};

}  // namespace

int search_cells(const LogProblem& problem, BoxStack<float>& stack, int batches) {
  return work_through<CellBoxes>(problem, stack, batches, kLogScratch * problem.aps);
}

}  // namespace sinrpower::SINRPOWER_ISA
