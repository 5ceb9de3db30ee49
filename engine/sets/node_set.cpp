#include "engine/sets/node_set.h"

#include <algorithm>
#include <utility>

#include "engine/sets/merge.h"
#include "engine/sets/sort.h"

namespace xpart {
namespace {

// Looking into a path costs about as much as reading a row, and seeking to a row as much as this many.
constexpr Pre kRowsPerSeek = 4;
constexpr std::size_t kFewPaths = 16;
constexpr Pre kFewRows = 65536;

std::vector<PathId> distinct_paths(const PathSummary& summary, const NodeList& nodes) {
  std::vector<PathId> paths;
  std::vector<char> seen;
  PathId previous = 0;
  for (const Node& node : nodes) {
    if (node.path() == previous) continue;
    previous = node.path();
    if (!paths.empty()) {
      if (seen.empty()) seen.resize(summary.last_path() + 1);
      seen[paths[0]] = 1;
      if (std::exchange(seen[previous], 1) != 0) continue;
    }
    paths.push_back(previous);
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

bool any_below_another(const PathSummary& summary, const std::vector<PathId>& paths) {
  if (paths.size() < 2) return false;
  std::vector<bool> is_cleared(paths.back() - paths[0]);
  for (const PathId path : paths) {
    for (PathId above = summary.parent(path); above >= paths[0] && !is_cleared[above - paths[0]];
         above = summary.parent(above)) {
      is_cleared[above - paths[0]] = true;
      if (std::binary_search(paths.begin(), paths.end(), above)) return true;
    }
  }
  return false;
}

bool is_quicker_from_rows(const Region& region) {
  if (!region.scope || region.paths.size() < kFewPaths) return false;
  auto rows_left = static_cast<Pre>(region.paths.size());
  for (const Node& subtree : *region.scope) {
    rows_left -= subtree.last() - subtree.pre() + kRowsPerSeek;
    // A scope may be a bare range of Pre, which has no path.
    if (rows_left < 0 || subtree.path() == 0) return false;
  }
  return true;
}

NodeList list_from_rows(Run& run, const Region& region) {
  NodeList nodes;
  for (const Node& subtree : *region.scope) {
    run.source().scan_subtree(subtree, [&](const Node& node, std::string_view) {
      if (std::binary_search(region.paths.begin(), region.paths.end(), node.path())) nodes.push_back(node);
    });
  }
  return nodes;
}

// At least the size of the region: that of the blocks between the two ends of its scope.
std::size_t size_bound(Run& run, const Region& region) {
  const Pre first = region.scope ? region.scope->front().pre() : 0;
  const Pre last = region.scope ? region.scope->back().last() : kMaxPre;
  std::size_t bound = 0;
  for (const PathId path : region.paths) {
    const std::span<const BlockHeader> blocks = run.source().blocks(path);
    auto block = std::partition_point(blocks.begin(), blocks.end(),
                                      [&](const BlockHeader& b) { return b.last < first; });
    for (; block != blocks.end() && block->first <= last; ++block) bound += block->count;
  }
  return bound;
}

// Path by path, so not in document order.
void append_region(Run& run, const Region& region, NodeList& nodes) {
  if (!region.scope || region.scope->back().last() - region.scope->front().pre() > kFewRows)
    nodes.reserve(nodes.size() + size_bound(run, region));
  for (const PathId path : region.paths) {
    const std::size_t before = nodes.size();
    for_each_stretch(run, path, region.scope.get(),
                     [&nodes](const PathCursor&, std::span<const Node> stretch) {
                       if (stretch.size() == 1) return nodes.push_back(stretch[0]);
                       nodes.insert(nodes.end(), stretch.begin(), stretch.end());
                     });
    run.spend(nodes.size() - before + 1);
  }
}

// Takes the paths that it has listed out of the region.
NodeList list_rare_paths(Run& run, Region& region) {
  NodeList nodes;
  run.source().list_rare_paths(region.paths, nodes);
  if (!region.scope) return nodes;
  auto subtree = region.scope->begin();
  return select_nodes(nodes, [&](std::size_t i) {
    const Pre pre = nodes[i].pre();
    subtree = gallop(subtree, region.scope->end(), [pre](const Node& node) { return node.last() < pre; });
    return subtree != region.scope->end() && subtree->pre() <= pre;
  });
}

}  // namespace

NodeList list_region(Run& run, const Region& region) {
  if (region.scope && region.scope->empty()) return {};
  if (is_quicker_from_rows(region)) return list_from_rows(run, region);
  NodeList nodes;
  if (region.paths.size() < kFewPaths) {
    append_region(run, region, nodes);
  } else {
    Region rest = region;
    nodes = list_rare_paths(run, rest);
    append_region(run, rest, nodes);
  }
  if (region.paths.size() > 1) sort_nodes(nodes);
  return nodes;
}

const SharedNodes& NodeSet::shared_list(Run& run) const {
  if (!list_) list_ = share(list_region(run, *region_));
  return list_;
}

std::int64_t NodeSet::size(Run& run) const {
  if (list_ || region_->scope) return std::ssize(list(run));
  for (const PathId path : region_->paths) run.source().verify_headers(path);
  return static_cast<std::int64_t>(size_bound(run, *region_));
}

const Region* NodeSet::region(Run& run) const {
  if (!region_) {
    if (has_namespace_node(*list_)) return nullptr;
    std::vector<PathId> own = paths(run);
    if (any_below_another(run.summary(), own)) return nullptr;
    region_ = Region{std::move(own), list_};
  }
  return &*region_;
}

std::vector<PathId> NodeSet::paths(Run& run) const {
  return region_ ? region_->paths : distinct_paths(run.summary(), *list_);
}

}  // namespace xpart
