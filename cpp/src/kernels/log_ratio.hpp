#pragma once

#include "kernels/simd.hpp"

// log(1 + signal / interference) with one division, for signal >= 0 and interference >= 1.
//
// The difference of two numbers' bit patterns gives the log2 of their ratio to within 0.09. That
// is enough to write the ratio as 2^exponent * m with m from 0.66 to 1.51, and then the series of
// 2 atanh((m - 1) / (m + 1)) converges quickly. At a small SINR the exponent is 0 and nothing
// cancels.
namespace sinrpower::SINRPOWER_ISA {

/// To a relative error below 3e-14.
inline Doubles log1p_ratio(Doubles signal, Doubles interference) {
  constexpr std::uint64_t kOneAndAHalf = 0x3ff8000000000000;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
  const UInt64s biased =
      (UInt64s(signal + interference) - UInt64s(interference) + kOneAndAHalf) >> 52;
  const Doubles exponent = Doubles(biased | kTwoTo52) - (0x1p52 + 1023);
  const Doubles scaled = Doubles(biased << 52) * interference;
  const Doubles above = signal + (interference - scaled);
  const Doubles s = above / (above + (scaled + scaled));
  const Doubles z = s * s;
  Doubles series = splat(2.0 / 17);
  for (int order = 15; order > 0; order -= 2) series = series * z + 2.0 / order;
  return exponent * 0.6931471805599453 + s * series;
}

/// To a relative error below 2e-6.
inline Floats log1p_ratio(Floats signal, Floats interference) {
  constexpr int kHalf = 1 << 22;
  const Int32s exponent = (Int32s(signal + interference) - Int32s(interference) + kHalf) >> 23;
  const auto scaled = Floats(Int32s(interference) + (exponent << 23));
  const Floats above = signal + (interference - scaled);
  const Floats s = above / (above + (scaled + scaled));
  const Floats z = s * s;
  return __builtin_convertvector(exponent, Floats) * 0.69314718F +
         s * (2.0F + z * (2.0F / 3 + z * (2.0F / 5 + z * (2.0F / 7))));
}

}  // namespace sinrpower::SINRPOWER_ISA
