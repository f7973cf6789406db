#pragma once

#include <cstddef>
#include <cstdint>

// Vectors of the widest native size. Every function works lane by lane with IEEE operations
// only, so a lane's result is the same on every instruction set.
namespace sinrpower::SINRPOWER_ISA {

#ifdef __AVX512F__
inline constexpr std::size_t kVectorBytes = 64;
#elif defined(__AVX2__)
inline constexpr std::size_t kVectorBytes = 32;
#else
inline constexpr std::size_t kVectorBytes = 16;
#endif

using Floats = float __attribute__((vector_size(kVectorBytes)));
using Doubles = double __attribute__((vector_size(kVectorBytes)));
using Int32s = decltype(Floats{} < Floats{});
using Int64s = decltype(Doubles{} < Doubles{});
using UInt32s = std::uint32_t __attribute__((vector_size(kVectorBytes)));
using UInt64s = std::uint64_t __attribute__((vector_size(kVectorBytes)));

template <class Real>
inline constexpr std::size_t kLanes = kVectorBytes / sizeof(Real);

inline Floats splat(float value) { return value - Floats{}; }
inline Doubles splat(double value) { return value - Doubles{}; }

template <class Real>
using Vector = decltype(splat(Real{}));

template <class Real>
inline Vector<Real> load(const Real* source) {
  Vector<Real> vector;
  __builtin_memcpy(&vector, source, sizeof vector);
  return vector;
}

template <class Real>
inline void store(Real* target, Vector<Real> vector) {
  __builtin_memcpy(target, &vector, sizeof vector);
}

/// Both return `b` if either argument is NaN.
template <class V>
inline V min(V a, V b) {
  return a < b ? a : b;
}
template <class V>
inline V max(V a, V b) {
  return a > b ? a : b;
}

/// log(1 + x) for finite x >= 0, to a relative error below 1e-15.
inline Doubles log1p(Doubles x) {
  // Write 1 + x = 2^exponent * m with m near 1, and sum the series of 2 atanh((m - 1) / (m + 1)).
  constexpr std::uint64_t kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kSqrtHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
  const UInt64s biased = (UInt64s(x + 1.0) + (kOne - kSqrtHalf)) >> 52;
  const Doubles exponent = Doubles(biased | kTwoTo52) - (0x1p52 + 1023);
  const auto scale = Doubles(biased << 52);
  const Doubles s = (x + (1.0 - scale)) / (x + (1.0 + scale));
  const Doubles z = s * s;
  Doubles series = splat(2.0 / 19);
  for (int order = 17; order > 0; order -= 2) series = series * z + 2.0 / order;
  return exponent * 0.6931471805599453 + s * series;
}

/// log(1 + x) for finite x >= 0, to a relative error below 5e-7.
inline Floats log1p(Floats x) {
  const Int32s biased = (Int32s(x + 1.0F) + (0x3f800000 - 0x3f3504f3)) >> 23;
  const Floats exponent = __builtin_convertvector(biased - 127, Floats);
  const auto scale = Floats(biased << 23);
  const Floats s = (x + (1.0F - scale)) / (x + (1.0F + scale));
  const Floats z = s * s;
  return exponent * 0.69314718F + s * (2.0F + z * (2.0F / 3 + z * (2.0F / 5 + z * (2.0F / 7))));
}

}  // namespace sinrpower::SINRPOWER_ISA
