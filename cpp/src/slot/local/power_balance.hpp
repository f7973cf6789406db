#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "problem/links.hpp"

namespace sinrpower {

/// The least levels at which some links meet SINR targets, kept up to date as links come and go.
/// With G the targets times the gains, it holds the inverse of I - G. Its errors add up, and it
/// ignores p_min and power steps, so it only guides a search.
class PowerBalance {
 public:
  explicit PowerBalance(const Links& links)
      : links_(&links), aps_(links.aps()), levels_(aps_), rise_(aps_), row_(aps_), at_most_(aps_) {}

  /// Silences every AP.
  void clear() {
    std::ranges::fill(levels_, 0.0);
    inverse_.assign(static_cast<std::size_t>(aps_) * aps_, 0.0);
    for (int ap = 0; ap < aps_; ++ap) row(ap)[ap] = 1;
    senders_.clear();
  }

  /// Turns to an AP, for reach(), add() and remove(). Nothing else may change in between.
  void focus(int ap) {
    ap_ = ap;
    const double scale = 1 / row(ap)[ap];
    double most = 1;
    for (const int j : senders_) {
      const double rise = rise_[j] = row(j)[ap] * scale;
      at_most_[j] = std::max(levels_[j] - levels_[ap] * rise, 0.0);
      const double room = std::max(1 - at_most_[j], kLeastRoom);
      if (most * rise > room) most = room / rise;
    }
    for (const int j : senders_) at_most_[j] += most * rise_[j];
    most_level_ = most;
  }

  /// The highest SINR that a link of that AP can have while all other APs keep their targets.
  [[nodiscard]] double reach(int link, const double* gains) const {
    return most_level_ / (1 / links_->snr(link) + heard(gains, at_most_));
  }

  /// Silences that AP.
  void remove() {
    std::erase(senders_, ap_);
    double* own = row(ap_);
    for (const int j : senders_) {
      levels_[j] = std::max(levels_[j] - levels_[ap_] * rise_[j], 0.0);
      add_to(row(j), -rise_[j], own);
      row(j)[ap_] = rise_[j];
    }
    levels_[ap_] = 0;
    std::fill_n(own, aps_, 0.0);
    own[ap_] = 1;
  }

  /// Gives that AP, which must be silent, a target within reach.
  void add(int link, const double* gains, double sinr) {
    const double gain = sinr / (1 - sinr * heard(gains, rise_));
    const double level = gain * (1 / links_->snr(link) + heard(gains, levels_));
    std::copy_n(gains, aps_, row_.begin());
    for (const int j : senders_) row_[j] = 0;
    for (const int j : senders_) add_to(row_.data(), gains[j], row(j));
    senders_.push_back(ap_);
    rise_[ap_] = 1;
    for (const int j : senders_) {
      levels_[j] += level * rise_[j];
      add_to(row(j), gain * rise_[j], row_.data());
    }
  }

 private:
  static constexpr double kLeastRoom = 1e-12;

  /// How far this AP's level rises when each AP needs one more unit.
  double* row(int ap) { return &inverse_[static_cast<std::size_t>(ap) * aps_]; }

  void add_to(double* __restrict sums, double factor, const double* __restrict terms) const {
    for (int j = 0; j < aps_; ++j) sums[j] += factor * terms[j];
  }

  [[nodiscard]] double heard(const double* gains, const std::vector<double>& levels) const {
    double total = 0;
    for (const int j : senders_) total += gains[j] * levels[j];
    return total;
  }

  const Links* links_;
  int aps_;
  std::vector<double> inverse_;  // The rows of silent APs are those of the identity.
  std::vector<double> levels_;
  std::vector<int> senders_;
  int ap_ = 0;
  std::vector<double> rise_;  // Per sender, for each unit of that AP's level.
  std::vector<double> row_;
  std::vector<double> at_most_;  // The senders' levels while that AP is at `most_level_`.
  double most_level_ = 0;
};

}  // namespace sinrpower
