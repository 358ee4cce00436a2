#include "solver/syntax/sygus_grammar.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>

#include <fmt/core.h>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// Each non-terminal is bound as a variable, so the ordinary term parser reads the productions and
// checks their sorts. The parser calls back here for the forms that only grammars have, such as
// (Constant Int).

namespace rulesmith {
namespace {

class GrammarReader {
 public:
  GrammarReader(GrammarScope allowed, TermParser& parser, TermStore& terms)
      : source_(parser.source()),
        parser_(parser),
        terms_(terms),
        scope_(parser),
        allowed_variables_(allowed.variables.begin(), allowed.variables.end()),
        allowed_functions_(allowed.functions) {}

  std::vector<SygusSymbol> read(std::span<const SExpr> lists) {
    if (lists.size() > 2) {
      source_.fail(lists[2].text(), "the grammar has ended before this",
                   "check that the parentheses close where they should");
    }
    for (const SExpr& list : lists) {
      if (list.size() == 0) source_.fail(list.text(), "expected a list of non-terminals");
    }
    const SExpr& groups = lists.back();
    for (const SExpr& group : groups.items()) declare(group);
    if (lists.size() == 2) check_declarations(lists.front());
    for (size_t i = 0; i < groups.size(); ++i) read_productions(i, groups[i][2]);

    // SyGuS 1 starts from `Start`, wherever it stands.
    auto start = find(lists.size() == 2 ? lists.front()[0][0].name() : "Start");
    if (start != symbols_.end()) std::rotate(symbols_.begin(), start, start + 1);
    return std::move(symbols_);
  }

 private:
  std::vector<SygusSymbol>::iterator find(std::string_view name) {
    const auto found = positions_.find(name);
    return found == positions_.end() ? symbols_.end() : symbols_.begin() + found->second;
  }

  void declare(const SExpr& group) {
    parser_.expect(group, 3, "a non-terminal, as in (Start Int (x 0 (+ Start Start)))");
    const std::string_view name = parser_.symbol(group[0]);
    if (!positions_.emplace(name, symbols_.size()).second) {
      source_.fail(group[0].text(), fmt::format("a second non-terminal is named '{}'", name),
                   "join the two lists of productions");
    }
    symbols_.push_back({parser_.bind_variable(name, parser_.sort(group[1])), group[0].text()});
    allowed_variables_.insert(symbols_.back().variable);
  }

  void check_declarations(const SExpr& declarations) {
    for (const SExpr& declaration : declarations.items()) {
      parser_.expect(declaration, 2, "a non-terminal and its sort, as in (Start Int)");
      const std::string_view name = parser_.symbol(declaration[0]);
      const auto symbol = find(name);
      if (symbol == symbols_.end()) {
        source_.fail(declaration[0].text(), fmt::format("'{}' has no list of productions", name),
                     fmt::format("add ({} {} (...)) below", name, declaration[1].text()));
      }
      const Sort declared = parser_.sort(declaration[1]);
      if (declared != terms_.sort(symbol->variable)) {
        source_.fail(symbol->place,
                     fmt::format("'{}' is declared with sort {}, but has {} here", name,
                                 declared.name(), terms_.sort(symbol->variable).name()));
      }
    }
  }

  void read_productions(size_t position, const SExpr& list) {
    if (!list.is_list()) source_.fail(list.text(), "expected a list of productions");
    const TermId variable = symbols_[position].variable;
    const std::string what = fmt::format("this production of '{}'", terms_.name(variable));
    for (const SExpr& expr : list.items()) {
      const TermId production =
          parser_.term(expr, terms_.sort(variable), what,
                       [&](const SExpr& part) { return special_form(part, 0); });
      check_closed(production, expr);
      symbols_[position].productions.push_back(production);
      if (const SExpr* weight = weight_of(expr))
        symbols_[position].weights.push_back({production, read_weight(*weight), weight->text()});
    }
  }

  /// The value of the attribute `:weight` of `production`, or null if it has none.
  const SExpr* weight_of(const SExpr& production) const {
    if (!production.opens_with("!")) return nullptr;
    for (size_t i = 2; i < production.size(); ++i) {
      if (production[i].text() != ":weight") continue;
      return &production[std::min(i + 1, production.size() - 1)];
    }
    return weight_of(production[1]);
  }

  static std::optional<int64_t> read_weight(const SExpr& number) {
    const std::string_view text = number.text();
    int64_t weight = 0;
    const std::from_chars_result result = std::from_chars(text.begin(), text.end(), weight);
    const bool is_number = result.ec == std::errc() && result.ptr == text.end();
    if (!is_number || weight < 0 || weight > WeightedProduction::kHeaviest) return std::nullopt;
    return weight;
  }

  /// Reads `expr` if it is a form that only grammars have.
  std::optional<TermId> special_form(const SExpr& expr, size_t let_depth) {
    if (expr.opens_with("let") && expr.size() == 3) return let_as_operator(expr, let_depth);
    if (expr.size() != 2) return std::nullopt;
    if (expr.opens_with("Constant")) return wildcard(expr, SygusSymbol::Kind::AnyConstant);
    if (expr.opens_with("Variable") || expr.opens_with("InputVariable")) {
      return wildcard(expr, SygusSymbol::Kind::AnyVariable);
    }
    // No non-terminal is ever expanded under a `let`, so there are no local variables.
    if (expr.opens_with("LocalVariable")) return wildcard(expr, SygusSymbol::Kind::Listed);
    return std::nullopt;
  }

  /// A new non-terminal for `(Constant S)` or `(Variable S)`.
  TermId wildcard(const SExpr& expr, SygusSymbol::Kind kind) {
    const TermId variable = terms_.variable(std::string(expr.text()), parser_.sort(expr[1]));
    symbols_.push_back({variable, expr.text(), kind});
    allowed_variables_.insert(variable);
    return variable;
  }

  /// Reads a `let` as a call of a new defined function. A non-terminal that the `let` binds is
  /// expanded once and used many times, just as an argument of a function is.
  TermId let_as_operator(const SExpr& expr, size_t depth) {
    constexpr size_t kMaxDepth = 100;
    if (depth == kMaxDepth) source_.fail(expr.text(), "a production nests 'let' at most 100 deep");
    TermList arguments;
    for (const SExpr& binding : expr[1].items()) {
      if (binding.size() != 3) parser_.expect(binding, 2, "(name term)");
      arguments.push_back(parser_.term(binding.items().back(), [&](const SExpr& part) {
        return special_form(part, depth + 1);
      }));
    }

    const TermParser::Scope scope(parser_);
    TermList parameters;
    for (size_t i = 0; i < arguments.size(); ++i) {
      parameters.push_back(
          parser_.bind_variable(parser_.symbol(expr[1][i][0]), terms_.sort(arguments[i])));
    }
    const TermId body = parser_.term(expr[2]);

    // The other variables of the body become further parameters, so that the function is closed.
    for_each_subterm(terms_, body, [&](TermId part) {
      if (terms_.op(part) != Op::Variable || std::ranges::count(parameters, part) > 0) return;
      if (std::ranges::count(symbols_, part, &SygusSymbol::variable) > 0) {
        source_.fail(expr[2].text(), "a non-terminal in the body of a 'let' is not supported",
                     fmt::format("bind '{}' in the 'let' too", terms_.name(part)));
      }
      parameters.push_back(part);
      arguments.push_back(part);
    });

    ++let_count_;
    const std::string name = fmt::format("let!{}", let_count_);
    return terms_.make(define_function(terms_, name, parameters, body), arguments);
  }

  /// A term of the grammar must be a function of the parameters and the declared functions alone.
  void check_closed(TermId production, const SExpr& expr) const {
    const auto refuse = [&](const std::string& open) {
      source_.fail(expr.text(), fmt::format("a production cannot depend on '{}'", open),
                   "use only parameters, declared functions, and functions that are defined over "
                   "their parameters");
    };
    const auto check_declared = [&](Operator call) {
      if (std::ranges::count(allowed_functions_, call) == 0) refuse(terms_.function(call).name);
    };
    for_each_subterm(terms_, production, [&](TermId term) {
      if (terms_.op(term) == Op::Variable && !allowed_variables_.contains(term)) {
        refuse(terms_.name(term));
      }
      if (terms_.op(term) != Op::Call) return;
      const Function& callee = terms_.function(terms_.head(term));
      if (callee.body == kNoTerm) {
        check_declared(terms_.head(term));
        return;
      }
      for_each_subterm(terms_, callee.inlined_body, [&](TermId part) {
        if (terms_.op(part) == Op::Call) check_declared(terms_.head(part));
        if (terms_.op(part) == Op::Variable && std::ranges::count(callee.parameters, part) == 0) {
          refuse(terms_.name(part));
        }
      });
    });
  }

  const Source& source_;
  TermParser& parser_;
  TermStore& terms_;
  TermParser::Scope scope_;
  absl::flat_hash_set<TermId> allowed_variables_;  // The parameters and the non-terminals.
  std::span<const Operator> allowed_functions_;
  std::vector<SygusSymbol> symbols_;
  absl::flat_hash_map<std::string_view, ptrdiff_t> positions_;  // In `symbols_`, by name.
  size_t let_count_ = 0;
};

}  // namespace

std::vector<SygusSymbol> read_grammar(std::span<const SExpr> lists, GrammarScope allowed,
                                      TermParser& parser, TermStore& terms) {
  if (lists.empty()) return {};
  return GrammarReader(allowed, parser, terms).read(lists);
}

}  // namespace rulesmith
