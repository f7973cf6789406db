#pragma once

#include <cstddef>
#include <vector>

namespace sinrpower {

/// Zeroed scratch space whose start suits the widest vectors. Copies keep the contents.
template <class Real>
class AlignedBuffer {
 public:
  explicit AlignedBuffer(std::size_t count) : lines_((count + kPerLine - 1) / kPerLine) {}

  Real* data() { return lines_.front().values; }

 private:
  static constexpr std::size_t kPerLine = 64 / sizeof(Real);
  struct alignas(64) Line {
    Real values[kPerLine];
  };

  std::vector<Line> lines_;
};

}  // namespace sinrpower
