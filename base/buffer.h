// Vectors whose large allocations are recycled. The C library hands such memory back to the system when it is
// freed, and faulting it in again costs a query several times more than its joins do.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/pace.h"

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

// Filling or copying a gigabyte takes long enough that it must be paced.
template <class T>
class Buffer : public std::vector<T, BufferAllocator<T>> {
  using Vector = std::vector<T, BufferAllocator<T>>;

 public:
  using Vector::Vector;

  Buffer() = default;
  explicit Buffer(std::size_t count) {
    this->reserve(count);
    in_strides(count, [this](std::size_t, std::size_t end) { this->resize(end); });
  }
  Buffer(const Buffer& other) : Vector() { append(other); }
  Buffer(Buffer&&) noexcept = default;
  Buffer& operator=(const Buffer&) = default;
  Buffer& operator=(Buffer&&) noexcept = default;
  ~Buffer() = default;

  // It hides the vector's own. A loop that appends is thus paced without saying so.
  void push_back(T item) {
    if (this->size() % kStride == kStride - 1) [[unlikely]]
      begin_stride();
    Vector::push_back(item);
  }
  void append(std::span<const T> more) {
    if (this->size() + more.size() > kStride) make_room(more.size());
    in_strides(more.size(), [&](std::size_t begin, std::size_t end) {
      this->insert(this->end(), more.begin() + begin, more.begin() + end);
    });
  }

 private:
  [[gnu::noinline]] void begin_stride() {
    Pacer::end_stride();
    make_room(kStride + 1);
  }

  void make_room(std::size_t more) {
    if (this->size() + more <= this->capacity()) return;
    Buffer larger;
    larger.reserve(std::max(this->size() + more, 2 * this->capacity()));
    larger.append(*this);
    this->swap(larger);
  }
};

}  // namespace xpart
