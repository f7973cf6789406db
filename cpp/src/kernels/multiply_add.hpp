#pragma once

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "kernels/simd.hpp"

namespace sinrpower::SINRPOWER_ISA {

/// Either way a * b + c comes out the same on every instruction set. Rounding once is the faster
/// where the processor can do it, and much the slower where it cannot.
enum class Rounding : std::uint8_t { kOnce, kTwice };

#if defined(__AVX512F__)
inline Doubles fused(Doubles a, Doubles b, Doubles c) { return _mm512_fmadd_pd(a, b, c); }
inline Floats quick_multiply_add(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
#elif defined(__AVX2__) && defined(__FMA__)
inline Doubles fused(Doubles a, Doubles b, Doubles c) { return _mm256_fmadd_pd(a, b, c); }
inline Floats quick_multiply_add(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
#else
inline Floats quick_multiply_add(Floats a, Floats b, Floats c) { return a * b + c; }

#ifdef __x86_64__
// Boldo and Melquiond's emulation: exact products and sums, and one rounding to odd. The C
// library's is far slower on a processor without the instruction. `c` must not be tiny.
inline Doubles fused(Doubles a, Doubles b, Doubles c) {
  const auto high_half = [](Doubles x) { return Doubles((UInt64s(x) + 0x4000000U) >> 27 << 27); };
  const auto sum_error = [](Doubles x, Doubles y, Doubles sum) {
    const Doubles from_y = sum - x;
    return (x - (sum - from_y)) + (y - from_y);
  };
  const Doubles a_high = high_half(a);
  const Doubles b_high = high_half(b);
  const Doubles a_low = a - a_high;
  const Doubles b_low = b - b_high;
  const Doubles product = a * b;
  const Doubles product_error =
      a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low;
  const Doubles sum = product + c;
  const Doubles error = sum_error(product, c, sum);
  const Doubles rest = error + product_error;
  const Doubles lost = sum_error(error, product_error, rest);
  const UInt64s inexact = UInt64s(lost != 0.0) >> 63;
  const UInt64s rounded_outwards = (UInt64s(lost) ^ UInt64s(rest)) >> 63 & inexact;
  return sum + Doubles((UInt64s(rest) - rounded_outwards) | inexact);
}
#else
inline Doubles fused(Doubles a, Doubles b, Doubles c) {
  for (std::size_t lane = 0; lane < kLanes<double>; ++lane) {
    c[lane] = __builtin_fma(a[lane], b[lane], c[lane]);
  }
  return c;
}
#endif
#endif

template <Rounding kRounding>
inline Doubles multiply_add(Doubles a, Doubles b, Doubles c) {
  return kRounding == Rounding::kOnce ? fused(a, b, c) : a * b + c;
}

}  // namespace sinrpower::SINRPOWER_ISA
