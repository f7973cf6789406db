#include "bindings.hpp"
#include "sinrpower/two_link.hpp"
#include "sinrpower/weighted_rate_methods.hpp"

namespace sinrpower::bindings {
namespace {

using namespace pybind11::literals;
using paper::Pair;
using paper::TwoLinkRegion;
using Values = std::vector<double>;

void bind_weighted_rate_methods(py::module_& module) {
  module.def(
      "exhaustive_search",
      [](const Network& network, const Values& prices, std::int64_t levels, unsigned threads) {
        return exhaustive_search(network, prices, levels, threads);
      },
      "network"_a, "prices"_a, "levels"_a, "threads"_a, WithoutGil());
  module.def(
      "on_off_search",
      [](const Network& network, const Values& prices, unsigned threads) {
        return on_off_search(network, prices, threads);
      },
      "network"_a, "prices"_a, "threads"_a, WithoutGil());
  module.def(
      "greedy_search",
      [](const Network& network, const Values& prices, std::int64_t levels) {
        return greedy_search(network, prices, levels);
      },
      "network"_a, "prices"_a, "levels"_a, WithoutGil());
  module.def(
      "wmmse_search",
      [](const Network& network, const Values& prices) { return wmmse_search(network, prices); },
      "network"_a, "prices"_a, WithoutGil());
  module.def(
      "fplinq_search",
      [](const Network& network, const Values& prices) { return fplinq_search(network, prices); },
      "network"_a, "prices"_a, WithoutGil());
}

void bind_two_link(py::module_& module) {
  py::class_<TwoLinkRegion>(module, "TwoLinkRegion")
      .def(py::init<const Network&, std::array<int, 2>, const Values&>(), "network"_a, "aps"_a,
           "power"_a)
      .def("rates", &TwoLinkRegion::rates, "power"_a)
      .def("extreme_points", &TwoLinkRegion::extreme_points)
      .def("curve", &TwoLinkRegion::curve, "index"_a, "count"_a)
      .def(
          "shape",
          [](const TwoLinkRegion& self, std::size_t curve) {
            return static_cast<int>(self.shape(curve));
          },
          "curve"_a)
      .def("inflection", &TwoLinkRegion::inflection, "curve"_a)
      .def("both_convex", &TwoLinkRegion::both_convex)
      .def("meets_convexity_condition", &TwoLinkRegion::meets_convexity_condition)
      .def("gap_bound", &TwoLinkRegion::gap_bound, "prices"_a)
      .def("ratio_gap_bound", &TwoLinkRegion::ratio_gap_bound, "prices"_a)
      .def("best_power", &TwoLinkRegion::best_power, "prices"_a);
  module.def(
      "upper_hull", [](const std::vector<Pair>& points) { return paper::upper_hull(points); },
      "points"_a);
}

}  // namespace

void bind_paper(py::module_& module) {
  bind_weighted_rate_methods(module);
  bind_two_link(module);
}

}  // namespace sinrpower::bindings
