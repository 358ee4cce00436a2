#pragma once

#include <string>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

// Everything is printed as standard SMT-LIB 2.6, however it was spelled in the input.

namespace rulesmith {

/// `name`, between bars if it needs them.
std::string quote_symbol(std::string_view name);

/// As in `@U_0`, without bars.
std::string name_of(Abstract element);

std::string to_smtlib(const Value& value);

std::string to_smtlib(const TermStore& terms, TermId term);

/// With `let` if the term is large, so that sharing cannot make the text explode.
std::string to_shared_smtlib(const TermStore& terms, TermId term);

/// Prints many terms of one store, and spells each symbol only once.
class Printer {
 public:
  explicit Printer(const TermStore& terms) : terms_(terms) {}

  /// A leaf, or the operator of an application.
  std::string_view head(TermId term);
  /// Appends `term`, written out in full but for the abbreviations, to `text`.
  void print(TermId term, std::string& text);
  std::string text(TermId term);
  void abbreviate(TermId term, const std::string& name) { abbreviations_[term] = name; }

 private:
  const TermStore& terms_;
  absl::flat_hash_map<std::pair<Op, uint64_t>, std::string> heads_;
  absl::flat_hash_map<TermId, std::string> abbreviations_;
};

/// As in `((x Int) (y Int))`.
std::string sorted_variables(const TermStore& terms, Terms variables);

/// The `define-fun` command of a defined function.
std::string definition_to_smtlib(const TermStore& terms, Operator call);

}  // namespace rulesmith
