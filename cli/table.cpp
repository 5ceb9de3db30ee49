// table.
#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "base/text.h"
#include "cli/advice.h"
#include "cli/commands.h"
#include "cli/load.h"
#include "cli/messages.h"
#include "cli/options.h"
#include "cli/output.h"

namespace xpart::cli {
namespace {

constexpr std::string_view kTypes[] = {"TEXT", "INTEGER", "REAL", "BOOLEAN", "XML", "JSON", "ORDINALITY"};

struct ColumnArgument {
  std::string name;
  std::string type = "TEXT";
  std::string xpath;

  std::string definition() const {
    if (type == "ORDINALITY") return quote_identifier(name) + " FOR ORDINALITY";
    return quote_identifier(name) + " " + type + " PATH " + quote_literal(xpath);
  }
};

// NAME[:TYPE][=XPATH], where a lone NAME is the XPath too. An = inside a predicate or a call is XPath's own.
ColumnArgument parse_column(const std::string& argument) {
  const std::size_t equals = argument.find_first_of("=[(");
  const bool has_xpath = equals != std::string::npos && argument[equals] == '=';
  ColumnArgument column{has_xpath ? argument.substr(0, equals) : argument};
  if (const std::size_t colon = column.name.rfind(':');
      colon != std::string::npos && colon > 0 && column.name[colon - 1] != ':') {
    const std::string suffix = upper_case(column.name.substr(colon + 1));
    if (std::ranges::find(kTypes, suffix) != std::end(kTypes)) {
      column.type = suffix;
      column.name.resize(colon);
    } else if (has_xpath) {
      throw std::runtime_error("in " + argument +
                               ", the type must be text, integer, real, boolean, xml, json or ordinality");
    }
  }
  column.xpath = has_xpath ? argument.substr(equals + 1) : column.name;
  if (!has_xpath && column.name.starts_with('@')) column.name.erase(0, 1);
  return column;
}

void create_table(Database& db, const Request& request, const std::string& options,
                  const std::vector<ColumnArgument>& columns) {
  std::string arguments = quote_literal(request.xpath) + ", " + quote_literal(options);
  for (const ColumnArgument& column : columns) arguments += ", " + column.definition();
  db.run("CREATE VIRTUAL TABLE temp.xpart_rows USING xml_table(" + arguments + ")");
}

// CREATE TABLE AS would declare BOOLEAN and JSON columns as NUM.
Printed copy_into(Database& db, const std::string& name) {
  const std::string table = "main." + quote_identifier(name);
  std::string columns;
  for (Cursor column = db.rows("SELECT name, type FROM pragma_table_info('xpart_rows', 'temp')");
       column.next();) {
    columns +=
        (columns.empty() ? "" : ", ") + quote_identifier(column.text(0)) + " " + std::string(column.text(1));
  }
  db.run("CREATE TABLE " + table + "(" + columns + ")");
  db.run("INSERT INTO " + table + " SELECT * FROM temp.xpart_rows");
  const std::int64_t rows = sqlite3_changes64(db.handle());
  db.run("COMMIT");
  std::fprintf(stderr, "Made the table %s, with %s.\n", name.c_str(), counted(rows, "row").c_str());
  return {rows};
}

Printed print_table(Database& db, const Request& request, std::string_view format) {
  Cursor rows = db.rows("SELECT * FROM temp.xpart_rows");
  return format == "json" ? print_json(rows) : print_csv(rows, request.keep_formulas);
}

std::unique_ptr<Database> open_for_change(const Request& request) {
  if (!request.format.empty()) throw std::runtime_error("give --into or --format, not both");
  auto db = std::make_unique<Database>(Database::kWrite, request.store);
  db->run("BEGIN IMMEDIATE");
  return db;
}

}  // namespace

Status run_table(const Request& request) {
  const std::string_view format = choose_format(request.format, {"csv", "json"});
  const std::string options = query_options(request.query);
  XPathChecker checker(options);
  checker.check(request.xpath);
  std::vector<ColumnArgument> columns;
  for (const std::string& argument : request.operands) {
    columns.push_back(parse_column(argument));
    if (columns.back().type != "ORDINALITY") checker.check(columns.back().xpath);
  }

  const std::unique_ptr<Database> db = request.into.empty() ? open_store(request) : open_for_change(request);
  Printed printed;
  // Without rows there is nothing to infer columns from.
  if (!columns.empty() ||
      !db->run("SELECT 1 FROM xpath(?, 0, ?) LIMIT 1", {request.xpath, options}).empty()) {
    create_table(*db, request, options, columns);
    printed = request.into.empty() ? print_table(*db, request, format) : copy_into(*db, request.into);
  } else if (format == "json") {
    print_line("[]");
  }

  if (printed.rows == 0) suggest_names(*db, request.xpath, options);
  for (std::size_t i = 0; i < std::min(columns.size(), printed.column_has_value.size()); ++i) {
    if (!printed.column_has_value[i]) suggest_names(*db, columns[i].xpath, options);
  }
  return printed.rows > 0 ? kFound : kNothingFound;
}

}  // namespace xpart::cli
