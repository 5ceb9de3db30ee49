// Between tinyxml2's DOM and XML text. Its own printer and parser would lose content on the way: line breaks
// in attributes, whitespace between elements, processing instructions, and whatever lies deeper than 100
// levels.
#pragma once

#include <tinyxml2.h>

#include <memory>
#include <string>
#include <string_view>

namespace xpart {

// Throws Error for a comment that cannot be written.
std::string print_document(const tinyxml2::XMLDocument& document);

// `content` is what may stand inside an element, as serialize() writes it.
std::unique_ptr<tinyxml2::XMLDocument> build_document(std::string_view content);

}  // namespace xpart
