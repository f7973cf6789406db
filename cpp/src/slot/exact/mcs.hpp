#pragma once

#include "slot/exact/search.hpp"

namespace sinrpower {

/// The exact search for MCS tables: boxes of powers, and in the last few, choices of (station,
/// MCS).
Steps search_mcs_boxes(ExactProblem problem, SlotBounds& bounds);

}  // namespace sinrpower
