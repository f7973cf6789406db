#include "bindings.hpp"
#include "sinrpower/network.hpp"

namespace sinrpower::bindings {

void bind_rates(py::module_& module) {
  module.def("rates", [](const Network& network, const Array<double>& power) {
    std::vector<double> rates;
    for (py::ssize_t row = 0; row < power.shape(0); ++row) {
      for (std::size_t station = 0; station < network.stations(); ++station) {
        rates.push_back(network.rate(station, {power.data(row), network.aps()}));
      }
    }
    return to_array(rates);
  });
}

}  // namespace sinrpower::bindings
