// A small C++17 interface, for a program that holds its XML in tinyxml2. It is a thin layer over the SQL
// interface, which stays open to you through Database::handle().
//
// Failures throw std::runtime_error with the SQL interface's message. A Database and what comes from it are
// for one thread at a time. `options` is the JSON object of the SQL interface.
#ifndef XPART_XPART_HPP_
#define XPART_XPART_HPP_

#include <tinyxml2.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "xpart/xpart.h"

namespace xpart {

// A row of xpath().
struct Result {
  std::int64_t node = 0;  // 0 for a scalar, as is `doc`
  std::int64_t doc = 0;
  std::string type;
  std::string name;
  std::string value;
};

class Database {
 public:
  // Opens a file, and makes it if it is not there.
  explicit Database(const std::string& path = ":memory:");
  // Uses a connection of yours, which must outlive this object and is left open.
  explicit Database(sqlite3* connection);

  sqlite3* handle() const { return connection_.get(); }

  // As xml_load(): returns how many documents.
  std::int64_t load(const std::string& source, const std::string& options = "{}");
  // Replaces any document of that name. Returns the document's id.
  std::int64_t store(const std::string& name, const tinyxml2::XMLDocument& document,
                     const std::string& options = "{}");

  // Over all documents, or from the node `context`. The results are yours, whatever happens to the store.
  std::vector<Result> query(const std::string& xpath, const std::string& options = "{}") const;
  std::vector<Result> query(const std::string& xpath, const Result& context,
                            const std::string& options = "{}") const;

  // A copy of a result's node, whitespace included, as the content of a new document. A processing
  // instruction becomes an XMLDeclaration. Throws for an attribute, a namespace node or a scalar.
  std::unique_ptr<tinyxml2::XMLDocument> to_document(const Result& result,
                                                     const std::string& options = "{}") const;

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

}  // namespace xpart

#endif
