// Carries stored rows from the thread that may call SQLite to the one that replays them.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "edit/row_chunk.h"

namespace xpart {

class RowChannel {
 public:
  // False if the channel is full. Otherwise it leaves an empty chunk.
  bool try_send(RowChunk& chunk) {
    const std::lock_guard lock(mutex_);
    if (full_.size() >= kMaxWaitingChunks) return false;
    full_.push_back(std::move(chunk));
    chunk = std::move(spare_);
    chunk.clear();
    changed_.notify_one();
    return true;
  }

  void close() noexcept {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
    changed_.notify_one();
  }

  // Waits, and takes back the chunk that it is given. False at the end.
  bool receive(RowChunk& chunk) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return is_closed_ || !full_.empty(); });
    if (full_.empty()) return false;
    spare_ = std::move(chunk);
    chunk = std::move(full_.front());
    full_.pop_front();
    return true;
  }

 private:
  static constexpr std::size_t kMaxWaitingChunks = 16;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<RowChunk> full_;
  RowChunk spare_;
  bool is_closed_ = false;
};

}  // namespace xpart
