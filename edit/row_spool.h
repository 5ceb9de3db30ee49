// Keeps stored rows in a temporary file, so that their table can give them up before their copies are made.
#pragma once

#include "edit/row_channel.h"
#include "store/sql/temporary_file.h"

namespace xpart {

class RowSpool {
 public:
  void add(const RowChunk& chunk) {
    file_.append(
        {reinterpret_cast<const char*>(chunk.rows.data()), chunk.rows.size() * sizeof chunk.rows[0]});
    file_.append(chunk.values);
    sizes_.emplace_back(chunk.rows.size(), chunk.values.size());
  }

  // Calls `take(chunk)` for each in turn.
  template <class Take>
  void read(Take take) {
    std::int64_t offset = 0;
    RowChunk chunk;
    for (const auto& [rows, bytes] : sizes_) {
      chunk.rows.resize(rows);
      chunk.values.resize(bytes);
      for (const std::span<char> part :
           {std::span(reinterpret_cast<char*>(chunk.rows.data()), rows * sizeof chunk.rows[0]),
            std::span(chunk.values)}) {
        file_.read(offset, part);
        offset += std::ssize(part);
      }
      take(chunk);
    }
  }

 private:
  TemporaryFile file_;
  std::vector<std::pair<std::size_t, std::size_t>> sizes_;  // of each chunk's rows and values
};

}  // namespace xpart
