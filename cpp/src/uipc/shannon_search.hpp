#pragma once

#include "uipc/exact.hpp"

namespace sinrpower {

/// The exact search for Shannon rates: in float32 where that is accurate enough, else in float64.
Steps search_shannon_boxes(ExactProblem problem, Findings& findings);

}  // namespace sinrpower
