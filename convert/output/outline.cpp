#include "convert/output/outline.h"

#include "base/error.h"

namespace xpart {
namespace {

// Few documents have an element or an attribute for fewer bytes than this.
constexpr std::size_t kBytesPerRow = 24;

void require_fit(std::size_t count) {
  if (count > UINT32_MAX)
    throw Error("this is too large for one JSON value; choose its records with an XPath");
}

}  // namespace

Outline::Outline(NodeSource& source, const Node& top) {
  const PathSummary& paths = source.summary();
  std::vector<Pre> lasts;
  source.scan_subtree(top, [&](const Node& node, std::string_view value) {
    for (; !lasts.empty() && lasts.back() < node.pre(); lasts.pop_back()) close();
    const NodeType type = paths.type(node.path());
    if (type == NodeType::kText) add_text(value);
    if (type == NodeType::kAttribute || type == NodeType::kNamespace) add_attribute(node.path(), value);
    if (type != NodeType::kElement && type != NodeType::kDocument) return;
    open(node.path());
    lasts.push_back(node.last());
  });
  while (!open_.empty()) close();
}

void Outline::reserve(std::uint64_t bytes) {
  text_.reserve(std::min<std::uint64_t>(bytes, UINT32_MAX));
  rows_.reserve(text_.capacity() / kBytesPerRow);
}

void Outline::close() {
  require_fit(std::max(text_.size(), rows_.size()));
  Row& row = rows_[open_.back()];
  row.end = static_cast<std::uint32_t>(rows_.size());
  row.text_end = text_size();
  open_.pop_back();
}

void Outline::continue_with(Outline rest, const PathSummary& rest_paths, std::size_t shared,
                            PathSummary& paths) {
  require_fit(std::max(text_.size() + rest.text_.size(), rows_.size() + rest.rows_.size()));
  const std::vector<PathId> own_paths = paths.add_all(rest_paths);

  // The document and the shared elements: the row here, and that in `rest`.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> twins;
  std::uint32_t first_new = 0;
  for (std::uint32_t row = 0; twins.size() <= shared; ++row) {
    while (rows_[row].end < rows_.size()) row = rows_[row].end;
    twins.emplace_back(row, first_new++);
    while (rest_paths.type(rest[first_new].path) != NodeType::kElement) ++first_new;
  }
  const auto row_shift = static_cast<std::uint32_t>(rows_.size() - first_new);
  rest_shift_ = text_size() - rest[first_new].text_begin;
  for (const auto& [row, twin] : twins) {
    rows_[row].end = rest[twin].end + row_shift;
    rows_[row].text_end = rest[twin].text_end + rest_shift_;
  }
  rest_text_ = std::move(rest.text_);
  for (const Row& row : std::span(rest.rows_).subspan(first_new))
    rows_.push_back(
        {own_paths[row.path], row.end + row_shift, row.text_begin + rest_shift_, row.text_end + rest_shift_});
}

}  // namespace xpart
