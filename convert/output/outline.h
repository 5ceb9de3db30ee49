// The elements, attributes and text of one subtree in memory, for a writer that must look ahead.
#pragma once

#include <string>

#include "store/node_source.h"

namespace xpart {

// Text has no rows: it is what lies between those of an element's children. Comments and processing
// instructions are left out.
class Outline {
 public:
  struct Row {
    PathId path;
    std::uint32_t end;  // the index after its subtree
    // An attribute's value; or all the text of an element, with the values of the attributes within it.
    std::uint32_t text_begin;
    std::uint32_t text_end;
  };

  Outline() = default;
  // `top` is an element or a document.
  Outline(NodeSource& source, const Node& top);

  // For XML of about this size.
  void reserve(std::uint64_t bytes);
  void open(PathId path) {
    open_.push_back(static_cast<std::uint32_t>(rows_.size()));
    rows_.push_back({path, 0, text_size(), 0});
  }
  // Also a namespace declaration.
  void add_attribute(PathId path, std::string_view value) {
    open(path);
    add_text(value);
    close();
  }
  void add_text(std::string_view text) { text_ += text; }
  // Throws Error once the text has passed 4 GB.
  void close();
  // For two whole documents that are halves of one. The `shared` elements that end this one begin `rest`.
  // Adds the paths of `rest` to `paths`.
  void continue_with(Outline rest, const PathSummary& rest_paths, std::size_t shared, PathSummary& paths);

  PathId open_path() const { return rows_[open_.back()].path; }
  const Row& operator[](std::uint32_t row) const { return rows_[row]; }
  // The range lies between two tags.
  std::string_view text(std::uint32_t begin, std::uint32_t end) const {
    if (begin == end) return "";
    return {begin < text_.size() ? text_.data() + begin : rest_text_.data() + (begin - rest_shift_),
            end - begin};
  }

 private:
  std::uint32_t text_size() const { return static_cast<std::uint32_t>(text_.size()); }

  std::vector<Row> rows_;
  std::vector<std::uint32_t> open_;
  std::string text_;
  // What continue_with() took over. To copy it would take a sixth of a conversion's time.
  std::string rest_text_;
  std::uint32_t rest_shift_ = 0;
};

}  // namespace xpart
