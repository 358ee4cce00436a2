#include "solver/rewriter/ext/extender.h"

#include <algorithm>

#include "solver/rewriter/builtin_rules.h"
#include "solver/rewriter/ext/bit_facts.h"
#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/polynomials.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::ext {
namespace {

/// A bit for each kind of sort.
enum Kinds : uint8_t { kBool = 1, kNumber = 2, kBits = 4, kText = 8, kRegex = 16, kAny = 255 };

uint8_t kind_of(Sort sort) {
  if (sort.is_numeric()) return kNumber;
  switch (sort.kind()) {
    case SortKind::Bool: return kBool;
    case SortKind::BitVec: return kBits;
    case SortKind::String: return kText;
    case SortKind::RegLan: return kRegex;
    default: return 128;
  }
}

struct Stage {
  Group group;
  /// It is tried if the term, or its first or last argument, has a sort of these kinds.
  uint8_t kinds;
  /// Null for the group's pattern rules.
  TermId (*form)(Extender&, TermId);
  bool needs_shallow_term = false;
};

constexpr auto kStages = std::to_array<Stage>({
    {Group::Cases, kAny, split_cases, true},
    {Group::BoolSmall, kBool, small_formula},
    {Group::BoolNnf, kBool, push_negation},
    {Group::BoolPropagate, kBool, propagate_literals},
    {Group::BoolPropagate, kBool, nullptr},
    {Group::BvOverConcat, kBits, bitwise_over_concat},
    {Group::BvShift, kBits, bv_shift},
    {Group::BvPolynomial, kBits, bv_polynomial},
    {Group::BvShift, kBits, nullptr},
    {Group::BvCompare, kBits, bv_comparison},
    {Group::BvCompare, kBits, nullptr},
    {Group::BvDivide, kBits, bv_division},
    {Group::BvDivide, kBits, nullptr},
    {Group::BvSlice, kBits, bv_slice},
    {Group::BvSlice, kBits, nullptr},
    {Group::Entailment, kNumber | kText, entailed_atom},
    {Group::Arith, kNumber, arithmetic},
    {Group::Arith, kNumber, nullptr},
    {Group::Strings, kText, string_equality, true},
    {Group::Strings, kText, string_containment, true},
    {Group::Strings, kText, string_function, true},
    {Group::Strings, kText | kNumber, nullptr, true},
    {Group::Regexes, kRegex, regex, true},
    {Group::Regexes, kRegex, nullptr, true},
});

}  // namespace

struct Extender::Task {
  TermId term;
  /// How many steps of `ext` led here.
  uint32_t generation;
  size_t cuts_before = 0;
  TermId becomes = kNoTerm;
};

Extender::Extender(TermStore& store, Groups groups, NormaliserOptions options)
    : terms(store),
      normaliser(store, std::move(options)),
      groups_(groups),
      entailment_(std::make_unique<Entailment>(*this)),
      bit_facts_(std::make_unique<BitFacts>(store)),
      polynomials_(std::make_unique<Polynomials>(*this)) {}

Extender::~Extender() = default;

void Extender::trace_with(const Tracer& tracer) {
  tracer_ = tracer;
  normaliser.trace_with(tracer);
}

Extender::Entry& Extender::entry(TermId term) {
  if (index(term) >= entries_.size()) entries_.resize(2 * terms.size());
  return entries_[index(term)];
}

TermId Extender::result_of(TermId term) {
  const Entry& known = entry(term);
  cuts_ += known.state == State::Done ? 0 : 1;
  return known.state == State::Unseen || known.state == State::Open ? term : known.result;
}

/// What comes of a cut depends on where the cycle was entered. It is forgotten after the outermost
/// call, so that no normal form depends on what was rewritten before.
TermId Extender::rewrite(TermId root) {
  constexpr int kDeepestNesting = 4 * kShallow;
  if (entry(root).state == State::Unseen && nesting_ < kDeepestNesting) {
    ++nesting_;
    settle(root);
    --nesting_;
  }
  const TermId result = result_of(root);
  if (nesting_ > 0) return result;
  for (const TermId term : std::exchange(done_for_now_, {})) entry(term) = {};
  return result;
}

void Extender::settle(TermId root) {
  constexpr uint32_t kGenerations = 256;
  absl::InlinedVector<Task, 16> stack{{root, 0}};
  const auto push = [&](TermId term, uint32_t generation) {
    if (entry(term).state == State::Unseen) stack.push_back({term, generation});
  };
  while (!stack.empty()) {
    const Task task = stack.back();
    if (task.becomes != kNoTerm) {
      const TermId result = task.becomes == task.term ? task.term : result_of(task.becomes);
      const bool is_final = cuts_ == task.cuts_before;
      entry(task.term) = {result, is_final ? State::Done : State::DoneForNow};
      if (!is_final) done_for_now_.push_back(task.term);
    }
    if (entry(task.term).state != State::Unseen) {
      stack.pop_back();
      continue;
    }
    const size_t height = stack.size();
    for (const TermId argument : terms.arguments(task.term)) push(argument, task.generation);
    if (stack.size() > height) continue;

    entry(task.term).state = State::Open;
    stack.back().cuts_before = cuts_;
    TermId next = std_step(task.term);
    const bool extends = next == task.term && !terms.arguments(next).empty();
    // A negation takes a step for each level that it sinks.
    const bool is_spent =
        task.generation > kGenerations && task.generation > kGenerations + 2 * measure(root).height;
    if (extends && is_spent) ++cuts_;
    if (extends && !is_spent) next = ext_step(task.term);
    stack.back().becomes = next;
    push(next, task.generation + (extends ? 1 : 0));
  }
}

TermId Extender::std_step(TermId term) {
  TermList arguments;
  for (const TermId argument : terms.arguments(term)) arguments.push_back(result_of(argument));
  const Operator head = terms.head(term);
  if (const TermId body = unfold_call(terms, head, arguments); body != kNoTerm) return body;
  return arguments.empty() ? term : normaliser.make(head, arguments);
}

TermId Extender::ext_step(TermId term) {
  const Terms arguments = terms.arguments(term);
  const int kinds = kind_of(terms.sort(term)) | kind_of(terms.sort(arguments.front())) |
                    kind_of(terms.sort(arguments.back()));
  const bool is_shallow = measure(term).height <= kShallow;
  for (const Stage& stage : kStages) {
    if ((stage.kinds & kinds) == 0 || !has(stage.group) ||
        (stage.needs_shallow_term && !is_shallow))
      continue;
    const TermId next =
        stage.form != nullptr ? stage.form(*this, term) : apply_rules(stage.group, term);
    if (next == kNoTerm) break;
    if (next == term) continue;
    if (is_shallow && stage.form != nullptr && comes_back(next, term)) {
      if (stage.group == Group::Cases) break;
      continue;
    }
    if (tracer_ && stage.form != nullptr) tracer_({terms, nullptr, term, next});
    return next;
  }
  return term;
}

/// A form may write its result with arguments that other forms then turn back into those it had.
bool Extender::comes_back(TermId result, TermId term) {
  TermList arguments = operands(terms.op(result), result);
  if (arguments.empty()) return false;
  for (TermId& argument : arguments) argument = rewrite(argument);
  return normaliser.make(terms.head(result), arguments) == term;
}

TermId Extender::apply_rules(Group group, TermId term) {
  const RuleSet& rules = rule_set_of(group);
  if (!rules.has_rules_for(terms.op(term))) return term;
  const auto decide = [&](Operator head, Terms arguments) {
    return rewrite(make(head, arguments));
  };
  TermId result = term;
  rules.find({terms, decide}, term, [&](const Match& match) {
    const TermId made = match.result(terms.maker());
    if (made == kNoTerm || made == term) return false;
    if (tracer_) tracer_({terms, &match.rule, term, made});
    result = made;
    return true;
  });
  return result;
}

TermId Extender::make(Operator head, Terms arguments) {
  return arguments.empty() ? terms.make(head, arguments) : normaliser.make(head, arguments);
}

TermId Extender::join(Op op, Sort sort, Terms operands) {
  if (operands.empty()) return terms.element(info(op).neutral, sort);
  return operands.size() == 1 ? operands.front() : make(op, operands);
}

TermList Extender::operands(Op op, TermId term) const {
  const Terms arguments = terms.arguments(term);
  return terms.op(term) == op ? TermList(arguments.begin(), arguments.end()) : TermList{term};
}

Extender::Measure Extender::measure(TermId term) {
  constexpr uint32_t kHuge = 1 << 30;
  if (measures_.contains(term)) return measures_.at(term);
  return fold(terms, term, measures_, [&](TermId part, std::span<const Measure> inner) {
    Measure whole{.has_ite = terms.op(part) == Op::Ite};
    for (const Measure& each : inner) {
      whole = {std::min(whole.size + each.size, kHuge), std::max(whole.height, each.height + 1),
               whole.has_ite || each.has_ite};
    }
    return whole;
  });
}

}  // namespace rulesmith::ext

namespace rulesmith {

std::unique_ptr<Rewriter> make_ext_rewriter(TermStore& terms) {
  return std::make_unique<ext::Extender>(terms, Groups::all());
}

RewriterFactory ext_rewriter_with(Groups groups) {
  if (groups.empty()) return make_std_rewriter;
  return [groups](TermStore& terms) { return std::make_unique<ext::Extender>(terms, groups); };
}

}  // namespace rulesmith
