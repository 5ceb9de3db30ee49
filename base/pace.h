// Lets a long loop be interrupted, though it knows nothing of whom it works for.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace xpart {

// This many simple steps take about a millisecond.
constexpr std::size_t kStride = std::size_t{1} << 19;

// While it lives, the paced loops of its thread call `check` after each stride. That may throw.
class Pacer {
 public:
  explicit Pacer(const std::function<void()>& check);
  Pacer(const Pacer&) = delete;
  Pacer& operator=(const Pacer&) = delete;
  ~Pacer();

  static void end_stride();

 private:
  const std::function<void()>* outer_;
};

// For each step of a loop, with its number.
inline void pace(std::size_t step) {
  if (step % kStride == kStride - 1) [[unlikely]]
    Pacer::end_stride();
}

// Calls `work(begin, end)` on consecutive parts of [0, count), so that its loop can be vectorized.
template <class Work>
void in_strides(std::size_t count, Work work) {
  for (std::size_t begin = 0; begin < count; begin += kStride) {
    if (begin > 0) Pacer::end_stride();
    work(begin, std::min(count, begin + kStride));
  }
}

template <class Step>
void for_each_index(std::size_t count, Step step) {
  in_strides(count, [&step](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) step(i);
  });
}

// Compares by `key_of(item)`, and counts in `steps`.
template <class KeyOf>
auto paced_less(std::size_t& steps, KeyOf& key_of) {
  return [&](const auto& a, const auto& b) {
    pace(steps++);
    return std::invoke(key_of, a) < std::invoke(key_of, b);
  };
}

template <class Items, class KeyOf = std::identity>
void paced_sort(Items&& items, KeyOf key_of = {}) {
  std::size_t steps = 0;
  std::ranges::sort(items, paced_less(steps, key_of));
}

template <class Items, class KeyOf = std::identity>
void paced_stable_sort(Items&& items, KeyOf key_of = {}) {
  std::size_t steps = 0;
  std::ranges::stable_sort(items, paced_less(steps, key_of));
}

// Paces a loop whose steps differ in size.
class WorkMeter {
 public:
  void add(std::size_t steps) {
    if ((steps_ += steps) < kStride) return;
    steps_ = 0;
    Pacer::end_stride();
  }

 private:
  std::size_t steps_ = 0;
};

}  // namespace xpart
