// Proves formulas over bit-vectors equivalent, with reduced ordered binary decision diagrams.
//
// The bits of all words are interleaved. The diagrams of sums, bitwise operators and comparisons
// then grow only linearly with the width. Those of products, quotients and shifts by a term would
// grow exponentially. So each of these is a new word, of which a few laws are assumed that hold at
// every width.

#include "solver/rewriter/ext/bv/order/equivalence.h"

#include <algorithm>
#include <cassert>
#include <cstdint>

#include "solver/rewriter/ext/bv/order/bit_evaluator.h"
#include "solver/rewriter/ext/bv/order/diagrams.h"

namespace rulesmith::ext {
namespace {

class EquivalenceProof {
 public:
  explicit EquivalenceProof(const TermStore& terms) : terms_(terms), gates_(terms, diagrams_) {}

  bool succeeds(TermId a, TermId b) {
    name_words(a);
    name_words(b);
    if (named_.size() > kMostWords) return false;
    counterexamples_ = gates_.differ(gates_.word(a)[0], gates_.word(b)[0]);
    for (auto term = named_.rbegin(); term != named_.rend() && counterexamples_ != Diagrams::kFalse;
         ++term) {
      assume_laws(*term);
    }
    return counterexamples_ == Diagrams::kFalse && !diagrams_.has_given_up();
  }

 private:
  using Bit = Diagrams::Bit;
  using Word = BitEvaluator<Diagrams>::Word;
  static constexpr uint32_t kMostWords = 8;

  bool is_hard(TermId term) const {
    const Op op = terms_.op(term);
    const Terms operands = terms_.arguments(term);
    if (op == Op::BvMul) return operands.size() > 2 || !terms_.is_constant(operands[0]);
    return op == Op::BvUdiv || op == Op::BvUrem ||
           (is_shift(op) && !terms_.is_constant(operands[1]));
  }

  /// Gives new variables to each subterm that is hard or has no circuit, inner ones first.
  void name_words(TermId term) {
    if (std::ranges::count(named_, term) > 0) return;
    if (has_circuit(terms_.op(term))) {
      for (const TermId operand : terms_.arguments(term)) name_words(operand);
      if (!is_hard(term)) return;
    }
    assert(terms_.sort(term).is(SortKind::BitVec) && terms_.sort(term).width() <= 64);
    named_.push_back(term);
    Word word(terms_.sort(term).width());
    for (size_t i = 0; i < word.size(); ++i) {
      word[i] = diagrams_.variable(static_cast<uint32_t>(i * kMostWords + named_.size()));
    }
    gates_.assign(term, word);
  }

  void assume(Bit condition, Bit law) {
    counterexamples_ =
        gates_.both(counterexamples_, diagrams_.choose(condition, law, Diagrams::kTrue));
  }
  Bit equal(const Word& a, const Word& b) { return gates_.compare(Op::Equal, a, b); }
  Bit less(const Word& a, const Word& b) { return gates_.compare(Op::BvUlt, a, b); }
  Bit at_most(const Word& a, const Word& b) { return gates_.negation(less(b, a)); }
  Bit is(const Word& a, uint64_t value) { return equal(a, gates_.number(a.size(), value)); }

  void assume_laws(TermId term) {
    const Op op = terms_.op(term);
    if (!is_hard(term) || terms_.arguments(term).size() != 2) return;
    const Word& result = gates_.word(term);
    const Word& s = gates_.word(terms_.argument(term, 0));
    const Word& t = gates_.word(terms_.argument(term, 1));
    if (op == Op::BvUdiv) {
      assume_quotient(result, s, t);
    } else if (op == Op::BvUrem) {
      assume_remainder(result, s, t);
    } else if (op == Op::BvMul) {
      assume_product(result, s, t);
      assume_product(result, t, s);
    } else {
      assume_shift(op, result, s, t);
    }
  }

  void assume_quotient(const Word& quotient, const Word& s, const Word& t) {
    assume(is(t, 0), is(quotient, ~uint64_t{0}));
    for (size_t k = 0; k < std::min<size_t>(t.size(), 2); ++k) {
      const Word power = gates_.number(t.size(), uint64_t{1} << k);
      const Word scaled = gates_.shifted(Op::BvLshr, s, k);
      assume(equal(t, power), equal(quotient, scaled));
      assume(at_most(power, t), at_most(quotient, scaled));
      // s / t < 2^k exactly if s / 2^k < t.
      assume(Diagrams::kTrue, gates_.differ(less(quotient, power), at_most(t, scaled)));
    }
  }

  void assume_remainder(const Word& remainder, const Word& s, const Word& t) {
    const Bit is_whole = gates_.either(is(t, 0), less(s, t));
    assume(is_whole, equal(remainder, s));
    assume(gates_.negation(is(t, 0)), less(remainder, t));
    const Word rest = gates_.difference(s, t);
    assume(gates_.negation(is_whole), at_most(remainder, rest));
    assume(gates_.both(at_most(t, s), less(rest, t)), equal(remainder, rest));
  }

  void assume_product(const Word& product, const Word& s, const Word& t) {
    assume(is(t, 0), is(product, 0));
    assume(is(t, 1), equal(product, s));
    assume(product[0], t[0]);
    assume(gates_.both(s[0], t[0]), product[0]);
  }

  void assume_shift(Op op, const Word& result, const Word& s, const Word& t) {
    const size_t width = s.size();
    assume(is(t, 0), equal(result, s));
    assume(is(t, 1), equal(result, gates_.shifted(op, s, 1)));
    assume(is(s, 0), is(result, 0));
    assume(at_most(gates_.number(width, width), t), equal(result, gates_.shifted(op, s, width)));
    const Bit moves = gates_.negation(is(t, 0));
    if (op == Op::BvShl) assume(moves, gates_.negation(result[0]));
    if (op == Op::BvLshr) assume(moves, at_most(result, gates_.shifted(op, s, 1)));
    if (op == Op::BvAshr) assume(moves, gates_.negation(gates_.differ(result.back(), s.back())));
  }

  const TermStore& terms_;
  Diagrams diagrams_;
  BitEvaluator<Diagrams> gates_;
  TermList named_;
  /// Where the formulas differ, and the laws so far hold.
  Bit counterexamples_ = Diagrams::kFalse;
};

}  // namespace

bool are_equivalent(const TermStore& terms, TermId a, TermId b) {
  assert(terms.sort(a) == Sort::boolean() && terms.sort(b) == Sort::boolean());
  return EquivalenceProof(terms).succeeds(a, b);
}

}  // namespace rulesmith::ext
