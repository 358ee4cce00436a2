#include "solver/rewriter/ext/ext_rewriter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <functional>
#include <utility>

#include "solver/rewriter/builtin_rules.h"
#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/order/guesser.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/sums/slice_forms.h"
#include "solver/rewriter/ext/floats/extrema.h"
#include "solver/rewriter/ext/floats/float_facts.h"
#include "solver/rewriter/ext/floats/loose_forms.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/known_normal_forms.h"
#include "solver/rewriter/trace/derivation.h"
#include "solver/term/traversal.h"

// The loop of `ext`, which applies steps until none is left.
//
// No ordering shows that the steps terminate together, so the loop guards itself. It stops at a
// term that it is already rewriting, and after a bounded number of steps. Every step keeps the
// value, so the term that it stops at is equal to the given one.

namespace rulesmith::ext {
namespace {

/// A set of kinds of sort, with a bit for each.
enum Sorts : uint8_t {
  kBool = 1,
  kNumber = 2,
  kBitVector = 4,
  kString = 8,
  kRegex = 16,
  kFloat = 32,
  kOtherSort = 64,
  kAnySort = 127,
};

uint8_t bit_of(Sort sort) {
  switch (sort.kind()) {
    case SortKind::Bool: return kBool;
    case SortKind::Int:
    case SortKind::Real: return kNumber;
    case SortKind::BitVec: return kBitVector;
    case SortKind::String: return kString;
    case SortKind::RegLan: return kRegex;
    case SortKind::Float: return kFloat;
    case SortKind::RoundingMode:
    case SortKind::Array:
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set:
    case SortKind::Uninterpreted: break;
  }
  return kOtherSort;
}

/// The measure that `term` would have if its arguments counted for nothing.
ExtRewriter::Measure measure_of_root(const TermStore& terms, TermId term) {
  const Op op = terms.op(term);
  const bool is_constant_shift = is_shift(op) && terms.is_constant(terms.argument(term, 1));
  const bool is_mask = is_bitwise(op) && terms.is_constant(terms.argument(term, 0));
  const bool is_slice = op == Op::Concat || op == Op::Extract || op == Op::Repeat;
  return {.shifts = static_cast<uint8_t>(op == Op::BvShl || op == Op::BvLshr),
          .has_ite = op == Op::Ite,
          .has_variable_shift = is_shift(op) && !is_constant_shift,
          .has_slice = is_slice || is_mask || is_constant_shift};
}

using FindStep = std::optional<Rewritten> (*)(ExtRewriter&, TermId);
constexpr FindStep kPatternRules = nullptr;

enum class Height : uint8_t { Any, Shallow };

/// A function of steps.h, or the pattern rules of a group.
struct Pass {
  Group group;
  /// The pass is tried if the term, or its first or last argument, has one of these sorts.
  uint8_t sorts;
  FindStep find_step;
  Height height = Height::Any;
};

/// In the order in which they are tried.
constexpr auto kPasses = std::to_array<Pass>({
    {Group::BvOrder, kBool, order_of_connective, Height::Shallow},
    {Group::Cases, kAnySort, split_cases, Height::Shallow},
    {Group::BoolSmall, kBool, small_formula},
    {Group::BoolNnf, kBool, push_negation},
    {Group::BoolPropagate, kBool, propagate_literals},
    {Group::BoolPropagate, kBool, kPatternRules},
    {Group::BvOverConcat, kBitVector, bitwise_over_concat},
    {Group::BvShift, kBitVector, bv_shift},
    {Group::BvPolynomial, kBitVector, bv_polynomial},
    {Group::BvShift, kBitVector, kPatternRules},
    {Group::BvCompare, kBitVector, bv_comparison},
    {Group::BvCompare, kBitVector, kPatternRules},
    {Group::BvDivide, kBitVector, bv_division},
    {Group::BvDivide, kBitVector, kPatternRules},
    {Group::BvSlice, kBitVector, bv_slice},
    {Group::BvSlice, kBitVector, kPatternRules},
    {Group::BvBitSum, kBitVector, bit_sum, Height::Shallow},
    {Group::BvBitSum, kBitVector, shift_by_wires, Height::Shallow},
    {Group::BvOrder, kBitVector, order_of_atom, Height::Shallow},
    {Group::BvBitSum, kBitVector, compare_by_wires, Height::Shallow},
    {Group::Entailment, kNumber | kString, entailed_atom},
    {Group::Arith, kNumber, arithmetic},
    {Group::Arith, kNumber, kPatternRules},
    {Group::Strings, kString, string_equality, Height::Shallow},
    {Group::Strings, kString, string_containment, Height::Shallow},
    {Group::Strings, kString, substring, Height::Shallow},
    {Group::Strings, kString, string_function, Height::Shallow},
    {Group::Strings, kString | kNumber, kPatternRules, Height::Shallow},
    {Group::Regexes, kRegex, regex, Height::Shallow},
    {Group::Regexes, kRegex, kPatternRules, Height::Shallow},
    {Group::Floats, kFloat, floats, Height::Shallow},
});

/// A set of passes has a bit for each place in kPasses.
template <class IsMember>
constexpr uint64_t set_of_passes(const IsMember& is_member) {
  static_assert(kPasses.size() <= 64);
  uint64_t set = 0;
  for (size_t i = 0; i < kPasses.size(); ++i) set |= uint64_t{is_member(kPasses[i])} << i;
  return set;
}

constexpr auto kPassesForSorts = [] {
  std::array<uint64_t, kAnySort + 1> sets{};
  for (size_t sorts = 0; sorts < sets.size(); ++sorts) {
    sets[sorts] = set_of_passes([&](const Pass& pass) { return (pass.sorts & sorts) != 0; });
  }
  return sets;
}();

}  // namespace

/// A term on the stack. Once it has taken a step, it waits for the result of `next`.
struct ExtRewriter::Task {
  TermId term;
  /// How many steps of the groups led to this term.
  uint32_t steps_before;
  /// What `cuts_` was when the term took its step.
  size_t cuts_before = 0;
  TermId next = kNoTerm;
};

ExtRewriter::ExtRewriter(TermStore& store, Groups groups, NormaliserOptions options)
    : terms(store),
      normaliser(store, std::move(options)),
      groups_(groups),
      passes_(set_of_passes([&](const Pass& pass) { return groups.has(pass.group); })),
      entailment_(std::make_unique<Entailment>(*this)),
      bit_facts_(std::make_unique<BitFacts>(store)),
      polynomials_(std::make_unique<Polynomials>(*this)),
      slice_forms_(std::make_unique<SliceForms>(*this)),
      float_facts_(std::make_unique<FloatFacts>(store)),
      loose_forms_(std::make_unique<LooseForms>(*this)),
      small_extrema_(std::make_unique<SmallExtrema>(*this)),
      known_guesses_(std::make_unique<KnownGuesses>()) {}

ExtRewriter::~ExtRewriter() = default;

void ExtRewriter::report_to(const StepListeners& listeners) {
  normaliser.reporter().set_listeners(listeners);
}

void ExtRewriter::explain(TermId term, const Tracer& tracer) {
  Derivation derivation(terms);
  ExtRewriter fresh(terms, groups_,
                    {.pattern_rules = normaliser.has_pattern_rules(),
                     .listeners = {.tracer = derivation.recorder()}});
  fresh.derivation_ = &derivation;
  fresh.rewrite(term);
  derivation.replay(term, tracer);
}

/// Steps that are skipped would be missing from the counts.
void ExtRewriter::share(KnownNormalForms& known) {
  if (!normaliser.reporter().has_listeners()) known_normal_forms_ = &known;
}

size_t ExtRewriter::recorded_steps() const {
  return derivation_ != nullptr ? derivation_->size() : 0;
}

TermId ExtRewriter::rewrite(TermId root) {
  constexpr int kDeepestNesting = 4 * kShallowHeight;
  if (entry(root).state == State::Unseen && nesting_ < kDeepestNesting) {
    ++nesting_;
    rewrite_to_fixpoint(root);
    --nesting_;
  }
  const TermId result = result_of(root);
  if (nesting_ > 0) return result;

  // Where a cycle is cut depends on where it was entered. Such results are forgotten, so that no
  // normal form depends on what was rewritten before.
  for (const TermId term : provisional_) entry(term).state = State::Unseen;
  provisional_.clear();
  return result;
}

TermId ExtRewriter::rewrite_locally(TermId term) {
  if (local_ == nullptr) {
    Groups others = groups_;
    others.set(Group::BvBitSum, false);
    others.set(Group::BvOrder, false);
    const NormaliserOptions options{.pattern_rules = normaliser.has_pattern_rules()};
    local_ = std::make_unique<ExtRewriter>(terms, others, options);
  }
  return local_->rewrite(term);
}

void ExtRewriter::make_room_for_entries() { entries_.resize(2 * terms.size()); }

/// A term that has no result yet stands for itself. That counts as a cut, and so does the use of a
/// provisional result.
TermId ExtRewriter::result_of(TermId term) {
  const Entry& known = entry(term);
  if (known.state != State::Done) ++cuts_;
  const bool has_result = known.state == State::Done || known.state == State::Provisional;
  return has_result ? known.result : term;
}

/// The analyses of a high term must be made from the leaves up, or they would recurse too deeply.
bool ExtRewriter::is_known_normal_form(TermId term) {
  return known_normal_forms_ != nullptr && measure(term).height <= kShallowHeight &&
         known_normal_forms_->contains(terms.hash(term));
}

void ExtRewriter::rewrite_to_fixpoint(TermId root) {
  absl::InlinedVector<Task, 16> stack{{root, 0}};
  while (!stack.empty()) {
    const Task task = stack.back();
    if (task.next != kNoTerm) finish(task);
    if (entry(task.term).state != State::Unseen) {
      stack.pop_back();
      continue;
    }

    const size_t height = stack.size();
    for (const TermId argument : terms.arguments(task.term)) {
      if (entry(argument).state == State::Unseen) stack.push_back({argument, task.steps_before});
    }
    // If arguments were pushed, the task comes up again after them.
    if (stack.size() > height) continue;

    entry(task.term).state = State::InProgress;
    stack.back().cuts_before = cuts_;
    const size_t recorded = recorded_steps();
    const Task next = take_step(task, root);
    if (derivation_ != nullptr) {
      derivation_->link(task.term, next.term, recorded, normaliser.reporter().depth());
    }
    stack.back().next = next.term;
    if (entry(next.term).state == State::Unseen) stack.push_back(next);
  }
}

/// Gives the task's term the result of the term that it became.
void ExtRewriter::finish(const Task& task) {
  const TermId result = task.next == task.term ? task.term : result_of(task.next);
  const bool was_cut = cuts_ != task.cuts_before;
  Entry& finished = entry(task.term);
  finished.result = result;
  finished.state = was_cut ? State::Provisional : State::Done;
  if (was_cut) {
    provisional_.push_back(task.term);
  } else if (result == task.term && known_normal_forms_ != nullptr) {
    known_normal_forms_->insert(terms.hash(result));
  }
}

/// The task for what `task.term` becomes, which is the same term if it is in normal form.
ExtRewriter::Task ExtRewriter::take_step(const Task& task, TermId root) {
  constexpr uint32_t kMostSteps = 256;

  if (known_normal_forms_ != nullptr) known_normal_forms_->prefetch(terms.hash(task.term));
  const TermId by_std = apply_std(task.term);
  if (by_std != task.term || terms.arguments(by_std).empty() || is_known_normal_form(by_std)) {
    return {by_std, task.steps_before};
  }

  // The bound grows with the height, since a negation takes a step for each level that it sinks.
  const bool has_run_too_long =
      task.steps_before > kMostSteps && task.steps_before > kMostSteps + 2 * measure(root).height;
  if (has_run_too_long) {
    ++cuts_;
    return {task.term, task.steps_before};
  }
  return {apply_groups(task.term), task.steps_before + 1};
}

/// Replaces the arguments by their results, and has `std` rewrite the root.
TermId ExtRewriter::apply_std(TermId term) {
  TermList arguments;
  for (const TermId argument : terms.arguments(term)) arguments.push_back(result_of(argument));
  const Operator head = terms.head(term);
  const TermId body = normaliser.unfold(head, arguments);
  if (body != kNoTerm) return body;
  return arguments.empty() ? term : with_arguments(term, arguments);
}

/// What `std` makes of `term` if it has these `arguments`, which are in normal form.
TermId ExtRewriter::with_arguments(TermId term, Terms arguments) {
  const bool is_unchanged = std::ranges::equal(arguments, terms.arguments(term), std::equal_to());
  if (!is_unchanged || !entry(term).is_made_by_std) return make(terms.head(term), arguments);
  assert(Normaliser(terms, {.pattern_rules = normaliser.has_pattern_rules()})
             .make(terms.head(term), arguments) == term);
  return term;
}

/// What the first pass that can change `term` makes of it, or else `term`.
TermId ExtRewriter::apply_groups(TermId term) {
  const Terms arguments = terms.arguments(term);
  const int sorts = bit_of(terms.sort(term)) | bit_of(terms.sort(arguments.front())) |
                    bit_of(terms.sort(arguments.back()));
  const bool is_shallow = measure(term).height <= kShallowHeight;
  const auto find_step = [&](const Pass& pass) {
    const StepReporter::Deeper deeper(normaliser.reporter());
    return pass.find_step(*this, term);
  };

  for (uint64_t left = passes_ & kPassesForSorts[sorts]; left != 0; left &= left - 1) {
    const Pass& pass = kPasses[std::countr_zero(left)];
    if (pass.height == Height::Shallow && !is_shallow) continue;
    if (pass.find_step == kPatternRules) {
      const TermId result = apply_rules(pass.group, term);
      if (result != term) return result;
      continue;
    }

    const size_t first_inner = recorded_steps();
    const std::optional<Rewritten> rewritten = find_step(pass);
    const size_t end_of_inner = recorded_steps();
    if (!rewritten) continue;
    // These steps write a normal form, and the later passes would take it apart.
    const bool is_final =
        rewritten->step == Rewrite::CasesSplit || rewritten->step == Rewrite::OrderOfVariables;
    if (rewritten->term == term && is_final) break;
    if (rewritten->term == term) continue;
    if (is_shallow && comes_back(rewritten->term, term)) {
      if (pass.group == Group::Cases || is_final) break;
      continue;
    }
    assert(terms.sort(rewritten->term) == terms.sort(term));
    if (derivation_ != nullptr) derivation_->limit_inner_steps(first_inner, end_of_inner);
    normaliser.reporter().report(terms.head(term), arguments, *rewritten);
    return rewritten->term;
  }
  return term;
}

/// Whether rewriting the arguments of `result` gives `term` again. One step may write arguments in
/// a way that other steps undo.
bool ExtRewriter::comes_back(TermId result, TermId term) {
  const StepReporter::Deeper deeper(normaliser.reporter());
  TermList arguments;
  for (const TermId argument : terms.arguments(result)) arguments.push_back(rewrite(argument));
  return !arguments.empty() && with_arguments(result, arguments) == term;
}

TermId ExtRewriter::apply_rules(Group group, TermId term) {
  const RuleSet& rules = rule_set_of(group);
  if (!rules.has_rules_for(terms.op(term))) return term;

  const auto rewrite_condition = [&](Operator head, Terms arguments) {
    const StepReporter::Deeper deeper(normaliser.reporter());
    return rewrite(make(head, arguments));
  };
  TermId result = term;
  rules.find({terms, rewrite_condition}, term, [&](const Match& match) {
    const TermId made = match.result(terms.maker());
    if (made == kNoTerm || made == term) return false;
    normaliser.reporter().report(match);
    result = made;
    return true;
  });
  return result;
}

TermId ExtRewriter::make(Operator head, Terms arguments) {
  if (arguments.empty()) return terms.make(head, arguments);
  const TermId made = normaliser.make(head, arguments);
  entry(made).is_made_by_std = true;
  return made;
}

TermId ExtRewriter::bits(uint32_t width, const Integer& number) {
  if (number < -1 || number > 1) return terms.constant(BitVector(width, number));
  TermId& known = small_bits_[number.sign() + 1];
  if (known == kNoTerm || this->width(known) != width)
    known = terms.constant(BitVector(width, number));
  return known;
}

TermId ExtRewriter::join(Op op, Sort sort, Terms operands) {
  assert(info(op).is(kAssociative));
  if (operands.empty()) return terms.element(info(op).neutral, sort);
  return operands.size() == 1 ? operands.front() : make(op, operands);
}

TermList ExtRewriter::operands(Op op, TermId term) const {
  const Terms arguments = terms.arguments(term);
  return terms.op(term) == op ? TermList(arguments.begin(), arguments.end()) : TermList{term};
}

ExtRewriter::Measure ExtRewriter::take_measure(TermId term) {
  constexpr uint32_t kLargestSize = 1 << 30;
  return fold(terms, term, measures_, [&](TermId subterm, std::span<const Measure> arguments) {
    Measure whole = measure_of_root(terms, subterm);
    for (const Measure& argument : arguments) {
      whole.size = std::min(whole.size + argument.size, kLargestSize);
      whole.height = std::max(whole.height, argument.height + 1);
      whole.shifts = static_cast<uint8_t>(std::min(whole.shifts + argument.shifts, 2));
      whole.has_ite |= argument.has_ite;
      whole.has_variable_shift |= argument.has_variable_shift;
      whole.has_slice |= argument.has_slice;
    }
    return whole;
  });
}

}  // namespace rulesmith::ext
