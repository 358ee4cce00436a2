#include "enumerator/prove/widths/word_claim.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <optional>

#include "enumerator/prove/widths/resize.h"
#include "solver/rewriter/linear_form.h"
#include "solver/term/traversal.h"

// Lifts a claim of one width to words, and solves its equations.

namespace rulesmith {
namespace {

using TermImages = absl::flat_hash_map<TermId, TermId>;

/// Copies terms into the store of `words`. Bit-vectors become words of one unknown width.
class Lifter {
 public:
  Lifter(TermStore& from, Words& words)
      : from_(from), words_(words), width_(words.terms.variable("width", Sort::integer())) {}

  WordClaim lift(const Claim& claim) {
    const TermId lhs = lift(claim.lhs);
    const TermId rhs = lift(claim.rhs);
    const TermId condition = lift(with_width_placeholders(claim.condition));

    WordClaim lifted{.hypotheses = {condition}, .sides = {lhs, rhs}};
    if (has_lifted_bits_) lifted.hypotheses.push_back(words_(width_) >= 1);
    for (const SortRequirement& requirement : words_.requirements)
      lifted.hypotheses.push_back(requirement.formula);
    return lifted;
  }

 private:
  TermId with_width_placeholders(TermId condition) {
    const std::vector<uint32_t> widths = widths_in(from_, {condition, condition});
    if (widths.empty()) return condition;
    const TermId placeholder = from_.variable("width", Sort::bit_vector(widths.front()));
    images_[placeholder] = words_.numeral(width_, width_);
    has_lifted_bits_ = true;
    return replace_width_literals(from_, condition, placeholder);
  }

  TermId lift(TermId root) {
    return fold(from_, root, images_, [&](TermId term, Terms arguments) {
      const Operator head = from_.head(term);
      if (head.op == Op::Variable || head.op == Op::Constant) return lift_leaf(term);
      if (head.op == Op::Call || info(head.op).theory == Theory::Regexes)
        return words_.remake(from_, term, arguments);

      TermList indices;
      for (size_t i = 0; i < info(head.op).index_count(); ++i)
        indices.push_back(words_.integer(head.indices[i]));
      return words_.apply(head.op, indices, arguments);
    });
  }

  TermId lift_leaf(TermId leaf) {
    const Sort sort = from_.sort(leaf);
    const bool is_constant = from_.is_constant(leaf);
    if (!sort.is(SortKind::BitVec)) {
      return is_constant ? words_.terms.constant(from_.value(leaf))
                         : words_.terms.variable(from_.name(leaf), sort);
    }

    has_lifted_bits_ = true;
    if (!is_constant) return words_.variable(from_.name(leaf), width_);
    const Numeral numeral = Numeral::of(from_.value(leaf).bits());
    Expression number = words_.integer(numeral.offset);
    if (numeral.is_extreme) number = number + words_.power_of_two(words_(width_) - 1);
    return words_.numeral(number, width_);
  }

  TermStore& from_;
  Words& words_;
  TermId width_;
  bool has_lifted_bits_ = false;
  TermImages images_;
};

/// A variable, and a term without it that some hypothesis makes equal to it.
struct Solution {
  TermId variable;
  TermId value;
};

bool occurs_in(const TermStore& terms, TermId part, TermId whole) {
  bool is_found = false;
  for_each_subterm(terms, whole, [&](TermId term) { is_found |= term == part; });
  return is_found;
}

/// The ways to read `a` = `b` as the value of a variable, which may still occur in that value.
std::vector<Solution> readings_of(Words& words, TermId a, TermId b) {
  std::vector<Solution> readings;
  if (words.is_word(a) && words.width(a) == words.width(b)) {
    if (words.op(a) == Op::Variable) readings.push_back({a, b});
    if (words.op(b) == Op::Variable) readings.push_back({b, a});
  }
  if (words.terms.sort(a) != Sort::integer()) return readings;

  const Expression difference = words(a) - words(b);
  const LinearForm form = LinearForm::of_difference(words.builder.normaliser, a, b);
  for (const auto& [atom, coefficient] : form.summands()) {
    if (words.terms.op(atom) == Op::Variable && coefficient.abs() == 1)
      readings.push_back({atom, words(atom) - difference * coefficient});
  }
  return readings;
}

/// Of the variables that an equation could be solved for, the one that came last is taken. That
/// keeps the widths of the left side, and replaces the indices that are defined by them.
std::optional<Solution> find_solution(Words& words, const WordClaim& claim) {
  const TermStore& terms = words.terms;
  for (const TermId hypothesis : claim.hypotheses) {
    if (terms.op(hypothesis) != Op::Equal) continue;
    std::vector<Solution> readings =
        readings_of(words, terms.argument(hypothesis, 0), terms.argument(hypothesis, 1));
    std::erase_if(readings, [&](const Solution& reading) {
      return occurs_in(terms, reading.variable, reading.value);
    });
    if (!readings.empty()) return std::ranges::max(readings, {}, &Solution::variable);
  }
  return std::nullopt;
}

/// Splits conjunctions, and drops what is true or stands twice.
void tidy_hypotheses(Words& words, WordClaim& claim) {
  std::vector<TermId> conjuncts;
  for (const TermId hypothesis : claim.hypotheses) {
    for (const TermId conjunct : conjuncts_of(words.terms, hypothesis)) {
      const bool is_true = conjunct == words.builder.boolean(true);
      if (!is_true && std::ranges::count(conjuncts, conjunct) == 0) conjuncts.push_back(conjunct);
    }
  }
  claim.hypotheses = std::move(conjuncts);
}

void eliminate(Words& words, Solution solution, WordClaim& claim) {
  TermImages images{{solution.variable, solution.value}};
  const auto replace_in = [&](TermId& root) {
    root = fold(words.terms, root, images, [&](TermId term, Terms arguments) {
      return arguments.empty() ? term : words.remake(words.terms, term, arguments);
    });
  };
  for (TermId& hypothesis : claim.hypotheses) replace_in(hypothesis);
  replace_in(claim.sides.lhs);
  replace_in(claim.sides.rhs);
}

}  // namespace

std::vector<TermId> WordClaim::roots() const {
  std::vector<TermId> all = hypotheses;
  all.push_back(sides.lhs);
  all.push_back(sides.rhs);
  return all;
}

bool has_words(const TermStore& terms, const Claim& claim) {
  bool is_found = false;
  for_each_subterm(terms, std::array{claim.condition, claim.lhs, claim.rhs},
                   [&](TermId term) { is_found |= word_primitive(terms, term).has_value(); });
  return is_found;
}

WordClaim to_word_claim(TermStore& terms, const Claim& claim, Words& words) {
  assert(&terms != &words.terms);
  WordClaim lifted = Lifter(terms, words).lift(claim);
  tidy_hypotheses(words, lifted);
  while (const std::optional<Solution> solution = find_solution(words, lifted)) {
    eliminate(words, *solution, lifted);
    tidy_hypotheses(words, lifted);
  }
  return lifted;
}

}  // namespace rulesmith
