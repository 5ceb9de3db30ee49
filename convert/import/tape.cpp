#include "convert/import/tape.h"

namespace xpart {
namespace {

constexpr std::size_t kTapeChunkBytes = 256 << 10;

}  // namespace

void Tape::continue_with(Tape& rest, std::vector<PathId> own_paths, std::size_t shared) {
  rest_ = &rest;
  paths_of_rest_ = std::move(own_paths);
  shared_with_rest_ = shared + 1;
  last_chunk_.resize(last_chunk_.size() - shared_with_rest_);
}

void Tape::on_open(Pre /*pre*/, PathId path, Pre /*parent*/) {
  put_varint(last_chunk_, 2 * std::uint64_t{path});
  store_chunk_if_full();
}

void Tape::on_leaf(const Node& node, Pre /*parent*/, std::string_view value) {
  put_varint(last_chunk_, 2 * std::uint64_t{node.path()} + 1);
  put_varint(last_chunk_, value.size());
  last_chunk_ += value;
  store_chunk_if_full();
}

void Tape::on_document(const std::string& name, const Node& /*root*/, bool abandoned) {
  documents_.push_back(abandoned ? std::nullopt : std::optional(name));
}

void Tape::store_chunk_if_full() {
  if (last_chunk_.size() < kTapeChunkBytes) return;
  if (!file_) open_file();
  file_->append(last_chunk_);
  last_chunk_.clear();
}

std::string_view Tape::read_chunk(std::size_t chunk) {
  if (chunk == stored_chunks()) return last_chunk_;
  file_->read(chunk, read_buffer_);
  return read_buffer_;
}

}  // namespace xpart
