#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/syntax/sexpr.h"
#include "solver/term/sort.h"

namespace rulesmith {

/// Reads sorts, and keeps those that a file has named. Every method throws InputError on bad input.
class SortParser {
 public:
  SortParser(const Source& source, bool with_arrays) : source_(source), with_arrays_(with_arrays) {}

  Sort parse(const SExpr& expr) const { return parse(expr, {}, 0); }
  /// Runs `declare-sort`.
  void declare(const SExpr& name, uint32_t arity);
  /// Runs `define-sort`.
  void define(const SExpr& name, std::span<const SExpr> parameters, const SExpr& body);

  /// `forget_since(mark())` later removes the sorts that were named in between.
  size_t mark() const { return added_.size(); }
  void forget_since(size_t mark);

 private:
  /// A named sort with `arity` parameters, for which `sort` has placeholders.
  struct Template {
    Sort sort;
    size_t arity = 0;
  };

  Sort parse(const SExpr& expr, std::span<const SExpr> parameters, size_t depth) const;
  std::optional<Template> find(std::string_view name) const;
  void add(const SExpr& name, Template named);

  const Source& source_;
  bool with_arrays_;
  absl::flat_hash_map<std::string, Template> named_;  // A name here hides a theory's sort.
  std::vector<std::string> added_;                    // The keys of `named_`, oldest first.
};

}  // namespace rulesmith
