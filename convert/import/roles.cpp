#include "convert/import/roles.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"

namespace xpart {

Roles::Roles(const PathSummary& paths, const std::vector<PathFacts>& facts, const ImportOptions& options)
    : paths_(paths), facts_(facts) {
  for (PathId path = kDocumentPath; path <= paths.last_path(); ++path) {
    if (paths.type(path) == NodeType::kElement && facts[path].count > 0) elements_.push_back(path);
  }
  const std::set<std::uint32_t> named_tables = names_in(options.tables, "tables", options.append);
  const std::set<std::uint32_t> named_markup = names_in(options.keep_xml, "keep_xml", options.append);
  for (const PathId path : elements_) {
    const std::uint32_t name = facts[path].name;
    if (named_markup.contains(name) || (facts[path].is_mixed && !named_tables.contains(name)))
      markup_edges_.insert(edge_of(path));
  }
  const std::vector<PathId> outside = elements_outside_markup();
  for (const PathId path : outside) {
    if (facts[path].repeats || paths.depth(path) == 1 || named_tables.contains(facts[path].name))
      row_edges_.insert(edge_of(path));
  }
  for (const PathId path : outside) add_if_inside_itself(path);
  add_same_records(outside);
  for (const PathId path : outside) {
    if (is_row(path) && markup_edges_.contains(edge_of(path))) markup_rows_.insert(facts[path].name);
  }
}

std::set<std::uint32_t> Roles::names_in(const std::vector<std::string>& written, const std::string& option,
                                        bool may_lack) const {
  std::set<std::uint32_t> names;
  for (const std::string& wanted : written) {
    bool is_found = false;
    for (const PathId path : elements_) {
      const std::string_view name = paths_.label(path).name;
      if (name != wanted && local_part_of(name) != wanted) continue;
      names.insert(facts_[path].name);
      is_found = true;
    }
    if (!is_found && !may_lack)
      throw Error("the option \"" + option + "\" names " + quote_literal(wanted) +
                  ", but no element has that name");
  }
  return names;
}

std::vector<PathId> Roles::fields_of(PathId path) const {
  std::vector<PathId> fields;
  for (PathId child = paths_.first_child(path); child != 0; child = paths_.next_sibling(child)) {
    if (facts_[child].count > 0) fields.push_back(child);
  }
  return fields;
}

std::vector<PathId> Roles::elements_outside_markup() const {
  std::vector<PathId> outside;
  std::vector<bool> hides_children(facts_.size());
  for (const PathId path : elements_) {
    const bool is_hidden = hides_children[paths_.parent(path)];
    hides_children[path] = is_hidden || markup_edges_.contains(edge_of(path));
    if (!is_hidden) outside.push_back(path);
  }
  return outside;
}

// Only as far up as the row around it: a cycle that passes through a table ends there anyway.
void Roles::add_if_inside_itself(PathId path) {
  PathId above = path;
  for (int depth = 0; depth < kMaxFoldDepth && !is_row(above); ++depth) {
    above = paths_.parent(above);
    const auto is_shared = [&](PathId field) { return paths_.find_child(above, paths_.label(field)) != 0; };
    if (facts_[above].name == facts_[path].name && std::ranges::any_of(fields_of(path), is_shared))
      return row_edges_.insert({edge_of(path), edge_of(above)});
  }
}

void Roles::add_same_records(const std::vector<PathId>& elements) {
  std::set<Edge> row_fields;
  for (const PathId path : elements) {
    if (!is_row(path)) continue;
    for (const PathId field : fields_of(path)) row_fields.insert(edge_of(field));
  }
  for (const PathId path : elements) {
    if (std::ranges::any_of(fields_of(path),
                            [&](PathId field) { return row_fields.contains(edge_of(field)); }))
      row_edges_.insert(edge_of(path));
  }
}

}  // namespace xpart
