// The steps of `ext` for `str.substr`.
//
// (str.substr x i n) is empty unless 0 <= i < |x| and n >= 1. So a step may assume those bounds,
// and Entailment then often finds that the start or the count has only a few cases. Below, "given
// C" means that C holds wherever the substring is not empty.

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/ext/strings/words.h"

namespace rulesmith::ext {
namespace {

class Substring {
 public:
  Substring(ExtRewriter& ext, TermId term)
      : ext_(ext),
        term_(term),
        text_(ext.terms.argument(term, 0)),
        start_(ext, ext.terms.argument(term, 1)),
        count_(ext, ext.terms.argument(term, 2)),
        size_(length(ext, text_)),
        is_not_empty_(start_ >= 0 && count_ >= 1 && start_ < size_) {}

  std::optional<Rewritten> find_step() {
    // match:  (str.substr x i n), where i is out of range or n < 1
    // result: ""
    if (ext_.entailment().refutes(is_not_empty_)) return Rewritten{Rewrite::SubstrEmpty, empty()};

    // match:  (str.substr x i n), given i = 0
    // result: (ite (= i 0) (str.substr x 0 n) "")
    if (!ext_.terms.is_constant(start_) && is_given(start_ <= 0)) {
      const TermId prefix = substr(text_, ext_.integer(0), count_);
      return Rewritten{Rewrite::SubstrOnlyFromZero, or_empty(start_.is(0), prefix)};
    }
    if (const std::optional<Rewritten> rewritten = by_count()) return rewritten;

    // match:  (str.substr c i n), for a constant c, given i <= 1
    // result: (ite (= i 0) (str.substr c 0 n) (ite (= i 1) (str.substr c 1 n) ""))
    if (ext_.terms.is_constant(text_) && !ext_.terms.is_constant(start_) && is_given(start_ <= 1)) {
      const TermId from_one = substr(text_, ext_.integer(1), count_);
      const TermId unless_zero = or_empty(start_.is(1), from_one);
      const TermId from_zero = substr(text_, ext_.integer(0), count_);
      return Rewritten{Rewrite::SubstrTwoStarts, ext_.ite(start_.is(0), from_zero, unless_zero)};
    }

    if (ext_.terms.op(text_) == Op::StrSubstr) return of_substring();
    if (ext_.terms.op(text_) == Op::StrConcat) return of_concatenation();
    return std::nullopt;
  }

 private:
  TermId empty() const { return ext_.terms.constant(String()); }
  TermId substr(TermId text, TermId start, TermId count) {
    return ext_.make(Op::StrSubstr, {text, start, count});
  }
  /// `text` if `condition` holds, and otherwise the empty string.
  TermId or_empty(TermId condition, TermId text) { return ext_.ite(condition, text, empty()); }
  bool is_given(const Expression& condition) {
    return ext_.entailment().refutes(is_not_empty_ && !condition);
  }
  bool starts_at_zero() const { return ext_.normaliser.is_number(start_, 0); }

  std::optional<Rewritten> by_count() {
    if (is_given(start_ + count_ >= size_)) return to_the_end();

    // match:  (str.substr x i n), given n = 1
    // result: (ite (>= n 1) (str.substr x i 1) "")
    if (ext_.terms.is_constant(count_) || !is_given(count_ <= 1)) return std::nullopt;
    const TermId character = substr(text_, start_, ext_.integer(1));
    return Rewritten{Rewrite::SubstrOnlyCharacter, or_empty(count_ >= 1, character)};
  }

  /// All counts that reach the end of the text give the same substring, so the length is used.
  std::optional<Rewritten> to_the_end() {
    const TermId suffix = starts_at_zero() ? text_ : substr(text_, start_, size_);

    // match:  (str.substr x i n), given i + n >= |x|
    // result: (ite (>= n 1) (str.substr x i |x|) ""), without the test if it is needless
    if (suffix != term_ && ext_.rewrite(size_) != count_) {
      const bool is_count_positive =
          ext_.entailment().refutes(count_ < 1 && start_ >= 0 && start_ < size_);
      return Rewritten{Rewrite::SubstrToEnd,
                       is_count_positive ? suffix : or_empty(count_ >= 1, suffix)};
    }

    // match:  (str.substr x 0 |x|)
    // result: x
    if (starts_at_zero()) return Rewritten{Rewrite::SubstrWhole, text_};
    return std::nullopt;
  }

  // match:  (str.substr (str.substr x j m) i n), given which of n and m - i is less
  // result: (str.substr x (+ j i) k), for that lesser count k, or "" if an index is out of range
  std::optional<Rewritten> of_substring() {
    const Terms inner = ext_.terms.arguments(text_);
    const Expression offset(ext_, inner[1]);
    const Expression remaining = Expression(ext_, inner[2]) - start_;
    const auto with_count = [&](const Expression& lesser, const Expression& greater) {
      const TermId merged = substr(inner[0], offset + start_, lesser);
      return Rewritten{Rewrite::SubstrOfSubstr,
                       or_empty(offset >= 0 && start_ >= 0 && greater >= 1, merged)};
    };
    if (is_given(remaining >= count_)) return with_count(count_, remaining);
    if (is_given(remaining <= count_)) return with_count(remaining, count_);
    return std::nullopt;
  }

  std::optional<Rewritten> of_concatenation() {
    constexpr size_t kMostPartsToSplit = 3;

    const Word word(ext_, text_);
    const TermId first = word.at(End::Front);
    const TermId after_first = word.without(End::Front);
    const TermId before_last = word.without(End::Back);
    const Expression first_size = length(ext_, first);

    // match:  (str.substr (str.++ x y) i n), given i + n <= |x|
    // result: (str.substr x i n)
    if (is_given(start_ + count_ <= length(ext_, before_last))) {
      return Rewritten{Rewrite::SubstrDropLast, substr(before_last, start_, count_)};
    }

    // match:  (str.substr (str.++ x y) i n), given i >= |x|
    // result: (str.substr y (- i |x|) n)
    if (is_given(start_ >= first_size)) {
      return Rewritten{Rewrite::SubstrDropFirst, substr(after_first, start_ - first_size, count_)};
    }

    // match:  (str.substr (str.++ x y) 0 n), where n >= |x|
    // result: (str.++ x (str.substr y 0 (- n |x|)))
    if (starts_at_zero() && ext_.entailment().proves(count_ >= first_size)) {
      const TermId rest = substr(after_first, start_, count_ - first_size);
      return Rewritten{Rewrite::SubstrLiftFirst, ext_.make(Op::StrConcat, {first, rest})};
    }
    if (!word.is_character(first) || word.parts.size() > kMostPartsToSplit) return std::nullopt;

    // match:  (str.substr (str.++ "A" y) i n), for a short concatenation
    // result: (ite (= i 0) (ite (>= n 1) (str.++ "A" (str.substr y 0 (- n 1))) "")
    //                      (str.substr y (- i 1) n))
    const TermId rest = substr(after_first, ext_.integer(0), count_ - 1);
    const TermId from_zero = ext_.make(Op::StrConcat, {first, rest});
    const TermId if_zero = or_empty(count_ >= 1, from_zero);
    const TermId otherwise = substr(after_first, start_ - 1, count_);
    return Rewritten{Rewrite::SubstrSplitCharacter, ext_.ite(start_.is(0), if_zero, otherwise)};
  }

  ExtRewriter& ext_;
  TermId term_;
  TermId text_;
  Expression start_;
  Expression count_;
  Expression size_;  // The length of the text.
  Expression is_not_empty_;
};

}  // namespace

std::optional<Rewritten> substring(ExtRewriter& ext, TermId term) {
  if (ext.terms.op(term) != Op::StrSubstr) return std::nullopt;
  return Substring(ext, term).find_step();
}

}  // namespace rulesmith::ext
