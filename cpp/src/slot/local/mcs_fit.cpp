#include "slot/local/mcs_fit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "slot/local/least_powers.hpp"
#include "slot/tuning.hpp"

namespace sinrpower {
namespace {

class StepFit {
 public:
  StepFit(const Links& links, Premises premises, std::span<const double> prices,
          const Column& column)
      : links_(links),
        prices_(prices),
        steps_(links.network().rate_model().steps()),
        powers_(links, premises) {
    for (const Transmission& sent : column) choices_.push_back(choice_of(sent, links.rate_model()));
  }

  // Raises steps, the most valuable per dB first, until none can be raised.
  void raise_all() {
    std::vector<char> stuck(choices_.size(), 0);
    while (true) {
      std::size_t best = 0;
      double best_gain = 0;
      for (std::size_t i = 0; i < choices_.size(); ++i) {
        if (stuck[i] != 0 || gain(i, 1) <= 0) continue;
        const int step = choices_[i].step;
        const double per_nat =
            gain(i, 1) / std::log(steps_[step + 1].min_sinr / steps_[step].min_sinr);
        if (per_nat > best_gain) {
          best = i;
          best_gain = per_nat;
        }
      }
      if (best_gain == 0) return;
      ++choices_[best].step;
      if (!powers_.may_exist(choices_)) {
        --choices_[best].step;
        stuck[best] = 1;
      }
    }
  }

  // Lowers one link to raise another, if that pays.
  bool trade() {
    for (std::size_t up = 0; up < choices_.size(); ++up) {
      for (std::size_t down = 0; down < choices_.size(); ++down) {
        if (up != down &&
            (trade(up, 1, down, 1) || trade(up, 2, down, 1) || trade(up, 1, down, 2))) {
          return true;
        }
      }
    }
    return false;
  }

  // With a cost on power: moves each link a step up or down, or to silence, while that pays.
  void balance_costs() {
    double best = net_value();
    const auto pays = [&](std::size_t index, int change) {
      const Choice before = choices_[index];
      const bool leaves = before.step + change < 0 && links_.target(before.link) == 0;
      if (!leaves && std::isinf(gain(index, change))) return false;
      const auto place = static_cast<std::ptrdiff_t>(index);
      choices_[index].step += change;
      if (leaves) choices_.erase(choices_.begin() + place);
      if (const double value = net_value(); value > best) {
        best = value;
        return true;
      }
      if (leaves) choices_.insert(choices_.begin() + place, before);
      choices_[index] = before;
      return false;
    };
    for (bool has_moved = true; has_moved;) {
      has_moved = false;
      for (std::size_t i = 0; i < choices_.size(); ++i) has_moved |= pays(i, 1) || pays(i, -1);
    }
  }

  Column column() { return choices_.empty() ? Column{} : powers_.realise(choices_); }

 private:
  double net_value() {
    if (choices_.empty()) return 0;
    if (!powers_.may_exist(choices_)) return -std::numeric_limits<double>::infinity();
    double value = -powers_.cost();
    for (const auto& [link, step] : choices_) value += prices_[link] * steps_[step].rate;
    return value;
  }

  [[nodiscard]] double gain(std::size_t index, int change) const {
    const auto [link, step] = choices_[index];
    const int moved = step + change;
    if (moved < 0 || std::cmp_greater_equal(moved, steps_.size()) ||
        steps_[moved].rate > links_.peak_rate(link) ||
        steps_[moved].min_sinr < links_.target(link)) {
      return -std::numeric_limits<double>::infinity();
    }
    return prices_[link] * (steps_[moved].rate - steps_[step].rate);
  }

  bool trade(std::size_t up, int rise, std::size_t down, int fall) {
    if (gain(up, rise) + gain(down, -fall) * (1 + 1e-9) <= 0) return false;
    choices_[up].step += rise;
    choices_[down].step -= fall;
    if (powers_.may_exist(choices_)) return true;
    choices_[up].step -= rise;
    choices_[down].step += fall;
    return false;
  }

  const Links& links_;
  std::span<const double> prices_;
  const std::vector<RateModel::Step>& steps_;
  LeastPowers powers_;
  std::vector<Choice> choices_;
};

}  // namespace

void fit_to_steps(const Links& links, Premises premises, std::span<const double> prices,
                  Column& column) {
  links.evaluate(column);
  if (links.has_targets()) LeastPowers(links, premises).mend(column);
  if (column.empty() || column.size() > local_search_tuning::kMaxFittedSenders) return;
  StepFit fit(links, premises, prices, column);
  if (links.has_costs()) {
    fit.balance_costs();
  } else {
    fit.raise_all();
    while (column.size() <= local_search_tuning::kMaxSendersToTrade && fit.trade()) fit.raise_all();
  }
  Column fitted = fit.column();
  if (links.worth(fitted, prices) >= links.worth(column, prices)) column = std::move(fitted);
}

}  // namespace sinrpower
