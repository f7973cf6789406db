#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "solve/by_parts.hpp"
#include "solve/searches.hpp"
#include "time_sharing/leximin.hpp"
#include "time_sharing/schedule_solver.hpp"

namespace sinrpower {
namespace {

class TimeSharingSearch final : public ScheduleSearch {
 public:
  TimeSharingSearch(const Network& network, const Settings& settings, const Tuning& tuning)
      : network_(network),
        settings_(settings),
        parts_(settings.threads, is_max_min(settings.utility)) {
    constexpr double kFinestGap = 1e-11;
    const bool is_leximin = settings.utility.is_leximin();
    const auto make = [&](std::vector<int> stations, Context context) {
      Links links(network, std::move(stations));
      Objective objective(links, settings.utility);
      total_weight_ += objective.total_weight();
      const double gap =
          std::max(is_leximin ? Leximin::round_gap(links, settings.tol, tuning.schedule.leximin)
                              : settings.tol,
                   kFinestGap);
      auto solver = std::make_unique<ScheduleSolver>(
          Problem{std::move(links), std::move(objective), tuning.premises}, context, gap,
          tuning.schedule);
      if (is_leximin)
        leximin_.emplace_back(*solver, context, gap, tuning.schedule, tuning.premises);
      return solver;
    };
    parts_.add(
        independent_parts(network, stations_to_schedule(network)), settings.seed, make,
        [&](PartSolver& solver) { return is_leximin ? leximin_.back().solve() : solver.solve(); });
    parts_.start([this, &schedule = tuning.schedule] {
      if (!leximin_.empty()) return false;
      return parts_.all().least_open_work() >= schedule.least_work && meets_demands() &&
             gap() <= schedule.close_enough * settings_.tol;
    });
  }

  bool advance(double seconds) override { return parts_.advance(seconds); }

  [[nodiscard]] Schedule schedule() const override {
    std::vector<const Links*> links;
    std::vector<Mix> mixes;
    // Tidying must not undo a proof.
    const bool is_proved = meets_demands() && gap() <= settings_.tol;
    const double room = is_proved ? (settings_.tol - gap()) / (2 + 2 * gap()) : kInfinity;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      links.push_back(&parts_[i].links());
      mixes.push_back(leximin_.empty() ? parts_[i].tidy_mix(room) : leximin_[i].mix());
    }
    return side_by_side(links, std::move(mixes));
  }

  [[nodiscard]] bool meets_demands() const override { return parts_.all().meets_demands(); }
  [[nodiscard]] double upper_bound() const override { return parts_.all().bound(); }

  [[nodiscard]] double utility() const override {
    double value = leximin_.empty() ? parts_.all().value() : kInfinity;
    for (const Leximin& part : leximin_) value = std::min(value, part.value());
    return value;
  }

  [[nodiscard]] std::uint64_t nodes() const override {
    std::uint64_t total = parts_.all().nodes();
    for (const Leximin& part : leximin_) total += part.nodes();
    return total;
  }

  // Each part's tiers stay in order, since their bounds rest on that, though rounding may leave a
  // level a hair below the one before it.
  [[nodiscard]] std::vector<Tier> tiers() const override {
    std::multimap<double, Tier> by_level;
    for (const Leximin& part : leximin_) {
      double highest = 0;
      for (Tier& tier : part.tiers()) {
        highest = std::max(highest, tier.level);
        by_level.emplace(highest, std::move(tier));
      }
    }
    std::vector<Tier> tiers;
    for (auto& [_, tier] : by_level) tiers.push_back(std::move(tier));
    return tiers;
  }

  [[nodiscard]] std::vector<double> prices() const override {
    std::vector<double> prices(network_.stations(), 0.0);
    const double bound = upper_bound();
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const ScheduleSolver& part = parts_[i];
      // Under max-min, only the part with the least bound has prices.
      if (part.objective().is_max_min() && part.bound() > bound) continue;
      for (int link = 0; link < part.links().size(); ++link) {
        prices[part.links().station(link)] = part.prices()[link];
      }
      if (part.objective().is_max_min()) break;
    }
    return prices;
  }

 private:
  [[nodiscard]] double gap() const {
    return settings_.utility.gap(total_weight_, utility(), upper_bound());
  }

  Network network_;
  Settings settings_;
  double total_weight_ = 0;
  std::deque<Leximin> leximin_;  // Per part, if asked for.
  ByParts<ScheduleSolver> parts_;
};

}  // namespace

std::unique_ptr<ScheduleSearch> make_time_sharing_search(const Network& network,
                                                         const Settings& settings,
                                                         const Tuning& tuning) {
  return std::make_unique<TimeSharingSearch>(network, settings, tuning);
}

}  // namespace sinrpower
