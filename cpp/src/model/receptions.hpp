#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sinrpower/schedule.hpp"

namespace sinrpower {

/// A station's SINR from this slot on, for as long as the powers stay.
struct Reception {
  std::size_t slot;
  double sinr;
};

/// How a slot differs from the last, or from silence.
struct Change {
  bool keeps_powers;
  std::vector<int> aps{};  ///< Those with another station, or with any at other powers.
};

/// Per station of a valid schedule: one for each vector of powers under which it is sent to.
/// They are those of Network::sinr(), bit for bit, but far quicker for a large schedule.
std::vector<std::vector<Reception>> receptions_in(const Network& network, const Schedule& schedule,
                                                  std::span<const Change> changes);

}  // namespace sinrpower
