#include "solver/formats/semantics/semantics_reader.h"

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/rare/pattern_reader.h"
#include "solver/formats/semantics/lowering.h"
#include "solver/syntax/literals.h"
#include "solver/syntax/spelling.h"
#include "solver/term/sort_rules.h"

// A semantics file is a sequence of these commands, which docs/semantics.md explains:
//
//   (define-type name sort attribute ...)
//   (define-operator name (parameter ...) term attribute ...)
//   (define-macro name (parameter ...) term attribute ...)
//   (for-each (variable ...) (row ...) command ...)
//   (set-notation lisp|calls)
//   (include name)

namespace rulesmith {
namespace {

using Include = std::function<void(const Source&, const SExpr&)>;

constexpr size_t kDeepestLoop = 8;

/// A keyword, and its value unless it is a flag.
struct Attribute {
  const SExpr* key;
  const SExpr* value;

  bool is(std::string_view word) const { return key->text() == word; }
};

/// A symbol or a string, without its quotes.
std::string word_of(const SExpr& expr) {
  if (expr.kind() != SExpr::Kind::String) return std::string(expr.name());
  std::string word;
  const Place inside = expr.text().substr(1, expr.text().size() - 2);
  for (size_t i = 0; i < inside.size(); i += inside[i] == '"' ? 2 : 1) word += inside[i];
  return word;
}

/// What one file has in common with the commands that its loops expand to.
struct FileState {
  Semantics& semantics;
  const Include& include;
  bool writes_calls = false;
  size_t expanded_bytes = 0;
};

class SemanticsReader {
 public:
  SemanticsReader(const Source& source, FileState& state, size_t depth)
      : source_(source), state_(state), depth_(depth) {}

  void read() {
    const Document document(source_);
    for (const SExpr& command : document.commands()) {
      try {
        read_command(command);
      } catch (const Unsupported& lacking) {
        source_.fail(command.text(), fmt::format("Rulesmith lacks {}", lacking.what()));
      }
    }
  }

 private:
  void read_command(const SExpr& command) {
    constexpr auto kCommands = std::to_array<std::string_view>(
        {"define-operator", "define-macro", "define-type", "for-each", "set-notation", "include"});
    if (command.opens_with("define-operator") || command.opens_with("define-macro")) {
      read_operation(command);
    } else if (command.opens_with("define-type")) {
      read_type(command);
    } else if (command.opens_with("for-each")) {
      read_loop(command);
    } else if (command.opens_with("set-notation")) {
      expect(command.size() == 2 && (command[1].text() == "lisp" || command[1].text() == "calls"),
             command, "(set-notation lisp) or (set-notation calls)");
      state_.writes_calls = command[1].text() == "calls";
    } else if (command.opens_with("include")) {
      expect(command.size() == 2 && command[1].is_symbol(), command, "(include name)");
      state_.include(source_, command[1]);
    } else {
      const Place word = command.size() > 0 ? command[0].text() : command.text();
      source_.fail(word, "expected define-operator or another command of a semantics file",
                   did_you_mean(word, kCommands));
    }
  }

  void expect(bool is_there, const SExpr& expr, std::string_view form) const {
    if (!is_there) source_.fail(expr.text(), fmt::format("expected {}", form));
  }

  std::vector<Attribute> read_attributes(std::span<const SExpr> items,
                                         std::vector<std::string_view> flags,
                                         const std::vector<std::string_view>& valued) const {
    std::vector<Attribute> attributes;
    for (size_t i = 0; i < items.size(); ++i) {
      const Place key = items[i].text();
      if (std::ranges::count(flags, key) > 0) {
        attributes.push_back({&items[i], nullptr});
        continue;
      }
      if (std::ranges::count(valued, key) == 0) {
        flags.insert(flags.end(), valued.begin(), valued.end());
        source_.fail(key, fmt::format("expected an attribute, such as {}", valued.front()),
                     did_you_mean(key, flags));
      }
      expect(i + 1 < items.size(), items[i], fmt::format("a value after {}", key));
      const auto is_same = [&](const Attribute& earlier) { return earlier.is(key); };
      if (key != ":like" && std::ranges::any_of(attributes, is_same))
        source_.fail(key, fmt::format("{} is given twice", key));
      attributes.push_back({&items[i], &items[i + 1]});
      ++i;
    }
    return attributes;
  }

  Type read_type_or_sort(const PatternReader& reader, const SExpr& expr) const {
    const TypeDefinition* named =
        expr.is_list() ? nullptr : state_.semantics.find_type(word_of(expr));
    return named != nullptr ? named->type : Type{.sort = reader.read_sort(expr)};
  }

  /// Reads a term. If all its sorts are exact, it must be well-sorted, and of the sort `wanted`.
  Pattern read_term(PatternReader& reader, const RewriteRule& scope, const SExpr& expr,
                    const GradualSort& wanted = {GradualSort::Family::Any}) const {
    Pattern term = reader.read_single_term(expr);
    const auto is_open = [](const Parameter& each) { return !each.sort.is_exact(); };
    if (std::ranges::any_of(scope.parameters, is_open)) {
      if (wanted == GradualSort{.sort = Sort::boolean()}) reader.require_formula(expr, term);
      return term;
    }

    Lowering lowering(state_.semantics, scope.parameters);
    const Meaning meaning = lowering.lower(term);
    try {
      TermBuilder builder(lowering.parameters());
      const Sort sort = builder.terms().sort(builder.build(meaning.value));
      if (wanted.admits(sort)) return term;
      source_.fail(expr.text(),
                   fmt::format("this term has sort {}, and not {}", sort.name(), wanted.name()));
    } catch (const SortError& error) {
      if (!may_have_index(scope, meaning.value)) source_.fail(expr.text(), error.what());
    }
    return term;
  }

  /// Whether a parameter stands in an index or a width, so that only a call can be made a term.
  static bool may_have_index(const RewriteRule& scope, const Pattern& term) {
    bool has_index = false;
    term.for_each([&](const Pattern& part) {
      has_index |= part.index_count() > 0 || part.is(Pattern::Kind::Bits);
    });
    const auto is_number = [](const Parameter& each) { return each.sort.sort == Sort::integer(); };
    return has_index && std::ranges::any_of(scope.parameters, is_number);
  }

  void read_type(const SExpr& command) {
    expect(command.size() >= 3 && !command[1].is_list(), command, "(define-type name sort)");
    RewriteRule scope{""};
    PatternReader reader(source_, scope, &state_.semantics, Within::Definition);
    TypeDefinition definition{{word_of(command[1]), reader.read_sort(command[2])}};
    expect(!definition.type.name.empty(), command[1], "a name");
    scope.parameters.push_back({"@value", definition.type.sort});
    reader.bind("@value", Pattern::of_parameter(0));

    for (const Attribute& attribute : read_attributes(
             command.items().subspan(3), {":signed", ":const"}, {":such-that", ":observed"})) {
      definition.type.is_signed |= attribute.is(":signed");
      definition.type.is_constant |= attribute.is(":const");
      if (attribute.is(":such-that"))
        definition.such_that =
            read_term(reader, scope, *attribute.value, {.sort = Sort::boolean()});
      if (attribute.is(":observed"))
        definition.observed = read_term(reader, scope, *attribute.value);
    }
    state_.semantics.add(std::move(definition));
  }

  /// Adds the parameters of `list` to `scope`, and returns their types.
  std::vector<Type> read_parameters(PatternReader& reader, RewriteRule& scope,
                                    const SExpr& list) const {
    expect(list.is_list(), list, "parameters, as in ((a ?BitVec) (b ?BitVec))");
    std::vector<Type> types;
    for (const SExpr& parameter : list.items()) {
      expect(parameter.size() == 2 && parameter[0].is_symbol(), parameter,
             "a parameter, as in (a ?BitVec)");
      const std::string name(parameter[0].name());
      if (std::ranges::count(scope.parameters, name, &Parameter::name) > 0)
        source_.fail(parameter[0].text(), fmt::format("a second parameter is named '{}'", name));
      types.push_back(read_type_or_sort(reader, parameter[1]));
      reader.bind(name, Pattern::of_parameter(scope.parameters.size()));
      scope.parameters.push_back({name, types.back().sort});
    }
    return types;
  }

  void read_operation(const SExpr& command) {
    expect(
        command.size() >= 4 && !command[1].is_list() && command[3].kind() != SExpr::Kind::Keyword,
        command, fmt::format("({} name (parameter ...) term)", command[0].text()));
    const std::vector<Attribute> attributes =
        read_attributes(command.items().subspan(4), {":commutative"},
                        {":defined-when", ":traps-when", ":type", ":any", ":cost", ":spelling",
                         ":precedence", ":like"});
    Operation operation{.name = word_of(command[1]),
                        .is_macro = command.opens_with("define-macro")};

    RewriteRule scope{""};
    PatternReader reader(source_, scope, &state_.semantics, Within::Definition);
    operation.operand_types = read_parameters(reader, scope, command[2]);
    for (const Attribute& attribute : attributes) {
      if (attribute.is(":any"))
        operation.arbitrary_types = read_parameters(reader, scope, *attribute.value);
      if (attribute.is(":type"))
        operation.result_type = read_type_or_sort(reader, *attribute.value);
    }
    for (size_t i = 0; i < operation.arity(); ++i) {
      const std::string name = fmt::format("(@defined {})", command[2][i][0].text());
      reader.bind(name, Pattern::of_parameter(scope.parameters.size()));
      scope.parameters.push_back({name, {.sort = Sort::boolean()}});
    }
    operation.parameters = scope.parameters;

    const GradualSort result =
        operation.result_type ? operation.result_type->sort : GradualSort{GradualSort::Family::Any};
    operation.value = read_term(reader, scope, command[3], result);
    operation.spelling = usual_spelling(operation);
    for (const Attribute& attribute : attributes)
      read_attribute(reader, scope, attribute, operation);
    state_.semantics.add(std::move(operation));
  }

  void read_attribute(PatternReader& reader, const RewriteRule& scope, const Attribute& attribute,
                      Operation& operation) const {
    constexpr GradualSort kFormula{.sort = Sort::boolean()};
    constexpr uint32_t kMostCost = 1'000'000;
    const SExpr* value = attribute.value;
    if (attribute.is(":commutative")) {
      operation.is_commutative = true;
    } else if (attribute.is(":defined-when")) {
      operation.defined_when = read_term(reader, scope, *value, kFormula);
    } else if (attribute.is(":traps-when")) {
      operation.traps_when = read_term(reader, scope, *value, kFormula);
    } else if (attribute.is(":like")) {
      // The operands of a likeness may have other sorts than those of the operator.
      operation.likenesses.push_back(reader.read_single_term(*value));
    } else if (attribute.is(":cost")) {
      operation.cost = parse_bounded(source_, *value, "a cost", 0, kMostCost);
    } else if (attribute.is(":precedence")) {
      operation.precedence = parse_bounded(source_, *value, "a precedence", 0, 100);
    } else if (attribute.is(":spelling")) {
      expect(value->kind() == SExpr::Kind::String, *value, "a string, as in \"{a} + {b}\"");
      operation.spelling = word_of(*value);
    }
  }

  /// `(name {a} {b})` or `name({a}, {b})`.
  std::string usual_spelling(const Operation& operation) const {
    std::string operands;
    for (size_t i = 0; i < operation.arity(); ++i) {
      if (!state_.writes_calls) operands += ' ';
      if (state_.writes_calls && i > 0) operands += ", ";
      operands += '{' + operation.parameters[i].name + '}';
    }
    if (state_.writes_calls) return fmt::format("{}({})", operation.name, operands);
    return fmt::format("({}{})", operation.name, operands);
  }

  /// Reads the commands once for each row, with its items in place of `$VARIABLE` in their text.
  void read_loop(const SExpr& command) {
    constexpr size_t kMostExpandedBytes = size_t{1} << 24;
    expect(command.size() >= 4 && command[1].size() > 0 && command[2].is_list(), command,
           "(for-each (variable ...) (row ...) command ...)");
    if (depth_ == kDeepestLoop) source_.fail(command.text(), "loops are nested too deep");
    const std::span<const SExpr> variables = command[1].items();
    const Place body(command[3].text().begin(), command.items().back().text().end());
    const Position start = source_.position_of(body);
    const std::vector<Place> inner = variables_of_loops(command.items().subspan(3), depth_);

    for (const SExpr& row : command[2].items()) {
      const std::span<const SExpr> items = variables.size() == 1 ? std::span(&row, 1) : row.items();
      expect(items.size() == variables.size(), row, fmt::format("{} items", variables.size()));
      const std::string text = with_items(body, variables, items, inner);
      state_.expanded_bytes += text.size();
      if (state_.expanded_bytes > kMostExpandedBytes)
        source_.fail(command.text(), "the loops of this file expand to more than 16 MB");
      SemanticsReader(Source(source_.name(), text, start), state_, depth_ + 1).read();
    }
  }

  static std::vector<Place> variables_of_loops(std::span<const SExpr> commands, size_t depth) {
    std::vector<Place> names;
    for (const SExpr& command : commands) {
      if (!command.opens_with("for-each") || command.size() < 4 || depth == kDeepestLoop) continue;
      for (const SExpr& variable : command[1].items()) names.push_back(variable.text());
      for (const Place name : variables_of_loops(command.items().subspan(3), depth + 1))
        names.push_back(name);
    }
    return names;
  }

  /// Each `$` belongs to the variable with the longest name, which may be one of the `inner` loops.
  static std::string with_items(Place body, std::span<const SExpr> variables,
                                std::span<const SExpr> items, std::span<const Place> inner) {
    std::string text;
    while (!body.empty()) {
      size_t length = 0;
      std::string replacement(1, body.front());
      for (size_t i = 0; body.front() == '$' && i < variables.size(); ++i) {
        const Place name = variables[i].text();
        if (name.size() <= length || !body.substr(1).starts_with(name)) continue;
        length = name.size();
        replacement = items[i].is_list() ? on_one_line(items[i]) : word_of(items[i]);
      }
      const auto is_longer = [&](Place name) {
        return name.size() > length && body.substr(1).starts_with(name);
      };
      if (length > 0 && std::ranges::any_of(inner, is_longer)) {
        length = 0;
        replacement = "$";
      }
      text += replacement;
      body.remove_prefix(1 + length);
    }
    return text;
  }

  const Source& source_;
  FileState& state_;
  size_t depth_;  // How many loops are around the text of `source_`.
};

}  // namespace

void read_semantics(const Source& source, Semantics& semantics, const Include& include) {
  FileState state{semantics, include};
  SemanticsReader(source, state, 0).read();
}

}  // namespace rulesmith
