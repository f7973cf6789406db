#include "sinrpower/rates.hpp"

#include <algorithm>
#include <memory>

#include "bindings.hpp"

namespace sinrpower::bindings {
namespace {

using namespace pybind11::literals;

// NumPy aligns to 16 bytes only, which would split every wide store over two cache lines.
py::array_t<double> aligned_matrix(std::size_t rows, std::size_t columns) {
  constexpr std::size_t kLine = 64;
  py::array_t<double> buffer(static_cast<py::ssize_t>(rows * columns + kLine / sizeof(double)));
  void* start = buffer.mutable_data();
  auto room = static_cast<std::size_t>(buffer.nbytes());
  std::align(kLine, rows * columns * sizeof(double), start, room);
  return py::array_t<double>({rows, columns}, static_cast<double*>(start), buffer);
}

// None if a power is out of range. Works in chunks of a few milliseconds, to answer Ctrl-C.
py::object evaluate(const RateEvaluator& evaluator, const Array<double>& power,
                    std::size_t stations) {
  const auto rows = static_cast<std::size_t>(power.shape(0));
  const auto aps = static_cast<std::size_t>(power.shape(1));
  py::array_t<double> rates = aligned_matrix(rows, stations);
  const std::span<double> target(rates.mutable_data(), rows * stations);
  const std::size_t chunk = 1 + 50'000'000 / ((aps + 32) * (stations + 8));
  for (std::size_t start = 0; start < rows; start += chunk) {
    const std::size_t count = std::min(chunk, rows - start);
    const auto source = to_span(power).subspan(start * aps, count * aps);
    bool valid = false;
    {
      const py::gil_scoped_release unlocked;
      valid = evaluator.try_evaluate(source, target.subspan(start * stations, count * stations));
    }
    if (!valid) return py::none();
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
  return std::move(rates);
}

}  // namespace

void bind_rates(py::module_& module) {
  py::class_<RateEvaluator>(module, "RateEvaluator")
      .def(py::init<const Network&>(), "network"_a, WithoutGil())
      .def("max_power", &RateEvaluator::max_power)
      .def("evaluate", &evaluate, "power"_a, "stations"_a);
}

}  // namespace sinrpower::bindings
