#pragma once

#include <string>
#include <string_view>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

// Prints values and terms. Each operator gets its name of SMT-LIB 2.6, however the input spelled
// it. portable.h removes the operators that other solvers lack.

namespace rulesmith {

/// `name`, between bars if it needs them.
std::string quote_symbol(std::string_view name);

/// The name of an element of an uninterpreted sort, such as `@U_0`. It has no bars around it.
std::string name_of(Abstract element);

std::string to_smtlib(const Value& value);

/// An operator other than a call, as it stands before its arguments.
std::string to_smtlib(Operator head);

/// A float for people to read: `nan`, `inf`, `-0.0`, or a decimal number that rounds to it. One
/// that no `double` holds is printed as in SMT-LIB.
std::string to_decimal(const Float& number);

/// Prints `term` as a tree, so the text of a term with much sharing can be exponentially long.
std::string to_smtlib(const TermStore& terms, TermId term);

/// Prints `term` with a `let` for each large subterm, so that sharing cannot make the text explode.
/// A term with a quantifier gets no `let`, and is printed as a tree.
std::string to_shared_smtlib(const TermStore& terms, TermId term);

/// Prints as many levels of `term` as fit in about `most_symbols`, and at least the first two. An
/// application in the last of them is printed as `@` and its id. The time does not depend on the
/// depth.
std::string to_outline(const TermStore& terms, TermId term, size_t most_symbols);

/// Prints many terms of one store, and spells each symbol only once.
class Printer {
 public:
  explicit Printer(const TermStore& terms) : terms_(terms) {}

  /// The text of a leaf, or of the operator of an application. It is valid until the next call.
  std::string_view head(TermId term);
  /// Appends `term`, written out in full but for the abbreviations, to `text`.
  void print(TermId term, std::string& text);
  std::string text(TermId term);
  /// From here on, `name` is printed in place of `term`.
  void abbreviate(TermId term, const std::string& name) { abbreviations_[term] = name; }

 private:
  const TermStore& terms_;
  absl::flat_hash_map<std::pair<Op, uint64_t>, std::string> heads_;  // By operator and indices.
  absl::flat_hash_map<TermId, std::string> abbreviations_;
};

/// A list of parameters, such as `((x Int) (y Int))`.
std::string sorted_variables(const TermStore& terms, Terms variables);

/// The `define-fun` command of a function, or its `declare-fun` if it has no body.
std::string definition_to_smtlib(const TermStore& terms, Operator call);

}  // namespace rulesmith
