#pragma once

#include "kernels/lanes.hpp"
#include "kernels/products.hpp"
#include "kernels/shannon_boxes.hpp"

// Bounds Shannon rates on boxes of power levels by secants of each victim's loss.
namespace sinrpower::SINRPOWER_ISA {

// Where a link's share of a bound peaks, and that peak.
template <class Real>
struct Peak {
  Vector<Real> level, term;
};

// One link in a vector of boxes. Its effective noise is its noise plus interference, over its own
// gain.
template <class Real>
struct LinkState {
  using V = Vector<Real>;
  V low, high;          // The box.
  V new_low, new_high;  // The box after shrinking.
  V least_noise, noise_spread, sure_spread;
  V first_secant, later_secant;  // Loss per unit of noise: from APs known to send, and the rest.
  V least_slope, most_slope;     // The range of the true loss per unit of noise.
  Peak<Real> peak, tolled;       // Without the tolls, and with them.
  V own_error, noise_error;      // How much of the bound's excess is due to each range.
  V tried, tried_noise;          // Its level in the point that is tried as a solution.
  bool sends;                    // It is known to send in some lane.
  bool live;                     // It can send in some lane.
};

template <class Real>
struct ApState {
  using V = Vector<Real>;
  V low, spread, sure_spread, live_links;
  V cost, first_cost, least_cost, most_cost;  // The victims' secants and slopes, per unit of level.
  V term, tolled_term, blame, tried;
  V floor, cap;  // The levels that the targets leave it.
};

// Links and APs that are silent in every lane are skipped. They would only add zeros, so the
// outcome does not depend on the width of a vector.
template <class Real>
class SecantBounds {
 public:
  using V = Vector<Real>;
  using Mask = decltype(V{} < 0);
  using Link = LinkState<Real>;
  using Ap = ApState<Real>;

  static_assert(sizeof(Link) + sizeof(Ap) <= kShannonScratch * sizeof(V));

  void attach(const ShannonProblem<Real>& problem, Real* scratch) {
    problem_ = problem;
    links_ = reinterpret_cast<Link*>(scratch);
    aps_ = reinterpret_cast<Ap*>(links_ + problem.links);
  }

 protected:
  static constexpr Real kTiny = sizeof(Real) == 4 ? 1e-30 : 1e-200;
  static constexpr Real kResolution = sizeof(Real) == 4 ? 0x1p-19 : 0x1p-48;

  static V one() { return splat(Real{1}); }
  static bool any(Mask mask) { return lane_bits(mask) != 0; }
  static Mask is_wide(V low, V high) { return high - low > high * kResolution + kTiny; }

  // Sums some fields of the live APs into fields of these links, weighted by the gains.
  template <class Sum, auto... kTo>
  void sum_at_links(const IndexList<kMaxBoxLinks>& which) const {
    Sum::template into<kTo...>(problem_.gain_by_link, problem_.aps, which, live_aps_, aps_, links_);
  }

  // And the other way round.
  template <class Sum, auto... kTo>
  void sum_at_aps(const IndexList<kMaxBoxLinks>& which) const {
    Sum::template into<kTo...>(problem_.gain_by_ap, problem_.links, live_aps_, which, links_, aps_);
  }

  template <class Visit>
  void for_live_links(int ap, Visit visit) const {
    const int end = problem_.first_link[ap + 1];
    for (int k = problem_.first_link[ap]; k < end; ++k) {
      if (links_[k].live) visit(links_[k], problem_.price[k], k);
    }
  }

  // Returns the lanes whose box is more than a point.
  unsigned load_boxes(const BoxStack<Real>& stack, std::size_t start) {
    live_aps_.size = live_links_.size = senders_.size = 0;
    Mask wide{};
    for (int j = 0; j < problem_.aps; ++j) {
      const int first = problem_.first_link[j];
      const int end = problem_.first_link[j + 1];
      V low{};
      for (int k = first; k < end; ++k) {
        links_[k].low = load(stack.rows + 2 * k * stack.capacity + start);
        low += links_[k].low;
      }
      V high{};
      V live{};
      for (int k = first; k < end; ++k) {
        Link& link = links_[k];
        // A link that is known to send rules out the other links of its AP.
        link.high = low > link.low ? V{} : load(stack.rows + (2 * k + 1) * stack.capacity + start);
        link.live = any(link.high > 0);
        live_links_.add_if(link.live, k);
        link.sends = any(link.low > 0);
        senders_.add_if(link.sends, k);
        high = max(high, link.high);
        live += link.high > 0 ? one() : V{};
        wide |= is_wide(link.low, link.high);
      }
      live_aps_.add_if(any(high > 0), j);
      aps_[j].low = low;
      aps_[j].spread = high - low;
      aps_[j].sure_spread = low > 0 ? high - low : V{};
      aps_[j].live_links = live;
    }
    return lane_bits(wide);
  }

  void bound_interference() {
    sum_at_links<Product<&Ap::low, &Ap::spread>, &Link::least_noise, &Link::noise_spread>(
        live_links_);
    if (!problem_.crowded) sum_at_links<Product<&Ap::sure_spread>, &Link::sure_spread>(senders_);
    for (const int k : live_links_) {
      Link& link = links_[k];
      link.least_noise += problem_.noise[k];
      link.most_slope =
          problem_.price[k] * link.high / (link.least_noise * (link.least_noise + link.high));
      link.later_secant = V{};
    }
    for (const int k : senders_) {
      Link& link = links_[k];
      const V sure = problem_.crowded ? V{} : link.sure_spread;
      const Real price = problem_.price[k];
      const auto secant = [&](V noise, V rise) {
        return price * log1p(link.low * rise / (noise * (noise + rise + link.low))) /
               (rise + kTiny);
      };
      const V most = link.least_noise + link.noise_spread;
      // A longer secant is flatter, so this margin is on the safe side of the subtraction.
      const V later = max(link.noise_spread - sure, V{}) + problem_.rounding * most;
      if (!problem_.crowded) link.first_secant = secant(link.least_noise, sure);
      link.later_secant = secant(link.least_noise + sure, later);
      link.least_slope = price * link.low / (most * (most + link.low));
    }
  }

  // The sum over APs of the peak of gain minus cost, raised by a margin for rounding.
  V bound_rates() {
    sum_at_aps<Product<&Link::later_secant, &Link::least_slope>, &Ap::cost, &Ap::least_cost>(
        senders_);
    if (!problem_.crowded) sum_at_aps<Product<&Link::first_secant>, &Ap::first_cost>(senders_);
    sum_at_aps<Product<&Link::most_slope>, &Ap::most_cost>(live_links_);
    V total{};
    for (const int j : live_aps_) {
      V cost = aps_[j].cost;
      if (!problem_.crowded) cost = aps_[j].low > 0 ? aps_[j].first_cost : cost;
      if (problem_.cost != nullptr) {
        cost += problem_.cost[j];
        aps_[j].least_cost += problem_.cost[j];
        aps_[j].most_cost += problem_.cost[j];
        total -= cost_of_low(j);
      }
      aps_[j].cost = cost * (1 - problem_.rounding);
      total += aps_[j].term = find_peaks<&Link::peak>(j, aps_[j].cost, aps_[j].cost);
    }
    return total;
  }

  [[nodiscard]] V cost_of_low(int j) const {
    return problem_.cost[j] * (1 - problem_.rounding) * aps_[j].low;
  }

  // Returns the highest of an AP's links. Where the cost is negative, `not_below_zero` is 0.
  template <auto kPeak>
  V find_peaks(int j, V cost, V not_below_zero) const {
    V best{};
    for_live_links(j, [&](Link& link, Real price, int) {
      V level = price / (not_below_zero + kTiny) - link.least_noise;
      level = min(max(cost < 0 ? one() : level, link.low), link.high);
      const V gain = price * (1 + problem_.rounding) * log1p(level / link.least_noise);
      link.*kPeak = {level, gain - cost * (level - link.low)};
      best = max(best, (link.*kPeak).term);
    });
    return best;
  }

  // The same bound on the Lagrangian. It is the closer one where targets hold the optimum back.
  V bound_with_tolls() {
    V total = splat(-problem_.base_toll);
    for (const int j : live_aps_) {
      Ap& ap = aps_[j];
      const V cost = ap.cost + problem_.toll[j];
      total += ap.tolled_term = find_peaks<&Link::tolled>(j, cost, max(cost, V{}));
      total -= problem_.toll[j] * ap.low;
      if (problem_.cost != nullptr) total -= cost_of_low(j);
    }
    return total;
  }

  ShannonProblem<Real> problem_;
  Link* links_;
  Ap* aps_;
  IndexList<kMaxBoxAps> live_aps_;
  IndexList<kMaxBoxLinks> live_links_;
  IndexList<kMaxBoxLinks> senders_;  // The links that are known to send in some lane.
};

}  // namespace sinrpower::SINRPOWER_ISA
