#include "enumerator/check/generic/generic_claim.h"

#include <algorithm>
#include <cassert>
#include <map>
#include <utility>

#include "enumerator/check/instances/parameter_kinds.h"
#include "solver/rewriter/engine/directed_rule.h"
#include "solver/term/traversal.h"

// Builds the patterns of a rule as `instantiate` does, but leaves every size open.

namespace rulesmith {
namespace {

bool has_bits_inside(Sort sort) {
  return std::ranges::any_of(
      sort.parts(), [](Sort inner) { return inner == word_sort() || inner.is(SortKind::BitVec); });
}

class GenericBuilder {
 public:
  GenericBuilder(TermStore& terms, const ListCase& lists)
      : terms_(terms),
        words_(terms),
        lists_(lists),
        rule_(lists.rule),
        kinds_(parameter_kinds(rule_)) {}

  GenericClaim run(std::span<const Sort> sorts) && {
    for (uint32_t i = 0; i < sorts.size(); ++i) declare(i, sorts[i]);
    collect_requirements(Kind::Sorts, nullptr);

    const TermId lhs = build(rule_.lhs);
    for (const Pattern* conjunct : rule_.conjuncts()) {
      words_.require(build(*conjunct));
      collect_requirements(Kind::Condition, conjunct);
    }
    const size_t before_right_side = requirements_.size();
    const TermId rhs = build(rule_.rhs);
    if (words_.is_word(lhs)) words_.require_equal_widths(words_.width(lhs), words_.width(rhs));
    collect_requirements(Kind::Sides, nullptr);
    for (size_t i = before_right_side; i < requirements_.size(); ++i)
      requirements_[i].is_of_right_side = true;
    bound_matched_values();

    TermList conjuncts;
    for (const GenericClaim::Requirement& each : requirements_) conjuncts.push_back(each.formula);
    const TermId condition = words_.builder.join(Op::And, Sort::boolean(), conjuncts);
    return {make_claim(terms_, {lhs, rhs}, condition), std::move(requirements_), std::move(sizes_)};
  }

 private:
  using Kind = GenericClaim::Requirement::Kind;

  void collect_requirements(Kind kind, const Pattern* source) {
    for (const SortRequirement& each : std::exchange(words_.requirements, {}))
      requirements_.push_back({each, kind, source});
  }

  TermId positive_unknown(const std::string& name) {
    const TermId unknown = terms_.variable(name, Sort::integer());
    words_.require(words_(unknown) >= 1);
    return unknown;
  }

  void declare(uint32_t parameter, Sort sort) {
    const std::string& name = rule_.parameters[parameter].name;
    TermId size = kNoTerm;
    if (kinds_[parameter] == ParameterKind::Unused) {
      bound_.push_back(kNoTerm);
    } else if (sort == word_sort() || sort.is(SortKind::BitVec)) {
      size =
          sort == word_sort() ? positive_unknown("width of " + name) : words_.integer(sort.width());
      if (sort != word_sort() && lists_.is_concatenated(parameter))
        size = words_(size) * words_(positive_unknown("length of " + name));
      bound_.push_back(words_.variable(name, size));
    } else {
      bound_.push_back(terms_.variable(name, sort));
      if (kinds_[parameter] == ParameterKind::Size && sort == Sort::integer()) size = bound_.back();
    }
    sizes_.push_back(size);
  }

  /// Matching binds the value of an `@bv` on the left side to the unsigned value of a constant. A
  /// value that is also a size is left unbounded, as it is in the instances that are tested.
  void bound_matched_values() {
    for (const Pattern* bits : binding_constants(rule_.lhs)) {
      const uint32_t parameter = bits->children[0].parameter;
      if (kinds_[parameter] != ParameterKind::BitsValue) continue;
      const TermId width = build(bits->children[1]);
      const Expression value = words_(bound_[parameter]);
      words_.require(value >= 0 && value < words_.power_of_two(width));
      collect_requirements(Kind::Sorts, nullptr);
      sizes_[parameter] = width;
    }
  }

  TermId build(const Pattern& pattern) {
    const TermId term = build_root(pattern);
    collect_requirements(Kind::Sorts, &pattern);
    return term;
  }

  TermId build_root(const Pattern& pattern) {
    switch (pattern.kind) {
      case Pattern::Kind::Parameter: return bound_[pattern.parameter];
      case Pattern::Kind::Constant: {
        if (has_bits_inside(pattern.value.sort())) throw NotDefinedOnWords();
        if (pattern.value.kind() != SortKind::BitVec) return terms_.constant(pattern.value);
        const BitVector& bits = pattern.value.bits();
        return words_.numeral(bits.as_signed(), words_.integer(bits.width()));
      }
      case Pattern::Kind::Bits: {
        const TermId value = build(pattern.children[0]);
        const TermId width = build(pattern.children[1]);
        return words_.apply(Op::IntToBv, {&width, 1}, {&value, 1});
      }
      case Pattern::Kind::Width: return words_.width(build(pattern.children[0]));
      case Pattern::Kind::Empty:
        return terms_.element(Element::Empty, terms_.sort(build(pattern.children[0])));
      case Pattern::Kind::Application: break;
    }
    return build_application(pattern);
  }

  TermId build_application(const Pattern& pattern) {
    const OpInfo& row = info(pattern.op);
    TermList indices;
    for (const Pattern& index : pattern.indices()) indices.push_back(build(index));
    TermList arguments;
    for (const Pattern& argument : pattern.arguments()) {
      if (!lists_.is_empty_list(argument)) arguments.push_back(build(argument));
    }

    if (row.is(kAssociative) && arguments.size() == 1) return arguments[0];
    if (row.is(kAssociative) && arguments.empty()) return identity(row, build(pattern.children[0]));
    if (has_hidden_indices(row.op) || row.collection_letter() != 0) {
      const auto is_word = [&](TermId argument) { return words_.is_word(argument); };
      if (has_hidden_indices(row.op) || std::ranges::any_of(arguments, is_word))
        throw NotDefinedOnWords();
      return words_.builder.make(row.op, arguments);
    }
    if (row.theory == Theory::Regexes && !indices.empty()) return repetition(indices, arguments[0]);
    if (row.op == Op::ToReal && terms_.sort(arguments[0]) == Sort::real()) return arguments[0];
    for (TermId& argument : arguments) {
      if (row.parameters().ends_with('R') && terms_.sort(argument) == Sort::integer())
        argument = words_.builder.make(Op::ToReal, {argument});
    }
    return words_.apply(row.op, indices, arguments);
  }

  /// The application of an associative operator to no operand, in the sort of `like`.
  TermId identity(const OpInfo& row, TermId like) {
    if (row.neutral == Element::None) {
      words_.require(terms_.constant(false));
      return like;
    }
    if (!words_.is_word(like)) return terms_.element(row.neutral, terms_.sort(like));
    const TermId example = terms_.element(row.neutral, Sort::bit_vector(2));
    return words_.numeral(terms_.value(example).bits().as_signed(), words_.width(like));
  }

  /// A `re.loop` or a `re.^`. With bounds that are not known it is an unknown language, of which it
  /// is only said when it is empty.
  TermId repetition(Terms bounds, TermId body) {
    const Expression low = words_(bounds.front());
    const Expression high = words_(bounds.back());
    words_.require(low >= 0 && high >= 0);
    const auto [found, is_new] = repetitions_.try_emplace({low, high, body});
    if (is_new) found->second = terms_.variable("loop", Sort::regex());
    return words_.builder.ite(low > high, terms_.element(Element::NoWord, Sort::regex()),
                              found->second);
  }

  TermStore& terms_;
  Words words_;
  const ListCase& lists_;
  const RewriteRule& rule_;
  std::vector<ParameterKind> kinds_;
  std::vector<TermId> bound_;  // The term of each parameter.
  std::vector<TermId> sizes_;
  std::vector<GenericClaim::Requirement> requirements_;
  std::map<std::array<TermId, 3>, TermId> repetitions_;  // By their bounds and their body.
};

}  // namespace

std::optional<GenericClaim> generic_claim(TermStore& terms, const ListCase& lists,
                                          std::span<const Sort> sorts) {
  assert(sorts.size() == lists.rule.parameters.size());
  if (std::ranges::any_of(sorts, has_bits_inside)) return std::nullopt;
  try {
    return GenericBuilder(terms, lists).run(sorts);
  } catch (const NotDefinedOnWords&) {
    return std::nullopt;
  }
}

bool is_plain_arithmetic(const TermStore& terms, TermId formula) {
  bool is_plain = true;
  for_each_subterm(terms, formula, [&](TermId part) {
    const Sort sort = terms.sort(part);
    is_plain &= (sort == Sort::integer() || sort == Sort::boolean()) && terms.op(part) != Op::Pow2;
  });
  return is_plain;
}

}  // namespace rulesmith
