#include "sinrpower/rates.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "kernels/rate_rows.hpp"
#include "support/require.hpp"

namespace sinrpower {

struct RateEvaluator::Packed {
  RatePanels view{};
  std::vector<RatePanels::Row> panels;
  std::vector<double> own_gain;
  std::vector<int> own_power;
  std::vector<double> step_sinr;
  std::vector<double> step_rate;
};

RateEvaluator::RateEvaluator(const Network& network) {
  constexpr std::size_t kWidth = RatePanels::kWidth;
  const RateModel& model = network.rate_model();
  const std::size_t aps = network.aps();
  const std::size_t stations = network.stations();
  auto packed = std::make_shared<Packed>();
  packed->panels.resize((stations + kWidth - 1) / kWidth * (aps + 1));
  double largest = 1;
  bool in_order = stations == aps;
  for (std::size_t station = 0; station < stations; ++station) {
    const double unit = model.is_stepped() ? 1 : network.noise(station);
    const auto scaled = [&](double gain) {
      // Only an AP whose p_max is next to 0 can have a gain above this.
      const double value = std::min(gain / unit, 1e300);
      largest = std::max(largest, value);
      return value;
    };
    RatePanels::Row* panel = &packed->panels[station / kWidth * (aps + 1)];
    panel->values[station % kWidth] = network.noise(station) / unit;
    for (const double gain : network.cross_gain(station)) {
      (++panel)->values[station % kWidth] = scaled(gain);
    }
    packed->own_gain.push_back(scaled(network.own_gain(station)) / model.sinr_gap());
    packed->own_power.push_back(std::max(network.serving(station), 0));
    in_order &= std::cmp_equal(network.serving(station), station);
  }
  for (std::size_t place = 0; place < kWidth; ++place) {
    packed->own_gain.push_back(packed->own_gain[place]);
    packed->own_power.push_back(packed->own_power[place] + static_cast<int>(aps));
  }
  for (const RateModel::Step& step : model.steps()) {
    packed->step_sinr.push_back(step.min_sinr);
    packed->step_rate.push_back(step.rate);
  }
  packed->view = {.stations = stations,
                  .aps = aps,
                  .panels = packed->panels.data(),
                  .own_gain = packed->own_gain.data(),
                  .own_power = packed->own_power.data(),
                  .in_order = in_order,
                  .max_power = 1e300 / largest,
                  .rate_per_nat = model.rate_per_nat(),
                  .steps = model.steps().size(),
                  .step_sinr = packed->step_sinr.data(),
                  .step_rate = packed->step_rate.data()};
  packed_ = std::move(packed);
}

double RateEvaluator::max_power() const { return packed_->view.max_power; }

bool RateEvaluator::try_evaluate(std::span<const double> power, std::span<double> rates) const {
  const RatePanels& view = packed_->view;
  const std::size_t rows = power.size() / view.aps;
  require_size("power", power.size(), rows * view.aps);
  require_size("rates", rates.size(), rows * view.stations);
  // The kernel runs past the end, so the last rows go through copies that have room for that.
  const std::size_t slack_rows = RatePanels::kSlack / view.stations + 1;
  const std::size_t last_rows = std::min(rows, slack_rows);
  const auto kernel = SINRPOWER_KERNEL(rate_rows);
  if (!kernel(view, power.data(), rows - last_rows, rates.data())) return false;
  std::vector<double> last_power((last_rows + slack_rows) * view.aps);
  std::vector<double> last_rates((last_rows + slack_rows) * view.stations);
  std::ranges::copy(power.last(last_rows * view.aps), last_power.begin());
  if (!kernel(view, last_power.data(), last_rows, last_rates.data())) return false;
  const std::span<double> target = rates.last(last_rows * view.stations);
  std::copy_n(last_rates.begin(), target.size(), target.begin());
  return true;
}

void RateEvaluator::evaluate(std::span<const double> power, std::span<double> rates) const {
  if (try_evaluate(power, rates)) return;
  require_non_negative("power", power, packed_->view.aps);
  const auto largest = std::ranges::max_element(power);
  reject_entry("power", largest - power.begin(), *largest, "at most " + to_text(max_power()),
               packed_->view.aps);
}

}  // namespace sinrpower
