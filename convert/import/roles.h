// Which elements become rows, and which are kept as XML. All others fold into the row around them.
#pragma once

#include <set>

#include "convert/import/import_options.h"
#include "convert/import/survey.h"

namespace xpart {

// An element that lies this far within a row begins a row of its own, which bounds the names of columns.
constexpr int kMaxFoldDepth = 32;

// A role goes with an element's name and its parent's, not with its whole path. So wherever the rows of one
// table lie, what is in them is treated alike.
class Roles {
 public:
  // Throws Error if an option names an element that is not there.
  Roles(const PathSummary& paths, const std::vector<PathFacts>& facts, const ImportOptions& options);

  // True for a root, and for an element that repeats or lies inside itself. Also for one that is the same
  // record as those: it has their name, and an attribute or a child in common with them.
  bool is_row(PathId path) const { return row_edges_.contains(edge_of(path)); }
  bool is_markup(PathId path) const {
    return markup_edges_.contains(edge_of(path)) ||
           (is_row(path) && markup_rows_.contains(facts_[path].name));
  }

 private:
  using Edge = std::pair<std::uint32_t, std::uint32_t>;

  Edge edge_of(PathId path) const { return {facts_[paths_.parent(path)].name, facts_[path].name}; }
  std::set<std::uint32_t> names_in(const std::vector<std::string>& written, const std::string& option,
                                   bool may_lack) const;
  std::vector<PathId> fields_of(PathId path) const;
  std::vector<PathId> elements_outside_markup() const;
  void add_if_inside_itself(PathId path);
  void add_same_records(const std::vector<PathId>& elements);

  const PathSummary& paths_;
  const std::vector<PathFacts>& facts_;
  std::vector<PathId> elements_;
  std::set<Edge> row_edges_;
  std::set<Edge> markup_edges_;
  std::set<std::uint32_t> markup_rows_;
};

}  // namespace xpart
