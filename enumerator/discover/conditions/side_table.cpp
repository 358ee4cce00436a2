#include "enumerator/discover/conditions/side_table.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <tuple>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// Each shape is in the table once for each fold, and a right side seldom needs a larger one.
constexpr Size kLargestShape = 2;

/// The rough cost of an operator. Of two equal terms of one size, the cheaper is the right side.
uint32_t cost_of(const TermStore& terms, Operator head) {
  using enum Op;
  const auto is_among = [&](std::initializer_list<Op> ops) {
    return std::ranges::count(ops, head.op) > 0;
  };
  if (is_among({Div, Mod, Divide, DivTotal, ModTotal, DivideTotal, BvUdiv, BvUrem, BvSdiv, BvSrem,
                BvSmod}))
    return 32;
  if (is_among({Mul, BvMul})) return 16;
  if (is_among({BvShl, BvLshr, BvAshr})) return 7;
  if (is_among({Sub, BvSub, Le, Ge, BvUle, BvUge, BvSle, BvSge})) return 6;
  if (is_among({Add, BvAdd, Lt, Gt, BvUlt, BvUgt, BvSlt, BvSgt})) return 5;

  uint32_t cost = 4;
  if (head.op != Call || terms.function(head).body == kNoTerm) return cost;
  for_each_subterm(terms, terms.function(head).inlined_body,
                   [&](TermId part) { cost = std::max(cost, cost_of(terms, terms.head(part))); });
  return cost;
}

/// The literals that a right side may be, even if the grammar lacks them.
std::vector<Value> common_literals(Sort sort) {
  if (sort == Sort::boolean()) return {false, true};
  if (sort == Sort::string()) return {String()};
  if (!sort.is_numeric() && !sort.is(SortKind::BitVec)) return {};
  return {Value::of_number(sort, 0), Value::of_number(sort, 1), Value::of_number(sort, -1)};
}

}  // namespace

SideTable::SideTable(const Grammar& grammar, const Vocabulary& vocabulary, TermStore& terms)
    : grammar_(grammar), terms_(terms), folds_(vocabulary.folds), bank_(grammar) {
  assert(grammar.variables.size() <= kMostVariables);
  for (const TermId constant : vocabulary.constants) {
    constants_ |= variables_in(constant);
    holes_.try_emplace(terms.sort(constant).code(), constant);
  }
  features_.resize(grammar.label_count);
  costs_.resize(grammar.label_count);
  for (const Production* production : grammar.productions()) {
    features_[production->label] = features_of(terms, production->head);
    costs_[production->label] = cost_of(terms, production->head);
    if (production->head.op != Op::Constant) continue;
    const auto hole =
        holes_.try_emplace(terms.sort(production->leaf).code(), production->leaf).first;
    const Value& value = terms.value(production->leaf);
    const bool is_common = std::ranges::count(common_literals(value.sort()), value) > 0;
    has_literals_like_constants_ |= !is_common && terms.is_symbolic_constant(hole->second);
  }

  for (const NonTerminal& symbol : grammar.symbols) {
    for (const Value& value : common_literals(symbol.sort))
      append({.term = terms.constant(value), .kind = Side::Kind::Constant, .has_literal = true});
  }
  for (const TermId constant : vocabulary.constants)
    append({.term = constant, .kind = Side::Kind::Constant, .variables = variables_in(constant)});
  for (const auto& [term, domain] : folds_) {
    if (terms.sort(term) == Sort::boolean()) continue;  // Conditions take the place of those.
    append({.term = term,
            .kind = Side::Kind::Constant,
            .variables = variables_in(term),
            .has_fold = !terms.is_constant(term),
            .has_literal = terms.is_constant(term),
            .domain = domain == kNoTerm ? Side::kNoDomain : domain_number(domain)});
  }
}

VariableSet SideTable::variables_in(TermId term) const {
  VariableSet set = 0;
  for (const TermId variable : variables_of(terms_, {&term, 1})) {
    const auto found = std::ranges::find(grammar_.variables, variable);
    assert(found != grammar_.variables.end());
    set |= VariableSet{1} << (found - grammar_.variables.begin());
  }
  return set;
}

void SideTable::grow(Goal goal, Workers& workers) {
  const Step& step = bank_.grow(goal, workers);
  constexpr double kBytesPerSide = 200;  // With its term.
  workers.budget().reserve(kBytesPerSide * static_cast<double>(step.count()));

  std::vector<std::pair<Side, EntryId>> built;
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    Side side = side_of_entry(entry);
    // A compound of constants is a fold. A rewriter has computed it before any rule could match.
    const bool is_fold =
        side.size > 0 && side.variables != 0 && (side.variables & ~constants_) == 0;
    if (!is_fold) built.emplace_back(std::move(side), entry);
  }
  std::ranges::stable_sort(built, {}, [](const auto& each) {
    const Side& side = each.first;
    return std::tuple(side.cost, side.repeated != 0, std::popcount(side.variables));
  });

  by_entry_.resize(step.end, kNoSide);
  for (const auto& [side, entry] : built) {
    const bool is_shape = constants_ != 0 && goal.size > 0 && goal.size <= kLargestShape;
    if (is_shape) workers.budget().check();
    // A literal in the hole is simpler than the constant that marks it, and any other fold is not.
    if (is_shape) add_synthesised(side, /*with_literals=*/true);
    by_entry_[entry] = append(side);
    if (is_shape) add_synthesised(side, /*with_literals=*/false);
  }
}

void SideTable::finish_step(std::span<const SideId> representatives) {
  const Step& step = bank_.steps().back();
  std::vector<EntryId> operand_for(step.count(), kNoEntry);
  for (EntryId entry = step.first; entry < step.end; ++entry) {
    if (by_entry_[entry] == kNoSide) continue;
    const SideId representative = representatives[by_entry_[entry]];
    const bool has_variable = sides_[by_entry_[entry]].variables != 0;
    by_entry_[entry] = representative;

    // If a term equals one with a fold, its contexts are those of the shape with a plain constant.
    if (sides_[representative].has_fold) continue;
    // Nor is `(bvsub x x)` of use. But `(bvnot #x0)` may be the grammar's only way to say `#xf`.
    if (sides_[representative].variables == 0 && has_variable) continue;
    if (has_operand_.emplace(step.goal.symbol, representative).second)
      operand_for[entry - step.first] = entry;
  }
  bank_.choose_operands(operand_for);
}

Side SideTable::side_of_entry(EntryId entry) {
  Side side{bank_.term(entry, terms_, operand_terms_), Side::Kind::Enumerated,
            bank_.goal(entry).size};
  if (side.size == 0) {
    side.variables = variables_in(side.term);
    side.has_literal = side.variables == 0;
    side.shape = side.variables & ~constants_;
    side.unordered_shape = side.shape;
    return side;
  }

  const Label label = bank_.production(entry).label;
  side.root_cost = costs_[label];
  side.cost = side.root_cost;
  side.features = features_[label];
  for (const TermId argument : terms_.arguments(side.term)) {
    side.cost += sides_[by_term_.at(argument)].cost;
    side.features |= sides_[by_term_.at(argument)].features;
  }
  take_in_operands(side);
  for (const EntryId argument : bank_.arguments(entry)) side.parts.push_back(by_entry_[argument]);
  return side;
}

uint32_t SideTable::domain_number(TermId formula) {
  const auto [entry, is_new] =
      domain_numbers_.try_emplace(formula, static_cast<uint32_t>(domains_.size()));
  if (is_new) domains_.push_back(formula);
  return entry->second;
}

/// Fills in what `side` has from the leaves of its operands, and its domain.
void SideTable::take_in_operands(Side& side) {
  const Terms arguments = terms_.arguments(side.term);
  side.shape = terms_.head(side.term).hash();
  side.unordered_shape = side.shape;
  for (const TermId argument : arguments) {
    const Side& operand = sides_[by_term_.at(argument)];
    side.has_fold |= operand.has_fold;
    side.has_literal |= operand.has_literal;
    side.shape = mix(side.shape, operand.shape);
    side.unordered_shape += mix(terms_.head(side.term).hash(), operand.unordered_shape);
    side.repeated |= operand.repeated | (side.variables & operand.variables);
    side.variables |= operand.variables;
  }
  if (!info(terms_.op(side.term)).is(kOpenAtZero)) return;
  const TermId divisor = arguments.back();
  const TermId zero = terms_.element(Element::Zero, terms_.sort(divisor));
  side.domain = domain_number(terms_.make(Op::Distinct, {divisor, zero}));
}

/// Returns the position of the side. A term that is in the table already keeps its first.
SideId SideTable::append(Side side) {
  const auto [entry, is_new] = by_term_.try_emplace(side.term, static_cast<SideId>(sides_.size()));
  if (is_new) sides_.push_back(std::move(side));
  return entry->second;
}

void SideTable::add_synthesised(const Side& shape, bool with_literals) {
  if ((shape.variables & ~constants_) == 0) return;
  for (const Fold& fold : folds_) {
    const TermId filling = fold.term;
    if (terms_.is_constant(filling) != with_literals) continue;
    // If the grammar has that literal, it builds these terms itself, and they may be left sides.
    if (with_literals && std::ranges::count(grammar_.productions(), filling, &Production::leaf) > 0)
      continue;
    const auto hole = holes_.find(terms_.sort(filling).code());
    if (hole == holes_.end() || !by_term_.contains(filling)) continue;
    for (const TermId term : fill_each_hole(shape.term, hole->second, filling)) {
      Side side{term, Side::Kind::Synthesised, shape.size, shape.cost, shape.root_cost};
      side.features = shape.features;
      take_in_operands(side);
      for (const TermId argument : terms_.arguments(term))
        side.parts.push_back(by_term_.at(argument));
      append(std::move(side));
    }
  }
}

/// `shape` with `fold` in the place of one occurrence of `hole`, for each occurrence.
std::vector<TermId> SideTable::fill_each_hole(TermId shape, TermId hole, TermId fold) {
  if (shape == hole) return {fold};
  std::vector<TermId> filled;
  const Terms arguments = terms_.arguments(shape);
  for (size_t i = 0; i < arguments.size(); ++i) {
    for (const TermId argument : fill_each_hole(arguments[i], hole, fold)) {
      // The argument is missing from the table if it has no ordinary variable.
      if (!by_term_.contains(argument)) continue;
      TermList changed(arguments.begin(), arguments.end());
      changed[i] = argument;
      filled.push_back(terms_.make(terms_.head(shape), changed));
    }
  }
  return filled;
}

}  // namespace rulesmith
