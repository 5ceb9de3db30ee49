// Keeps stored rows in a temporary file, so that their table can give them up before their copies are made.
#pragma once

#include <vector>

#include "edit/row_chunk.h"
#include "store/sql/temporary_file.h"

namespace xpart {

class RowSpool {
 public:
  void add(RowChunk& chunk) {
    file_.append(chunk.bytes());
    sizes_.push_back(chunk.bytes().size());
  }

  // Calls `take(chunk)` for each in turn.
  template <class Take>
  void read(Take take) {
    std::int64_t offset = 0;
    RowChunk chunk;
    for (const std::size_t size : sizes_) {
      chunk.bytes().resize(size);
      file_.read(offset, chunk.bytes());
      offset += std::ssize(chunk.bytes());
      take(chunk);
    }
  }

 private:
  TemporaryFile file_;
  std::vector<std::size_t> sizes_;
};

}  // namespace xpart
