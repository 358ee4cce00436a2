#include "enumerator/prove/languages/memberships.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "solver/rewriter/ext/expression.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

using ext::Expression;

/// Whether the operator joins words, so that a member of its result need not be one of an operand.
bool joins_words(Op op) {
  return op == Op::ReConcat || op == Op::ReStar || op == Op::RePlus || op == Op::RePower ||
         op == Op::ReLoop;
}

class MembershipUnfolder {
 public:
  MembershipUnfolder(TermStore& terms, Inclusions& inclusions)
      : terms_(terms),
        inclusions_(inclusions),
        builder_(terms, Groups(), {.pattern_rules = false}),
        empty_(terms.constant(String())) {}

  TermId unfold(TermId formula) {
    absl::flat_hash_map<TermId, TermId> images;
    const TermId unfolded = fold(terms_, formula, images, [&](TermId term, Terms arguments) {
      return arguments.empty() ? term : rebuild(term, arguments);
    });
    facts_.push_back(unfolded);

    // The facts below speak only of these expressions, and of the words that are known by now.
    const TermList expressions = regexes_of(terms_, roots_);
    for (const TermId equality : equalities_) state_extensionality(equality);
    for (const TermId expression : expressions) {
      state_congruence(expression);
      if (joins_words(terms_.op(expression))) state_single_characters(expression);
      for (const TermId other : expressions) state_inclusion(expression, other);
    }
    return builder_.join(Op::And, Sort::boolean(), facts_);
  }

 private:
  Expression wrap(TermId term) { return {builder_, term}; }
  Expression truth(bool value) { return wrap(builder_.boolean(value)); }
  Expression size(TermId word) { return ext::length(builder_, word); }
  Expression code(TermId word) { return wrap(builder_.make(Op::StrToCode, {word})); }

  /// `term` on new arguments, unfolded if it is a membership. Notes the words and the equalities.
  TermId rebuild(TermId term, Terms arguments) {
    if (terms_.op(term) == Op::StrInRe) {
      if (std::ranges::count(words_, arguments[0]) == 0) words_.push_back(arguments[0]);
      roots_.push_back(arguments[1]);
      return member(arguments[0], arguments[1]);
    }
    const TermId rebuilt = builder_.make(terms_.head(term), arguments);
    if (terms_.op(rebuilt) == Op::Equal && terms_.sort(arguments[0]) == Sort::regex()) {
      const TermId witness = terms_.variable("word!", Sort::string());
      if (witnesses_.try_emplace(rebuilt, witness).second) {
        equalities_.push_back(rebuilt);
        words_.push_back(witness);
        roots_.insert(roots_.end(), arguments.begin(), arguments.end());
      }
    }
    return rebuilt;
  }

  /// A formula that is equivalent to `(str.in_re word expression)`.
  Expression member(TermId word, TermId expression) {
    const std::pair key(word, expression);
    if (!members_.contains(key)) {
      const TermId formula = define_member(word, expression);
      members_.emplace(key, formula);
    }
    return wrap(members_.at(key));
  }

  TermId define_member(TermId word, TermId expression) {
    const Op op = terms_.op(expression);
    const Terms operands = terms_.arguments(expression);
    switch (op) {
      case Op::ReNone: return truth(false);
      case Op::ReAll: return truth(true);
      case Op::ReAllChar: return size(word).is(1);
      case Op::StrToRe: return builder_.equal(word, operands[0]);
      // Only a string of one character has a code other than -1.
      case Op::ReRange:
        return code(operands[0]) >= 0 && code(operands[0]) <= code(word) &&
               code(word) <= code(operands[1]);
      case Op::ReComp: return !member(word, operands[0]);
      case Op::ReOpt: return size(word).is(0) || member(word, operands[0]);
      case Op::ReDiff:
        assert(operands.size() == 2);
        return member(word, operands[0]) && !member(word, operands[1]);
      case Op::ReUnion: return builder_.make(Op::Or, members(word, operands));
      case Op::ReInter: return builder_.make(Op::And, members(word, operands));
      case Op::Ite:
        return builder_.ite(operands[0], member(word, operands[1]), member(word, operands[2]));
      default: break;  // For any other operator, the membership may stay as it is.
    }
    if (is_universal(expression)) return truth(true);
    if (word == empty_ && joins_words(op)) return accepts_empty(expression);
    const TermId occurrence = op == Op::ReConcat ? as_occurrence(word, operands) : kNoTerm;
    return occurrence != kNoTerm ? occurrence : builder_.make(Op::StrInRe, {word, expression});
  }

  TermList members(TermId word, Terms expressions) {
    TermList formulas;
    for (const TermId expression : expressions) formulas.push_back(member(word, expression));
    return formulas;
  }

  bool is_universal(TermId expression) {
    return inclusions_.is_within(terms_.element(Element::AnyWord, Sort::regex()), expression);
  }

  /// If `factors` are words, perhaps after and before `re.all`, the formula that `word` matches
  /// their concatenation. Otherwise kNoTerm.
  TermId as_occurrence(TermId word, Terms factors) {
    const bool is_open_before = is_universal(factors.front());
    if (is_open_before) factors = factors.subspan(1);
    const bool is_open_after = is_universal(factors.back());
    if (is_open_after) factors = factors.first(factors.size() - 1);

    TermList parts;
    for (const TermId factor : factors) {
      if (terms_.op(factor) != Op::StrToRe) return kNoTerm;
      parts.push_back(terms_.argument(factor, 0));
    }
    const TermId pattern = builder_.join(Op::StrConcat, Sort::string(), parts);
    if (is_open_before && is_open_after) return builder_.make(Op::StrContains, {word, pattern});
    if (is_open_before) return builder_.make(Op::StrSuffixOf, {pattern, word});
    if (is_open_after) return builder_.make(Op::StrPrefixOf, {pattern, word});
    return builder_.equal(word, pattern);
  }

  /// The least and the greatest number of times that `loop` repeats its operand.
  std::pair<uint32_t, uint32_t> counts_of(TermId loop) const {
    const Operator head = terms_.head(loop);
    if (head.op == Op::ReStar) return {0, Regex::kUnbounded};
    if (head.op == Op::RePlus) return {1, Regex::kUnbounded};
    if (head.op == Op::RePower) return {head.indices[0], head.indices[0]};
    assert(head.op == Op::ReLoop);
    return {head.indices[0], head.indices[1]};
  }

  /// The formula that a concatenation or a loop has the empty word.
  Expression accepts_empty(TermId joined) {
    const Terms operands = terms_.arguments(joined);
    if (terms_.op(joined) == Op::ReConcat)
      return wrap(builder_.make(Op::And, members(empty_, operands)));
    const auto [low, high] = counts_of(joined);
    return truth(low <= high) && (truth(low == 0) || member(empty_, operands[0]));
  }

  /// The formula that a concatenation or a loop has `word`, given that its length is one. One
  /// factor or repetition must then have the word, and all others the empty word.
  Expression accepts_character(TermId joined, TermId word) {
    const Terms operands = terms_.arguments(joined);
    if (terms_.op(joined) != Op::ReConcat) {
      const auto [low, high] = counts_of(joined);
      return truth(low <= high && high >= 1) && member(word, operands[0]) &&
             (truth(low <= 1) || member(empty_, operands[0]));
    }
    Expression accepts = truth(false);
    for (size_t i = 0; i < operands.size(); ++i) {
      TermList conditions = members(empty_, operands);
      conditions[i] = member(word, operands[i]);
      accepts = accepts || wrap(builder_.make(Op::And, conditions));
    }
    return accepts;
  }

  void state_extensionality(TermId equality) {
    const auto agree_on = [&](TermId word) {
      const Expression left = member(word, terms_.argument(equality, 0));
      const Expression right = member(word, terms_.argument(equality, 1));
      return left.is(right);
    };
    facts_.push_back(agree_on(witnesses_.at(equality)).implies(wrap(equality)));
    for (const TermId word : words_) facts_.push_back(wrap(equality).implies(agree_on(word)));
  }

  void state_congruence(TermId expression) {
    for (const TermId word : words_) {
      const Expression atom = member(word, expression);
      if (terms_.op(atom) != Op::StrInRe || terms_.argument(atom, 1) != expression) continue;
      for (const TermId other : words_)
        facts_.push_back(wrap(word).is(wrap(other)).implies(atom.is(member(other, expression))));
    }
  }

  void state_single_characters(TermId joined) {
    for (const TermId word : words_) {
      const Expression accepts = accepts_character(joined, word);
      facts_.push_back(size(word).is(1).implies(member(word, joined).is(accepts)));
    }
  }

  /// Other inclusions follow from these by Boolean logic.
  void state_inclusion(TermId part, TermId whole) {
    const bool is_useful = joins_words(terms_.op(part)) || joins_words(terms_.op(whole));
    if (part == whole || !is_useful || !inclusions_.is_within(part, whole)) return;
    for (const TermId word : words_)
      facts_.push_back(member(word, part).implies(member(word, whole)));
  }

  TermStore& terms_;
  Inclusions& inclusions_;
  ext::ExtRewriter builder_;  // It has no group and no pattern rule.
  TermId empty_;

  TermList words_{empty_};
  TermList roots_;  // The expressions of the formula's memberships and equalities.
  TermList equalities_;
  /// For each equality, the word at which its sides differ if it is false.
  absl::flat_hash_map<TermId, TermId> witnesses_;
  absl::flat_hash_map<std::pair<TermId, TermId>, TermId> members_;
  TermList facts_;
};

}  // namespace

TermId unfold_memberships(TermStore& terms, Inclusions& inclusions, TermId formula) {
  assert(!terms.is_quantified(formula));
  return MembershipUnfolder(terms, inclusions).unfold(formula);
}

TermList regexes_of(const TermStore& terms, Terms roots) {
  TermList found;
  for_each_subterm(terms, roots, [&](TermId term) {
    if (terms.sort(term) == Sort::regex()) found.push_back(term);
  });
  return found;
}

}  // namespace rulesmith
