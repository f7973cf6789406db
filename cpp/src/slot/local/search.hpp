#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "kernels/level_scan.hpp"
#include "problem/links.hpp"
#include "problem/premises.hpp"
#include "support/random.hpp"
#include "support/steps.hpp"

namespace sinrpower {

/// Finds slots of high worth. Each AP in turn takes its best level and station, and
/// kicks, which force one AP on or off while its neighbours adapt, escape local peaks.
/// A copy shares the set-up, and may run on another thread.
class LocalSearch {
 public:
  LocalSearch(const Links& links, Premises premises);

  /// A column at least as good as `column`, after `kicks` kicks of APs in random order. It meets
  /// the links' targets, even if `column` does not.
  Column improve(std::span<const double> prices, Column column, int kicks, Random& random);

  /// The same in place, with pauses if it is long. They report no work: take_work() has it all.
  Steps improve_in_steps(std::span<const double> prices, Column& column, int kicks, Random& random);

  /// The power vectors evaluated since the last call.
  std::uint64_t take_evaluations() { return std::exchange(scans_, 0) * kScanLevels; }

  /// The work done since the last call.
  Work take_work() { return {std::exchange(work_, 0)}; }

  /// For each AP, those that it harms or is harmed by most, strongest first.
  [[nodiscard]] const std::vector<std::vector<int>>& neighbours() const { return *neighbours_; }

 private:
  struct Setting {
    int ap;
    int link;  ///< -1 when silent.
    double level;
  };

  void load(std::span<const double> prices, const Column& start);
  void apply(Setting setting);
  void change(Setting setting);
  void scan(int ap);
  void try_level_that_pays(int ap);
  void keep_to_targets(int ap);
  double take(int ap, int choice);
  double respond(int ap);
  double settle(std::span<const int> aps);
  void add_best_partner(std::span<const int> aps);
  double lower_group(int ap, std::span<const int> group);
  void kick(int ap, Random& random);
  [[nodiscard]] Column finish(std::span<const double> prices) const;

  const Links* links_;
  Premises premises_;
  std::shared_ptr<const std::vector<std::vector<int>>> neighbours_;
  std::vector<RateRamp> ramps_;

  std::vector<float> prices_;
  double unit_ = 1;  // The worth of 1 in a scan.
  std::vector<Setting> settings_;
  std::vector<int> senders_;
  std::vector<double> interference_;
  std::vector<Setting> undo_;
  std::vector<int> order_;
  std::vector<ScanLink> own_;
  std::vector<ScanLink> victims_;
  LevelScan scan_{};
  std::uint64_t scans_ = 0;
  double work_ = 0;
};

}  // namespace sinrpower
