#pragma once

#include <vector>

#include "schedule/fixed_power/part.hpp"
#include "schedule/fixed_power/region.hpp"
#include "schedule/fixed_power/relaxation.hpp"

namespace sinrpower::fixed_power {

/// Cuts a region in two where its relaxation is loosest. Returns it whole if it would gain more
/// from further steps, which is `unsolved`, and nothing if it is too small to cut.
std::vector<Region> branch(const Part& part, const Relaxation& relaxation, Region region,
                           double unsolved);

}  // namespace sinrpower::fixed_power
