#include "cli/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace xpart::cli {
namespace {

constexpr double kSecondsBetweenFrames = 0.1;
constexpr double kMegabyte = 1e6;
constexpr char kFullBar[] = "########################";
constexpr int kBarWidth = sizeof kFullBar - 1;

int terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar(bool wanted) : enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

void ProgressBar::show(std::uint64_t bytes, std::uint64_t total) noexcept {
  const double now = seconds();
  if (!enabled_ || bytes == 0 || now - drawn_at_ < kSecondsBetweenFrames) return;
  drawn_at_ = now;
  const double megabytes = static_cast<double>(bytes) / kMegabyte;
  char line[128];
  if (total == 0) {
    std::snprintf(line, sizeof line, "%.1f MB  %.1f MB/s", megabytes, megabytes / now);
  } else {
    const double part = std::min(1.0, static_cast<double>(bytes) / static_cast<double>(total));
    const long left = std::lround(std::ceil(now / part - now));
    std::snprintf(line, sizeof line, "[%-*.*s] %3d%%  %.1f MB  %.1f MB/s  %ld:%02ld left", kBarWidth,
                  static_cast<int>(part * kBarWidth), kFullBar, static_cast<int>(part * 100), megabytes,
                  megabytes / now, left / 60, left % 60);
  }
  // A line that wrapped could not be drawn over.
  std::fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, line);
  visible_ = true;
}

void ProgressBar::erase() noexcept {
  if (visible_) std::fputs("\r\033[K", stderr);
  visible_ = false;
}

}  // namespace xpart::cli
