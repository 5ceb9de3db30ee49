#include "store/compact/page_table.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"

namespace xpart {
namespace {

constexpr std::size_t kMostDocumentsNamed = 10;

// Where the page at or before `pre` begins; 0 if there is none.
Pre page_start(StatementCache& sql, Pre pre) {
  Lease row = sql.borrow("SELECT max(First) FROM @.xml_page INDEXED BY xml_page_order WHERE First <= ?");
  return row->bind(pre).step() ? row->integer(0) : 0;
}

// The names of the documents between `first` and the next page. A damaged header cannot tell where it ends.
Lease documents_from(StatementCache& sql, Pre first) {
  Lease names = sql.borrow(
      "SELECT Name FROM @.xml_doc INDEXED BY sqlite_autoindex_xml_doc_2 WHERE Root + Nodes > ?1"
      " AND Root >= coalesce((SELECT max(Root) FROM @.xml_doc INDEXED BY sqlite_autoindex_xml_doc_2 WHERE "
      "Root <= ?1), 0)"
      " AND Root < coalesce((SELECT min(First) FROM @.xml_page INDEXED BY xml_page_order WHERE First > ?1), "
      "?2) ORDER BY Root");
  names->bind(first, kMaxPre);
  return names;
}

// A whole page, decoded.
class OpenPage {
 public:
  // Nothing if it is damaged.
  static std::optional<OpenPage> read(StatementCache& sql, const PathSummary& summary, Pre first) {
    static const std::string kRead = select_pages("Structure, Text, Rest", "First = ?");
    Lease row = sql.borrow(kRead);
    if (!row->bind(first).step()) return std::nullopt;
    try {
      OpenPage page(*row, summary);
      const auto is_known = [&](PathId path) { return summary.has(path); };
      if (std::ranges::all_of(page.structure_.paths, is_known)) return page;
    } catch (const Error& error) {
      if (error.kind() != Error::Kind::kCorrupt) throw;
    }
    return std::nullopt;
  }

  const PageHeader& header() const { return structure_.header; }

  PathId path(Pre pre) const { return structure_.paths[pre - header().first]; }
  std::string_view value(Pre pre) const {
    return (summary_->type(path(pre)) == NodeType::kText ? text_ : rest_).slice(pre, pre);
  }

  // The nodes end at the end of the page, or of a document.
  void append_to(RawPage& page, Pre from, Pre to) const {
    if (page.nodes.empty()) page.first = from;
    for (Pre pre = from; pre <= to; ++pre)
      page.add(path(pre), summary_->depth(path(pre)), summary_->type(path(pre)), value(pre));
    page.open = to == header().last() ? static_cast<std::uint32_t>(header().open) : 0;
  }

 private:
  OpenPage(const Statement& row, const PathSummary& summary)
      : summary_(&summary),
        structure_(page_header_in(row), row.blob(5)),
        text_(structure_, Stream::kText, row.blob(6)),
        rest_(structure_, Stream::kRest, row.blob(7)) {}

  const PathSummary* summary_;
  PageStructure structure_;
  PageValues text_;
  PageValues rest_;
};

void delete_pages(StatementCache& sql, Pre first, Pre last) {
  sql.borrow("DELETE FROM @.xml_page INDEXED BY xml_page_order WHERE First BETWEEN ? AND ?")
      ->bind(first, last)
      .run();
}

// Leaves of the page only what is not the documents'.
void trim_page(StatementCache& sql, const PathSummary& summary, Pre first, std::span<const Node> documents) {
  const std::optional<OpenPage> page = OpenPage::read(sql, summary, first);
  if (!page) {
    if (!documents_from(sql, first)->step()) delete_pages(sql, first, first);
    return;
  }
  const Pre last = page->header().last();
  auto document = std::ranges::lower_bound(documents, first, {}, &Node::last);
  if (document == documents.end() || last < document->pre()) return;
  delete_pages(sql, first, first);
  RawPage kept;
  const auto keep = [&](Pre from, Pre to) {
    if (from > to) return;
    kept.restart(from);
    page->append_to(kept, from, to);
    insert_page(sql, pack_page(kept));
  };
  for (; document != documents.end() && document->pre() <= last; first = document++->last() + 1)
    keep(first, document->pre() - 1);
  keep(first, last);
}

// Splits into even pieces, since a full page would split again at the next change.
void write_with_values(StatementCache& sql, const PathSummary& summary, const OpenPage& old,
                       std::span<const NewValue> values, const PageCapacity& capacity) {
  auto size = static_cast<std::size_t>(old.header().size);
  for (const auto& [node, value] : values) size += value.size() - old.value(node.pre()).size();
  const std::size_t pieces = (size - 1) / std::max<std::size_t>(capacity.bytes, 1) + 1;
  RawPage page;
  page.first = old.header().first;
  for (Pre pre = page.first; pre <= old.header().last(); ++pre) {
    const bool is_new = !values.empty() && values[0].node.pre() == pre;
    const std::string_view value = is_new ? values[0].value : old.value(pre);
    if (is_new) values = values.subspan(1);
    const PathId path = old.path(pre);
    if (page.size() > size / pieces || !page.has_room(value.size(), capacity)) {
      page.open = summary.depth(path);
      insert_page(sql, pack_page(page));
      page.restart(pre);
    }
    page.add(path, summary.depth(path), summary.type(path), value);
  }
  page.open = static_cast<std::uint32_t>(old.header().open);
  insert_page(sql, pack_page(page));
}

}  // namespace

std::string select_pages(std::string_view columns, std::string_view condition) {
  return "SELECT First, Count, Size, Open, Floor, " + std::string(columns) +
         " FROM @.xml_page INDEXED BY xml_page_order WHERE " + std::string(condition);
}

PageHeader page_header_in(const Statement& row) {
  return {row.integer(0), row.integer(1), row.integer(2), row.integer(3), row.integer(4)};
}

void insert_page(StatementCache& sql, const PackedPage& page) {
  const PageHeader& header = page.header;
  sql.borrow("INSERT INTO @.xml_page VALUES (?, ?, ?, ?, ?, ?, ?, ?)")
      ->bind(header.first, header.count, header.size, header.open, header.floor, Blob{page.structure},
             Blob{page.text}, Blob{page.rest})
      .run();
}

void remove_from_pages(StatementCache& sql, const PathSummary& summary, std::span<const Node> documents) {
  std::vector<Pre> shared;
  for (const Node& document : documents) {
    const Pre head = page_start(sql, document.pre());
    const Pre tail = page_start(sql, document.last());
    if (tail != head) delete_pages(sql, head + 1, tail - 1);
    for (const Pre first : {head, tail}) {
      if (shared.empty() || shared.back() != first) shared.push_back(first);
    }
  }
  for (const Pre first : shared) trim_page(sql, summary, first, documents);
}

void set_in_pages(StatementCache& sql, const PathSummary& summary, std::span<const NewValue> values,
                  const PageCapacity& capacity) {
  constexpr std::size_t kStepsOfPage = kStride / 16;
  for (WorkMeter work; !values.empty(); work.add(kStepsOfPage)) {
    const Pre first = page_start(sql, values[0].node.pre());
    const std::optional<OpenPage> page = OpenPage::read(sql, summary, first);
    if (!page || page->header().last() < values[0].node.pre())
      report_damaged_page(sql, first, "does not decode");
    const auto end = std::ranges::partition_point(
        values, [&](const NewValue& value) { return value.node.pre() <= page->header().last(); });
    delete_pages(sql, first, first);
    write_with_values(sql, summary, *page, {values.begin(), end}, capacity);
    values = {end, values.end()};
  }
}

void merge_last_pages(StatementCache& sql, const PathSummary& summary, const PageCapacity& capacity) {
  static const std::string kBackward = select_pages("0", "TRUE ORDER BY First DESC");
  std::vector<OpenPage> pages;
  PageCapacity left = capacity;
  for (Lease row = sql.borrow(kBackward); row->step();) {
    const PageHeader header = page_header_in(*row);
    if (static_cast<std::size_t>(header.count) > left.nodes ||
        static_cast<std::size_t>(header.size) > left.bytes)
      break;
    std::optional<OpenPage> page = OpenPage::read(sql, summary, header.first);
    if (!page || (!pages.empty() && header.last() + 1 != pages.back().header().first)) break;
    pages.push_back(std::move(*page));
    left = {left.nodes - header.count, left.bytes - header.size};
  }
  if (pages.size() < 2) return;
  RawPage merged;
  for (auto page = pages.rbegin(); page != pages.rend(); ++page)
    page->append_to(merged, page->header().first, page->header().last());
  delete_pages(sql, merged.first, kMaxPre);
  insert_page(sql, pack_page(merged));
}

void report_damaged_page(StatementCache& sql, Pre pre, std::string_view fault) {
  std::string names;
  std::size_t count = 0;
  for (Lease name = documents_from(sql, pre); name->step();) {
    if (++count <= kMostDocumentsNamed) names += (count > 1 ? ", " : "") + quote_literal(name->text(0));
  }
  if (count > kMostDocumentsNamed)
    names += " and " + std::to_string(count - kMostDocumentsNamed) + " more after them";
  throw Error::corrupt("the page at node " + std::to_string(pre) + " " + std::string(fault) + ", and holds " +
                           (count == 0 ? "no document" : "nodes of " + names),
                       "load those documents again, or delete them");
}

}  // namespace xpart
