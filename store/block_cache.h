// What a connection has read of the packed index: for each path, the list of its blocks, and those that it
// has decoded, within a budget. It follows the connection's own changes, so that a small one costs it little.
#pragma once

#include <memory>
#include <optional>
#include <unordered_map>

#include "store/packed/block_codec.h"

namespace xpart {

constexpr std::size_t kBlockCacheBytes = std::size_t{96} << 20;

class BlockCache {
 public:
  struct Entry {
    std::int64_t id = 0;
    std::shared_ptr<const NodeList> nodes;
    std::shared_ptr<const BlockValues> values;
    std::string filter;                  // empty for none
    std::optional<unsigned char> kinds;  // of its filter, which need not be held
    bool retained = false;               // its row has gone
  };
  struct Directory {
    std::vector<BlockHeader> headers;
    std::vector<Entry> blocks;
    bool verified = false;
    std::optional<std::size_t> filter_bytes;  // once they have been read
    bool holds_filters = false;
  };

  // Null if the path has not been read.
  Directory* find(PathId path) { return path == latest_path_ ? latest_ : look_up(path); }
  Directory& add(PathId path, Directory directory);
  // Call before something of that size is put into an entry.
  void make_room(std::size_t bytes);
  void make_room_for_filters(std::size_t bytes);

  // These two move headers, so no query may be reading.
  void note_inserted(const BlockHeader& header, std::int64_t id);
  void note_deleted(const BlockHeader& header);
  void note_new_filters(PathId path) {
    if (Directory* directory = find(path)) directory->holds_filters = false;
  }

  // The filters of a path are kept only if they are smaller.
  static constexpr std::size_t kFilterBytes = std::size_t{32} << 20;

 private:
  Directory* look_up(PathId path);
  // Null if there is no directory to change. Otherwise sets the place of the block in it.
  Directory* place_of(const BlockHeader& header, std::ptrdiff_t& place);

  std::unordered_map<PathId, Directory> directories_;
  PathId latest_path_ = 0;  // a scan asks for one directory block after block
  Directory* latest_ = nullptr;
  std::size_t bytes_ = 0;
  std::size_t filter_bytes_ = 0;
};

}  // namespace xpart
