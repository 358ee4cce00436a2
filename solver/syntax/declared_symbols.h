#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/term/term_store.h"

namespace rulesmith {

/// The declared sorts, datatypes and functions that some terms use, with the commands that declare
/// them to whoever is to read those terms.
class DeclaredSymbols {
 public:
  DeclaredSymbols() = default;
  DeclaredSymbols(const TermStore& terms, Terms roots) { add(terms, roots); }

  void add(Sort sort);
  /// Looks into the bodies of defined functions too.
  void add(const TermStore& terms, Terms roots);
  void add_function(const TermStore& terms, Operator call);

  /// The uninterpreted sorts and datatypes, one for each symbol.
  std::span<const Sort> sorts() const { return sorts_; }
  /// The functions that are only declared.
  std::span<const Operator> functions() const { return functions_; }
  /// The commands, each after those that it needs.
  std::span<const std::string> commands() const { return commands_; }
  /// The commands from position `first` on, each on a line.
  std::string script(size_t first = 0) const;

 private:
  void add_group(Sort datatype);

  absl::flat_hash_set<uint32_t> seen_;  // The codes of sorts.
  std::set<std::string> symbols_;
  std::set<Operator> defined_;  // The functions whose bodies have been added.
  std::vector<Sort> sorts_;
  std::vector<Operator> functions_;
  std::vector<std::string> commands_;
};

}  // namespace rulesmith
