// Some stored rows, in document order, as few bytes.
#pragma once

#include <string>

#include "store/packed/sealed.h"

namespace xpart {

class RowChunk {
 public:
  void add(const Node& node, std::string_view value) {
    put_varint(bytes_, node.pre() - last_pre_);
    put_varint(bytes_, node.last() - node.pre());
    put_varint(bytes_, node.path());
    put_varint(bytes_, value.size());
    bytes_ += value;
    last_pre_ = node.pre();
  }

  // Calls `visit(node, value)`.
  template <class Visit>
  void for_each(Visit visit) const {
    const Seal seal{0, "temporary copy of rows", 0};
    Pre pre = 0;
    for (UnsealedReader reader(seal, bytes_); !reader.at_end();) {
      pre += reader.varint();
      const Pre last = pre + reader.varint();
      const auto path = static_cast<PathId>(reader.varint());
      const auto size = static_cast<std::size_t>(reader.varint());
      reader.skip(size);
      visit(Node(pre, last, path), std::string_view(reader.place() - size, size));
    }
  }

  // A chunk that is given another's bytes can be read, but not added to.
  std::string& bytes() { return bytes_; }

  void clear() {
    bytes_.clear();
    last_pre_ = 0;
  }

 private:
  std::string bytes_;
  Pre last_pre_ = 0;
};

}  // namespace xpart
