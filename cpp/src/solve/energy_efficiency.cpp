// Dinkelbach's method on the search for one slot. No slot beats an efficiency e exactly if, at the
// prices divided by e, none has a weighted rate above its cost by more than the static power. Each
// round asks that of an e just above the best so far, and so either proves it or finds a better.
#include "sinrpower/energy_efficiency.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "problem/parts.hpp"
#include "slot/local/mcs_fit.hpp"
#include "slot/local/polish.hpp"
#include "slot/slot_solver.hpp"
#include "solve/efficiency_bound.hpp"
#include "solve/searches.hpp"
#include "solve/slot_problem.hpp"
#include "support/require.hpp"

namespace sinrpower {
namespace {

void require_power_model(const PowerModel& model, std::size_t aps) {
  constexpr double kMost = 1e30;
  if (!(model.static_power >= 1 / kMost && model.static_power <= kMost)) {
    reject("static_power", model.static_power, "from 1e-30 to 1e30");
  }
  require_size("inefficiency", model.inefficiency.size(), aps);
  require_non_negative("inefficiency", model.inefficiency);
  for (std::size_t ap = 0; ap < aps; ++ap) {
    const double each = model.inefficiency[ap];
    if (each > kMost) reject_entry("inefficiency", ap, each, "at most 1e30");
  }
}

class EfficiencySearch final : public WeightedRateSearch {
 public:
  EfficiencySearch(const Network& network, std::span<const double> prices, PowerModel model,
                   const WeightedRateSettings& settings, const Tuning& tuning, bool certified)
      : network_(network),
        prices_(prices.begin(), prices.end()),
        model_(std::move(model)),
        settings_(settings),
        tuning_(tuning),
        certified_(certified),
        pool_(settings.threads) {
    require_power_model(model_, network.aps());
    for (std::vector<int>& stations :
         independent_parts(network, stations_of_slot(network, prices, settings))) {
      Links links = links_of(std::move(stations));
      best_.push_back(set_targets(links, settings.min_rate));
      parts_.push_back(std::move(links));
    }
    value_ = efficiency(best_);
    start_from_one_link();
    draw_free_lines();
    steps_ = search();
  }

  bool advance(double seconds) override { return steps_.advance(seconds); }

  [[nodiscard]] Slot slot() const override {
    Slot slot = Slot::silent(network_.aps());
    for (std::size_t i = 0; i < parts_.size(); ++i) parts_[i].place(best_[i], slot);
    return slot;
  }

  [[nodiscard]] double upper_bound() const override {
    return certified_ ? bound_.value() : kInfinity;
  }
  [[nodiscard]] std::uint64_t evaluations() const override {
    return nodes_ + (solvers_ ? solvers_->nodes() : 0);
  }

  [[nodiscard]] double value_of(const Slot& slot, double weighted_rate) const override {
    return weighted_rate / std::inner_product(slot.power.begin(), slot.power.end(),
                                              model_.inefficiency.begin(), model_.static_power);
  }

 private:
  using Columns = std::vector<Column>;  // One for each part.

  [[nodiscard]] Links links_of(std::vector<int> stations) const {
    Links links(network_, std::move(stations));
    links.charge_for_power(model_.inefficiency);
    return links;
  }

  [[nodiscard]] std::vector<double> prices_at(const Links& links, double efficiency) const {
    std::vector<double> prices(links.size());
    for (int link = 0; link < links.size(); ++link) {
      prices[link] = prices_[links.station(link)] / efficiency;
    }
    return prices;
  }

  [[nodiscard]] double efficiency(const Columns& columns) const {
    double earned = 0;
    double drawn = model_.static_power;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      for (const Transmission& sent : columns[i]) {
        earned += prices_[parts_[i].station(sent.link)] * sent.rate;
      }
      drawn += parts_[i].cost(columns[i]);
    }
    return earned / drawn;
  }

  // The columns must meet their targets. Returns whether they gained more than rounding.
  bool offer(Columns columns) {
    const double value = efficiency(columns);
    if (value <= value_) return false;
    best_ = std::move(columns);
    return value > std::exchange(value_, value) * (1 + efficiency_tuning::kLeastGain);
  }

  // The same method on the links alone, where each round has a closed form.
  void start_from_one_link() {
    if (std::ranges::any_of(parts_, &Links::has_targets)) return;
    for (int round = 0; round < efficiency_tuning::kMostLocalRounds; ++round) {
      std::pair<std::size_t, int> best;
      double most = 0;
      for (std::size_t i = 0; i < parts_.size(); ++i) {
        for (int link = 0; link < parts_[i].size(); ++link) {
          const double price = prices_[parts_[i].station(link)];
          const double worth = value_ > 0 ? parts_[i].most_worth(link, price / value_)
                                          : price * parts_[i].peak_rate(link);
          if (worth > most) best = {i, link};
          most = std::max(most, worth);
        }
      }
      if (most == 0) return;
      const auto [part, link] = best;
      const Links& links = parts_[part];
      Columns columns(parts_.size());
      columns[part] = value_ > 0 ? links.best_alone(link, prices_[links.station(link)] / value_)
                                 : links.alone(link);
      if (!offer(std::move(columns))) return;
    }
  }

  // In a large network local search is slow to bring in all the APs that should send.
  Steps start_from_all_aps() {
    for (const RateLine& line : bound_.kept()) {
      if (line.slope == 0 || line.slope < value_) continue;
      Columns columns;
      for (const Links& links : parts_) {
        const std::vector<double> prices = prices_at(links, line.slope);
        Column& column = columns.emplace_back();
        for (int ap = 0; ap < links.aps(); ++ap) {
          int best = links.cell(ap).begin;
          for (int link = best + 1; link < links.cell(ap).end; ++link) {
            if (links.most_worth(link, prices[link]) > links.most_worth(best, prices[best]))
              best = link;
          }
          for (const Transmission& sent : links.best_alone(best, prices[best]))
            column.push_back(sent);
        }
        links.evaluate(column);
        co_yield Work{2.0 * links.aps() * links.aps()};
      }
      offer(std::move(columns));
    }
  }

  // The same method on the powers of the links that send now.
  Steps refine() {
    for (int round = 0; round < efficiency_tuning::kMostLocalRounds && value_ > 0; ++round) {
      Columns columns = best_;
      for (std::size_t i = 0; i < parts_.size(); ++i) {
        const std::vector<double> prices = prices_at(parts_[i], value_);
        if (network_.rate_model().is_stepped()) {
          fit_to_steps(parts_[i], tuning_.premises.given(true, true), prices, columns[i]);
        } else {
          polish(parts_[i], prices, columns[i]);
        }
        if (columns[i].size() > 1) co_yield Work{polishing_work(parts_[i], columns[i])};
      }
      if (!offer(std::move(columns))) break;
    }
  }

  // Lines that ignore interference. They say how much power a high rate must cost.
  void draw_free_lines() {
    for (double slope = 0; bound_.kept().size() < efficiency_tuning::kMostLines;) {
      double height = 0;
      for (const Links& links : parts_) {
        for (int ap = 0; ap < links.aps(); ++ap) {
          double most = 0;
          for (int link = links.cell(ap).begin; link < links.cell(ap).end; ++link) {
            const double price = prices_[links.station(link)];
            most = std::max(most, slope > 0 ? slope * links.most_worth(link, price / slope)
                                            : price * links.peak_rate(link));
          }
          height += most;
        }
      }
      bound_.keep({slope, round_sum_up(height, static_cast<double>(network_.aps()))});
      if (height == 0 || bound_.value() <= aim()) return;
      slope = slope > 0 ? 2 * slope : aim();
    }
  }

  // The efficiency that the next round sets out to prove.
  [[nodiscard]] double aim() const {
    const double allowed = std::max(settings_.tol * value_, settings_.abs_tol);
    const double least = efficiency_tuning::kFinestAim * (value_ > 0 ? value_ : bound_.value());
    return value_ + std::max(efficiency_tuning::kAim * allowed, least);
  }

  [[nodiscard]] std::vector<double> worth_of_parts() const {
    std::vector<double> worths(parts_.size(), 0.0);
    for (std::size_t i = 0; i < parts_.size() && value_ > 0; ++i) {
      worths[i] = parts_[i].worth(best_[i], prices_at(parts_[i], value_));
    }
    return worths;
  }

  // No search proves a bound below 0, so a part whose targets make it lose must share its search
  // with the parts that make up for it.
  void join_parts_if_any_loses() {
    const std::vector<double> worths = worth_of_parts();
    bool any_loses = false;
    std::vector<int> stations;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      any_loses |= parts_[i].has_targets() && worths[i] < 0;
      for (int link = 0; link < parts_[i].size(); ++link)
        stations.push_back(parts_[i].station(link));
    }
    if (!any_loses || parts_.size() == 1) return;
    Links whole = links_of(std::move(stations));
    whole.require_rates(settings_.min_rate);
    Column joined;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const std::vector<int> numbers = whole.numbers_of(parts_[i]);
      for (const auto& [link, power, rate] : best_[i])
        joined.push_back({numbers[link], power, rate});
    }
    whole.evaluate(joined);
    best_.assign(1, joined);
    parts_.assign(1, whole);
  }

  // Each part has to prove about the share of the static power that it makes up for now.
  void start_solvers(double efficiency) {
    if (parts_.size() > 1) join_parts_if_any_loses();
    const double discount = 1 - value_ / efficiency;
    std::vector<double> shares = parts_.size() > 1 ? worth_of_parts() : std::vector{1.0};
    const double even = efficiency_tuning::kEvenShare * discount * model_.static_power /
                        static_cast<double>(parts_.size());
    for (double& share : shares) share = std::max(share, 0.0) + even;
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    std::vector<double> prices = prices_;
    for (double& price : prices) price /= efficiency;

    solvers_.emplace(pool_, false);
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const Tolerance tolerance{.relative = discount / 2,
                                .ceiling = model_.static_power * (shares[i] / total),
                                .discount = discount};
      const Context context{pool_, Random(random_.next()),
                            parts_[i].size() / static_cast<double>(network_.stations())};
      auto solver =
          std::make_unique<SlotSolver>(Problem{parts_[i],
                                               Objective::weighted_rate(parts_[i], prices),
                                               tuning_.premises,
                                               {{best_[i]}, {1.0}}},
                                       context, tolerance, tuning_.slot);
      Steps steps = certified_ ? solver->solve() : solver->improve(0);
      solvers_->add(std::move(solver), std::move(steps));
    }
  }

  // A solver's best at the round's lower prices need not be better at the true ones.
  void take_better_columns() {
    Columns columns = best_;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const Column& found = static_cast<const SlotSolver&>((*solvers_)[i]).best();
      if (found == best_[i]) continue;
      const std::vector<double> prices = prices_at(parts_[i], value_ > 0 ? value_ : aim());
      if (parts_[i].worth(found, prices) > parts_[i].worth(best_[i], prices)) columns[i] = found;
    }
    offer(std::move(columns));
  }

  // The rules that prune depend on the prices, so a better slot means starting again. Late in a
  // round, that has to be worth the work that is lost.
  Steps run_round() {
    const double first_value = value_;
    const double efficiency = aim();
    start_solvers(efficiency);
    Steps steps;
    double seen = -kInfinity;
    steps = solvers_->run([&] {
      if (std::exchange(seen, solvers_->value()) < solvers_->value()) take_better_columns();
      bound_.offer({efficiency, efficiency * solvers_->bound()});
      const bool is_late = certified_ && steps.spent() > efficiency_tuning::kEarlyWork;
      const double enough =
          std::max(efficiency_tuning::kRestartShare * (efficiency - first_value),
                   is_late ? efficiency_tuning::kLateShare * (bound_.value() - value_) : 0);
      return is_close_enough() || value_ - first_value > enough;
    });
    while (steps.next()) co_yield steps.last_work();
    nodes_ += solvers_->nodes();
    solvers_.reset();
  }

  [[nodiscard]] bool is_close_enough() const {
    // The value is computed again from the slot, and may then be a little lower.
    return bound_.value() <= value_ * (1 + 2 * efficiency_tuning::kFinestAim) ||
           settings_.accepts(value_ * (1 - kRounding), bound_.value());
  }

  Steps search() {
    if (std::ranges::any_of(parts_, &Links::has_targets)) {
      co_yield refine();
    } else if (network_.aps() >= efficiency_tuning::kManyAps) {
      co_yield start_from_all_aps();
    }
    for (bool has_gained = true; has_gained && !is_close_enough();) {
      const double before = value_;
      co_yield run_round();
      if (value_ > before) co_yield refine();
      has_gained = value_ > before * (1 + kRounding);
    }
  }

  Network network_;
  std::vector<double> prices_;
  PowerModel model_;
  WeightedRateSettings settings_;
  const Tuning& tuning_;
  bool certified_;
  ThreadPool pool_;
  Random random_{settings_.seed};

  std::vector<Links> parts_;
  Columns best_;
  double value_ = 0;
  EfficiencyBound bound_{model_.static_power};
  std::uint64_t nodes_ = 0;
  std::optional<Parts> solvers_;
  Steps steps_;
};

}  // namespace

std::unique_ptr<WeightedRateSearch> make_efficiency_search(const Network& network,
                                                           std::span<const double> prices,
                                                           const PowerModel& model,
                                                           const WeightedRateSettings& settings,
                                                           const Tuning& tuning) {
  return std::make_unique<EfficiencySearch>(network, prices, model, settings, tuning, true);
}

std::unique_ptr<WeightedRateSearch> energy_efficiency_search(const Network& network,
                                                             std::span<const double> prices,
                                                             const PowerModel& model,
                                                             const WeightedRateSettings& settings) {
  return make_efficiency_search(network, prices, model, settings);
}

std::unique_ptr<WeightedRateSearch> local_energy_efficiency_search(
    const Network& network, std::span<const double> prices, const PowerModel& model,
    const WeightedRateSettings& settings) {
  return std::make_unique<EfficiencySearch>(network, prices, model, settings, kDefaultTuning,
                                            false);
}

WeightedRateResult max_energy_efficiency(const Network& network, std::span<const double> prices,
                                         const PowerModel& model,
                                         const WeightedRateSettings& settings,
                                         const Limits& limits) {
  const auto search = energy_efficiency_search(network, prices, model, settings);
  return result_of(*search, network, prices, settings, run(*search, limits, Status::kHeuristic));
}

}  // namespace sinrpower
