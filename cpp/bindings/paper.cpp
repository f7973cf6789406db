#include "sinrpower/paper.hpp"

#include "bindings.hpp"
#include "sinrpower/two_link.hpp"

namespace sinrpower::bindings {
namespace {

using namespace pybind11::literals;
using paper::Pair;
using paper::TwoLinkRegion;
using Values = std::vector<double>;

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

void bind_dual(py::module_& module) {
  using paper::DualTrace;
  using paper::IterationSettings;
  py::class_<IterationSettings>(module, "IterationSettings")
      .def(py::init([](int rule, std::optional<double> size, std::optional<std::int64_t> iterations,
                       Values prices) {
             return IterationSettings{{static_cast<paper::Step::Rule>(rule), size},
                                      iterations.value_or(IterationSettings().iterations),
                                      std::move(prices)};
           }),
           "rule"_a, "size"_a, "iterations"_a, "prices"_a);
  py::class_<DualTrace, Search>(module, "DualTrace")
      .def("prices", [](const DualTrace& self) { return to_array(self.prices()); })
      .def("values", [](const DualTrace& self) { return to_array(self.values()); });
  module.def("trace_dual", &paper::trace_dual, "network"_a, "levels"_a, "settings"_a, "threads"_a,
             WithoutGil());
  module.def("step_limit", &paper::step_limit, "network"_a);
  module.def(
      "dual_function",
      [](const Network& network, const Values& prices, double weighted_rate) {
        return paper::dual_function(network, prices, weighted_rate);
      },
      "network"_a, "prices"_a, "weighted_rate"_a);
}

void bind_methods(py::module_& module) {
  using paper::Method;
  using paper::MethodSettings;
  using paper::Work;
  py::class_<MethodSettings>(module, "PaperSettings")
      .def(py::init<std::int64_t, paper::IterationSettings, unsigned>(), "levels"_a, "iteration"_a,
           "threads"_a);
  py::class_<Work>(module, "PaperWork")
      .def_readonly("levels", &Work::levels)
      .def_readonly("evaluations", &Work::evaluations)
      .def_readonly("iterations", &Work::iterations)
      .def_readonly("fixed_aps", &Work::fixed_aps)
      .def_readonly("grid_points", &Work::grid_points)
      .def_readonly("points_searched", &Work::points_searched);
  py::class_<Method, Search>(module, "PaperMethod")
      .def("schedule", &Method::schedule)
      .def("upper_bound", &Method::upper_bound)
      .def("prices", &Method::prices)
      .def("work", &Method::work);
  module.def("paper_exhaustive", &paper::exhaustive, "network"_a, "utility"_a, "levels"_a,
             "threads"_a, WithoutGil());
  module.def("paper_two_link", &paper::two_link, "network"_a, "settings"_a, WithoutGil());
  module.def("paper_subgradient", &paper::subgradient, "network"_a, "settings"_a, WithoutGil());
  module.def("paper_two_stage", &paper::two_stage, "network"_a, "settings"_a, WithoutGil());
  module.def("paper_greedy", &paper::greedy, "network"_a, "settings"_a, "ap_positions"_a,
             WithoutGil());
}

}  // namespace

void bind_paper(py::module_& module) {
  bind_two_link(module);
  bind_dual(module);
  bind_methods(module);
}

}  // namespace sinrpower::bindings
