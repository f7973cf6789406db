// Mixed monotonic programming for the sum rate (Matthiesen, Hellings, Jorswieck and Utschick,
// arXiv:1910.07853), written from its description as a baseline. Powers are from 0 to 1.
//
// It is given every ordinary advantage: the size is a compile-time constant, rates are compared as
// products with no logarithm, both halves of a box share one interference sum, and a node holds
// only its lower corner, since halving the longest edge makes the widths a function of the depth.

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <vector>

namespace {

constexpr int kLinks = LINKS;
constexpr int kMaxDepth = 24 * kLinks;  // A float holds the corners exactly this far.
using Vector = std::array<double, kLinks>;

struct Box {
  std::array<float, kLinks> lower;
  int depth;
};

struct OpenBox {
  float bound;
  std::uint32_t slot;
  bool operator<(const OpenBox& other) const { return bound < other.bound; }
};

// Kept between cases, so that only the first pays for fresh pages.
struct Storage {
  std::vector<Box> boxes;
  std::vector<std::uint32_t> free_slots;
  std::vector<OpenBox> heap;
} storage;

constexpr auto kWidths = [] {
  std::array<Vector, kMaxDepth + 1> widths{};
  widths[0].fill(1);
  for (int depth = 0; depth < kMaxDepth; ++depth) {
    widths[depth + 1] = widths[depth];
    widths[depth + 1][depth % kLinks] /= 2;
  }
  return widths;
}();

void open(const Box& box, double bound) {
  auto& [boxes, free_slots, heap] = storage;
  auto slot = static_cast<std::uint32_t>(boxes.size());
  if (free_slots.empty()) {
    boxes.push_back(box);
  } else {
    slot = free_slots.back();
    free_slots.pop_back();
    boxes[slot] = box;
  }
  heap.push_back({static_cast<float>(bound * (1 + 1e-7)), slot});  // Never rounded down.
  std::push_heap(heap.begin(), heap.end());
}

Box take_best() {
  auto& [boxes, free_slots, heap] = storage;
  const std::uint32_t slot = heap.front().slot;
  __builtin_prefetch(&boxes[slot]);
  std::pop_heap(heap.begin(), heap.end());
  heap.pop_back();
  free_slots.push_back(slot);
  return boxes[slot];
}

}  // namespace

extern "C" {

struct Answer {
  double sum_rate_bits;
  std::int64_t iterations;
  bool finished;
};

Answer mmp_solve(const double* gain, double noise, double tolerance_bits, double max_seconds,
                 double max_bytes) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::duration<double>(max_seconds);
  const auto capacity =
      static_cast<std::size_t>(max_bytes) / (sizeof(Box) + sizeof(OpenBox) + sizeof(std::uint32_t));
  const auto reset = [capacity](auto&... lists) {
    ((lists.clear(), lists.reserve(capacity)), ...);
  };
  reset(storage.boxes, storage.free_slots, storage.heap);

  Vector own;
  std::array<Vector, kLinks> caused;  // caused[j][i]: the gain from j as an interferer of i.
  for (int i = 0; i < kLinks; ++i) {
    own[i] = gain[i * kLinks + i];
    for (int j = 0; j < kLinks; ++j) caused[j][i] = i == j ? 0 : gain[i * kLinks + j];
  }

  const double slack = std::exp2(tolerance_bits);
  double best = 1;  // 2 to the power of the sum rate, as are the bounds.
  std::int64_t iterations = 0;
  open({}, INFINITY);
  while (!storage.heap.empty() && storage.heap.front().bound > best * slack) {
    Box box = take_best();
    if (box.depth == kMaxDepth || storage.heap.size() + 2 > capacity ||
        (++iterations % 4096 == 0 && Clock::now() > deadline)) {
      return {std::log2(best), iterations, false};
    }
    const int edge = box.depth % kLinks;
    const Vector& width = kWidths[++box.depth];
    Vector interference;
    interference.fill(noise);
    for (int j = 0; j < kLinks; ++j) {
      for (int i = 0; i < kLinks; ++i) interference[i] += caused[j][i] * box.lower[j];
    }

    double low_total = 1, low_interference = 1;
    double high_total = 1, high_interference = 1, corner_total = 1;
    for (int i = 0; i < kLinks; ++i) {
      const double raised = interference[i] + caused[edge][i] * width[edge];
      const double corner = box.lower[i] + (i == edge ? width[i] : 0);
      low_total *= interference[i] + own[i] * (box.lower[i] + width[i]);
      low_interference *= interference[i];
      high_total *= raised + own[i] * (corner + width[i]);
      high_interference *= raised;
      corner_total *= raised + own[i] * corner;
    }

    // The low half keeps its parent's lower corner, which has been tried.
    best = std::max(best, corner_total / high_interference);
    if (const double bound = low_total / low_interference; bound > best * slack) open(box, bound);
    box.lower[edge] += static_cast<float>(width[edge]);
    if (const double bound = high_total / high_interference; bound > best * slack) open(box, bound);
  }
  return {std::log2(best), iterations, true};
}

void mmp_release() { storage = {}; }
}
