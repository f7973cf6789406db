#include "kernels/grid_screen.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "kernels/log_ratio.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

using Term = GridScreen::Term;

constexpr int kSegments = 32;  // The most into which a link's levels are cut.

bool any_reaches(Floats scores, float threshold) {
#if defined(__AVX512F__)
  return _mm512_cmp_ps_mask(scores, splat(threshold), _CMP_GE_OQ) != 0;
#elif defined(__AVX2__)
  return _mm256_movemask_ps(Floats(scores >= threshold)) != 0;
#else
  const auto halves = UInt64s(scores >= threshold);
  return (halves[0] | halves[1]) != 0;
#endif
}

// Links' terms at unit weight, computed many at a time: one alone would leave the processor
// waiting.
template <Term kTerm>
class Terms {
 public:
  void set(std::size_t index, Floats signal, Floats interference) {
    signal_[index] = signal;
    values_[index] = interference;
  }

  void compute(const GridScreen& grid, std::size_t count) {
    for (std::size_t pad = 0; pad + 1 < kBatch; ++pad) set(count + pad, Floats{}, splat(1.0F));
    const float rate_per_nat = grid.rate_per_nat;
    for (std::size_t first = 0; first < count; first += kBatch) {
      Floats signal[kBatch];
      Floats values[kBatch];
      for (std::size_t i = 0; i < kBatch; ++i) {
        signal[i] = signal_[first + i];
        values[i] = values_[first + i];
      }
      log1p_ratios(signal, values);
      for (std::size_t i = 0; i < kBatch; ++i) values_[first + i] = rate_per_nat * values[i];
    }
    if constexpr (kTerm == Term::kLog1p) {
      for (std::size_t first = 0; first < count; first += kBatch) {
        Floats rates[kBatch];
        Floats values[kBatch];
        for (std::size_t i = 0; i < kBatch; ++i) {
          rates[i] = values_[first + i];
          values[i] = splat(1.0F);
        }
        log1p_ratios(rates, values);
        for (std::size_t i = 0; i < kBatch; ++i) values_[first + i] = values[i];
      }
    }
    if constexpr (kTerm == Term::kLog || kTerm == Term::kPower) {
      for (std::size_t index = 0; index < count; ++index) {
        const Floats rates = max(values_[index], splat(grid.rate_floor));
        for (std::size_t lane = 0; lane < kLanes<float>; ++lane) {
          values_[index][lane] = kTerm == Term::kLog ? __builtin_logf(rates[lane])
                                                     : __builtin_powf(rates[lane], grid.exponent);
        }
      }
    }
  }

  Floats operator[](std::size_t index) const { return values_[index]; }

 private:
  static constexpr std::size_t kBatch = 4;
  static constexpr std::size_t kCapacity =
      2 * GridScreen::kMaxLinks + GridScreen::kMaxInner * kSegments + kBatch;

  Floats signal_[kCapacity];
  Floats values_[kCapacity];
};

// Walks a block per lane, choosing one inner link's level at each depth, and passes over whatever
// a bound puts below the threshold in all lanes.
//
// A link's term rises with its own power and falls with interference. Where it is also convex in
// the interference it lies below a secant, which gives each open link a linear cost for the harm
// that it does to the settled ones. The bound is then separable in the open links.
template <Term kTerm>
class BlockWalk {
 public:
  BlockWalk(const GridScreen& grid, const GridPacket& packet, std::size_t first_block)
      : grid_(grid),
        packet_(packet),
        first_block_(first_block),
        outer_(grid.links - grid.inner),
        stride_(grid.levels / kSegments + 1),
        segments_(grid.levels / stride_ + 1),
        first_segment_(stride_ == 1 && kTerm != Term::kLog && kTerm != Term::kPower ? 1 : 0) {
    for (int segment = 0; segment < segments_; ++segment) {
      foot_[segment] = static_cast<float>(segment * stride_);
      top_[segment] = static_cast<float>(min((segment + 1) * stride_ - 1, grid.levels));
    }
    for (std::size_t link = 0; link < grid.links; ++link) {
      Floats sum = splat(1.0F);
      for (std::size_t sender = 0; sender < outer_; ++sender) {
        sum += grid.cross[sender][link] * load(packet.level[sender] + first_block);
      }
      interference_[0][link] = sum;
      if (link < outer_) signal_[link] = grid.signal[link] * load(packet.level[link] + first_block);
    }
  }

  // The links before outer_ + depth are settled, and the rest are open.
  void visit(std::size_t depth) {
    const std::size_t next = outer_ + depth;
    const Floats* interference = interference_[depth];
    const bool secants = grid_.convex && next < grid_.links;
    // The terms are those of the settled links now, then with every open link at full power, then
    // those of each open link at the top of each segment of its levels.
    std::size_t count = 0;
    for (std::size_t link = 0; link < next; ++link) {
      terms_.set(count++, signal_[link], interference[link]);
    }
    for (std::size_t link = 0; link < next && secants; ++link) {
      terms_.set(count++, signal_[link], interference[link] + grid_.reach[depth][link]);
    }
    const std::size_t first_open = count;
    for (std::size_t link = next; link < grid_.links; ++link) {
      for (int segment = first_segment_; segment < segments_; ++segment) {
        terms_.set(count++, splat(grid_.signal[link] * top_[segment]), interference[link]);
      }
    }
    terms_.compute(grid_, count);

    Floats rest = splat(kTerm == Term::kLeast ? __builtin_inff() : 0.0F);
    for (std::size_t link = 0; link < next; ++link) {
      rest = combine(rest, grid_.weight[link] * terms_[link]);
    }
    if (next == grid_.links) return confirm(rest);
    Floats worth[kSegments];
    for (std::size_t link = grid_.links; link-- > next;) {
      const Floats link_cost = secants ? cost(link, depth) : Floats{};
      const std::size_t first =
          first_open + (link - next) * (segments_ - first_segment_) - first_segment_;
      Floats greatest = worth[0] = splat(first_segment_ == 0 ? -__builtin_inff() : 0.0F);
      for (int segment = first_segment_; segment < segments_; ++segment) {
        worth[segment] = grid_.weight[link] * terms_[first + segment] - link_cost * foot_[segment];
        greatest = max(greatest, worth[segment]);
      }
      if (link > next) {
        rest = combine(rest, greatest);
      } else if (!any_reaches(combine(rest, greatest), packet_.threshold)) {
        return;
      }
    }
    for (int segment = 0; segment < segments_; ++segment) {
      if (!any_reaches(combine(rest, worth[segment]), packet_.threshold)) continue;
      for (int level = segment * stride_; level <= static_cast<int>(top_[segment]); ++level) {
        settle(depth, level);
        visit(depth + 1);
      }
    }
  }

 private:
  static Floats combine(Floats a, Floats b) { return kTerm == Term::kLeast ? min(a, b) : a + b; }

  // The least that each level of an open link takes from the settled ones.
  [[nodiscard]] Floats cost(std::size_t link, std::size_t depth) const {
    const std::size_t settled = outer_ + depth;
    Floats sum{};
    for (std::size_t other = 0; other < settled; ++other) {
      const float share = grid_.cross[link][other] * grid_.inverse_reach[depth][other];
      sum += (terms_[other] - terms_[settled + other]) * (grid_.weight[other] * share);
    }
    return sum;
  }

  void settle(std::size_t depth, int level) {
    const std::size_t link = outer_ + depth;
    const auto power = static_cast<float>(level);
    for (std::size_t receiver = 0; receiver < grid_.links; ++receiver) {
      interference_[depth + 1][receiver] =
          interference_[depth][receiver] + grid_.cross[link][receiver] * power;
    }
    signal_[link] = splat(grid_.signal[link] * power);
    level_[depth] = level;
  }

  void confirm(Floats scores) const {
    if (!any_reaches(scores, packet_.threshold)) return;
    for (std::size_t lane = 0; lane < kLanes<float>; ++lane) {
      if (scores[lane] >= packet_.threshold) {
        packet_.confirm(packet_.context, first_block_ + lane, level_);
      }
    }
  }

  const GridScreen& grid_;
  const GridPacket& packet_;
  std::size_t first_block_;
  std::size_t outer_;
  int stride_;
  int segments_;
  int first_segment_;  // 1 where segment 0 is silence alone, and is worth 0.
  float foot_[kSegments];
  float top_[kSegments];
  int level_[GridScreen::kMaxInner];
  Floats signal_[GridScreen::kMaxLinks];
  Terms<kTerm> terms_;
  Floats interference_[GridScreen::kMaxInner + 1][GridScreen::kMaxLinks];
};

template <Term kTerm>
void screen(const GridScreen& grid, const GridPacket& packet) {
  for (std::size_t first = 0; first < GridScreen::kBlocks; first += kLanes<float>) {
    BlockWalk<kTerm>(grid, packet, first).visit(0);
  }
}

}  // namespace

void screen_grid(const GridScreen& grid, const GridPacket& packet) {
  switch (grid.term) {
    case Term::kRate:
      return screen<Term::kRate>(grid, packet);
    case Term::kLog1p:
      return screen<Term::kLog1p>(grid, packet);
    case Term::kLog:
      return screen<Term::kLog>(grid, packet);
    case Term::kPower:
      return screen<Term::kPower>(grid, packet);
    case Term::kLeast:
      return screen<Term::kLeast>(grid, packet);
  }
}

}  // namespace sinrpower::SINRPOWER_ISA
