#pragma once

#include "kernels/multiply_add.hpp"

// log(1 + signal / interference) with one division, for signal >= 0 and interference >= 1.
//
// The difference of two numbers' bit patterns gives the log2 of their ratio to within 0.09. That
// is enough to write the ratio as 2^exponent * m with m from 0.66 to 1.51, and then the series of
// 2 atanh((m - 1) / (m + 1)) converges quickly. At a small SINR the exponent is 0 and nothing
// cancels.
namespace sinrpower::SINRPOWER_ISA {

/// Replaces each interference by the logarithm, to a relative error below 2e-14. The chain of
/// operations is long, so several vectors go through it in step.
template <Rounding kRounding, std::size_t kCount>
[[gnu::always_inline]] inline void log1p_ratios(const Doubles (&signal)[kCount],
                                                Doubles (&values)[kCount]) {
  constexpr std::uint64_t kOneAndAHalf = 0x3ff8000000000000;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
  // The series in s^2, shortened by interpolating at Chebyshev points from 0 to 0.0403.
  constexpr double kSeries[] = {0.17110265801051627,
                                0.18101867552886908,
                                0.22223910030062033,
                                0.2857141254206565,
                                0.4000000005553553,
                                0.6666666666663551,
                                2.0};
  Doubles s[kCount];
  Doubles series[kCount];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kCount; ++i) {
    const Doubles interference = values[i];
    const UInt64s biased =
        (UInt64s(signal[i] + interference) - UInt64s(interference) + kOneAndAHalf) >> 52;
    const Doubles scaled = Doubles(biased << 52) * interference;
    const Doubles above = signal[i] + (interference - scaled);
    s[i] = above / (above + (scaled + scaled));
    values[i] = Doubles(biased | kTwoTo52) - (0x1p52 + 1023);
    series[i] = splat(kSeries[0]);
  }
#pragma GCC unroll 8
  for (std::size_t order = 1; order < sizeof kSeries / sizeof(double); ++order) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kCount; ++i) {
      series[i] = multiply_add<kRounding>(series[i], s[i] * s[i], splat(kSeries[order]));
    }
  }
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kCount; ++i) {
    values[i] = values[i] * 0.6931471805599453 + s[i] * series[i];
  }
}

/// The same to a relative error below 2e-6. Only for screening: its last bits vary with the
/// instruction set.
template <std::size_t kCount>
[[gnu::always_inline]] inline void log1p_ratios(const Floats (&signal)[kCount],
                                                Floats (&values)[kCount]) {
  constexpr int kHalf = 0x400000;
  constexpr int kExponentBits = -0x800000;
  constexpr float kSeries[] = {2.0F / 7, 2.0F / 5, 2.0F / 3, 2};
  Floats s[kCount];
  Floats series[kCount];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kCount; ++i) {
    const Floats interference = values[i];
    const Int32s exponent =
        (Int32s(signal[i] + interference) - Int32s(interference) + kHalf) & kExponentBits;
    const auto scaled = Floats(Int32s(interference) + exponent);
    const Floats above = signal[i] + (interference - scaled);
    s[i] = above / quick_multiply_add(scaled, splat(2.0F), above);
    values[i] = __builtin_convertvector(exponent, Floats) * (0.69314718F * 0x1p-23F);
    series[i] = splat(kSeries[0]);
  }
#pragma GCC unroll 8
  for (std::size_t order = 1; order < sizeof kSeries / sizeof(float); ++order) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kCount; ++i) {
      series[i] = quick_multiply_add(series[i], s[i] * s[i], splat(kSeries[order]));
    }
  }
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kCount; ++i) {
    values[i] = quick_multiply_add(s[i], series[i], values[i]);
  }
}

}  // namespace sinrpower::SINRPOWER_ISA
