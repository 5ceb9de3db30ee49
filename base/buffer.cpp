#include "base/buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <mutex>
#include <new>

namespace xpart {
namespace {

[[maybe_unused]] constexpr std::size_t kLeastRecycledBytes = std::size_t{32} << 10;

bool is_recycled([[maybe_unused]] std::size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
  return false;  // reuse would hide faults from the sanitizer
#else
  return bytes >= kLeastRecycledBytes && bytes <= kMaxSpareBufferBytes / 4;
#endif
}

// Sizes are powers of two, so that a spare buffer often fits. Pages that nobody touches cost nothing.
class Spares {
 public:
  void* take(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    for (std::size_t i = count_; i-- > 0;) {
      if (spares_[i].bytes == bytes) return remove(i);
    }
    return nullptr;
  }

  void give(void* memory, std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    while (count_ == spares_.size() || total_ + bytes > kMaxSpareBufferBytes) ::operator delete(remove(0));
    spares_[count_++] = {memory, bytes};
    total_ += bytes;
  }

  void clear() {
    const std::lock_guard lock(mutex_);
    while (count_ > 0) ::operator delete(remove(count_ - 1));
  }

 private:
  struct Spare {
    void* memory;
    std::size_t bytes;
  };

  void* remove(std::size_t index) {
    const Spare spare = spares_[index];
    std::copy(spares_.begin() + index + 1, spares_.begin() + count_--, spares_.begin() + index);
    total_ -= spare.bytes;
    return spare.memory;
  }

  std::mutex mutex_;
  std::array<Spare, 96> spares_{};  // oldest first
  std::size_t count_ = 0;
  std::size_t total_ = 0;
};

constinit Spares spares;

// Faulting in small pages would take longer than filling them.
void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePageBytes = 2 << 20;
  if (std::align(kHugePageBytes, kHugePageBytes, memory, bytes) != nullptr)
    madvise(memory, bytes - bytes % kHugePageBytes, MADV_HUGEPAGE);
#endif
}

void* allocate_anew(std::size_t bytes) {
  // A huge page that is hardly used would waste too much of a smaller buffer.
  constexpr std::size_t kLeastBytesInHugePages = std::size_t{8} << 20;
  void* memory = ::operator new(bytes);
  if (bytes >= kLeastBytesInHugePages) ask_for_huge_pages(memory, bytes);
  return memory;
}

}  // namespace

void* allocate_buffer(std::size_t bytes) {
  if (!is_recycled(bytes)) return allocate_anew(bytes);
  void* spare = spares.take(std::bit_ceil(bytes));
  return spare != nullptr ? spare : allocate_anew(std::bit_ceil(bytes));
}

void free_buffer(void* memory, std::size_t bytes) noexcept {
  is_recycled(bytes) ? spares.give(memory, std::bit_ceil(bytes)) : ::operator delete(memory);
}

void release_spare_buffers() noexcept { spares.clear(); }

}  // namespace xpart
