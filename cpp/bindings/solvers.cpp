#include "bindings.hpp"
#include "sinrpower/schedule_search.hpp"
#include "sinrpower/weighted_rate_search.hpp"

namespace sinrpower::bindings {

void bind_solvers(py::module_& module) {
  py::class_<WeightedRateSearch, Search>(module, "WeightedRateSearch")
      .def("power", [](const WeightedRateSearch& self) { return to_array(self.slot().power); })
      .def("upper_bound", &WeightedRateSearch::upper_bound)
      .def("evaluations", &WeightedRateSearch::evaluations);
}

}  // namespace sinrpower::bindings
