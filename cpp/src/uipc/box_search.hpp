#pragma once

#include "uipc/exact.hpp"

namespace sinrpower {

/// The exact search for Shannon rates: branch and bound on boxes of powers.
Steps search_power_boxes(ExactProblem problem, Findings& findings);

}  // namespace sinrpower
