#include "solver/term/rewrite_rule.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <stdexcept>

#include <fmt/core.h>

#include "solver/term/transform.h"

// Queries on rules, and the conversion of terms into the patterns of a rule.

namespace rulesmith {
namespace {

void add_conjuncts(const RewriteRule& rule, const Pattern& condition,
                   std::vector<const Pattern*>& found) {
  const auto is_list = [&](const Pattern& part) { return rule.is_list(part); };
  if (!condition.applies(Op::And) || std::ranges::any_of(condition.children, is_list)) {
    found.push_back(&condition);
    return;
  }
  for (const Pattern& part : condition.children) add_conjuncts(rule, part, found);
}

/// `nodes` counts the nodes of the whole rule so far. A pattern is a tree, so a shared subterm
/// counts once for each occurrence.
Pattern pattern_of(const TermStore& terms, TermId term, Terms variables, size_t depth,
                   size_t& nodes) {
  ++nodes;
  if (depth > Pattern::kMaxDepth || nodes > Pattern::kMaxNodes) {
    throw std::length_error("this term is too large for a rule");
  }

  const Operator head = terms.head(term);
  if (head.op == Op::Constant) return Pattern::constant(terms.value(term));
  if (head.op == Op::Variable) {
    const auto found = std::ranges::find(variables, term);
    assert(found != variables.end());
    return Pattern::of_parameter(static_cast<size_t>(found - variables.begin()));
  }

  std::vector<Pattern> children;
  children.reserve(info(head.op).index_count() + terms.arguments(term).size());
  for (size_t i = 0; i < info(head.op).index_count(); ++i) {
    children.push_back(Pattern::constant(Integer(head.indices[i])));
  }
  for (const TermId argument : terms.arguments(term)) {
    children.push_back(pattern_of(terms, argument, variables, depth + 1, nodes));
  }
  if (has_hidden_indices(head.op)) return Pattern::apply_fixed(head, std::move(children));
  return Pattern::apply(head.op, std::move(children));
}

}  // namespace

bool GradualSort::admits(Sort given) const {
  switch (family) {
    case Family::Exact: return given == sort;
    case Family::BitVec: return given.is(SortKind::BitVec);
    case Family::Seq: return given.is(SortKind::String);
    case Family::Sequence: return given.is(SortKind::Seq);
    case Family::Set: return given.is(SortKind::Set);
    case Family::Array: return given.is(SortKind::Array);
    case Family::Float: return given.is(SortKind::Float);
    case Family::Any: break;
  }
  return true;
}

bool GradualSort::overlaps(const GradualSort& other) const {
  if (other.is_exact()) return admits(other.sort);
  if (is_exact()) return other.admits(sort);
  return family == other.family || family == Family::Any || other.family == Family::Any;
}

std::string GradualSort::name() const {
  switch (family) {
    case Family::Any: return "?";
    case Family::BitVec: return "?BitVec";
    case Family::Seq:
    case Family::Sequence: return "?Seq";
    case Family::Set: return "?Set";
    case Family::Array: return "?Array";
    case Family::Float: return "?FloatingPoint";
    case Family::Exact: break;
  }
  return sort.name();
}

std::vector<const Pattern*> RewriteRule::conjuncts() const {
  std::vector<const Pattern*> found;
  if (condition) add_conjuncts(*this, *condition, found);
  return found;
}

std::string RewriteRule::label() const { return fmt::format("{}:{}: {}", file, line, name); }

std::vector<Definition> definitions_in(const Pattern& conjunct) {
  std::vector<Definition> found;
  if (!conjunct.applies(Op::Equal) || conjunct.children.size() != 2) return found;
  for (const size_t side : {size_t{0}, size_t{1}}) {
    const Pattern& name = conjunct.children[side];
    if (name.is(Pattern::Kind::Parameter)) {
      found.push_back({name.parameter, &conjunct.children[1 - side]});
    }
  }
  return found;
}

Pattern pattern_of_term(const TermStore& terms, TermId term, Terms variables) {
  size_t nodes = 0;
  return pattern_of(terms, term, variables, 0, nodes);
}

RewriteRule rule_of_terms(const TermStore& terms, std::string name, TermId lhs, TermId rhs,
                          TermId condition) {
  const std::vector<TermId> variables =
      variables_of(terms, std::array{lhs, rhs, condition == kNoTerm ? lhs : condition});
  size_t nodes = 0;
  RewriteRule rule{.name = std::move(name),
                   .lhs = pattern_of(terms, lhs, variables, 0, nodes),
                   .rhs = pattern_of(terms, rhs, variables, 0, nodes)};
  if (condition != kNoTerm) rule.condition = pattern_of(terms, condition, variables, 0, nodes);
  for (const TermId variable : variables) {
    rule.parameters.push_back({.name = terms.name(variable),
                               .sort = {.sort = terms.sort(variable)},
                               .is_constant = terms.is_symbolic_constant(variable)});
  }
  return rule;
}

}  // namespace rulesmith
