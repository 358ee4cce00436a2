#include "enumerator/check/instances/size_formulas.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>

#include "solver/eval/instantiate.h"
#include "solver/formats/rare/rare.h"
#include "solver/term/sort_rules.h"

// Translates each pattern, from the leaves up, into an integer term for its width and, where that
// is possible, a term for its value. On the way, the sort rule of each operator becomes a
// constraint. For example, `(extract i j x)` has the width i - j + 1, and requires 0 <= j, that
// this width is positive, and that i is less than the width of x.
//
// The letters of signatures are explained at OpInfo::signature.

namespace rulesmith {
namespace {

constexpr int64_t kLongestAssignedList = 1024;

/// What the formulas know of a pattern.
struct Abstraction {
  /// An Int term, whose value is zero for a sort that is no bit-vector.
  TermId width;
  /// kNoTerm if the value depends on the rule's variables, and is not known to be an Int or a Bool.
  TermId value = kNoTerm;
  /// Whether `value` is computed from sizes.
  bool depends_on_sizes = false;
  /// The widths of the index and the element, if it may be an array.
  std::optional<std::array<TermId, 2>> array_widths{};
};

class SizeTranslator {
 public:
  SizeTranslator(TermStore& terms, const RewriteRule& rule, std::span<const ParameterKind> kinds)
      : terms_(terms), rule_(rule), kinds_(kinds) {
    assert(kinds.size() == rule.parameters.size());
  }

  SizeFormulas run() && {
    // The operands of a list under `concat` may differ in width, so only their total is a variable.
    std::vector<bool> is_concatenated(kinds_.size());
    const auto mark = [&](const Pattern& part) {
      for (const Pattern& child : part.children) {
        if (part.applies(Op::Concat) && rule_.is_list(child))
          is_concatenated[child.parameter] = true;
      }
    };
    for (const Pattern* part : rule_.conjuncts()) part->for_each(mark);
    for (const Pattern* side : {&rule_.lhs, &rule_.rhs}) side->for_each(mark);
    for (size_t i = 0; i < kinds_.size(); ++i) declare(i, is_concatenated[i]);

    for (const Pattern* conjunct : rule_.conjuncts())
      formulas_.conditions.push_back(value_of(*conjunct, translate(*conjunct), Sort::boolean()));
    const TermId left_width = translate(rule_.lhs).width;
    require(Op::Equal, left_width, translate(rule_.rhs).width);
    return std::move(formulas_);
  }

 private:
  TermId numeral(int64_t number) { return terms_.constant(Integer(number)); }
  TermId new_integer() { return terms_.variable("", Sort::integer()); }

  /// Makes an application, or its value if the arguments are constants.
  TermId apply(Operator head, Terms arguments) {
    const TermId made = terms_.make(head, arguments);
    const auto is_constant = [&](TermId term) { return terms_.is_constant(term); };
    const std::optional<Value> value =
        std::ranges::all_of(arguments, is_constant) ? value_if_fixed(terms_, made) : std::nullopt;
    return value ? terms_.constant(*value) : made;
  }
  TermId apply(Op op, TermId a, TermId b) { return apply(op, std::array{a, b}); }

  /// Adds a sort constraint, unless it is trivially true. `relation` is `=`, `<=`, `>=` or `<`.
  void require(Op relation, TermId a, TermId b) {
    const bool is_trivial = a == b && relation != Op::Lt;
    if (!is_trivial) formulas_.sort_constraints.push_back(apply(relation, a, b));
  }

  void require_range(TermId term, int64_t least, int64_t most) {
    require(Op::Ge, term, numeral(least));
    require(Op::Le, term, numeral(most));
  }

  /// A format that an instance may choose is at most Float128, since larger ones take too long.
  void require_format(Terms indices) {
    const std::array most{kFloat128.exponent_bits, kFloat128.precision};
    for (size_t i = 0; i < most.size(); ++i) {
      if (!terms_.is_constant(indices[i]))
        require_range(indices[i], FloatFormat::kFewestBits, most[i]);
    }
  }

  /// Makes the variables and the abstraction of the next parameter.
  void declare(size_t number, bool is_concatenated) {
    using Family = GradualSort::Family;
    assert(number == abstractions_.size());
    const Parameter& parameter = rule_.parameters[number];
    const auto [family, sort] = parameter.sort;
    SizeFormulas::Unknowns& unknowns = formulas_.parameters.emplace_back();
    Abstraction& abstraction =
        abstractions_.emplace_back(numeral(family == Family::Exact ? sort.width() : 0));
    if (kinds_[number] == ParameterKind::Unused) return;
    if (kinds_[number] != ParameterKind::Variable) {
      abstraction.value = new_integer();
      abstraction.depends_on_sizes = kinds_[number] == ParameterKind::Size;
      if (abstraction.depends_on_sizes) unknowns.number = abstraction.value;
      return;
    }

    if (family == Family::Exact && sort.width() > 0) formulas_.thresholds.add_width(sort.width());
    const bool is_int_or_bool = sort == Sort::integer() || sort == Sort::boolean();
    if (family == Family::Exact && !parameter.is_list && is_int_or_bool)
      abstraction.value = terms_.variable("", sort);
    if (family == Family::BitVec || family == Family::Any) {
      unknowns.width = new_integer();
      abstraction.width = unknowns.width;
      const int64_t least_width = family == Family::BitVec && !is_concatenated ? 1 : 0;
      require_range(unknowns.width, least_width, Sort::kMaxWidth);
    }
    if (family == Family::Array || family == Family::Any) {
      const TermId index_width = new_integer();
      const TermId element_width = new_integer();
      abstraction.array_widths = {index_width, element_width};
    } else if (sort.is(SortKind::Array)) {
      abstraction.array_widths = {numeral(sort.index().width()), numeral(sort.element().width())};
    }

    if (!parameter.is_list) return;
    unknowns.length = new_integer();
    require_range(unknowns.length, 0, kLongestAssignedList);
    if (!is_concatenated) return;
    if (unknowns.width == kNoTerm) {
      abstraction.width = apply(Op::Mul, abstraction.width, unknowns.length);
      return;
    }

    // Each operand has at least one bit, and only an empty list has no bits.
    unknowns.is_total_width = true;
    require(Op::Ge, unknowns.width, unknowns.length);
    require(Op::Equal, apply(Op::Equal, unknowns.width, numeral(0)),
            apply(Op::Equal, unknowns.length, numeral(0)));
  }

  /// A variable for the value of a pattern that is not translated. Equal patterns get one variable.
  TermId abstract_variable(const Pattern& pattern, Sort sort) {
    const auto [found, is_new] =
        abstract_variables_.try_emplace({to_rare(rule_, pattern), sort.code()});
    if (!is_new) return found->second;
    found->second = terms_.variable("", sort);
    if (sort == Sort::integer() && (pattern.applies(Op::StrLen) || pattern.applies(Op::BvToNat)))
      require(Op::Ge, found->second, numeral(0));
    return found->second;
  }

  /// A term of `sort` for the value of `pattern`, whose abstraction is `known`.
  TermId value_of(const Pattern& pattern, const Abstraction& known, Sort sort) {
    const bool fits = known.value != kNoTerm && terms_.sort(known.value) == sort;
    return fits ? known.value : abstract_variable(pattern, sort);
  }

  void note_size(TermId size) {
    const bool is_computed = !terms_.arguments(size).empty();
    if (is_computed && std::ranges::count(formulas_.computed_sizes, size) == 0)
      formulas_.computed_sizes.push_back(size);
  }

  Abstraction translate(const Pattern& pattern) {
    switch (pattern.kind) {
      case Pattern::Kind::Parameter: return abstractions_[pattern.parameter];
      case Pattern::Kind::Constant:
        formulas_.thresholds.add_constant(pattern.value);
        return {numeral(pattern.value.sort().width()), terms_.constant(pattern.value)};
      case Pattern::Kind::Bits: return translate_bits(pattern);
      case Pattern::Kind::Width: {
        const TermId width = translate(pattern.children[0]).width;
        require(Op::Ge, width, numeral(1));
        return {numeral(0), width, !terms_.is_constant(width)};
      }
      case Pattern::Kind::Empty:
        translate(pattern.children[0]);  // Called only to add the child's sort constraints.
        return {numeral(0)};
      case Pattern::Kind::Application: break;
    }
    return translate_application(pattern);
  }

  Abstraction translate_bits(const Pattern& pattern) {
    const Abstraction value = translate(pattern.children[0]);
    const TermId width =
        value_of(pattern.children[1], translate(pattern.children[1]), Sort::integer());
    require_range(width, 1, Sort::kMaxWidth);
    note_size(width);
    return {width, exact_value(Op::IntToBv, {&width, 1}, {&value, 1}), value.depends_on_sizes};
  }

  Abstraction translate_application(const Pattern& pattern) {
    TermList indices;
    for (const Pattern& index : pattern.indices()) {
      indices.push_back(value_of(index, translate(index), Sort::integer()));
      require_range(indices.back(), pattern.op == Op::Divisible ? 1 : 0, kMaxIndex);
      note_size(indices.back());
    }
    if (info(pattern.op).signature.ends_with('f') && !indices.empty()) {
      require_format(indices);
    }
    const std::vector<Abstraction> arguments = translate_arguments(pattern);
    if (pattern.op == Op::Select || pattern.op == Op::Store)
      return translate_access(pattern.op, arguments);
    // The widths inside other values are not followed.
    if (has_hidden_indices(pattern.op) || info(pattern.op).collection_letter() != 0)
      return {new_integer()};

    Abstraction result{width_of(pattern, indices, arguments),
                       exact_value(pattern.op, indices, arguments),
                       std::ranges::any_of(arguments, &Abstraction::depends_on_sizes)};
    if (result.value == kNoTerm) {
      const char letter = info(pattern.op).signature.back();
      if (letter == 'B' || letter == 'I')
        result.value = abstract_variable(pattern, *fixed_sort(letter));
      result.depends_on_sizes = false;
    } else if (terms_.is_constant(result.value)) {
      formulas_.thresholds.add_constant(terms_.value(result.value));
    } else if (result.depends_on_sizes && terms_.sort(result.value) == Sort::boolean()) {
      add_boundaries(result.value);
    }
    return result;
  }

  /// The abstraction of a `select` or a `store`. Also constrains the widths of its index and
  /// element.
  Abstraction translate_access(Op op, std::span<const Abstraction> arguments) {
    assert(arguments.size() >= 2);
    const auto& widths = arguments[0].array_widths;
    if (!widths) return {op == Op::Select ? new_integer() : numeral(0)};
    const auto [index_width, element_width] = *widths;
    require(Op::Equal, arguments[1].width, index_width);
    if (op == Op::Select) return {element_width};
    require(Op::Equal, arguments[2].width, element_width);
    return {.width = numeral(0), .array_widths = widths};
  }

  bool is_test_of_sizes(const Abstraction& known) const {
    return known.depends_on_sizes && known.value != kNoTerm &&
           terms_.sort(known.value) == Sort::boolean();
  }

  /// A branch of an `ite` that tests sizes is translated with the outcome of that test on the path.
  std::vector<Abstraction> translate_arguments(const Pattern& pattern) {
    std::vector<Abstraction> arguments;
    for (const Pattern& argument : pattern.arguments()) {
      const bool is_branch =
          pattern.op == Op::Ite && !arguments.empty() && is_test_of_sizes(arguments[0]);
      if (is_branch) {
        const TermId test = arguments[0].value;
        path_condition_.push_back(arguments.size() == 1 ? test : terms_.make(Op::Not, {test}));
      }
      arguments.push_back(translate(argument));
      if (is_branch) path_condition_.pop_back();
    }
    return arguments;
  }

  /// The application as a term, if its indices are constants and its arguments have values of the
  /// right sorts. Otherwise kNoTerm.
  TermId exact_value(Op op, Terms indices, std::span<const Abstraction> arguments) {
    Operator head(op);
    for (size_t i = 0; i < indices.size(); ++i) {
      if (!terms_.is_constant(indices[i])) return kNoTerm;
      const Integer& index = terms_.value(indices[i]).integer();
      if (index < 0 || index > kMaxIndex) return kNoTerm;
      head.indices[i] = index.to_unsigned<uint32_t>();
    }
    if (op == Op::IntToBv) formulas_.thresholds.add_width(head.indices[0]);

    TermList values;
    for (const Abstraction& argument : arguments) values.push_back(argument.value);
    if (info(op).theory == Theory::Regexes || std::ranges::count(values, kNoTerm) > 0)
      return kNoTerm;
    if (info(op).is(kAssociative) && values.size() == 1) return values[0];
    try {
      return apply(head, values);
    } catch (const SortError&) {
      return kNoTerm;
    }
  }

  void add_boundaries(TermId test) {
    assert(terms_.sort(test) == Sort::boolean());
    const Terms sides = terms_.arguments(test);
    TermList cases{test, terms_.make(Op::Not, {test})};
    if (sides.size() == 2 && terms_.sort(sides[0]) == Sort::integer()) {
      for (const int64_t offset : {0, 1, -1})
        cases.push_back(apply(Op::Equal, sides[0], apply(Op::Add, sides[1], numeral(offset))));
    }

    for (const TermId each : cases) {
      TermList reached = path_condition_;
      reached.push_back(each);
      formulas_.boundaries.push_back(path_condition_.empty() ? each
                                                             : terms_.make(Op::And, reached));
    }
  }

  /// The width of an application. Also requires the widths that its signature asks of the
  /// arguments.
  TermId width_of(const Pattern& pattern, Terms indices, std::span<const Abstraction> arguments) {
    const OpInfo& row = info(pattern.op);
    const std::string_view letters = row.parameters();
    TermId shared = kNoTerm;
    for (size_t i = 0; i < arguments.size(); ++i) {
      const char letter = letters[std::min(i, letters.size() - 1)];
      const TermId width = arguments[i].width;
      // A list under `concat` may be empty, and then has no bits.
      const bool needs_bits =
          letter == 'V' || (letter == 'v' && !rule_.is_list(pattern.arguments()[i]));
      if (needs_bits) require(Op::Ge, width, numeral(1));
      if (letter == 'V' || letter == 'T') {
        if (shared != kNoTerm) require(Op::Equal, width, shared);
        shared = width;
      } else if (letter != 'v' && letter != '?') {
        require(Op::Equal, width, numeral(letter == 'b' ? 1 : 0));
      }
    }

    const char result = row.signature.back();
    if (result == 'V' || result == 'T') return shared;
    if (result != '?') return numeral(result == 'b' ? 1 : 0);
    const TermId width = computed_width(pattern.op, indices, arguments);
    require_range(width, 1, Sort::kMaxWidth);
    note_size(width);
    return width;
  }

  /// The width of an application whose result is `?` in its signature.
  TermId computed_width(Op op, Terms indices, std::span<const Abstraction> arguments) {
    TermId total = arguments[0].width;
    if (op == Op::IntToBv || op == Op::FpToUbv || op == Op::FpToSbv) return indices[0];
    if (op == Op::Repeat) return apply(Op::Mul, indices[0], total);
    if (op == Op::ZeroExtend || op == Op::SignExtend) return apply(Op::Add, indices[0], total);
    if (op == Op::Extract) {
      require(Op::Lt, indices[0], total);
      return apply(Op::Add, apply(Op::Sub, indices[0], indices[1]), numeral(1));
    }
    if (op != Op::Concat) throw std::logic_error("an operator has no formula for its width");
    for (const Abstraction& next : arguments.subspan(1)) total = apply(Op::Add, total, next.width);
    return total;
  }

  TermStore& terms_;
  const RewriteRule& rule_;
  std::span<const ParameterKind> kinds_;
  SizeFormulas formulas_;
  /// The abstraction of each parameter.
  std::vector<Abstraction> abstractions_;
  /// The results of `abstract_variable`, by the text of a pattern and the code of a sort.
  std::map<std::pair<std::string, uint32_t>, TermId> abstract_variables_;
  /// The outcomes of the tests of sizes that lead to the pattern that is being translated.
  TermList path_condition_;
};

}  // namespace

SizeFormulas size_formulas(TermStore& terms, const RewriteRule& rule,
                           std::span<const ParameterKind> kinds) {
  return SizeTranslator(terms, rule, kinds).run();
}

}  // namespace rulesmith
