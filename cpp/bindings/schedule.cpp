#include "sinrpower/schedule.hpp"

#include <algorithm>

#include "bindings.hpp"

namespace sinrpower::bindings {
namespace {

using namespace pybind11::literals;

Schedule make_schedule(const Array<double>& power, const Array<int>& stations,
                       const Array<double>& shares) {
  if (power.ndim() != 2 || stations.ndim() != 2 || power.shape(0) != stations.shape(0) ||
      power.shape(1) != stations.shape(1) || power.size() == 0) {
    throw py::value_error("power and stations must both have shape (slots, APs)");
  }
  Schedule schedule{.slots = {}, .shares = to_vector(shares)};
  const py::ssize_t aps = power.shape(1);
  for (py::ssize_t row = 0; row < power.shape(0); ++row) {
    schedule.slots.push_back(
        {{power.data(row), power.data(row) + aps}, {stations.data(row), stations.data(row) + aps}});
  }
  return schedule;
}

// One row per slot.
template <class T, class RowOf>
py::array_t<T> table(const Schedule& schedule, RowOf row_of) {
  const std::size_t aps = schedule.slots.empty() ? 0 : schedule.slots.front().power.size();
  py::array_t<T> rows({schedule.slots.size(), aps});
  T* target = rows.mutable_data();
  for (const Slot& slot : schedule.slots) target = std::ranges::copy(row_of(slot), target).out;
  return rows;
}

py::array_t<std::int64_t> mcs_rows(const std::vector<int>& mcs, const Network& network) {
  py::array_t<std::int64_t> rows({mcs.size() / network.aps(), network.aps()});
  std::ranges::copy(mcs, rows.mutable_data());
  return rows;
}

}  // namespace

void bind_schedule(py::module_& module) {
  py::class_<Schedule>(module, "Schedule")
      .def(py::init(&make_schedule), "power"_a, "stations"_a, "shares"_a)
      .def("power",
           [](const Schedule& self) { return table<double>(self, std::mem_fn(&Slot::power)); })
      .def("stations",
           [](const Schedule& self) {
             return table<std::int64_t>(self, std::mem_fn(&Slot::stations));
           })
      .def("shares", [](const Schedule& self) { return to_array(self.shares); })
      .def(
          "mcs",
          [](const Schedule& self, const Network& network) {
            return mcs_rows(schedule_mcs(network, self), network);
          },
          "network"_a)
      .def(
          "rates_and_mcs",
          [](const Schedule& self, const Network& network) {
            const ScheduleRates rates = rates_and_mcs(network, self);
            return std::pair(to_array(rates.average), mcs_rows(rates.mcs, network));
          },
          "network"_a)
      .def(
          "average_rates",
          [](const Schedule& self, const Network& network) {
            return to_array(average_rates(network, self));
          },
          "network"_a);

  module.def(
      "unmet_demands",
      [](const Network& network, const Array<double>& rates) {
        return unmet_demands(network, to_span(rates));
      },
      "network"_a, "rates"_a);
  module.def("full_power_schedule", &full_power_schedule, "network"_a);
  module.def(
      "full_power_rates",
      [](const Network& network) { return to_array(full_power_rates(network)); }, "network"_a);
  module.def(
      "tdma_rates", [](const Network& network) { return to_array(tdma_rates(network)); },
      "network"_a);
  module.def("tdma_schedule", &tdma_schedule, "network"_a);
}

}  // namespace sinrpower::bindings
