#include <libxml/parser.h>
#include <libxml/xpath.h>

#include <map>
#include <set>
#include <stdexcept>

#include "base/number.h"
#include "tests/differential/oracle.h"

namespace xpart::test {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

class Libxml2Oracle final : public Oracle {
 public:
  Libxml2Oracle(const std::string& xml, std::int64_t root)
      : document_(
            xmlReadMemory(xml.data(), static_cast<int>(xml.size()), nullptr, "UTF-8", XML_PARSE_NOWARNING),
            xmlFreeDoc),
        next_(root) {
    if (!document_) throw std::runtime_error("libxml2 cannot read " + xml);
    number_subtree(reinterpret_cast<xmlNode*>(document_.get()));
  }

  Rows answer(const std::string& xpath, std::int64_t context) const override {
    // Parentheses keep libxml2 from streaming the path, which loses the context node of `.//.`.
    const std::string whole = "(" + xpath + ")";
    const Owned<xmlXPathContext> engine(xmlXPathNewContext(document_.get()), xmlXPathFreeContext);
    const Owned<xmlXPathObject> result(
        xmlXPathNodeEval(nodes_.at(context), reinterpret_cast<const xmlChar*>(whole.c_str()), engine.get()),
        xmlXPathFreeObject);
    if (!result) throw std::runtime_error("libxml2 cannot evaluate " + xpath);
    switch (result->type) {
      case XPATH_NUMBER: return {"number:" + format_number(result->floatval)};
      case XPATH_STRING: return {"string:" + std::string(reinterpret_cast<const char*>(result->stringval))};
      case XPATH_BOOLEAN: return {result->boolval ? "boolean:true" : "boolean:false"};
      default: break;
    }
    std::set<std::int64_t> found;
    for (int i = 0; i < xmlXPathNodeSetGetLength(result->nodesetval); ++i) {
      found.insert(numbers_.at(result->nodesetval->nodeTab[i]));
    }
    Rows rows;
    for (const std::int64_t number : found) rows.push_back(std::to_string(number));
    return rows;
  }

 private:
  void number(xmlNode* node) {
    nodes_[next_] = node;
    numbers_[node] = next_++;
  }

  void number_subtree(xmlNode* node) {
    number(node);
    // Left null, the value of <?b?> would not equal the empty string of another node.
    if (node->type == XML_PI_NODE && node->content == nullptr) node->content = xmlCharStrdup("");
    if (node->type == XML_ELEMENT_NODE) {
      for (const xmlNs* declaration = node->nsDef; declaration; declaration = declaration->next) ++next_;
      for (xmlAttr* attribute = node->properties; attribute; attribute = attribute->next) {
        number(reinterpret_cast<xmlNode*>(attribute));
      }
    }
    for (xmlNode* child = node->children; child; child = child->next) number_subtree(child);
  }

  Owned<xmlDoc> document_;
  std::int64_t next_;
  std::map<std::int64_t, xmlNode*> nodes_;
  std::map<const xmlNode*, std::int64_t> numbers_;
};

}  // namespace

std::unique_ptr<Oracle> make_libxml2_oracle(const std::string& xml, std::int64_t root) {
  return std::make_unique<Libxml2Oracle>(xml, root);
}

}  // namespace xpart::test
