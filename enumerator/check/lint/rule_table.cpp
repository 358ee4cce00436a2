#include "enumerator/check/lint/rule_table.h"

#include <algorithm>
#include <functional>

#include <absl/functional/function_ref.h>

#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/typing.h"

namespace rulesmith::lint {

using Kind = Pattern::Kind;

/// The search for the fits of one left side.
class RuleTable::Matching {
 public:
  using Next = absl::FunctionRef<void()>;

  Matching(const RuleTable& table, const RewriteRule& rule, std::span<const Parameter> unknowns)
      : table_(table),
        rule_(rule),
        unknowns_(unknowns),
        fit_{std::vector<std::optional<Pattern>>(rule.parameters.size())} {}

  std::vector<Fit> run(const Pattern& term) {
    std::vector<Fit> found;
    bound_.assign(rule_.parameters.size(), nullptr);
    match(rule_.lhs, term, [&] {
      if (std::optional<Fit> fit = completed()) found.push_back(std::move(*fit));
    });
    return found;
  }

 private:
  /// Commutative operators inside one another have exponentially many orders.
  static constexpr size_t kMostVisits = 10'000;

  void match(const Pattern& pattern, const Pattern& term, Next next) {
    ++visits_;
    if (visits_ > kMostVisits) return;
    if (pattern.is(Kind::Parameter)) {
      bind(pattern.parameter, term, next);
    } else if (pattern.is(Kind::Constant)) {
      if (pattern == term) next();
    } else if (pattern.kind == term.kind && pattern.op == term.op &&
               pattern.parameter == term.parameter &&
               pattern.children.size() == term.children.size()) {
      match_operands(pattern, term, 0, false, next);
      if (table_.commutes(pattern)) match_operands(pattern, term, 0, true, next);
    } else if (term.is(Kind::Constant) && table_.is_computed(rule_.parameters, pattern)) {
      fit_.equations.emplace_back(&pattern, term);
      next();
      fit_.equations.pop_back();
    }
  }

  void match_operands(const Pattern& pattern, const Pattern& term, size_t position, bool is_swapped,
                      Next next) {
    if (position == pattern.children.size()) {
      next();
      return;
    }
    size_t counterpart = position;
    if (is_swapped) {
      const auto [first, second] = table_.last_like_operands(pattern).value();
      if (position == first || position == second) counterpart = first + second - position;
    }
    match(pattern.children[position], term.children[counterpart],
          [&] { match_operands(pattern, term, position + 1, is_swapped, next); });
  }

  void bind(uint32_t number, const Pattern& term, Next next) {
    if (bound_[number] != nullptr) {
      if (*bound_[number] == term) next();
      return;
    }
    const Parameter& parameter = rule_.parameters[number];
    const bool is_list = term.is(Kind::Parameter) && unknowns_[term.parameter].is_list;
    if (is_list && !parameter.is_list) return;
    if (parameter.is_constant && !term.is(Kind::Constant) && !table_.is_computed(unknowns_, term))
      return;
    bound_[number] = &term;
    next();
    bound_[number] = nullptr;
  }

  /// The fit, with what `@bv` and the guard bind, unless a parameter would get a term of another
  /// sort.
  std::optional<Fit> completed() const {
    Fit fit = fit_;
    for (size_t i = 0; i < bound_.size(); ++i) {
      if (bound_[i] == nullptr) continue;
      const GradualSort wanted = rule_.parameters[i].sort;
      const GradualSort given = sort_of(table_.semantics(), unknowns_, *bound_[i]);
      if (wanted.is_exact() ? given != wanted : !wanted.overlaps(given)) return std::nullopt;
      fit.bindings[i] = *bound_[i];
    }

    const auto define = [&](const Pattern& name, const std::optional<Pattern>& value) {
      if (name.is(Kind::Parameter) && !fit.bindings[name.parameter])
        fit.bindings[name.parameter] = value;
    };
    for (const auto& [part, constant] : fit.equations) {
      if (!part->is(Kind::Bits)) continue;
      if (constant.value.kind() != SortKind::BitVec) return std::nullopt;
      define(part->children[0], Pattern::constant(constant.value.bits().as_unsigned()));
      define(part->children[1], Pattern::constant(Integer(constant.value.bits().width())));
    }
    for (const Pattern* conjunct : rule_.conjuncts()) {
      for (const auto [parameter, value] : definitions_in(*conjunct))
        define(Pattern::of_parameter(parameter), under(fit, *value));
    }
    return fit;
  }

  const RuleTable& table_;
  const RewriteRule& rule_;
  std::span<const Parameter> unknowns_;
  Fit fit_;
  std::vector<const Pattern*> bound_;
  size_t visits_ = 0;
};

RuleTable::RuleTable(const LintedRules& set) : format_(*set.format) {
  std::vector<const StatedRule*> rules = set.rules;
  std::ranges::stable_sort(rules, std::greater(), &StatedRule::priority);
  for (const StatedRule* stated : rules) {
    if (stated->semantics) semantics_ = stated->semantics.get();
    for (const RuleCase& given : stated->cases) {
      // An unknown stands for one particular term, which is not kept.
      const bool is_known =
          given.rule.unsupported.empty() && given.unknowns.empty() && given.is_as_matched;
      if (is_known && given.rule.lhs.is(Kind::Application))
        entries_.push_back({stated, &given, entries_.size()});
    }
  }
  for (const Entry& entry : entries_)
    by_root_[{entry.rule().lhs.op, entry.rule().lhs.parameter}].push_back(&entry);
}

std::span<const Entry* const> RuleTable::candidates(const Pattern& term) const {
  const auto found = by_root_.find({term.op, term.parameter});
  if (!term.is(Kind::Application) || found == by_root_.end()) return {};
  return found->second;
}

std::vector<Fit> RuleTable::fits(const Entry& entry, const Pattern& term,
                                 std::span<const Parameter> unknowns) const {
  return Matching(*this, entry.rule(), unknowns).run(term);
}

std::optional<Pattern> RuleTable::under(const Fit& fit, const Pattern& part) {
  if (part.is(Kind::Parameter)) return fit.bindings[part.parameter];
  Pattern result = part.root();
  for (const Pattern& child : part.children) {
    std::optional<Pattern> inner = under(fit, child);
    if (!inner) return std::nullopt;
    result.children.push_back(std::move(*inner));
  }
  return result;
}

std::optional<Pattern> RuleTable::guard_under(const Entry& entry, const Fit& fit) {
  std::vector<Pattern> conjuncts;
  for (const auto& [part, constant] : fit.equations) {
    std::optional<Pattern> computed = under(fit, *part);
    if (!computed) return std::nullopt;
    conjuncts.push_back(Pattern::apply(Op::Equal, {std::move(*computed), constant}));
  }
  std::optional<Pattern> guard =
      under(fit, entry.rule().condition.value_or(Pattern::constant(true)));
  if (!guard) return std::nullopt;
  conjuncts.push_back(std::move(*guard));
  return conjunction(conjuncts);
}

std::optional<bool> RuleTable::truth_of(const Pattern& formula,
                                        std::span<const Parameter> unknowns) const {
  const std::optional<Value> value = fixed_value(*semantics_, unknowns, formula);
  if (!value || value->kind() != SortKind::Bool) return std::nullopt;
  return value->boolean();
}

std::optional<Step> RuleTable::first_step(const Pattern& term,
                                          std::span<const Parameter> unknowns) const {
  for (const Entry* entry : candidates(term)) {
    for (const Fit& fit : fits(*entry, term, unknowns)) {
      const std::optional<Pattern> guard = guard_under(*entry, fit);
      if (!guard || truth_of(*guard, unknowns) != true) continue;
      if (std::optional<Pattern> result = built(entry->rule(), fit, entry->rule().rhs, unknowns))
        return Step{entry, std::move(*result)};
    }
  }
  return std::nullopt;
}

bool RuleTable::may_apply(const Pattern& term, std::span<const Parameter> unknowns) const {
  return std::ranges::any_of(candidates(term), [&](const Entry* entry) {
    return std::ranges::any_of(fits(*entry, term, unknowns), [&](const Fit& fit) {
      const std::optional<Pattern> guard = guard_under(*entry, fit);
      return !guard || truth_of(*guard, unknowns) != false;
    });
  });
}

std::optional<Pattern> RuleTable::built(const RewriteRule& rule, const Fit& fit,
                                        const Pattern& part,
                                        std::span<const Parameter> unknowns) const {
  const auto evaluated = [&](const Pattern& computed) -> std::optional<Pattern> {
    const std::optional<Pattern> closed = under(fit, computed);
    std::optional<Value> value =
        closed ? fixed_value(*semantics_, unknowns, *closed) : std::nullopt;
    return value ? std::optional(Pattern::constant(std::move(*value))) : std::nullopt;
  };
  if (is_computed(rule.parameters, part)) return evaluated(part);
  if (!part.is(Kind::Application)) return under(fit, part);

  Pattern result{part.kind, part.op, part.parameter};
  for (size_t i = 0; i < part.children.size(); ++i) {
    std::optional<Pattern> child = i < part.index_count()
                                       ? evaluated(part.children[i])
                                       : built(rule, fit, part.children[i], unknowns);
    if (!child) return std::nullopt;
    result.children.push_back(std::move(*child));
  }
  const bool is_collapsed = info(result.op).is(kAssociative) && result.children.size() == 1;
  return is_collapsed ? std::move(result.children.front()) : std::move(result);
}

bool RuleTable::is_computed(std::span<const Parameter> parameters, const Pattern& part) const {
  if (part.is(Kind::Parameter)) return parameters[part.parameter].is_constant;
  if (!part.is(Kind::Application)) return !part.is(Kind::Constant);
  if (part.applies(Op::Call)) {
    const std::optional<Type>& type = semantics_->operation(part.parameter).result_type;
    return type && type->is_constant;
  }
  const auto is_known = [&](const Pattern& child) {
    return child.is(Kind::Constant) || is_computed(parameters, child);
  };
  bool has_symbolic_constant = false;
  part.for_each([&](const Pattern& inner) {
    has_symbolic_constant |= inner.is(Kind::Parameter) && parameters[inner.parameter].is_constant;
  });
  return has_symbolic_constant && std::ranges::all_of(part.children, is_known);
}

std::optional<std::pair<size_t, size_t>> RuleTable::last_like_operands(const Pattern& node) const {
  if (!node.applies(Op::Call)) {
    const bool is_pair =
        node.is(Kind::Application) && node.children.size() == 2 && node.index_count() == 0;
    return is_pair ? std::optional(std::pair<size_t, size_t>(0, 1)) : std::nullopt;
  }
  const std::vector<Type>& types = semantics_->operation(node.parameter).operand_types;
  for (size_t second = types.size(); second > 1; --second) {
    if (types[second - 2] == types[second - 1]) return std::pair(second - 2, second - 1);
  }
  return std::nullopt;
}

bool RuleTable::commutes(const Pattern& node) const {
  return node.applies(Op::Call) && semantics_->operation(node.parameter).is_commutative &&
         last_like_operands(node);
}

size_t size_of(const Pattern& pattern) {
  size_t size = 0;
  pattern.for_each([&](const Pattern& /*part*/) { ++size; });
  return size;
}

}  // namespace rulesmith::lint
