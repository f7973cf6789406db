#include "fixed_power/tangent_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

// The plain numbers in the step rules are tuned for speed. No bound rests on them.
namespace sinrpower::fixed_power {
namespace {

constexpr double kLeastPower = std::numeric_limits<double>::denorm_min();

}  // namespace

TangentBound::TangentBound(const Problem& problem)
    : links_(problem.links),
      objective_(problem.objective),
      airtime_(problem),
      rates_(problem.links.size()),
      noise_(problem.links.size()),
      interference_(problem.links.size()),
      largest_shift_(problem.links.full_power()),
      shift_(problem.links.aps()),
      best_case_(problem.links.aps()),
      airtime_price_(problem.links.aps()),
      load_(problem.links.aps()),
      mispricing_(problem.links.aps()),
      gradient_(problem.links.aps()),
      curvature_(problem.links.aps()),
      last_newton_step_(problem.links.aps()) {
  constexpr double kUsableNoise = 0.9;
  const std::vector<double> full_power = problem.links.full_power();
  envelopes_.reserve(problem.links.size());
  for (int link = 0; link < problem.links.size(); ++link) {
    envelopes_.emplace_back(problem, link);
    const double portion =
        kUsableNoise * problem.links[link].noise / problem.links.interference(link, full_power);
    for (const auto& [other, gain] : problem.links.heard(link)) {
      largest_shift_[other] = std::min(largest_shift_[other], portion * full_power[other]);
    }
  }
}

double TangentBound::start(Region& region, double utility, double tolerance) {
  typical_slope_ = 0.2 * objective_.scale_at(utility) / static_cast<double>(links_.size());
  margin_ = std::clamp(0.1 * tolerance, kFixedThresholdMargin, 1e-4);
  for (int ap = 0; ap < links_.aps(); ++ap) {
    const bool may_be_silent = region.low_power[ap] == 0 && !objective_.is_log_concave();
    shift_[ap] = may_be_silent ? std::min(largest_shift_[ap], 0.01 * region.high_power[ap]) : 0;
    const auto [low, high] = shifted_range(region, ap);
    double& reference = region.reference[ap];
    reference = may_be_silent && low == 0 ? 0 : std::clamp(reference, low, high);
    gradient_[ap] = curvature_[ap] = last_newton_step_[ap] = 0;
  }
  for (int link = 0; link < links_.size(); ++link) {
    const Links::Link& receiver = links_[link];
    noise_[link] = receiver.noise - links_.interference(link, shift_, 0);
    Range sinr = region.sinr[link];
    if (shift_[receiver.ap] > 0) {
      const double loudest = links_.interference(link, region.high_power);
      sinr.low = std::clamp(receiver.gain * shift_[receiver.ap] / loudest, sinr.low, sinr.high);
    }
    envelopes_[link].set_range(sinr);
    rates_[link] = links_.rate_model().rate(sinr.high);
  }
  double bound = 0;
  for (int ap = 0; ap < links_.aps(); ++ap) {
    const Division division = airtime_.divide(ap, rates_);
    if (!division.meets_demands() || division.value == -kInfinity) return -kInfinity;
    best_case_[ap] = division.value;
    bound += division.value + kRounding * std::abs(division.value);
  }
  return bound;
}

void TangentBound::iterate(Region& region, bool starts_round) {
  // A new airtime price costs little only where it does not change the envelopes' shapes.
  const bool is_pricing_cheap = objective_.is_log_concave() && !links_.rate_model().is_stepped();
  const bool reprice = starts_round || is_pricing_cheap;
  update_reference(region);
  std::ranges::fill(gradient_, 0.0);
  std::ranges::fill(curvature_, 0.0);
  for (int ap = 0; ap < links_.aps(); ++ap) {
    if (is_left_out(region, ap)) continue;
    const Links::Cell cell = links_.cell(ap);
    for (int link = cell.begin; link < cell.end; ++link) {
      interference_[link] = links_.interference(link, region.reference, noise_[link]);
    }
    if (reprice) update_airtime_price(region, ap);
    update_slopes(region, ap);
    if (reprice && cell.size() > 1) update_surcharge(region, ap);
  }
}

void TangentBound::update_reference(Region& region) {
  for (int ap = 0; ap < links_.aps(); ++ap) {
    if (is_left_out(region, ap) || gradient_[ap] == 0) continue;
    const double newton = gradient_[ap] / curvature_[ap];
    double& last = last_newton_step_[ap];
    // The pace falls when an AP overshoots, and recovers while it keeps its direction.
    double& pace = region.paces[ap];
    pace = std::clamp(pace * (newton * last < 0 ? 0.6 : 1.15), 0.02, 4.0);
    const double step = std::clamp(pace * (newton + 0.3 * (newton - last)), -1.5, 1.5);
    last = std::isfinite(newton) ? newton : 0;
    if (std::isnan(step)) continue;
    const auto [low, high] = shifted_range(region, ap);
    region.reference[ap] =
        std::clamp(region.reference[ap] * std::exp(step), std::max(low, kLeastPower), high);
  }
}

void TangentBound::update_slopes(Region& region, int ap) {
  const Links::Cell cell = links_.cell(ap);
  for (int link = cell.begin; link < cell.end; ++link) {
    const double per_interference = 1 / interference_[link];
    Envelope& envelope = envelopes_[link];
    envelope.move_to(links_[link].gain * region.reference[ap] * per_interference);
    const double stiffness = 0.8 * std::max(typical_slope_, 0.5 * region.slopes[link]);
    const auto [slope, curvature] = envelope.respond(region.slopes[link], stiffness, margin_);
    region.slopes[link] = slope;
    // Twice the curvature, because an AP and its interferers step at once.
    const double damping =
        std::max(2 * curvature, links_.rate_model().is_stepped() ? stiffness : 0);
    gradient_[ap] += slope;
    curvature_[ap] += damping;
    for (const auto& [other, gain] : links_.heard(link)) {
      const double portion = gain * region.reference[other] * per_interference;
      gradient_[other] -= slope * portion;
      curvature_[other] += (slope + damping) * portion;
    }
  }
}

void TangentBound::update_airtime_price(const Region& region, int ap) {
  const Links::Cell cell = links_.cell(ap);
  airtime_price_[ap] = mispricing_[ap] = 0;
  if (cell.size() > 1) {
    for (int link = cell.begin; link < cell.end; ++link) {
      const double signal = links_[link].gain * region.reference[ap];
      rates_[link] = envelopes_[link].rate_near(signal / interference_[link]);
    }
    const Division division = airtime_.divide(ap, rates_);
    airtime_price_[ap] =
        region.surcharges[ap] + (std::isfinite(division.price) ? division.price : 0);
    load_[ap] = division.load;
  }
  for (int link = cell.begin; link < cell.end; ++link) {
    envelopes_[link].set_airtime_price(airtime_price_[ap]);
  }
}

// The envelopes or the demands may want more airtime than the reference's true rates do.
void TangentBound::update_surcharge(Region& region, int ap) {
  const Links::Cell cell = links_.cell(ap);
  double wanted = 0;
  for (int link = cell.begin; link < cell.end; ++link) {
    wanted += envelopes_[link].airtime();
  }
  const double excess = std::min(std::max(wanted, load_[ap] + margin_) - 1, 1.0);
  if (std::isnan(excess)) return;
  const double scale =
      std::max(typical_slope_ * static_cast<double>(cell.size()), 0.3 * airtime_price_[ap]);
  double& surcharge = region.surcharges[ap];
  const double change = std::max(-surcharge, excess * scale);
  mispricing_[ap] = change * excess;
  if (load_[ap] + margin_ > wanted) mispricing_[ap] += surcharge * std::abs(excess);
  surcharge += change;
}

// A plane that falls with an AP's log power rises without end if that power has no floor. So part
// of the AP's portion of each interference goes to the noise, which makes the plane level. The
// price, which is returned, is the divergence of the new portions from the old.
double TangentBound::level_gradients(const Region& region) {
  constexpr double kFarAboveFloor = 20;
  std::vector<double> relief(links_.aps(), 0.0);
  for (int ap = 0; ap < links_.aps(); ++ap) {
    const bool is_near_floor = region.reference[ap] < kFarAboveFloor * region.low_power[ap];
    if (gradient_[ap] >= 0 || is_near_floor) continue;
    const Links::Cell cell = links_.cell(ap);
    double harm = -gradient_[ap];
    for (int link = cell.begin; link < cell.end; ++link) {
      harm += region.slopes[link];
    }
    relief[ap] = -gradient_[ap] / harm;
    plane_[ap] = 0;
  }
  double price = 0;
  for (int link = 0; link < links_.size(); ++link) {
    double moved = 0;
    double credit = 0;
    for (const auto& [other, gain] : links_.heard(link)) {
      const double amount = relief[other] * gain * region.reference[other];
      moved += amount;
      credit += amount * (1 - relief[other]);
    }
    const double noise = noise_[link];
    const double divergence = (noise + moved) * std::log1p(moved / noise) - credit;
    price += region.slopes[link] * divergence / interference_[link];
  }
  return price;
}

TangentBound::Estimate TangentBound::estimate(const Region& region) {
  constexpr double kSlopeLever = 15;  // A slope's rounding error acts over a range of log powers.
  plane_ = gradient_;
  double bound = objective_.is_log_concave() ? level_gradients(region) : 0;
  double unsolved = bound;
  double magnitude = bound;
  for (int ap = 0; ap < links_.aps(); ++ap) {
    if (is_left_out(region, ap)) {
      bound += best_case_[ap];
      magnitude += std::abs(best_case_[ap]);
      continue;
    }
    const auto [low, high] = shifted_range(region, ap);
    const double end = plane_[ap] > 0 ? high : std::max(low, kLeastPower);
    const double climb = plane_[ap] * (std::log(end) - std::log(region.reference[ap]));
    bound += climb + airtime_price_[ap];
    unsolved += climb + mispricing_[ap];
    magnitude += climb + 2 * airtime_price_[ap];
    const Links::Cell cell = links_.cell(ap);
    for (int link = cell.begin; link < cell.end; ++link) {
      const double line = envelopes_[link].line(region.slopes[link]);
      bound += line;
      unsolved += std::abs(line - envelopes_[link].height());
      magnitude += std::abs(line) + kSlopeLever * region.slopes[link];
    }
  }
  bound += kRounding * magnitude;
  return std::isfinite(bound) ? Estimate{bound, unsolved} : Estimate{};
}

void TangentBound::shrink(Region& region, double slack) const {
  constexpr double kMaxExponent = 700;
  for (int ap = 0; ap < links_.aps(); ++ap) {
    if (is_left_out(region, ap) || shift_[ap] > 0) continue;
    const double reach = slack / std::abs(plane_[ap]) + kRounding;
    double& low = region.low_power[ap];
    double& high = region.high_power[ap];
    if (reach < kMaxExponent && plane_[ap] > 0) {
      low = std::max(low, links_.powers(ap).round_up(high * std::exp(-reach)));
    } else if (reach < kMaxExponent && low > 0) {
      high = std::min(high, links_.powers(ap).round_down(low * std::exp(reach)));
    }
    const Links::Cell cell = links_.cell(ap);
    for (int link = cell.begin; link < cell.end; ++link) {
      region.sinr[link] = envelopes_[link].within(region.slopes[link], slack);
    }
  }
}

double TangentBound::power(const Region& region, int ap) const {
  if (region.reference[ap] == shifted_range(region, ap).high) return region.high_power[ap];
  return std::clamp(region.reference[ap] - shift_[ap], region.low_power[ap], region.high_power[ap]);
}

}  // namespace sinrpower::fixed_power
