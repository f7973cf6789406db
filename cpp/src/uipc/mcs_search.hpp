#pragma once

#include "uipc/exact.hpp"

namespace sinrpower {

/// The exact search for MCS tables: branch and bound on each AP's (station, MCS), solving ever
/// longer tails of the AP order so that each bounds the next (Russian doll search).
Steps search_mcs_choices(ExactProblem problem, Findings& findings);

}  // namespace sinrpower
