#include "sinrpower/isa.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace sinrpower {
namespace {

Isa widest_isa() {
#ifdef SINRPOWER_X86_KERNELS
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")) {
    return Isa::kAvx512;
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Isa::kAvx2;
#endif
  return Isa::kBaseline;
}

Isa choose_isa() {
  const char* forced = std::getenv("SINRPOWER_ISA");
  if (forced == nullptr || *forced == '\0') return widest_isa();
  const std::string setting = std::string("SINRPOWER_ISA is '") + forced + "'";
  for (const Isa isa : {Isa::kBaseline, Isa::kAvx2, Isa::kAvx512}) {
    if (isa_name(isa) != forced) continue;
    if (isa <= widest_isa()) return isa;
    throw std::invalid_argument(setting + ", which this processor lacks");
  }
  throw std::invalid_argument(setting + ", but must be baseline, avx2 or avx512");
}

}  // namespace

Isa active_isa() {
  static const Isa isa = choose_isa();
  return isa;
}

std::string_view isa_name(Isa isa) {
  if (isa == Isa::kAvx512) return "avx512";
  return isa == Isa::kAvx2 ? "avx2" : "baseline";
}

}  // namespace sinrpower
