#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/dispatch.hpp"

namespace sinrpower {

/// A grid of powers, in float32. The levels of the last `inner` links span a block of points; the
/// other links' levels say which block.
struct GridScreen {
  static constexpr std::size_t kMaxLinks = 40;
  static constexpr std::size_t kMaxInner = 14;
  static constexpr std::size_t kBlocks = 16;  ///< Screened side by side.

  enum class Term : std::uint8_t { kRate, kLog1p, kLog, kPower, kLeast };

  std::size_t links;
  std::size_t inner;  ///< At least 1.
  int levels;
  Term term;
  bool convex;         ///< The terms are summed, and are convex in the interference.
  float exponent;      ///< Of kPower.
  float rate_floor;    ///< Keeps kLog and kPower finite.
  float rate_per_nat;  ///< Raised a little, so that rounding never lowers a score.
  float weight[kMaxLinks];
  float signal[kMaxLinks];            ///< Per level.
  float cross[kMaxLinks][kMaxLinks];  ///< [sender][receiver], per level.
  /// [depth][receiver]: the interference from the inner links from that depth on, at full power.
  float reach[kMaxInner][kMaxLinks];
  float inverse_reach[kMaxInner][kMaxLinks];  ///< 0 where there is next to none.
};

/// The blocks to screen, and who to tell of a point that may reach the threshold.
struct GridPacket {
  float level[GridScreen::kMaxLinks][GridScreen::kBlocks];  ///< Of the outer links.
  float threshold;                                          ///< `confirm` may raise it.
  void (*confirm)(void* context, std::size_t block, const int* inner_levels);
  void* context;
};

SINRPOWER_DECLARE_KERNEL(void screen_grid(const GridScreen& grid, const GridPacket& packet))

}  // namespace sinrpower
