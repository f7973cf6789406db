#pragma once

#include <cstdint>
#include <string_view>

namespace sinrpower {

enum class Isa : std::uint8_t { kBaseline, kAvx2, kAvx512 };

/// The widest instruction set that the processor has, or the one that the environment variable
/// SINRPOWER_ISA names. Throws std::invalid_argument if that one is unknown or unavailable.
Isa active_isa();

/// "baseline", "avx2" or "avx512".
std::string_view isa_name(Isa isa);

}  // namespace sinrpower
