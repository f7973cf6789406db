#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "kernels/box_stack.hpp"
#include "slot/exact/search.hpp"
#include "support/aligned.hpp"

namespace sinrpower {

/// Owns a kernel's stack of boxes. Its size follows the depth of the tree, not its nodes.
template <class Real>
class OpenBoxes {
 public:
  /// Starts with the box of all levels. Each range has `rows_each` rows; its top is the second.
  OpenBoxes(std::size_t ranges, std::size_t rows_each, std::size_t links,
            std::size_t scratch_per_lane, bool ends_in_bound = false)
      : rows_each_(rows_each),
        rows_(ranges * rows_each + (ends_in_bound ? 1 : 0)),
        boxes_(rows_ * capacity_),
        scratch_(scratch_per_lane * kBoxBatch),
        best_levels_(links) {
    for (std::size_t row = 1; row < rows_; row += rows_each) boxes_[row * capacity_] = 1;
    if (ends_in_bound) boxes_[(rows_ - 1) * capacity_] = std::numeric_limits<Real>::max();
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t values_each() const { return rows_; }
  [[nodiscard]] const std::vector<Real>& best_levels() const { return best_levels_; }

  /// Narrows a range of the first box. Only before the search starts.
  void confine(std::size_t range, Real low, Real high) {
    boxes_[range * rows_each_ * capacity_] = low;
    boxes_[(range * rows_each_ + 1) * capacity_] = high;
  }

  /// Cuts every box in two along a range. Only while one batch has room for them.
  void halve(std::size_t range) {
    for (std::size_t row = 0; row < rows_; ++row)
      std::copy_n(&boxes_[row * capacity_], size_, &boxes_[row * capacity_ + size_]);
    std::fill_n(&boxes_[(range * rows_each_ + 1) * capacity_], size_, Real{0.5});
    std::fill_n(&boxes_[range * rows_each_ * capacity_ + size_], size_, Real{0.5});
    size_ *= 2;
  }

  /// The stack for one call of a kernel, to be handed to close() afterwards.
  BoxStack<Real> open(double threshold, double best_value) {
    if (size_ + std::size_t{2} * kBoxBatch > capacity_) grow();
    return {.rows = boxes_.data(),
            .capacity = capacity_,
            .size = size_,
            .scratch = scratch_.data(),
            .threshold = static_cast<Real>(threshold),
            .best_value = static_cast<Real>(best_value),
            .best_levels = best_levels_.data(),
            .unresolved = 0,
            .needs_caller = false,
            .boxes = 0,
            .batches = batches_};
  }

  void close(const BoxStack<Real>& stack, SlotBounds& bounds) {
    size_ = stack.size;
    batches_ = stack.batches;
    bounds.nodes += stack.boxes;
  }

  /// Copies a box's values from the stack, and onto it.
  void read(std::size_t box, std::span<Real> values) const {
    for (std::size_t row = 0; row < rows_; ++row) values[row] = boxes_[row * capacity_ + box];
  }
  void add(std::span<const Real> values) {
    if (size_ + std::size_t{2} * kBoxBatch > capacity_) grow();
    for (std::size_t row = 0; row < rows_; ++row) boxes_[row * capacity_ + size_] = values[row];
    ++size_;
  }

  void clear() { size_ = 0; }

  /// Empties the stack, and returns each box's values.
  std::vector<std::vector<Real>> take_all() {
    std::vector<std::vector<Real>> taken(size_, std::vector<Real>(rows_));
    for (std::size_t box = 0; box < size_; ++box) read(box, taken[box]);
    clear();
    return taken;
  }

  /// Keeps the even or the odd boxes, so that both halves get shallow ones, which hold most work.
  void keep_half(std::size_t parity) {
    size_ = (size_ + 1 - parity) / 2;
    for (std::size_t row = 0; row < rows_; ++row) {
      Real* values = &boxes_[row * capacity_];
      for (std::size_t box = 0; box < size_; ++box) values[box] = values[2 * box + parity];
    }
  }

 private:
  void grow() {
    const std::size_t capacity = 2 * capacity_ + kBoxBatch;
    std::vector<Real> boxes(rows_ * capacity);
    for (std::size_t row = 0; row < rows_; ++row) {
      std::copy_n(&boxes_[row * capacity_], size_, &boxes[row * capacity]);
    }
    boxes_ = std::move(boxes);
    capacity_ = capacity;
  }

  std::size_t rows_each_;
  std::size_t rows_;
  std::size_t capacity_ = std::size_t{5} * kBoxBatch;  // Odd multiples spread rows over the cache.
  std::size_t size_ = 1;
  std::vector<Real> boxes_;
  AlignedBuffer<Real> scratch_;
  std::vector<Real> best_levels_;
  std::uint64_t batches_ = 0;
};

}  // namespace sinrpower
