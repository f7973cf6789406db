#include "slot/local/mcs_annealing.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "slot/local/least_powers.hpp"
#include "slot/tuning.hpp"
#include "support/aligned.hpp"

namespace sinrpower {
namespace {

// Signals in whole dB often lie exactly on a threshold, and float32 must not put them below it.
constexpr double kThresholdLeeway = 1e-5;

// Far from the ends of float32, where arithmetic is slow or gives no number.
float in_range(double value) { return static_cast<float>(std::clamp(value, 1e-9, 1e12)); }

// Checks a chain's choices in float64, with p_min and power steps.
struct Check {
  LeastPowers powers;
  int aps;
  std::vector<Choice> senders{};
  double work = 0;

  bool allows(const ChainChoices* choices, int chain) {
    senders.clear();
    for (const ChainChoices& choice : std::span(choices, aps)) {
      if (choice.link[chain] >= 0) senders.push_back({choice.link[chain], choice.step[chain]});
    }
    work += LeastPowers::work_for(senders.size());
    return !senders.empty() && powers.may_exist(senders);
  }
};

}  // namespace

bool McsAnnealing::suits(const Links& links) {
  return links.rate_model().is_stepped() && links.aps() <= kMostChainAps && !links.has_costs() &&
         !links.has_targets();
}

McsAnnealing::McsAnnealing(const Links& links, Premises premises,
                           const std::vector<std::vector<int>>& neighbours)
    : links_(&links), premises_(premises), window_aps_(std::min(links.aps(), kWindowAps)) {
  for (int ap = 0; ap <= links.aps(); ++ap) first_link_.push_back(links.first_link(ap));
  for (int ap = 0; ap < links.aps(); ++ap) {
    is_restricted_ |= !links.powers(ap).is_interval();
    lowest_.push_back(static_cast<float>(links.lowest_level(ap) * (1 - kThresholdLeeway)));
    add_window(ap, neighbours[ap]);
  }
  for (int link = 0; link < links.size(); ++link) {
    const float noise = noise_.emplace_back(in_range(1 / links.snr(link)));
    for (int ap = 0; ap < links.aps(); ++ap)
      gain_.push_back(ap == links.ap_of(link) ? 0 : noise * in_range(links.inr_from(ap)[link]));
  }
  const auto& steps = links.rate_model().steps();
  for (const RateModel::Step& step : steps) {
    min_sinr_.push_back(in_range(step.min_sinr * (1 - kThresholdLeeway)));
    rate_.push_back(in_range(step.rate / steps.back().rate));
  }
}

// An AP with too few neighbours is given others.
void McsAnnealing::add_window(int ap, std::span<const int> neighbours) {
  std::vector<int> window{ap};
  std::ranges::copy(neighbours, std::back_inserter(window));
  for (int other = 0; std::ssize(window) < window_aps_; ++other) {
    if (std::ranges::find(window, other) == window.end()) window.push_back(other);
  }
  std::copy_n(window.begin(), window_aps_, std::back_inserter(windows_));
}

std::vector<ChainChoices> McsAnnealing::choices_in(std::span<const Column> columns) const {
  ChainChoices silent{};
  std::ranges::fill(silent.link, -1);
  std::ranges::fill(silent.step, -1);
  std::vector<ChainChoices> choices(links_->aps(), silent);
  for (std::size_t chain = 0; chain < columns.size(); ++chain) {
    for (const Transmission& sent : columns[chain]) {
      ChainChoices& choice = choices[links_->ap_of(sent.link)];
      choice.link[chain] = sent.link;
      choice.step[chain] = choice_of(sent, links_->rate_model()).step;
    }
  }
  return choices;
}

double McsAnnealing::work_per_window() const {
  const double aps = links_->aps();
  const double per_move = window_aps_ * (150 + 20 * aps + links_->size() * (2 + 40 / aps));
  return kMovesPerWindow * per_move + 0.25 * aps * aps * (aps + 30);
}

McsAnnealing::Effort McsAnnealing::improve(std::span<const double> prices,
                                           std::span<Column> columns, int kicks,
                                           std::uint64_t seed) const {
  const double top = std::ranges::max(prices);
  if (top <= 0) return {};
  std::vector<float> scaled(prices.size());
  std::ranges::transform(prices, scaled.begin(),
                         [&](double price) { return price > 0 ? in_range(price / top) : 0; });
  const int aps = links_->aps();
  const ChainProblem problem{.aps = aps,
                             .first_link = first_link_.data(),
                             .price = scaled.data(),
                             .noise = noise_.data(),
                             .gain = gain_.data(),
                             .lowest = lowest_.data(),
                             .steps = static_cast<int>(rate_.size()),
                             .min_sinr = min_sinr_.data(),
                             .rate = rate_.data(),
                             .window_aps = window_aps_,
                             .windows = windows_.data()};
  const std::vector<ChainChoices> starts = choices_in(columns);
  std::vector<ChainChoices> choices = starts;
  AlignedBuffer<float> workspace(choices.size() * (kChainWorkspace + aps) * kChains);
  Check check{LeastPowers(*links_, premises_), aps};
  const auto allows = [](void* context, const ChainChoices* tried, int chain) {
    return static_cast<Check*>(context)->allows(tried, chain);
  };
  const double windows = std::min(annealing_tuning::kWindowsPerKick * kicks,
                                  annealing_tuning::kMostWork / work_per_window());
  Chains chains{.choices = choices.data(),
                .seed = static_cast<std::uint32_t>(seed),
                .windows = static_cast<int>(std::ceil(windows)),
                .workspace = workspace.data(),
                .allows = is_restricted_ ? +allows : nullptr,
                .context = &check};
  SINRPOWER_KERNEL(anneal_chains)(problem, chains);

  for (int chain = 0; std::cmp_less(chain, columns.size()); ++chain) {
    const auto of_chain = [chain](const ChainChoices& choice) {
      return std::pair(choice.link[chain], choice.step[chain]);
    };
    if (std::ranges::equal(choices, starts, {}, of_chain, of_chain)) continue;
    if (!check.allows(choices.data(), chain)) continue;
    Column found = check.powers.realise(check.senders);
    check.work += 2 * LeastPowers::work_for(found.size());
    if (weighted_rate(found, prices) > weighted_rate(columns[chain], prices))
      columns[chain] = std::move(found);
  }
  return {.work = chains.windows * work_per_window() + check.work,
          .moves = columns.size() * chains.windows * kMovesPerWindow};
}

}  // namespace sinrpower
