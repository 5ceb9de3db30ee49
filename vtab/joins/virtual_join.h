// scx: match a run of downward steps against the names that a leaf's sid spells, so that no node between the
// context and the leaves is read.
//
// A basic query starts at the documents, and needs nothing more. In a complex query the run starts at the
// result of an earlier one, and in a twig it is a predicate on it: there one stack-tree join ties each leaf
// to the context nodes that lie above it, at a depth where the pattern can start.
//
// Cost: |leaves|, plus |context| for a complex query or a twig. The pattern is matched once for each
// distinct sid and name.
//
// Kha, Yoshikawa and Uemura, "Virtual Joins for XML Data", section 4.
#pragma once

#include "vtab/joins/join.h"
#include "vtab/joins/stru_dtd.h"

namespace xpart {

class VirtualJoin {
 public:
  // The steps are downward or self, and the last selects elements or attributes below its context. `paths`
  // are those of the leaves: all nodes that pass the last step's test.
  //
  // Empty if sids cannot decide: a leaf's passes 63 bits, or a name as written stands for several namespaces
  // of which a test accepts only some.
  static std::optional<VirtualJoin> plan(std::span<const AxisStep> steps, std::span<const PathId> paths,
                                         const StruDtd& structure, const PathSummary& summary);

  // Whether the steps lead to the leaf from its document node.
  bool reaches_from_document(const Node& leaf) const { return (start_depths_[leaf.path()] & 1) != 0; }

  // Pairs each context node with the leaves that the steps reach from it. A leaf's slot is its place in
  // `listed`.
  Matches join(JoinSide context, JoinSide leaves, const NodeList& listed, JoinRun& run) const;

 private:
  // For each path of leaves, a bit for each depth from which the steps reach it.
  std::vector<std::uint64_t> start_depths_;
};

}  // namespace xpart
