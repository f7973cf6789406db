// A move silences a few APs of a window, lets them choose again in random order, and gives the rest
// what is left free. All chains move the same APs, but each draws its own luck.
#include "kernels/mcs_chains.hpp"

#include "kernels/power_balance.hpp"

namespace sinrpower::SINRPOWER_ISA {
namespace {

// Set on the offices and measured floors of benchmarks/peers/proved_gaps.py.
constexpr float kHeat = 0.035F;     // The first temperature, over a sender's mean worth.
constexpr int kLeastGroup = 2;      // A move's group has from this many APs
constexpr int kMostGroup = 4;       // to this many.
constexpr float kMostSilenced = 2;  // If fewer of them send, other senders may be silenced too.

// All but the last of a group choose whimsically. Such an AP may stay silent, ask for up to
// (1 + kRestraint)^2 times less SINR, and discount each link by up to the share kWhim.
constexpr float kOddsOfStayingSilent = 0.15F;
constexpr float kRestraint = 3;
constexpr float kWhim = 0.7F;

constexpr int kWidth = kLanes<float>;

// Marsaglia's xorshift.
template <class Bits>
Bits next_bits(Bits& state) {
  state ^= state << 13;
  state ^= state >> 17;
  return state ^= state << 5;
}

LaneChoice where(Int32s lanes, const LaneChoice& chosen, const LaneChoice& other) {
  return {lanes ? chosen.link : other.link, lanes ? chosen.step : other.step,
          lanes ? chosen.worth : other.worth};
}

// The chains of one vector, from number `first`.
class Annealer {
 public:
  Annealer(const ChainProblem& problem, Chains& chains, int first)
      : problem_(problem),
        chains_(chains),
        first_(first),
        balance_(problem, chains.workspace),
        shared_bits_(chains.seed | 1) {
    for (int lane = 0; lane < kWidth; ++lane) {
      own_bits_[lane] = ((chains.seed + first + lane) * 0x9e3779b9U) | 1;
      for (int ap = 0; ap < problem.aps; ++ap) {
        const int link = now_[ap].link[lane] = chains.choices[ap].link[first + lane];
        const int step = now_[ap].step[lane] = chains.choices[ap].step[first + lane];
        now_[ap].worth[lane] = link < 0 ? 0 : problem.price[link] * problem.rate[step];
      }
    }
    for (int ap = 0; ap < problem.aps; ++ap) best_[ap] = kept_[ap] = now_[ap];
    best_value_ = kept_value_ = value();
  }

  void run() {
    Floats senders{};
    for (int ap = 0; ap < problem_.aps; ++ap) senders = now_[ap].link < 0 ? senders : senders + 1;
    const Floats cooling = kHeat * value() / max(senders, splat(1.0F)) /
                           static_cast<float>(chains_.windows * kMovesPerWindow);
    for (int left = chains_.windows * kMovesPerWindow; left > 0; --left) {
      if (left % kMovesPerWindow == 0) {
        window_ = problem_.windows + std::ptrdiff_t{problem_.window_aps} * below(problem_.aps);
        balance_.open(window_, now_);
      }
      move();
      judge(cooling * static_cast<float>(left));
    }
    write(best_);
  }

 private:
  int below(int count) {
    return static_cast<int>((std::uint64_t{next_bits(shared_bits_)} * count) >> 32);
  }

  // In (0, 1).
  Floats uniform() {
    const auto odd = Int32s((next_bits(own_bits_) >> 8) | 1);
    return __builtin_convertvector(odd, Floats) * 0x1p-24F;
  }

  [[nodiscard]] Floats value() const {
    Floats total{};
    for (int ap = 0; ap < problem_.aps; ++ap) total += now_[ap].worth;
    return total;
  }

  void write(const LaneChoice* choices) {
    for (int ap = 0; ap < problem_.aps; ++ap) {
      __builtin_memcpy(chains_.choices[ap].link + first_, &choices[ap].link, sizeof(Int32s));
      __builtin_memcpy(chains_.choices[ap].step + first_, &choices[ap].step, sizeof(Int32s));
    }
  }

  void silence(int place, Int32s lanes) {
    if (lane_bits(lanes) == 0) return;
    LaneChoice& choice = now_[window_[place]];
    choice = where(lanes, {Int32s{} - 1, Int32s{} - 1, Floats{}}, choice);
    balance_.focus(place);
    balance_.silence(lanes);
  }

  [[nodiscard]] LaneChoice top_step(int link, Floats sinr) const {
    LaneChoice choice{Int32s{} + link, Int32s{} - 1, Floats{}};
    for (int step = 0; step < problem_.steps; ++step) {
      const Int32s meets = sinr >= problem_.min_sinr[step];
      choice.step = meets ? step : choice.step;
      choice.worth = meets ? splat(problem_.rate[step]) : choice.worth;
    }
    choice.worth *= problem_.price[link];
    return choice;
  }

  [[nodiscard]] Floats whimsical_share() {
    const Floats luck = uniform();
    const Floats root = 1 / (1 + kRestraint * luck * luck);
    return uniform() < kOddsOfStayingSilent ? Floats{} : root * root;
  }

  // Takes a better choice, if there is one within reach.
  void choose(int place, bool is_whimsical) {
    const int ap = window_[place];
    balance_.focus(place);
    Floats level = balance_.loudest();
    if (is_whimsical) level *= whimsical_share();
    LaneChoice best = now_[ap];
    Floats best_score = best.worth;
    for (int link = problem_.first_link[ap]; link < problem_.first_link[ap + 1]; ++link) {
      const LaneChoice choice = top_step(link, level / balance_.interference(link));
      const Floats score = is_whimsical ? choice.worth * (1 - kWhim * uniform()) : choice.worth;
      best = where(score > best_score, choice, best);
      best_score = max(score, best_score);
    }
    const Int32s gains = best.worth > now_[ap].worth;
    now_[ap] = best;
    if (lane_bits(gains) != 0) balance_.assign(gains, best);
  }

  void move() {
    const int size = problem_.window_aps;
    const int group = min(size, kLeastGroup + below(kMostGroup - kLeastGroup + 1));
    int order[kWindowAps];
    for (int i = 0; i < kWindowAps; ++i) order[i] = i;
    Floats owed = kMostSilenced * uniform();
    for (int i = 0; i < size; ++i) {
      const int drawn = i + below(size - i);
      const int place = order[drawn];
      order[drawn] = order[i];
      order[i] = place;
      Int32s lanes = now_[window_[place]].link >= 0;
      if (i >= group) lanes &= owed > 0;
      owed = lanes ? owed - 1 : owed;
      silence(place, lanes);
    }
    // The whimsical choose once more at the end.
    for (int i = 0; i < size + group - 1; ++i) choose(order[i % size], i < group - 1);
  }

  Int32s allowed_among(Int32s lanes) {
    Int32s changed{};
    for (int ap = 0; ap < problem_.aps; ++ap)
      changed |= (now_[ap].link != kept_[ap].link) | (now_[ap].step != kept_[ap].step);
    write(now_);
    for (unsigned bits = lane_bits(lanes & changed); bits != 0; bits &= bits - 1) {
      const int lane = __builtin_ctz(bits);
      if (!chains_.allows(chains_.context, chains_.choices, first_ + lane)) lanes[lane] = 0;
    }
    return lanes;
  }

  void judge(Floats temperature) {
    const Floats reached = value();
    Int32s accepted = reached >= kept_value_ + temperature * log(uniform());
    if (chains_.allows != nullptr) accepted = allowed_among(accepted);
    kept_value_ = accepted ? reached : kept_value_;
    balance_.keep(accepted);
    for (int place = 0; place < problem_.window_aps; ++place) {
      const int ap = window_[place];
      now_[ap] = kept_[ap] = where(accepted, now_[ap], kept_[ap]);
    }
    const Int32s is_best = kept_value_ > best_value_;
    if (lane_bits(is_best) == 0) return;
    best_value_ = max(kept_value_, best_value_);
    for (int ap = 0; ap < problem_.aps; ++ap) best_[ap] = where(is_best, now_[ap], best_[ap]);
  }

  const ChainProblem& problem_;
  Chains& chains_;
  int first_;
  const int* window_ = nullptr;
  PowerBalance balance_;
  LaneChoice now_[kMostChainAps]{};
  LaneChoice kept_[kMostChainAps]{};
  LaneChoice best_[kMostChainAps]{};
  Floats kept_value_{};
  Floats best_value_{};
  UInt32s own_bits_{};
  std::uint32_t shared_bits_;
};

}  // namespace

void anneal_chains(const ChainProblem& problem, Chains& chains) {
  for (int first = 0; first < kChains; first += kWidth) Annealer(problem, chains, first).run();
}

}  // namespace sinrpower::SINRPOWER_ISA
