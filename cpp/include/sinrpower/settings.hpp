#pragma once

#include <cstdint>

#include "sinrpower/utility.hpp"

namespace sinrpower {

/// What to optimise and how closely. Restrict powers with Network::with_levels.
struct Settings {
  Utility utility{};
  bool time_sharing = true;  ///< False: one fixed power per AP.
  double tol = 1e-3;         ///< The relative gap at which a schedule counts as optimal.
  unsigned threads = 0;      ///< 0: all cores. The answer does not depend on it.
  std::uint64_t seed = 0;
};

}  // namespace sinrpower
