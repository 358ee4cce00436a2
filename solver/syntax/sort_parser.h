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
  explicit SortParser(const Source& source) : source_(source) {}

  /// `parameters` are the names of the parameters of a declaration that `expr` stands in.
  Sort parse(const SExpr& expr, std::span<const SExpr> parameters = {}) const {
    return parse(expr, parameters, 0);
  }
  /// What `parse` makes of the one of its `parameters` that is at `position`.
  static Sort parameter_named(const SExpr& name, size_t position);

  /// Runs `declare-sort`. If the name `may_stand_alone`, it then means the sort applied to the
  /// parameters in whose scope it stands.
  void declare(const SExpr& name, uint32_t arity, bool may_stand_alone = false);
  /// Makes the symbol of a sort known that was declared elsewhere, unless it is known already.
  void adopt(Sort declared);
  /// Runs `define-sort`.
  void define(const SExpr& name, std::span<const SExpr> parameters, const SExpr& body);

  /// `forget_since(mark())` later removes the sorts that were named in between.
  size_t mark() const { return added_.size(); }
  void forget_since(size_t mark);

 private:
  /// A named sort with `arity` parameters, which occur in `sort`.
  struct Template {
    Sort sort;
    size_t arity = 0;
    bool may_stand_alone = false;
  };

  Sort parse(const SExpr& expr, std::span<const SExpr> parameters, size_t depth) const;
  std::optional<Template> find(std::string_view name) const;
  void add(const SExpr& name, Template named);

  const Source& source_;
  absl::flat_hash_map<std::string, Template> named_;  // A name here hides a theory's sort.
  std::vector<std::string> added_;                    // The keys of `named_`, oldest first.
};

}  // namespace rulesmith
