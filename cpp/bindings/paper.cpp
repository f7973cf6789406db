#include "bindings.hpp"

namespace sinrpower::bindings {

void bind_paper(py::module_& /*module*/) {}

}  // namespace sinrpower::bindings
