#include "cli/output.h"

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstring>
#include <stdexcept>

#include "base/json.h"
#include "base/number.h"
#include "base/text.h"

namespace xpart::cli {
namespace {

[[noreturn]] void fail_to_write() {
  throw std::runtime_error(std::string("cannot write the output: ") + std::strerror(errno));
}

bool is_signed_number(std::string_view text) {
  if (text.size() < 2 || (text[0] != '+' && text[0] != '-')) return false;
  if (text[1] != '.' && (text[1] < '0' || text[1] > '9')) return false;
  double unused = 0;
  return std::from_chars(text.data() + 1, text.data() + text.size(), unused).ptr == text.data() + text.size();
}

// Some spreadsheets trim a cell before they judge it.
bool would_run_as_formula(std::string_view cell) {
  const std::string_view trimmed = trim(cell);
  if (trimmed.empty() || is_signed_number(trimmed)) return false;
  return std::string_view("=+-@").find(trimmed[0]) != std::string_view::npos;
}

void append_csv_text(std::string& line, std::string_view text, bool keep_formulas) {
  const bool is_guarded = !keep_formulas && would_run_as_formula(text);
  // Where ; or a tab separates cells, one inside unquoted text would start a cell that has no guard.
  const bool is_quoted =
      text.empty() || is_guarded || text.find_first_of(",\"\r\n;\t") != std::string_view::npos;
  if (!is_quoted) return void(line += text);
  line += is_guarded ? "\"'" : "\"";
  for (const char c : text) line.append(c == '"' ? 2 : 1, c);
  line += '"';
}

void append_csv_cell(std::string& line, const Cursor& row, int column, bool keep_formulas) {
  switch (row.type(column)) {
    // A blank line would be no record to many readers.
    case SQLITE_NULL: line += row.columns() == 1 ? "\"\"" : ""; break;
    case SQLITE_FLOAT: line += format_number(sqlite3_column_double(row.handle(), column)); break;
    default: append_csv_text(line, row.text(column), keep_formulas);
  }
}

void append_json_cell(std::string& line, const Cursor& row, int column) {
  const int type = row.type(column);
  if (type == SQLITE_NULL) {
    line += "null";
  } else if (type == SQLITE_FLOAT) {
    append_json_number(line, sqlite3_column_double(row.handle(), column));
  } else if (row.declared_type(column) == "BOOLEAN") {
    line += row.integer(column) != 0 ? "true" : "false";
  } else if (type == SQLITE_INTEGER || row.declared_type(column) == "JSON") {
    line += row.text(column);
  } else {
    append_json_string(line, row.text(column));
  }
}

void count_row(Printed& printed, const Cursor& row) {
  ++printed.rows;
  printed.column_has_value.resize(row.columns());
  for (int column = 0; column < row.columns(); ++column) {
    if (printed.column_has_value[column] || row.type(column) == SQLITE_NULL) continue;
    printed.column_has_value[column] = row.declared_type(column) != "JSON" || row.text(column) != "[]";
  }
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_to_write();
}

void print_line(std::string_view text, char end) {
  print(text);
  print({&end, 1});
}

void flush_output() {
  if (std::fflush(stdout) != 0) fail_to_write();
}

Printed print_csv(Cursor& rows, bool keep_formulas) {
  Printed printed;
  std::string line;
  const auto print_record = [&](auto append_cell) {
    line.clear();
    for (int column = 0; column < rows.columns(); ++column) {
      if (column > 0) line += ',';
      append_cell(column);
    }
    print(line += "\r\n");
  };
  // A query that fails at once prints nothing.
  bool has_row = rows.next();
  print_record([&](int column) { append_csv_text(line, rows.name(column), keep_formulas); });
  for (; has_row; has_row = rows.next()) {
    count_row(printed, rows);
    print_record([&](int column) { append_csv_cell(line, rows, column, keep_formulas); });
  }
  return printed;
}

Printed print_json(Cursor& rows) {
  Printed printed;
  std::string line;
  while (rows.next()) {
    line = printed.rows == 0 ? "[\n{" : ",\n{";
    count_row(printed, rows);
    for (int column = 0; column < rows.columns(); ++column) {
      if (column > 0) line += ',';
      append_json_string(line, rows.name(column));
      append_json_cell(line += ':', rows, column);
    }
    print(line += '}');
  }
  print(printed.rows == 0 ? "[]\n" : "\n]\n");
  return printed;
}

std::string_view choose_format(std::string_view format, std::initializer_list<std::string_view> formats) {
  if (format.empty()) return *formats.begin();
  if (std::ranges::find(formats, format) != formats.end()) return format;
  std::string names;
  for (const std::string_view name : formats) names.append(names.empty() ? "" : ", ").append(name);
  throw std::runtime_error("--format must be one of " + names + ", not " + std::string(format));
}

}  // namespace xpart::cli
