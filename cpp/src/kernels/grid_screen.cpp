#include "kernels/grid_screen.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "kernels/log_ratio.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

using Term = GridScreen::Term;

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

// Walks a block per lane. A link's term rises with its own power and falls with the others', so a
// range of points is passed over when its most favourable corner misses the threshold in all lanes.
template <Term kTerm>
class BlockWalk {
 public:
  BlockWalk(const GridScreen& grid, const GridPacket& packet, std::size_t first_block)
      : grid_(grid),
        packet_(packet),
        first_block_(first_block),
        outer_(grid.links - grid.inner),
        last_(grid.links - 1) {
    for (std::size_t link = 0; link < grid.links; ++link) {
      Floats sum = splat(1.0F);
      for (std::size_t sender = 0; sender < outer_; ++sender) {
        sum += grid.cross[sender][link] * load(packet.level[sender] + first_block);
      }
      interference_[0][link] = sum;
      signal_[link] = grid.signal[link] * (link < outer_ ? load(packet.level[link] + first_block)
                                                         : splat(static_cast<float>(grid.levels)));
    }
  }

  // On entry and on return, the links from this depth on have their greatest signal and cause no
  // interference.
  void visit(std::size_t depth) {
    const std::size_t link = outer_ + depth;
    const Floats others = others_score(depth, 0);
    const Floats own = last_score(depth, grid_.levels);
    if (link == last_) return bisect(0, others, grid_.levels, own);
    if (!any_reaches(combine(others, own), packet_.threshold)) return;
    for (int level = 0; level <= grid_.levels; ++level) {
      const auto power = static_cast<float>(level);
      for (std::size_t receiver = 0; receiver < grid_.links; ++receiver) {
        interference_[depth + 1][receiver] =
            interference_[depth][receiver] + grid_.cross[link][receiver] * power;
      }
      signal_[link] = splat(grid_.signal[link] * power);
      level_[depth] = level;
      visit(depth + 1);
    }
  }

 private:
  static Floats combine(Floats a, Floats b) { return kTerm == Term::kLeast ? min(a, b) : a + b; }

  [[nodiscard]] Floats term(std::size_t link, Floats signal, Floats interference) const {
    Floats value = grid_.rate_per_nat * log1p_ratio(signal, interference);
    if constexpr (kTerm == Term::kLog1p) value = log1p_ratio(value, splat(1.0F));
    if constexpr (kTerm == Term::kLog || kTerm == Term::kPower) {
      value = max(value, splat(grid_.rate_floor));
      for (std::size_t lane = 0; lane < kLanes<float>; ++lane) {
        value[lane] = kTerm == Term::kLog ? __builtin_logf(value[lane])
                                          : __builtin_powf(value[lane], grid_.exponent);
      }
    }
    return grid_.weight[link] * value;
  }

  // The score of all links but the last, while that one sends at `level`.
  [[nodiscard]] Floats others_score(std::size_t depth, int level) const {
    Floats score = splat(kTerm == Term::kLeast ? __builtin_inff() : 0.0F);
    for (std::size_t link = 0; link < last_; ++link) {
      const float added = grid_.cross[last_][link] * static_cast<float>(level);
      score = combine(score, term(link, signal_[link], interference_[depth][link] + added));
    }
    return score;
  }

  [[nodiscard]] Floats last_score(std::size_t depth, int level) const {
    return term(last_, splat(grid_.signal[last_] * static_cast<float>(level)),
                interference_[depth][last_]);
  }

  void bisect(int low, Floats others_at_low, int high, Floats own_at_high) {
    const Floats bound = combine(others_at_low, own_at_high);
    if (!any_reaches(bound, packet_.threshold)) return;
    const std::size_t depth = grid_.inner - 1;
    if (low < high) {
      const int middle = (low + high) / 2;
      bisect(low, others_at_low, middle, last_score(depth, middle));
      bisect(middle + 1, others_score(depth, middle + 1), high, own_at_high);
      return;
    }
    level_[depth] = low;
    for (std::size_t lane = 0; lane < kLanes<float>; ++lane) {
      if (bound[lane] >= packet_.threshold) {
        packet_.confirm(packet_.context, first_block_ + lane, level_);
      }
    }
  }

  const GridScreen& grid_;
  const GridPacket& packet_;
  std::size_t first_block_;
  std::size_t outer_;
  std::size_t last_;
  int level_[GridScreen::kMaxInner];
  Floats signal_[GridScreen::kMaxLinks];
  Floats interference_[GridScreen::kMaxInner][GridScreen::kMaxLinks];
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
