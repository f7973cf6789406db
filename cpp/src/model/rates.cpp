#include "sinrpower/rates.hpp"

#include <algorithm>
#include <utility>

#include "kernels/rate_rows.hpp"
#include "support/require.hpp"

namespace sinrpower {

RateEvaluator::RateEvaluator(Network network) : network_(std::move(network)) {
  constexpr std::size_t kWidth = RatePanels::kWidth;
  const RateModel& model = network_.rate_model();
  const std::size_t aps = network_.aps();
  const std::size_t padded = (network_.stations() + kWidth - 1) / kWidth * kWidth;
  panels_.assign(padded * (aps + 2), 0.0);
  serving_.assign(padded, 0);
  double largest = 1;
  for (std::size_t station = 0; station < padded; ++station) {
    double* column = &panels_[station / kWidth * kWidth * (aps + 2) + station % kWidth];
    column[0] = 1;
    if (station >= network_.stations() || network_.serving(station) < 0) continue;
    serving_[station] = network_.serving(station);
    const double unit = model.is_stepped() ? 1 : network_.noise(station);
    // Only an AP whose p_max is next to 0 can have such a gain.
    const auto scaled = [&](double gain) {
      const double value = std::min(gain / unit, 1e300);
      largest = std::max(largest, value);
      return value;
    };
    column[0] = network_.noise(station) / unit;
    column[kWidth] = scaled(network_.own_gain(station)) / model.sinr_gap();
    const auto gains = network_.cross_gain(station);
    for (std::size_t ap = 0; ap < aps; ++ap) column[(ap + 2) * kWidth] = scaled(gains[ap]);
  }
  max_power_ = 1e300 / largest;
  for (const RateModel::Step& step : model.steps()) {
    step_sinr_.push_back(step.min_sinr);
    step_rate_.push_back(step.rate);
  }
}

bool RateEvaluator::try_evaluate(std::span<const double> power, std::span<double> rates) const {
  const std::size_t rows = power.size() / network_.aps();
  require_size("power", power.size(), rows * network_.aps());
  require_size("rates", rates.size(), rows * network_.stations());
  const RatePanels packed{.stations = network_.stations(),
                          .aps = network_.aps(),
                          .panels = panels_.data(),
                          .serving = serving_.data(),
                          .max_power = max_power_,
                          .rate_per_nat = network_.rate_model().rate_per_nat(),
                          .steps = step_sinr_.size(),
                          .step_sinr = step_sinr_.data(),
                          .step_rate = step_rate_.data()};
  return SINRPOWER_KERNEL(rate_rows)(packed, power.data(), rows, rates.data());
}

void RateEvaluator::evaluate(std::span<const double> power, std::span<double> rates) const {
  if (try_evaluate(power, rates)) return;
  require_non_negative("power", power, network_.aps());
  const auto largest = std::ranges::max_element(power);
  reject_entry("power", largest - power.begin(), *largest, "at most " + to_text(max_power_),
               network_.aps());
}

}  // namespace sinrpower
