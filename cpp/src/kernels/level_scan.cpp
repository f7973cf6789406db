#include "kernels/level_scan.hpp"

#include "kernels/simd.hpp"

namespace sinrpower::SINRPOWER_ISA {

void scan_levels(LevelScan& scan) {
  const auto rate = [&](Floats sinr) {
    const Floats nats = log1p(sinr);
    if (scan.ramp_count == 0) return nats;
    Floats total{};
    for (int i = 0; i < scan.ramp_count; ++i) {
      const RateRamp& ramp = scan.ramps[i];
      total += ramp.slope * min(max(nats - ramp.start, Floats{}), splat(ramp.width));
    }
    return total;
  };
  for (std::size_t lane = 0; lane < kScanLevels; lane += kLanes<float>) {
    const Floats level = load(scan.levels + lane);
    Floats value = splat(-1.0F);
    Floats best{};
    for (int i = 0; i < scan.own_count; ++i) {
      const ScanLink& link = scan.own[i];
      const Floats earned = link.price * rate(level * (link.signal / link.interference));
      best = earned > value ? splat(static_cast<float>(i)) : best;
      value = max(earned, value);
    }
    for (int i = 0; i < scan.victim_count; ++i) {
      const ScanLink& link = scan.victims[i];
      value += link.price * rate(link.signal / (link.interference + link.coupling * level));
    }
    store(scan.values + lane, value);
    store(scan.best_own + lane, best);
  }
}

}  // namespace sinrpower::SINRPOWER_ISA
