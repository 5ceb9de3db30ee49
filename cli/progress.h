// A progress bar on standard error, drawn only if that is a terminal.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace xpart::cli {

class ProgressBar {
 public:
  explicit ProgressBar(bool wanted);
  ~ProgressBar() { erase(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  // Cheap to call often. `total` is 0 if it is unknown.
  void show(std::uint64_t bytes, std::uint64_t total) noexcept;
  // Clears the line for a message.
  void erase() noexcept;
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  bool visible_ = false;
  Clock::time_point start_ = Clock::now();
  double drawn_at_ = 0;
};

}  // namespace xpart::cli
