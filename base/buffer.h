// Vectors whose large allocations are recycled. The C library hands such memory back to the system when it is
// freed, and faulting it in again costs a query several times more than its joins do.
#pragma once

#include <cstddef>
#include <vector>

namespace xpart {

// Both are thread-safe. `bytes` must be the same in each.
void* allocate_buffer(std::size_t bytes);
void free_buffer(void* memory, std::size_t bytes) noexcept;

// At most this much is kept for reuse, in the whole process.
constexpr std::size_t kMaxSpareBufferBytes = std::size_t{128} << 20;
void release_spare_buffers() noexcept;

template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class Other>
  explicit BufferAllocator(const BufferAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_buffer(count * sizeof(T))); }
  void deallocate(T* items, std::size_t count) noexcept { free_buffer(items, count * sizeof(T)); }
  friend bool operator==(BufferAllocator, BufferAllocator) { return true; }
};

template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace xpart
