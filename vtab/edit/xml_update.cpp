// xml_update() and xml_edit().
#include "base/error.h"
#include "edit/apply.h"
#include "vtab/core/evaluation.h"
#include "vtab/core/features.h"
#include "vtab/edit/edit_list.h"

namespace xpart {
namespace {

// A list of edits with its options, from which the changes to one context are found.
class EditJob {
 public:
  EditJob(Connection& connection, std::string_view edits, std::string_view json)
      : connection_(connection),
        json_(json),
        options_(parse_options(json)),
        edits_(parse_edits(edits)),
        changes_(options_.bindings.namespaces.value_or(PrefixUris())) {}

  const Options& options() const { return options_; }
  const ChangeList& changes() const { return changes_; }

  void find_changes(Evaluation& evaluation) {
    for (const Edit& edit : edits_) {
      const SharedNodes targets =
          naming(edit, "", [&] { return evaluation.evaluate(*query(edit.target)).nodes; });
      if (!targets) edit.refuse("the target must select nodes");
      if (edit.from) {
        add_computed(evaluation, edit, targets);
        continue;
      }
      for (const Node& target : *targets) changes_.add(evaluation.run().source(), edit, target);
    }
    changes_.settle(evaluation.run().summary());
  }

 private:
  std::shared_ptr<const Query> query(std::string_view xpath) { return connection_.query(xpath, json_); }

  template <class Work>
  static std::invoke_result_t<Work> naming(const Edit& edit, const std::string& part, Work work) {
    try {
      return work();
    } catch (const Error& error) {
      if (!error.may_be_of_input()) throw;
      edit.refuse(part + error.what());
    }
  }

  void add_computed(Evaluation& evaluation, const Edit& edit, const SharedNodes& targets) {
    bool is_number = false;
    const Relation values = naming(edit, "in \"from\", ", [&] {
      is_number = is_a(item_type_of(query(*edit.from)->plan.root), ItemType::kNumeric);
      if (targets->empty()) return Relation();
      return evaluation.evaluate_for_each(*query("string((" + *edit.from + "))"), NodeSet(targets));
    });
    for (std::size_t i = 0; i < targets->size(); ++i) {
      const Node& target = (*targets)[i];
      const std::string_view value = values.items->string(values.range(i).begin);
      if (is_number && value == "NaN") {
        edit.refuse("at " + evaluation.run().summary().text(target) +
                    ", \"from\" is not a number; narrow the target, as with [number() = number()]");
      }
      changes_.add(evaluation.run().source(), edit, target, value);
    }
  }

  Connection& connection_;
  std::string_view json_;
  Options options_;
  std::vector<Edit> edits_;
  ChangeList changes_;
};

bool is_xml_value(SqlValue value) { return value.type() == SQLITE_TEXT || value.type() == SQLITE_BLOB; }

void xml_update(Connection& connection, SqlArguments arguments, SqlResult result) {
  const SqlValue context = arguments[1];
  if (arguments[0].is_null() || (context.is_given() && context.is_null())) return;
  if (is_xml_value(context)) {
    throw Error(
        "the context of xml_update(edits, context, options) is a node's id, or 0 for all documents; to edit "
        "XML that you hold, use xml_edit(xml, edits)");
  }
  EditJob job(connection, arguments[0].text(), arguments[2].text());
  const auto find_changes = [&] {
    Evaluation evaluation(connection, job.options(), context);
    job.find_changes(evaluation);
  };
  Store& store = connection.store(job.options().schema);
  const std::function<void()> check_interrupt = [&] { connection.check_interrupt(); };
  const Pacer pacer(check_interrupt);
  if (!store.read().has_store()) {
    find_changes();
    return result.integer(0);
  }
  WriteTransaction transaction(store, WriteTransaction::kWhole, {}, find_changes);
  apply_to_store(transaction, job.changes());
  transaction.commit();
  result.integer(job.changes().target_count());
}

void xml_edit(Connection& connection, SqlArguments arguments, SqlResult result) {
  if (arguments[0].is_null() || arguments[1].is_null()) return;
  if (!is_xml_value(arguments[0]))
    throw Error(
        "xml_edit() takes XML as TEXT or as a BLOB; to edit stored nodes, use xml_update(edits, node)");
  EditJob job(connection, arguments[1].text(), arguments[2].text());
  Evaluation evaluation(connection, job.options(), arguments[0]);
  // There is none if the option skip_errors has passed over the XML.
  const SharedNodes document = evaluation.evaluate(*connection.query("/", "")).nodes;
  if (document->empty()) return;
  const Pacer pacer = evaluation.run().pacer();
  job.find_changes(evaluation);
  result.text(apply_to_value(evaluation.run().source(), document->front(), job.changes()));
}

}  // namespace

void register_xml_update(Registry& registry) {
  registry.add_function({"xml_update", 1, 3, Effect::kTouchesFiles, xml_update});
  registry.add_function({"xml_edit", 2, 3, Effect::kNone, xml_edit});
}

}  // namespace xpart
