#include "schedule/fixed_power/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace sinrpower::fixed_power {
namespace {

constexpr double kLeastPower = std::numeric_limits<double>::denorm_min();

// The work that one examination may take.
constexpr std::size_t kMaxWork = 6'000'000;

Region with_less_patience(Region region) {
  region.patience = static_cast<int>(2);
  return region;
}

}  // namespace

Relaxation::Relaxation(const Part& part)
    : part_(part),
      airtime_(part),
      propagation_(part),
      rates_(part.stations()),
      noise_(part.stations()),
      interference_(part.stations()),
      largest_shift_(part.full_power()),
      shift_(part.aps()),
      best_case_(part.aps()),
      airtime_price_(part.aps()),
      spare_airtime_(part.aps()),
      gradient_(part.aps()),
      momentum_(part.aps()),
      curvature_(part.aps()) {
  const std::vector<double> full_power = part.full_power();
  envelopes_.reserve(part.stations());
  for (std::size_t station = 0; station < part.stations(); ++station) {
    envelopes_.emplace_back(part, station);
    const double portion =
        0.9 * part.station(station).noise / part.interference(station, full_power);
    for (const auto& [other, gain] : part.heard(station)) {
      largest_shift_[other] = std::min(largest_shift_[other], portion * full_power[other]);
    }
  }
}

Relaxation::Outcome Relaxation::examine(Region region, const Goal& goal) {
  Outcome outcome;
  outcome.work = 8 * part_.pass_cost();
  if (!propagation_.narrow(region)) return outcome;
  region.bound = std::min(region.bound, prepare(region));
  typical_slope_ =
      0.2 * part_.utility_scale(goal.incumbent) / static_cast<double>(part_.stations());
  margin_ = std::clamp(0.1 * goal.tolerance, kThresholdMargin, 1e-4);

  const int kRounds = static_cast<int>(4);
  const std::size_t iterations =
      std::clamp<std::size_t>(kMaxWork / part_.pass_cost(), 1, static_cast<std::size_t>(6));
  Estimate last;
  for (int round = 0; round < kRounds && region.bound > goal.threshold; ++round) {
    for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
      if (round > 0 || iteration > 0 || iterations == 1) update_reference(region);
      update_slopes(region, iteration == 0);
    }
    outcome.work += 2 * iterations * part_.pass_cost();
    last = estimate(region);
    if (last.bound < region.bound) region.bound = last.bound;
    const bool is_hopeless = last.unsolved < 0.5 * (last.bound - goal.threshold);
    if (is_hopeless || outcome.work > kMaxWork) break;
  }
  if (region.bound > goal.incumbent) try_reference(region, outcome);
  if (region.bound <= goal.threshold) {
    outcome.discarded = region.bound;
    return outcome;
  }
  if (shrink(region, last.bound - goal.threshold)) outcome.discarded = goal.threshold;
  divide(std::move(region), last.unsolved, outcome);
  return outcome;
}

// Returns the monotone bound, in which every station has its highest SINR.
double Relaxation::prepare(Region& region) {
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    const bool may_be_silent = region.low_power[ap] == 0 && !part_.is_log_concave();
    shift_[ap] = may_be_silent ? std::min(largest_shift_[ap], 0.01 * region.high_power[ap]) : 0;
    const auto [low, high] = shifted(region, ap);
    region.reference[ap] =
        may_be_silent && low == 0 ? 0 : std::clamp(region.reference[ap], low, high);
    gradient_[ap] = momentum_[ap] = curvature_[ap] = 0;
  }
  for (std::size_t station = 0; station < part_.stations(); ++station) {
    const Part::Station& receiver = part_.station(station);
    noise_[station] = 2 * receiver.noise - part_.interference(station, shift_);
    Range sinr = region.sinr[station];
    if (shift_[receiver.ap] > 0) {
      const double loudest = part_.interference(station, region.high_power);
      sinr.low = std::clamp(receiver.gain * shift_[receiver.ap] / loudest, sinr.low, sinr.high);
    }
    envelopes_[station].set_range(sinr);
    rates_[station] = part_.rate_model().rate(sinr.high);
  }
  double bound = 0;
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    const Division division = airtime_.divide(ap, rates_);
    if (!division.meets_demands() || division.value == -kInfinity) return -kInfinity;
    best_case_[ap] = division.value;
    bound += division.value + kRounding * std::abs(division.value);
  }
  return bound;
}

void Relaxation::update_slopes(Region& region, bool reprice) {
  std::ranges::fill(gradient_, 0.0);
  std::ranges::fill(curvature_, 0.0);
  const bool is_stepped = part_.rate_model().is_stepped();
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    if (is_left_out(region, ap)) continue;
    const Part::Cell cell = part_.cell(ap);
    for (std::size_t station = cell.begin; station < cell.end; ++station) {
      interference_[station] = part_.interference(station, region.reference, noise_[station]);
    }
    if (reprice || (cell.size() > 1 && !is_stepped && part_.is_log_concave()))
      update_airtime_price(region, ap);

    for (std::size_t station = cell.begin; station < cell.end; ++station) {
      Envelope& envelope = envelopes_[station];
      envelope.move_to(part_.station(station).gain * region.reference[ap] / interference_[station]);
      const double stiffness = 1 * std::max(typical_slope_, 0.5 * region.slopes[station]);
      const auto [slope, curvature] = envelope.respond(region.slopes[station], stiffness, margin_);
      region.slopes[station] = slope;
      const double damping = std::max(curvature, is_stepped ? 0.5 * stiffness : 0.0 * slope);
      gradient_[ap] += slope;
      curvature_[ap] += 2 * damping;
      const double per_interference = 1 / interference_[station];
      for (const auto& [other, gain] : part_.heard(station)) {
        const double portion = gain * region.reference[other] * per_interference;
        gradient_[other] -= slope * portion;
        curvature_[other] += (slope + 2 * damping) * portion;
      }
    }
  }
}

void Relaxation::update_airtime_price(Region& region, std::size_t ap) {
  const Part::Cell cell = part_.cell(ap);
  airtime_price_[ap] = spare_airtime_[ap] = 0;
  if (cell.size() > 1) {
    for (std::size_t station = cell.begin; station < cell.end; ++station) {
      rates_[station] = envelopes_[station].rate_near(
          part_.station(station).gain * region.reference[ap] / interference_[station]);
    }
    const Division division = airtime_.divide(ap, rates_);
    double& surcharge = region.surcharges[ap];
    const double overload = std::min(division.load - 1 + margin_, 1.0);
    const double scale = 5 * typical_slope_ * static_cast<double>(cell.size());
    surcharge = std::max(0.0, surcharge + overload * std::max(scale, 0.5 * surcharge));
    airtime_price_[ap] = (std::isfinite(division.price) ? division.price : 0) + surcharge;
    spare_airtime_[ap] = surcharge * (1 - division.load);
  }
  for (std::size_t station = cell.begin; station < cell.end; ++station) {
    envelopes_[station].set_airtime_price(airtime_price_[ap]);
  }
}

void Relaxation::update_reference(Region& region) {
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    if (is_left_out(region, ap) || gradient_[ap] == 0) continue;
    const double newton = gradient_[ap] / curvature_[ap];
    const double step = std::clamp(newton + 0.5 * (newton - momentum_[ap]), -1.5, 1.5);
    momentum_[ap] = std::isfinite(newton) ? newton : 0;
    if (std::isnan(step)) continue;
    const auto [low, high] = shifted(region, ap);
    region.reference[ap] =
        std::clamp(region.reference[ap] * std::exp(step), std::max(low, kLeastPower), high);
  }
}

// What the tangent plane gains from the reference to the better end of an AP's range.
double Relaxation::climb(const Region& region, std::size_t ap) const {
  const double end = gradient_[ap] > 0 ? shifted(region, ap).high : shifted(region, ap).low;
  return gradient_[ap] * (std::log(std::max(end, kLeastPower)) - std::log(region.reference[ap]));
}

Relaxation::Estimate Relaxation::estimate(const Region& region) const {
  constexpr double kWidestLogRange = 1500;
  Estimate estimate;
  double magnitude = 0;
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    if (is_left_out(region, ap)) {
      estimate.bound += best_case_[ap];
      magnitude += std::abs(best_case_[ap]);
      continue;
    }
    const double gain = climb(region, ap);
    estimate.bound += gain + airtime_price_[ap];
    estimate.unsolved += gain + std::abs(spare_airtime_[ap]);
    magnitude += gain + 2 * airtime_price_[ap];
    const Part::Cell cell = part_.cell(ap);
    for (std::size_t station = cell.begin; station < cell.end; ++station) {
      const double line = envelopes_[station].line(region.slopes[station]);
      estimate.bound += line;
      estimate.unsolved += std::abs(line - envelopes_[station].height());
      magnitude += std::abs(line) + 0.01 * kWidestLogRange * region.slopes[station];
    }
  }
  estimate.bound += kRounding * magnitude;
  if (!std::isfinite(estimate.bound)) return {kInfinity, kInfinity};
  return estimate;
}

double Relaxation::true_power(const Region& region, std::size_t ap) const {
  if (region.reference[ap] == shifted(region, ap).high) return region.high_power[ap];
  return std::clamp(region.reference[ap] - shift_[ap], region.low_power[ap], region.high_power[ap]);
}

void Relaxation::try_reference(const Region& region, Outcome& outcome) {
  outcome.power.resize(part_.aps());
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    const double power = true_power(region, ap);
    const double below = part_.powers(ap).round_down(power);
    const double above = part_.powers(ap).round_up(power);
    outcome.power[ap] =
        (power + shift_[ap]) / (below + shift_[ap]) < (above + shift_[ap]) / (power + shift_[ap])
            ? below
            : above;
  }
  outcome.utility = airtime_.utility(airtime_.rates_at(outcome.power));
}

// Drops the ends of ranges at which the last estimate falls by more than `slack`.
bool Relaxation::shrink(Region& region, double slack) const {
  if (!std::isfinite(slack)) return false;
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    if (is_left_out(region, ap) || shift_[ap] > 0) continue;
    const PowerSet& powers = part_.powers(ap);
    double& low = region.low_power[ap];
    double& high = region.high_power[ap];
    const double reach =
        std::exp(std::min(slack / std::abs(gradient_[ap]), 700.0)) * (1 + kRounding);
    if (gradient_[ap] * 700 > slack) low = std::max(low, powers.round_up(high / reach));
    if (-gradient_[ap] * 700 > slack && low > 0)
      high = std::min(high, powers.round_down(low * reach));
    const Part::Cell cell = part_.cell(ap);
    for (std::size_t station = cell.begin; station < cell.end; ++station) {
      region.sinr[station] = envelopes_[station].within(region.slopes[station], slack);
    }
  }
  return true;
}

void Relaxation::divide(Region region, double unsolved, Outcome& outcome) const {
  struct Cut {
    double merit = 0;
    std::size_t index = 0;
    double at = 0;  // The least value of the upper piece.
  };
  Cut sinr_cut;
  Cut power_cut;
  Cut fallback;
  double flaws = 0;
  const auto consider = [](Cut& best, Cut cut, Range range) {
    if (cut.merit > best.merit && cut.at > range.low && cut.at <= range.high) best = cut;
  };
  for (std::size_t ap = 0; ap < part_.aps(); ++ap) {
    const Range range{region.low_power[ap], region.high_power[ap]};
    if (is_left_out(region, ap)) {
      consider(power_cut, {best_case_[ap], ap, range.high / 8}, range);
      continue;
    }
    const double power = true_power(region, ap);
    const Part::Cell cell = part_.cell(ap);
    double slopes = 0;
    for (std::size_t station = cell.begin; station < cell.end; ++station) {
      const Range sinr = region.sinr[station];
      const double true_sinr = part_.station(station).gain * power / interference_[station];
      const auto [size, at] = envelopes_[station].flaw(std::clamp(true_sinr, sinr.low, sinr.high));
      flaws += size;
      slopes += region.slopes[station];
      consider(sinr_cut, {size, station, at}, sinr);
    }
    const double above = part_.powers(ap).round_up(power);
    const double below = part_.powers(ap).round_down(power);
    const double misfit = 0.5 * curvature_[ap] *
                          std::log((above + shift_[ap]) / (power + shift_[ap])) *
                          std::log((power + shift_[ap]) / (below + shift_[ap]));
    flaws += misfit;
    consider(power_cut, {misfit, ap, above}, range);
    const double low = range.low > 0 ? range.low : region.reference[ap] / 1000;
    const double width = std::log(range.high / low);
    if (width > kRounding) {
      consider(fallback,
               {(slopes + typical_slope_) * width, ap, std::sqrt(low) * std::sqrt(range.high)},
               range);
    }
  }

  if (region.patience > 0 && unsolved > 3 * flaws) {
    --region.patience;
    outcome.pieces.push_back(std::move(region));
    return;
  }
  if (std::max(sinr_cut.merit, power_cut.merit) <= 0.01 * unsolved && fallback.merit > 0) {
    sinr_cut.merit = 0;
    power_cut = fallback;
  }
  if (sinr_cut.merit == 0 && power_cut.merit == 0) {
    outcome.discarded = region.bound;
    return;
  }
  outcome.pieces.assign(2, with_less_patience(std::move(region)));
  if (sinr_cut.merit > power_cut.merit) {
    outcome.pieces[0].sinr[sinr_cut.index].high = std::nextafter(sinr_cut.at, 0.0);
    outcome.pieces[1].sinr[sinr_cut.index].low = sinr_cut.at;
  } else {
    const PowerSet& powers = part_.powers(power_cut.index);
    outcome.pieces[0].high_power[power_cut.index] =
        powers.round_down(std::nextafter(power_cut.at, 0.0));
    outcome.pieces[1].low_power[power_cut.index] = powers.round_up(power_cut.at);
  }
}

}  // namespace sinrpower::fixed_power
