#include "slot/local/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "slot/local/least_powers.hpp"
#include "slot/local/mcs_fit.hpp"
#include "slot/local/polish.hpp"
#include "slot/tuning.hpp"
#include "support/loops.hpp"

namespace sinrpower {
namespace {

// Gains below this share of the values compared may be float32 rounding.
constexpr float kLeastGain = 2e-5F;

// A level stays this share clear of what a target allows, so that float32 cannot take it beyond.
constexpr double kTargetClearance = 1e-5;

constexpr double kMostScannedCost = 1e30;

// The scanned levels: the present one, off, full, then those of kNearby and kLadder.
constexpr int kPresent = 0;
constexpr int kOff = 1;
constexpr int kFull = 2;
constexpr std::array kNearby{0.35F, 0.7F, 0.9F, 1.11F, 1.4F, 2.8F};
constexpr std::array kLadder{0.3F, 0.1F, 0.03F, 0.01F, 2e-3F, 3e-4F, 2e-5F};
constexpr std::array kLadderWhenOff{0.6F, 0.18F, 0.055F, 5e-3F, 8e-4F, 1e-6F};

std::vector<std::vector<int>> find_neighbours(const Links& links) {
  // Tabulated first, since reading the gains across their rows is slow in a large network.
  std::vector<double> harms(static_cast<std::size_t>(links.aps()) * links.aps(), 0.0);
  const auto harm = [&](int from, int to) -> double& { return harms[from * links.aps() + to]; };
  std::vector<double> weights(links.size());
  for (int link = 0; link < links.size(); ++link) weights[link] = 1 / (1 + links.snr(link));
  for (int from = 0; from < links.aps(); ++from) {
    const double* inr = links.inr_from(from);
    for (int to = 0; to < links.aps(); ++to) {
      double worst = 0;
      for (int link = links.cell(to).begin; link < links.cell(to).end; ++link)
        worst = std::max(worst, inr[link] * weights[link]);
      harm(from, to) = worst;
    }
  }
  std::vector<std::vector<int>> neighbours(links.aps());
  std::vector<std::pair<double, int>> ranked;
  for (int ap = 0; ap < links.aps(); ++ap) {
    ranked.clear();
    for (int other = 0; other < links.aps(); ++other) {
      const double strength = harm(ap, other) + harm(other, ap);
      if (strength > 0) ranked.emplace_back(-strength, other);
    }
    const auto end = ranked.begin() +
                     static_cast<int>(std::min(local_search_tuning::kNeighbours, ranked.size()));
    std::ranges::nth_element(ranked, end);
    std::sort(ranked.begin(), end);
    for (auto entry = ranked.begin(); entry != end; ++entry)
      neighbours[ap].push_back(entry->second);
  }
  return neighbours;
}

// Steps give coordinate moves nothing to climb, so they are joined by ramps.
std::vector<RateRamp> make_ramps(const RateModel& model) {
  std::vector<RateRamp> ramps;
  double start = model.is_stepped() ? 0.97 * std::log1p(model.steps().front().min_sinr) : 0;
  double rate = 0;
  for (const RateModel::Step& step : model.steps()) {
    const double width = std::max(std::log1p(step.min_sinr) - start, 1e-6);
    const double rise = (step.rate - rate) / model.steps().back().rate;
    ramps.push_back(
        {static_cast<float>(start), static_cast<float>(width), static_cast<float>(rise / width)});
    start += width;
    rate = step.rate;
  }
  return ramps;
}

void shuffle(std::vector<int>& items, Random& random) {
  for (std::size_t left = items.size(); left > 1; --left) {
    std::swap(items[left - 1], items[random.below(left)]);
  }
}

}  // namespace

LocalSearch::LocalSearch(const Links& links, Premises premises)
    : links_(&links),
      premises_(premises),
      neighbours_(std::make_shared<const std::vector<std::vector<int>>>(find_neighbours(links))),
      ramps_(make_ramps(links.network().rate_model())),
      prices_(links.size()),
      settings_(links.aps()),
      order_(links.aps()),
      own_(links.size()),
      victims_(links.aps()) {}

Column LocalSearch::improve(std::span<const double> prices, Column column, int kicks,
                            Random& random) {
  for (Steps steps = improve_in_steps(prices, column, kicks, random); steps.next();) {
  }
  return column;
}

Steps LocalSearch::improve_in_steps(std::span<const double> prices, Column& column, int kicks,
                                    Random& random) {
  if (links_->has_targets()) LeastPowers(*links_, premises_).mend(column);
  load(prices, column);
  std::iota(order_.begin(), order_.end(), 0);
  shuffle(order_, random);
  // In a huge network one call moves only some APs, so that it stays short.
  const auto moved = std::span(order_).first(
      std::min(order_.size(), 1 + local_search_tuning::kSweepEffort / prices.size()));
  if (column.size() == 1) add_best_partner(moved);
  double paused_at = work_;
  settle(moved);
  for (int done = 0; done < kicks; ++done) {
    if (work_ > paused_at + local_search_tuning::kPauseWork) {
      paused_at = work_;
      co_yield Work{0};
    }
    kick(order_[done % order_.size()], random);
  }
  if (kicks > 0) settle(moved);
  Column found = finish(prices);
  work_ += (found.size() < 100 ? 300 : 3) * std::pow(found.size(), 2);
  if (links_->has_targets()) work_ += polishing_work(*links_, found);
  if (links_->worth(found, prices) >= links_->worth(column, prices)) column = std::move(found);
}

void LocalSearch::load(std::span<const double> prices, const Column& start) {
  const double top = std::ranges::max(prices);
  for (int link = 0; link < links_->size(); ++link) {
    prices_[link] = top > 0 ? static_cast<float>(prices[link] / top) : 0;
  }
  const RateModel& model = links_->rate_model();
  unit_ =
      (top > 0 ? top : 1) * (model.is_stepped() ? model.steps().back().rate : model.rate_per_nat());
  for (int ap = 0; ap < links_->aps(); ++ap) settings_[ap] = {ap, -1, 0};
  senders_.clear();
  undo_.clear();
  interference_.assign(links_->size(), 1.0);
  for (const Transmission& sent : start) {
    apply({links_->ap_of(sent.link), sent.link, links_->level(sent)});
  }
}

void LocalSearch::apply(Setting setting) {
  Setting& present = settings_[setting.ap];
  if (present.link < 0 && setting.link >= 0) senders_.push_back(setting.ap);
  if (present.link >= 0 && setting.link < 0) std::erase(senders_, setting.ap);
  const double rise = setting.level - present.level;
  const double* inr = links_->inr_from(setting.ap);
  for (std::size_t link = 0; link < interference_.size(); ++link) {
    interference_[link] += rise * inr[link];
  }
  present = setting;
  work_ += 0.5 * links_->size();
}

void LocalSearch::change(Setting setting) {
  undo_.push_back(settings_[setting.ap]);
  apply(setting);
}

// A cost can put the best level far below the ladder. This one is best if the AP harms nobody.
void LocalSearch::try_level_that_pays(int ap) {
  const Links& links = *links_;
  double best = 0;
  double best_level = 0;
  for (int link = links.first_link(ap); link < links.first_link(ap + 1); ++link) {
    const double noise = std::max(1.0, interference_[link]) / links.snr(link);
    double level = prices_[link] * unit_ / links.cost(ap);
    if (!ramps_.empty()) level *= ramps_.back().slope;
    const double sinr = level / noise - 1;
    if (prices_[link] * sinr <= best) continue;
    best = prices_[link] * sinr;
    best_level = level - noise;
  }
  if (best_level > 0) scan_.levels[kScanLevels - 1] = static_cast<float>(std::min(best_level, 1.0));
}

// Moves the scanned levels into the range in which every target stays met.
void LocalSearch::keep_to_targets(int ap) {
  const Links& links = *links_;
  const double gap = links.rate_model().sinr_gap();
  const double present = settings_[ap].level;
  const double* inr = links.inr_from(ap);
  double least = 0;
  double most = 1;
  for (const int sender : senders_) {
    const auto [_, link, level] = settings_[sender];
    if (links.target(link) == 0) continue;
    const double per_interference =
        links.target(link) * (1 + kTargetClearance) / (links.snr(link) * gap);
    if (sender == ap) {
      least = per_interference * interference_[link];
    } else if (inr[link] > 0) {
      most = std::min(most, present + (level / per_interference - interference_[link]) / inr[link]);
    }
  }
  const PowerSet& allowed = links.powers(ap);
  least = std::min(allowed.round_up(least * allowed.highest()) / allowed.highest(), present);
  most = std::max(allowed.round_down(std::max(most, 0.0) * allowed.highest()) / allowed.highest(),
                  present);
  for (float& tried : std::span(scan_.levels).subspan(kOff)) {
    tried = std::clamp(tried, static_cast<float>(least), static_cast<float>(most));
  }
  work_ += 5.0 * static_cast<double>(senders_.size());
}

void LocalSearch::scan(int ap) {
  const Links& links = *links_;
  const double level = settings_[ap].level;
  float* next = scan_.levels;
  *next++ = static_cast<float>(level);
  *next++ = 0;
  *next++ = 1;
  for (std::size_t i = 0; i < kNearby.size(); ++i) {
    *next++ = level > 0 ? std::min(1.0F, scan_.levels[kPresent] * kNearby[i]) : kLadderWhenOff[i];
  }
  std::ranges::copy(kLadder, next);
  if (links.cost(ap) > 0) try_level_that_pays(ap);
  if (const PowerSet& allowed = links.powers(ap); !allowed.is_interval()) {
    for (float& tried : std::span(scan_.levels).subspan(kFull + 1)) {
      const double power = tried * allowed.highest();
      const double rounded = tried > level ? allowed.round_up(power) : allowed.round_down(power);
      tried = static_cast<float>(std::max(rounded, allowed.lowest()) / allowed.highest());
    }
  }
  if (links.has_targets()) keep_to_targets(ap);

  scan_.own = own_.data();
  scan_.own_count = 0;
  for (int link = links.first_link(ap); link < links.first_link(ap + 1); ++link) {
    own_[scan_.own_count++] = {prices_[link], static_cast<float>(links.snr(link)),
                               static_cast<float>(std::max(1.0, interference_[link])), 0};
  }
  scan_.victims = victims_.data();
  scan_.victim_count = 0;
  const double* inr = links.inr_from(ap);
  for (const int sender : senders_) {
    const auto [_, link, its_level] = settings_[sender];
    if (inr[link] <= 2e-4 * interference_[link]) continue;
    victims_[scan_.victim_count++] = {
        prices_[link], static_cast<float>(links.snr(link) * its_level),
        static_cast<float>(std::max(1.0, interference_[link] - inr[link] * level)),
        static_cast<float>(inr[link])};
  }
  scan_.ramps = ramps_.data();
  scan_.ramp_count = static_cast<int>(ramps_.size());
  SINRPOWER_KERNEL(scan_levels)(scan_);
  for (int i = 0; links.has_costs() && i < kScanLevels; ++i) {
    scan_.values[i] -=
        static_cast<float>(std::min(links.cost(ap) / unit_ * scan_.levels[i], kMostScannedCost));
  }
  ++scans_;
  work_ += 60 + 2.0 * static_cast<double>(senders_.size()) +
           (scan_.own_count + scan_.victim_count) * (15.0 + 2 * scan_.ramp_count);
}

// Moves to a level of the last scan, and returns the gain.
double LocalSearch::take(int ap, int choice) {
  const double level = choice == kPresent ? settings_[ap].level : scan_.levels[choice];
  const int link = links_->first_link(ap) + static_cast<int>(scan_.best_own[choice]);
  const Setting setting{ap, level > 0 ? link : -1, level};
  if (setting.link != settings_[ap].link || level != settings_[ap].level) change(setting);
  return scan_.values[choice] - scan_.values[kPresent];
}

double LocalSearch::respond(int ap) {
  scan(ap);
  const auto best = static_cast<int>(std::ranges::max_element(scan_.values) - scan_.values);
  const float present = scan_.values[kPresent];
  if (scan_.values[best] > present * (1 + kLeastGain)) return take(ap, best);
  // A whisper that adds next to nothing would only clutter the plan.
  const bool idle =
      settings_[ap].level < 1e-3 && scan_.values[kOff] >= present * (1 - kLeastGain / 2);
  return take(ap, idle || scan_.values[kOff] >= present ? kOff : kPresent);
}

double LocalSearch::settle(std::span<const int> aps) {
  double total = 0;
  for (int sweep = 0; sweep < local_search_tuning::kMaxSweeps; ++sweep) {
    double gain = 0;
    for (const int ap : aps) gain += respond(ap);
    total += gain;
    if (gain <= 0.01 * total) break;
  }
  return total;
}

// The first AP that gains by joining a lone link may well block a far better one.
void LocalSearch::add_best_partner(std::span<const int> aps) {
  int best = -1;
  float best_gain = 0;
  for (const int ap : aps) {
    scan(ap);
    const float gain = std::ranges::max(scan_.values) - scan_.values[kPresent];
    if (gain <= best_gain) continue;
    best = ap;
    best_gain = gain;
  }
  if (best >= 0) respond(best);
}

// Turns a whole group down by 20 dB or so. No AP would gain by doing that alone.
double LocalSearch::lower_group(int ap, std::span<const int> group) {
  constexpr int kQuiet = kScanLevels - static_cast<int>(kLadder.size()) + 3;
  scan(ap);
  double gain = take(ap, kQuiet);
  for (const int other : group) {
    if (settings_[other].link < 0) continue;
    scan(other);
    gain += take(other, kQuiet);
  }
  return gain;
}

void LocalSearch::kick(int ap, Random& random) {
  undo_.clear();
  const std::vector<int>& around = (*neighbours_)[ap];
  const bool sending = settings_[ap].link >= 0;
  double gain = 0;
  if (random.below(4) == 0) {
    gain = lower_group(ap, std::span(around).first(std::min(around.size(), 1 + random.below(8))));
    for (const int other : reversed(around)) {
      if (settings_[other].link < 0) gain += respond(other);
    }
  } else {
    scan(ap);
    gain = take(ap, sending ? kOff : kFull);
  }
  // The senders nearby give way first; otherwise a third AP could take the room that was made.
  for (const int other : around) {
    if (!sending && settings_[other].link >= 0) gain += respond(other);
  }
  if (!around.empty())
    gain += respond(around[random.below(std::min<std::size_t>(around.size(), 6))]);
  for (const int other : around) gain += respond(other);
  gain += respond(ap);
  gain += settle(around);
  gain += respond(ap);
  if (gain > 0) return;
  for (const Setting& setting : reversed(undo_)) apply(setting);
}

Column LocalSearch::finish(std::span<const double> prices) const {
  Column column;
  for (const int ap : senders_) {
    column.push_back({settings_[ap].link, links_->power_at_float(ap, settings_[ap].level), 0});
  }
  if (ramps_.empty()) {
    links_->evaluate(column);
    if (links_->has_targets()) LeastPowers(*links_, premises_).mend(column);
    polish(*links_, prices, column);
  } else {
    fit_to_steps(*links_, premises_, prices, column);
  }
  return column;
}

}  // namespace sinrpower
