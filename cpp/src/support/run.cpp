#include "sinrpower/run.hpp"

#include <algorithm>

#include "support/require.hpp"
#include "support/stopwatch.hpp"

namespace sinrpower {

Status run(Search& search, const Limits& limits, Status on_finish,
           const std::function<bool()>& keep_going) {
  constexpr double kChunkSeconds = 0.015;
  require_time_limit(limits.time_limit);
  const Stopwatch clock;
  while (limits.cancel == nullptr || !limits.cancel->load()) {
    if (search.advance(std::min(kChunkSeconds, limits.time_limit - clock.seconds()))) {
      return on_finish;
    }
    if (keep_going && !keep_going()) break;
    if (clock.seconds() >= limits.time_limit) return Status::kTimeLimit;
  }
  return Status::kInterrupted;
}

}  // namespace sinrpower
