#include <algorithm>
#include <array>
#include <string>

#include "bindings.hpp"
#include "sinrpower/solve.hpp"
#include "sinrpower/weighted_rate_batch.hpp"
#include "sinrpower/weighted_rate_methods.hpp"

namespace sinrpower::bindings {
namespace {

using namespace pybind11::literals;

const char* status_name(Status status) {
  constexpr std::array kNames{"optimal", "time_limit", "interrupted", "heuristic"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::unique_ptr<WeightedRateSearch> start_search(const std::string& method, const Network& network,
                                                 std::span<const double> prices,
                                                 std::int64_t levels,
                                                 const WeightedRateSettings& settings) {
  // Silence and p_max lie on every grid, and with one level they are the whole grid.
  if (method == "exhaustive" || (method == "binary" && levels == 1)) {
    return exhaustive_search(network, prices, levels, settings.threads);
  }
  if (method == "binary") return on_off_search(network, prices, settings.threads);
  if (method == "greedy") return greedy_search(network, prices, levels);
  if (method == "wmmse") return wmmse_search(network, prices);
  if (method == "fplinq") return fplinq_search(network, prices);
  const Network allowed = levels > 0 ? network.with_levels(levels) : network;
  return (method == "local" ? local_search : certified_search)(allowed, prices, settings);
}

// The arrays must outlive the batch. Case i is `networks[i]`, or the one network with `gains[i]`.
std::unique_ptr<WeightedRateBatch> start_batch(const std::string& method,
                                               const std::vector<Network>& networks,
                                               const Array<double>& gains, bool keep_serving,
                                               const Array<double>& prices, std::int64_t levels,
                                               const WeightedRateSettings& settings,
                                               double time_limit) {
  const auto stations = static_cast<std::size_t>(prices.shape(1));
  const auto network = [networks, all = to_span(gains), keep_serving](std::size_t index) {
    if (all.empty()) return networks.at(index);
    NetworkSpec spec = networks.front().spec();
    std::ranges::copy(all.subspan(index * spec.gain.size(), spec.gain.size()), spec.gain.begin());
    if (!keep_serving) spec.serving.clear();
    return Network(std::move(spec));
  };
  WeightedRateSettings each = settings;
  each.threads = 1;
  return weighted_rate_batch({static_cast<std::size_t>(prices.shape(0)), network,
                              [all = to_span(prices), stations](std::size_t index) {
                                return all.subspan(index * stations, stations);
                              },
                              [=](const Network& one, std::span<const double> its_prices) {
                                return start_search(method, one, its_prices, levels, each);
                              }},
                             settings, time_limit);
}

py::dict batch_arrays(WeightedRateBatch& batch, std::size_t aps, std::size_t stations) {
  const std::vector<WeightedRateResult> results = batch.take_results();
  std::vector<double> power(results.size() * aps);
  std::vector<std::int64_t> served(results.size() * aps, -1);
  std::vector<double> rates(results.size() * stations);
  std::vector<double> values;
  std::vector<double> bounds;
  std::vector<std::int64_t> statuses;
  std::vector<std::int64_t> evaluations;
  for (const WeightedRateResult& result : results) {
    std::ranges::copy(result.slot.power, &power[values.size() * aps]);
    std::ranges::copy(result.slot.stations, &served[values.size() * aps]);
    std::ranges::copy(result.rates, &rates[values.size() * stations]);
    values.push_back(result.value);
    bounds.push_back(result.upper_bound);
    statuses.push_back(static_cast<std::int64_t>(result.status));
    evaluations.push_back(static_cast<std::int64_t>(result.evaluations));
  }
  return py::dict("power"_a = to_array(power), "stations"_a = to_array(served),
                  "rates"_a = to_array(rates), "value"_a = to_array(values),
                  "upper_bound"_a = to_array(bounds), "status"_a = to_array(statuses),
                  "evaluations"_a = to_array(evaluations));
}

void bind_weighted_rate(py::module_& module) {
  module.attr("STATUS_NAMES") =
      py::make_tuple(status_name(Status::kOptimal), status_name(Status::kTimeLimit),
                     status_name(Status::kInterrupted), status_name(Status::kHeuristic));
  py::class_<WeightedRateSettings>(module, "WeightedRateSettings")
      .def(py::init<double, double, unsigned, std::uint64_t>(), "tol"_a, "abs_tol"_a, "threads"_a,
           "seed"_a);

  py::class_<WeightedRateSearch, Search>(module, "WeightedRateSearch")
      .def("power", [](const WeightedRateSearch& self) { return to_array(self.slot().power); })
      .def("upper_bound", &WeightedRateSearch::upper_bound)
      .def("evaluations", &WeightedRateSearch::evaluations)
      .def(
          "result",
          [](const WeightedRateSearch& self, const Network& network, const Array<double>& prices,
             const WeightedRateSettings& settings) {
            const auto result =
                result_of(self, network, to_span(prices), settings, Status::kHeuristic);
            const std::vector<std::int64_t> served(result.slot.stations.begin(),
                                                   result.slot.stations.end());
            return std::tuple(to_array(result.slot.power), to_array(served), to_array(result.rates),
                              result.value, result.upper_bound, result.status == Status::kOptimal,
                              result.evaluations);
          },
          "network"_a, "prices"_a, "settings"_a);
  module.def(
      "weighted_rate_search",
      [](const std::string& method, const Network& network, const Array<double>& prices,
         std::int64_t levels, const WeightedRateSettings& settings) {
        const auto values = to_span(prices);
        const py::gil_scoped_release release;
        return start_search(method, network, values, levels, settings);
      },
      "method"_a, "network"_a, "prices"_a, "levels"_a, "settings"_a);

  py::class_<WeightedRateBatch, Search>(module, "WeightedRateBatch")
      .def("take_arrays", &batch_arrays, "aps"_a, "stations"_a);
  module.def("weighted_rate_batch", &start_batch, "method"_a, "networks"_a, "gains"_a.noconvert(),
             "keep_serving"_a, "prices"_a.noconvert(), "levels"_a, "settings"_a, "time_limit"_a,
             py::keep_alive<0, 3>(), py::keep_alive<0, 5>());
}

void bind_schedule_search(py::module_& module) {
  PYBIND11_CONSTINIT static py::gil_safe_call_once_and_store<py::object> infeasible;
  infeasible.call_once_and_store_result([&] {
    return py::exception<InfeasibleDemands>(module, "InfeasibleDemands", PyExc_ValueError);
  });
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const InfeasibleDemands& error) {
      py::set_error(infeasible.get_stored(), py::cast(error.stations()));
    }
  });

  py::class_<ScheduleSearch, Search>(module, "ScheduleSearch")
      .def("schedule", &ScheduleSearch::schedule, WithoutGil())
      .def("meets_demands", &ScheduleSearch::meets_demands)
      .def("utility", &ScheduleSearch::utility)
      .def("upper_bound", &ScheduleSearch::upper_bound)
      .def("prices", [](const ScheduleSearch& self) { return to_array(self.prices()); })
      .def("nodes", &ScheduleSearch::nodes);
  module.def(
      "schedule_search",
      [](const Network& network, const Utility& utility, bool time_sharing, double tol,
         unsigned threads, std::uint64_t seed) {
        return schedule_search(network, {utility, time_sharing, tol, threads, seed});
      },
      "network"_a, "utility"_a, "time_sharing"_a, "tol"_a, "threads"_a, "seed"_a, WithoutGil());
}

}  // namespace

void bind_solvers(py::module_& module) {
  bind_weighted_rate(module);
  bind_schedule_search(module);
}

}  // namespace sinrpower::bindings
