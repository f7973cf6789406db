#include "bindings.hpp"

namespace sinrpower::bindings {

void bind_solvers(py::module_& /*module*/) {}

}  // namespace sinrpower::bindings
