// A TableFunction as a virtual table, whose parameters are hidden columns.
#include "base/error.h"
#include "base/text.h"
#include "vtab/registry.h"

namespace xpart {
namespace {

// The bits of a plan's number say which parameters are given. This one says that one is needed but is not.
constexpr int kLacksArgument = 1 << 30;

// Owns copies of the arguments, and gives them back as the hidden columns.
class CalledRows final : public Rows {
 public:
  CalledRows(Connection& connection, const TableFunction& function, int given, SqlArguments arguments)
      : first_parameter_(static_cast<int>(function.columns.size())) {
    copies_.values.resize(function.parameters.size());
    std::size_t next = 0;
    for (std::size_t i = 0; i < copies_.values.size(); ++i) {
      if ((given >> i & 1) == 0) continue;
      copies_.values[i] = sqlite3_value_dup(arguments[next++].handle());
      if (copies_.values[i] == nullptr) throw std::bad_alloc();
    }
    rows_ = function.open(connection, SqlArguments(copies_.values.data(), copies_.values.size()));
  }

  bool next() override { return rows_ && rows_->next(); }

  void column(int index, SqlResult result) override {
    if (index < first_parameter_) return rows_->column(index, result);
    if (sqlite3_value* argument = copies_.values[index - first_parameter_])
      sqlite3_result_value(result.handle(), argument);
  }

 private:
  struct Copies {
    std::vector<sqlite3_value*> values;
    ~Copies() {
      for (sqlite3_value* value : values) sqlite3_value_free(value);
    }
  };

  int first_parameter_;
  Copies copies_;
  std::unique_ptr<Rows> rows_;
};

class FunctionTable final : public VirtualTable {
 public:
  FunctionTable(Connection& connection, TableFunction function)
      : connection_(connection), function_(std::move(function)) {}

  std::string columns() const override {
    std::string list;
    for (const std::string& column : function_.columns) list += column + ",";
    for (const std::string& parameter : function_.parameters)
      list += quote_identifier(parameter) + " HIDDEN,";
    list.pop_back();
    return list;
  }

  bool best_index(sqlite3_index_info& info) override {
    const auto first = static_cast<int>(function_.columns.size());
    unsigned offered = 0;
    unsigned given = 0;
    std::vector<int> constraint_of(function_.parameters.size());
    for (int i = 0; i < info.nConstraint; ++i) {
      const auto& constraint = info.aConstraint[i];
      if (constraint.iColumn < first || constraint.op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
      const unsigned bit = 1U << (constraint.iColumn - first);
      offered |= bit;
      if (constraint.usable == 0 || (given & bit) != 0) continue;
      given |= bit;
      constraint_of[constraint.iColumn - first] = i;
    }
    if (offered != given) return false;
    int count = 0;
    for (std::size_t i = 0; i < constraint_of.size(); ++i) {
      if ((given >> i & 1) != 0) info.aConstraintUsage[constraint_of[i]] = {++count, 1};
    }
    // Under a forced join order an argument is not offered at all. SQLite also asks about each side of an OR
    // without the arguments, so this is a plan to avoid, and an error only if it is run.
    const auto needed = static_cast<unsigned>(info.colUsed >> first) | ((1U << function_.required) - 1);
    const bool lacks = (needed & ~given & ((1U << function_.parameters.size()) - 1)) != 0;
    info.idxNum = static_cast<int>(given) | (lacks ? kLacksArgument : 0);
    // Optional arguments must make a plan cheaper, or SQLite may prefer one that ignores them.
    info.estimatedCost =
        lacks ? 1e50 : function_.estimated_rows * (given == 0 && !constraint_of.empty() ? 1e6 : 1);
    info.estimatedRows = static_cast<sqlite3_int64>(function_.estimated_rows);
    return true;
  }

  std::unique_ptr<Rows> scan(ScanPlan plan, SqlArguments arguments) override {
    if ((plan.number & kLacksArgument) != 0) {
      std::string usage;
      for (const std::string& parameter : function_.parameters)
        usage += (usage.empty() ? "" : ", ") + parameter;
      throw Error(std::string(function_.name) + "(" + usage +
                  ") lacks an argument; give it, and put any table that it comes from earlier in the join");
    }
    return std::make_unique<CalledRows>(connection_, function_, plan.number, arguments);
  }

 private:
  Connection& connection_;
  TableFunction function_;
};

}  // namespace

void Registry::add_table(TableFunction table) {
  const char* name = table.name;
  add_module({name, Module::kEponymous, [table = std::move(table)](Connection& connection, const auto&) {
                return std::make_unique<FunctionTable>(connection, table);
              }});
}

}  // namespace xpart
