#pragma once

#include "kernels/lanes.hpp"
#include "kernels/mcs_chains.hpp"

namespace sinrpower::SINRPOWER_ISA {

/// An AP's choice in each lane, as in ChainChoices.
struct LaneChoice {
  Int32s link;
  Int32s step;
  Floats worth;
};

/// In each lane, the least levels at which the chosen links meet their steps, kept up to date as
/// the APs of a window choose again. With G the thresholds times the gains, it holds the window's
/// columns of the inverse of I - G. It works in float32 and ignores power steps, so it only guides.
class PowerBalance {
 public:
  PowerBalance(const ChainProblem& problem, float* workspace)
      : problem_(problem),
        aps_(problem.aps),
        rows_(reinterpret_cast<Row*>(workspace)),
        saved_(rows_ + aps_),
        couplings_(reinterpret_cast<Floats*>(saved_ + aps_)) {}

  /// Starts afresh by Gaussian elimination, so that errors do not add up.
  void open(const int* window, const LaneChoice* choices) {
    window_ = window;
    for (int ap = 0; ap < aps_; ++ap) eliminate(ap, choices[ap]);
    for (int ap = aps_ - 1; ap >= 0; --ap) {
      Row row = rows_[ap];
      for (int j = ap + 1; j < aps_; ++j) row.add(couplings_of(ap)[j], rows_[j]);
      rows_[ap] = saved_[ap] = row;
    }
  }

  /// Turns to the AP at a place in the window, for what follows.
  void focus(int place) {
    place_ = place;
    const Floats scale = 1 / own_row().values[place];
    for (int j = 0; j < aps_; ++j) rise_[j] = rows_[j].values[place] * scale;
  }

  /// Its highest level at which all other APs keep their steps, or 0. For interference().
  Floats loudest() {
    constexpr float kLeastRoom = 1e-9F;
    const Floats level = own_row().values[kLevel];
    Floats strain = splat(1.0F);
    for (int j = 0; j < aps_; ++j) {
      at_most_[j] = max(rows_[j].values[kLevel] - level * rise_[j], Floats{});
      strain = max(rise_[j] / max(1 - at_most_[j], splat(kLeastRoom)), strain);
    }
    const Floats most = 1 / strain;
    for (int j = 0; j < aps_; ++j) at_most_[j] += most * rise_[j];
    return most >= problem_.lowest[window_[place_]] ? most : Floats{};
  }

  /// At one of its links, with noise, while it is that loud.
  [[nodiscard]] Floats interference(int link) const {
    const float* gains = gains_to(link);
    Floats total = splat(problem_.noise[link]);
    for (int j = 0; j < aps_; ++j) total += gains[j] * at_most_[j];
    return total;
  }

  void silence(Int32s lanes) { spread(lanes, removal()); }

  /// The choice must be within reach in these lanes.
  void assign(Int32s lanes, const LaneChoice& choice) {
    Floats gains[kMostChainAps];
    Row heard{};
    heard.values[kLevel] = gather(window_[place_], lanes ? choice.link : -1, gains);
    Floats echo{};
    for (int j = 0; j < aps_; ++j) {
      echo += gains[j] * rise_[j];
      heard.add(gains[j], rows_[j]);
    }
    Row change = removal();
    heard.add(echo, change);
    const Floats sinr = threshold(choice.step);
    change.add(sinr / (1 - sinr * echo), heard);
    spread(lanes, change);
  }

  /// Keeps the changes since the last call in these lanes, and undoes them in the others.
  void keep(Int32s lanes) {
    for (int j = 0; j < aps_; ++j) {
      for (int i = 0; i <= kLevel; ++i) {
        Floats& saved = saved_[j].values[i];
        rows_[j].values[i] = saved = lanes ? rows_[j].values[i] : saved;
      }
    }
  }

 private:
  static constexpr int kLevel = kWindowAps;

  // How far an AP's level rises when each AP of the window needs one more unit; then that level.
  struct Row {
    Floats values[kLevel + 1];

    void add(Floats factor, const Row& terms) {
      for (int i = 0; i <= kLevel; ++i) values[i] += factor * terms.values[i];
    }
  };

  [[nodiscard]] const Row& own_row() const { return rows_[window_[place_]]; }
  [[nodiscard]] Floats* couplings_of(std::ptrdiff_t ap) const { return couplings_ + ap * aps_; }
  [[nodiscard]] const float* gains_to(std::ptrdiff_t link) const {
    return problem_.gain + link * aps_;
  }

  [[nodiscard]] Floats threshold(Int32s step) const {
    Floats sinr{};
    for (int i = 0; i < problem_.steps; ++i) sinr = step == i ? splat(problem_.min_sinr[i]) : sinr;
    return sinr;
  }

  // The gains to each lane's link of an AP, and its noise; zeros where there is none.
  Floats gather(int ap, Int32s links, Floats* gains) const {
    Floats noise{};
    for (int j = 0; j < aps_; ++j) gains[j] = Floats{};
    for (int link = problem_.first_link[ap]; link < problem_.first_link[ap + 1]; ++link) {
      const Int32s lanes = links == link;
      if (lane_bits(lanes) == 0) continue;
      noise = lanes ? splat(problem_.noise[link]) : noise;
      for (int j = 0; j < aps_; ++j) gains[j] = lanes ? splat(gains_to(link)[j]) : gains[j];
    }
    return noise;
  }

  void eliminate(int ap, const LaneChoice& choice) {
    Floats* couplings = couplings_of(ap);
    const Floats sinr = threshold(choice.step);
    Row row{};
    row.values[kLevel] = sinr * gather(ap, choice.link, couplings);
    for (int i = 0; i < kWindowAps; ++i) {
      if (i < problem_.window_aps && window_[i] == ap) row.values[i] = splat(1.0F);
    }
    for (int j = 0; j < aps_; ++j) couplings[j] *= sinr;
    for (int j = 0; j < ap; ++j) {
      const Floats factor = couplings[j];
      for (int k = j + 1; k < aps_; ++k) couplings[k] += factor * couplings_of(j)[k];
      row.add(factor, rows_[j]);
    }
    const Floats scale = 1 / (1 - couplings[ap]);
    for (int j = ap + 1; j < aps_; ++j) couplings[j] *= scale;
    for (int i = 0; i <= kLevel; ++i) rows_[ap].values[i] = row.values[i] * scale;
  }

  // What makes the row in focus that of a silent AP.
  [[nodiscard]] Row removal() const {
    Row change;
    for (int i = 0; i <= kLevel; ++i)
      change.values[i] = (i == place_ ? 1.0F : 0.0F) - own_row().values[i];
    return change;
  }

  // A change of that row moves every other in proportion (Sherman and Morrison).
  void spread(Int32s lanes, Row change) {
    for (int j = 0; j < aps_; ++j) {
      for (int i = 0; i <= kLevel; ++i) {
        Floats& value = rows_[j].values[i];
        value = lanes ? value + rise_[j] * change.values[i] : value;
      }
    }
  }

  const ChainProblem& problem_;
  int aps_;
  Row* rows_;
  Row* saved_;
  Floats* couplings_;
  const int* window_ = nullptr;
  int place_ = 0;
  Floats rise_[kMostChainAps]{};     // Of each level, for each unit of that in focus.
  Floats at_most_[kMostChainAps]{};  // The levels while that AP is loudest.
};

}  // namespace sinrpower::SINRPOWER_ISA
