// How every engine's warm queries are timed. basex_queries.xq does the same.
#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

constexpr int kCutOffSeconds = 10;

// The median time of `run(repetition)`, in milliseconds, over about half a second and at least three runs.
template <class Run>
double median_milliseconds(Run run) {
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t kLeastRuns = 3;
  constexpr std::size_t kMostRuns = 120;
  const auto deadline = Clock::now() + std::chrono::milliseconds(500);
  std::vector<double> times;
  while (times.size() < kLeastRuns || (times.size() < kMostRuns && Clock::now() < deadline)) {
    const auto start = Clock::now();
    run(times.size());
    times.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}
