#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/egg/egg_terms.h"
#include "solver/formats/egglog/egglog.h"
#include "solver/formats/text/line_counter.h"
#include "solver/formats/text/lisp.h"
#include "solver/syntax/spelling.h"

// Reads the declarations of a program, which say what is a term and what is a primitive value, and
// its rewrites. All other commands are passed over.

namespace rulesmith::egglog {
namespace {

class ProgramReader {
 public:
  ProgramReader(const Source& source, const FormatOptions& options)
      : source_(source),
        semantics_(options.semantics.load("egglog")),
        lines_(source),
        given_sort_(options.sort ? options.sort : sort_in_comment(source)) {
    dialect_.declared_operands = [this](std::string_view name) { return operands_of(name); };
  }
  ProgramReader(const ProgramReader&) = delete;
  ProgramReader& operator=(const ProgramReader&) = delete;

  std::vector<StatedRule> read() {
    LispReader reader(source_, source_.text());
    std::vector<StatedRule> rules;
    while (reader.has_more()) {
      const SExpr command = reader.next();
      if (command.size() == 0 || !command[0].is_symbol())
        source_.fail(command.text(), "expected a command, such as (rewrite left right)");
      if (command.opens_with("rewrite") || command.opens_with("birewrite")) {
        rules.push_back(read_rewrite(command));
      } else {
        read_declaration(command);
      }
    }
    return rules;
  }

 private:
  void read_declaration(const SExpr& command) {
    const std::span<const SExpr> rest = command.items().subspan(1);
    const std::string hint =
        did_you_mean(command[0].text(), std::to_array<std::string_view>({"rewrite", "birewrite"}));
    if (!hint.empty() && !signatures_.contains(command[0].text()))
      source_.fail(command[0].text(), "unknown command", hint);
    if (command.opens_with("push")) scopes_.push_back(dialect_.globals);
    if (command.opens_with("pop") && !scopes_.empty()) {
      dialect_.globals = std::move(scopes_.back());
      scopes_.pop_back();
    }
    if (command.opens_with("relation") && !rest.empty()) relations_.insert(rest[0].text());
    if (command.opens_with("datatype")) declare_datatype(rest);
    if (command.opens_with("datatype*")) {
      for (const SExpr& datatype : rest) {
        if (!datatype.opens_with("sort")) declare_datatype(datatype.items());
      }
    }
    if (command.opens_with("sort") && rest.size() == 1) datatypes_.insert(rest[0].text());
    const bool declares_function = command.opens_with("constructor") ||
                                   command.opens_with("function") || command.opens_with("relation");
    if (declares_function && rest.size() >= 2) declare_function(rest[0], rest[1].items());
    if (command.opens_with("let") && rest.size() >= 2)
      dialect_.globals.insert_or_assign(rest[0].text(), rest[1]);
  }

  /// `items` are the name and the variants.
  void declare_datatype(std::span<const SExpr> items) {
    if (items.empty()) return;
    datatypes_.insert(items[0].text());
    for (const SExpr& variant : items.subspan(1)) {
      if (variant.size() > 0) declare_function(variant[0], variant.items().subspan(1));
    }
  }

  void declare_function(const SExpr& name, std::span<const SExpr> sorts) {
    std::vector<Place>& signature = signatures_[name.text()];
    signature.clear();
    for (const SExpr& sort : sorts) {
      if (sort.text().starts_with(':')) break;
      signature.push_back(sort.text());
    }
    const auto is_fraction = [](Place sort) {
      return sort == "f64" || sort == "BigRat" || sort == "Rational";
    };
    has_fractions_ |= signature.size() == 1 && is_fraction(signature[0]);
  }

  /// As `EggDialect::declared_operands`. A capitalised name that is not declared is a constructor
  /// too, so that rules may be read apart from their declarations.
  std::optional<std::vector<Type>> operands_of(std::string_view name) const {
    const auto found = signatures_.find(name);
    if (found == signatures_.end()) {
      const bool is_capitalised = name.front() >= 'A' && name.front() <= 'Z';
      return is_capitalised ? std::optional(std::vector<Type>()) : std::nullopt;
    }
    std::vector<Type> types;
    for (const Place sort : found->second) {
      const TypeDefinition* primitive = semantics_->find_type(sort);
      if (primitive == nullptr && !datatypes_.contains(sort))
        throw Unsupported(fmt::format("the sort {}", sort));
      types.push_back(primitive != nullptr ? primitive->type
                                           : Type{.sort = {GradualSort::Family::Any}});
    }
    return types;
  }

  /// Whether a fact can fail though its terms have values. One that is a term, or a primitive with
  /// a result such as a `bool`, only asks that there is a value.
  bool is_test(const SExpr& fact) const {
    if (fact.size() == 0) return false;
    const Place head = fact[0].text();
    if (relations_.contains(head)) return true;
    const auto has_result = [&](uint32_t number) {
      return semantics_->operation(number).result_type.has_value();
    };
    const bool is_capitalised = head.front() >= 'A' && head.front() <= 'Z';
    if (semantics_->overloads(head).empty()) return true;
    return !signatures_.contains(head) && !is_capitalised &&
           std::ranges::none_of(semantics_->overloads(head), has_result);
  }

  StatedRule read_rewrite(const SExpr& command) {
    if (command.size() < 3)
      source_.fail(command.text(), fmt::format("expected ({} left right)", command[0].text()));
    EggRule parts{command[1], command[2], {}, command.opens_with("birewrite")};
    std::string name = on_one_line(command);
    std::string facts;
    std::string other_options;
    for (size_t i = 3; i < command.size(); ++i) {
      const Place key = command[i].text();
      const bool has_value = key == ":when" || key == ":ruleset" || key == ":name";
      if (!key.starts_with(':') || (has_value && i + 1 == command.size()))
        source_.fail(key, "expected :when (fact ...), :ruleset name, :name \"name\" or :subsume");
      const SExpr& value = command[has_value ? ++i : i];
      if (key == ":name" && value.kind() == SExpr::Kind::String)
        name = value.text().substr(1, value.text().size() - 2);
      if (key != ":when") {
        other_options +=
            has_value ? fmt::format(" {} {}", key, value.text()) : fmt::format(" {}", key);
        continue;
      }
      if (!value.is_list()) source_.fail(value.text(), "expected a list of facts, as in ((< a b))");
      for (const SExpr& fact : value.items()) {
        (is_test(fact) ? parts.guards : parts.present).push_back(fact);
        facts += on_one_line(fact) + ' ';
      }
    }

    dialect_.sort = given_sort_.value_or(has_fractions_ ? Sort::real() : Sort::integer());
    StatedRule rule = read_egg_rule(source_, semantics_, dialect_, parts);
    const std::string bare = fmt::format("({} {} {}{}", command[0].text(), on_one_line(parts.lhs),
                                         on_one_line(parts.rhs), other_options);
    rule.name = std::move(name);
    rule.file = source_.name();
    rule.line = lines_.line_of(command.text());
    rule.text = command.text();
    rule.offset = lines_.offset_of(command.text());
    rule.new_guard = {bare + " :when (", "))", bare + ')'};
    rule.added_guard = {bare + " :when (" + facts, "))"};
    return rule;
  }

  const Source& source_;
  std::shared_ptr<const Semantics> semantics_;
  LineCounter lines_;
  std::optional<Sort> given_sort_;
  EggDialect dialect_{
      .sort = Sort::integer(), .has_bare_variables = true, .has_truthy_numbers = false};
  /// The globals at each `push` that has had no `pop`.
  std::vector<std::map<std::string_view, SExpr>> scopes_;
  std::set<Place> datatypes_;
  std::set<Place> relations_;
  /// The sorts of each function's operands.
  std::map<Place, std::vector<Place>> signatures_;
  /// Whether a constructor makes a term of a number that need not be whole.
  bool has_fractions_ = false;
};

}  // namespace

std::vector<StatedRule> read(const Source& source, const FormatOptions& options) {
  return ProgramReader(source, options).read();
}

}  // namespace rulesmith::egglog
