#include "support/thread_pool.hpp"

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <vector>

#include "harness.hpp"

namespace sinrpower {

TEST(pool_threads_run_each_task_once_a_round) {
  ThreadPool pool(4);
  std::vector<int> runs(100, 0);
  for (int round = 0; round < 50; ++round) {
    pool.for_each(runs.size(), [&](std::size_t task) { ++runs[task]; });
  }
  CHECK(std::ranges::count(runs, 50) == 100);
}

TEST(pool_threads_pass_an_exception_to_the_caller) {
  ThreadPool pool(3);
  CHECK_THROWS(std::domain_error, pool.for_each(20, [](std::size_t task) {
    if (task == 13) throw std::domain_error("unlucky");
  }));
}

}  // namespace sinrpower
