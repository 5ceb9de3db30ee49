// How every engine's warm queries are timed. basex_queries.xq does the same.
#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

constexpr int kCutOffSeconds = 10;

inline double median(std::vector<double> numbers) {
  std::sort(numbers.begin(), numbers.end());
  return numbers[numbers.size() / 2];
}

// The median time of `run(repetition)`, in milliseconds, over about `duration` and at least three runs.
template <class Run>
double median_milliseconds(Run run, std::chrono::milliseconds duration = std::chrono::milliseconds(500),
                           std::size_t most_runs = 120) {
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t kLeastRuns = 3;
  const auto deadline = Clock::now() + duration;
  std::vector<double> times;
  while (times.size() < kLeastRuns || (times.size() < most_runs && Clock::now() < deadline)) {
    const auto start = Clock::now();
    run(times.size());
    times.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
  }
  return median(times);
}
