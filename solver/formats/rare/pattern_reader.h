#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "solver/formats/semantics/semantics.h"
#include "solver/syntax/sexpr.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// Reads RARE's parameters and terms, which semantics files have too. Its methods throw InputError,
/// and Unsupported at an operator or a sort that Rulesmith lacks.
class PatternReader {
 public:
  /// Parameters are added to `rule`. The operators of `semantics`, which may be null, are read as
  /// calls.
  PatternReader(const Source& source, RewriteRule& rule, const Semantics* semantics, Within place)
      : source_(source), rule_(rule), semantics_(semantics), place_(place) {}

  void read_parameter(const SExpr& expr);
  GradualSort read_sort(const SExpr& expr) const;
  /// Reads a term in a place where a list parameter may not stand.
  Pattern read_single_term(const SExpr& expr, size_t depth = 0);
  /// Fails unless `pattern`, which was read from `expr`, and the operands of its connectives may be
  /// Bool.
  void require_formula(const SExpr& expr, const Pattern& pattern) const;

  /// Makes `name` stand for `meaning` from now on.
  void bind(std::string_view name, Pattern meaning) {
    names_[std::string(name)] = std::move(meaning);
  }
  /// Whether the name `_` has been read.
  bool has_used_hole() const { return hole_used_; }

 private:
  bool may_be_formula(const Pattern& pattern) const;
  void count_nodes(const SExpr& expr, size_t depth, size_t nodes);
  Pattern read_term(const SExpr& expr, size_t depth);
  std::optional<Pattern> read_special_float(const SExpr& expr, size_t depth);
  std::optional<Pattern> read_qualified(const SExpr& expr, size_t depth);
  Pattern read_symbol(const SExpr& expr, size_t depth);
  Pattern read_builtin(Pattern::Kind kind, const SExpr& expr, size_t arity, size_t depth);
  Pattern read_let(const SExpr& expr, size_t depth);
  Pattern read_application(const SExpr& expr, size_t depth);
  std::optional<Pattern> find_call(const SExpr& name, const std::vector<Pattern>& operands) const;
  bool is_defined(const SExpr& name) const;
  [[noreturn]] void fail_on_arity(const SExpr& expr, std::string_view name, size_t expected,
                                  bool or_more, size_t given) const;
  [[noreturn]] static void throw_unsupported_operator(std::string_view name);

  const Source& source_;
  RewriteRule& rule_;
  const Semantics* semantics_;
  Within place_;
  /// The parameters, macros and `let` names in scope, with what they stand for.
  std::map<std::string, Pattern, std::less<>> names_;
  /// The size of the rule so far, with macros expanded.
  size_t nodes_ = 0;
  bool hole_used_ = false;
};

}  // namespace rulesmith
