#include "enumerator/check/instances/shape_formulas.h"

#include <algorithm>
#include <cassert>
#include <map>

#include "solver/formats/rare/rare.h"
#include "solver/rewriter/engine/instantiate.h"
#include "solver/term/sort_rules.h"

namespace rulesmith {
namespace {

constexpr int64_t kLongestPlannedList = 1024;

/// What is known of a pattern.
struct Abstraction {
  /// Zero for a sort that is no bit-vector.
  TermId width;
  /// kNoTerm if it depends on data, and is not known to be an Int or a Bool.
  TermId value = kNoTerm;
  bool depends_on_shape = false;
  /// The widths of the index and the element, if it may be an array.
  std::optional<std::array<TermId, 2>> array_widths{};
};

class ShapeTranslator {
 public:
  ShapeTranslator(TermStore& terms, const RewriteRule& rule, std::span<const Role> roles)
      : terms_(terms), rule_(rule), roles_(roles) {}

  ShapeFormulas run() && {
    std::vector<bool> is_concatenated(roles_.size());
    const auto mark = [&](const Pattern& part) {
      for (const Pattern& child : part.children) {
        if (part.applies(Op::Concat) && rule_.is_list(child))
          is_concatenated[child.parameter] = true;
      }
    };
    for (const Pattern* part : rule_.conjuncts()) part->for_each(mark);
    for (const Pattern* side : {&rule_.lhs, &rule_.rhs}) side->for_each(mark);
    for (size_t i = 0; i < roles_.size(); ++i) declare(i, is_concatenated[i]);

    for (const Pattern* conjunct : rule_.conjuncts())
      formulas_.conditions.push_back(value_of(*conjunct, translate(*conjunct), Sort::boolean()));
    const TermId left_width = translate(rule_.lhs).width;
    require(Op::Equal, left_width, translate(rule_.rhs).width);
    return std::move(formulas_);
  }

 private:
  TermId numeral(int64_t number) { return terms_.constant(Integer(number)); }
  TermId unknown() { return terms_.variable("", Sort::integer()); }

  /// Folds constants.
  TermId apply(Operator head, Terms arguments) {
    const TermId made = terms_.make(head, arguments);
    const auto is_constant = [&](TermId term) { return terms_.is_constant(term); };
    const std::optional<Value> value =
        std::ranges::all_of(arguments, is_constant) ? value_if_fixed(terms_, made) : std::nullopt;
    return value ? terms_.constant(*value) : made;
  }
  TermId apply(Op op, TermId a, TermId b) { return apply(op, std::array{a, b}); }

  void require(Op relation, TermId a, TermId b) {
    if (a != b || relation == Op::Lt) formulas_.sort_constraints.push_back(apply(relation, a, b));
  }
  void require_range(TermId term, int64_t least, int64_t most) {
    require(Op::Ge, term, numeral(least));
    require(Op::Le, term, numeral(most));
  }

  void declare(size_t number, bool is_concatenated) {
    using Family = GradualSort::Family;
    const Parameter& parameter = rule_.parameters[number];
    const auto [family, sort] = parameter.sort;
    ShapeFormulas::Unknowns& own = formulas_.parameters.emplace_back();
    Abstraction& meaning =
        meanings_.emplace_back(numeral(family == Family::Exact ? sort.width() : 0));
    if (roles_[number] == Role::Unused) return;
    if (roles_[number] != Role::Variable) {
      meaning.value = unknown();
      meaning.depends_on_shape = roles_[number] == Role::Number;
      if (meaning.depends_on_shape) own.number = meaning.value;
      return;
    }
    if (family == Family::Exact && sort.width() > 0) formulas_.landmarks.add_width(sort.width());
    if (family == Family::Exact && !parameter.is_list &&
        (sort == Sort::integer() || sort == Sort::boolean()))
      meaning.value = terms_.variable("", sort);
    if (family == Family::BitVec || family == Family::Any) {
      own.width = unknown();
      meaning.width = own.width;
      require_range(own.width, family == Family::BitVec && !is_concatenated ? 1 : 0,
                    Sort::kMaxWidth);
    }
    if (family == Family::Array || family == Family::Any) {
      const TermId index_width = unknown();
      meaning.array_widths = {index_width, unknown()};
    } else if (sort.is(SortKind::Array)) {
      meaning.array_widths = {numeral(sort.index().width()), numeral(sort.element().width())};
    }
    if (!parameter.is_list) return;
    own.length = unknown();
    require_range(own.length, 0, kLongestPlannedList);
    if (!is_concatenated) return;
    if (own.width == kNoTerm) {
      meaning.width = apply(Op::Mul, meaning.width, own.length);
      return;
    }
    own.is_total_width = true;
    require(Op::Ge, own.width, own.length);
    require(Op::Equal, apply(Op::Equal, own.width, numeral(0)),
            apply(Op::Equal, own.length, numeral(0)));
  }

  /// Equal patterns get one variable.
  TermId stand_in(const Pattern& pattern, Sort sort) {
    const auto [found, is_new] = stand_ins_.try_emplace({to_rare(rule_, pattern), sort.code()});
    if (!is_new) return found->second;
    found->second = terms_.variable("", sort);
    if (sort == Sort::integer() && (pattern.applies(Op::StrLen) || pattern.applies(Op::BvToNat)))
      require(Op::Ge, found->second, numeral(0));
    return found->second;
  }

  TermId value_of(const Pattern& pattern, const Abstraction& known, Sort sort) {
    const bool fits = known.value != kNoTerm && terms_.sort(known.value) == sort;
    return fits ? known.value : stand_in(pattern, sort);
  }

  void note_size(TermId size) {
    if (!terms_.arguments(size).empty() && std::ranges::count(formulas_.computed_sizes, size) == 0)
      formulas_.computed_sizes.push_back(size);
  }

  Abstraction translate(const Pattern& pattern) {
    switch (pattern.kind) {
      case Pattern::Kind::Parameter: return meanings_[pattern.parameter];
      case Pattern::Kind::Constant:
        formulas_.landmarks.add_constant(pattern.value);
        return {numeral(pattern.value.sort().width()), terms_.constant(pattern.value)};
      case Pattern::Kind::Bits: return translate_bits(pattern);
      case Pattern::Kind::Width: {
        const TermId width = translate(pattern.children[0]).width;
        require(Op::Ge, width, numeral(1));
        return {numeral(0), width, !terms_.is_constant(width)};
      }
      case Pattern::Kind::Empty: translate(pattern.children[0]); return {numeral(0)};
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
    return {width, exact_value(Op::IntToBv, {&width, 1}, {&value, 1}), value.depends_on_shape};
  }

  Abstraction translate_application(const Pattern& pattern) {
    TermList indices;
    for (const Pattern& index : pattern.indices()) {
      indices.push_back(value_of(index, translate(index), Sort::integer()));
      require_range(indices.back(), pattern.op == Op::Divisible ? 1 : 0, kMaxIndex);
      note_size(indices.back());
    }
    const std::vector<Abstraction> arguments = translate_arguments(pattern);
    if (info(pattern.op).theory == Theory::Arrays) return translate_access(pattern.op, arguments);
    Abstraction result{width_of(pattern, indices, arguments),
                       exact_value(pattern.op, indices, arguments),
                       std::ranges::any_of(arguments, &Abstraction::depends_on_shape)};
    if (result.value == kNoTerm) {
      const char letter = info(pattern.op).signature.back();
      if (letter == 'B' || letter == 'I') result.value = stand_in(pattern, *fixed_sort(letter));
      result.depends_on_shape = false;
    } else if (terms_.is_constant(result.value)) {
      formulas_.landmarks.add_constant(terms_.value(result.value));
    } else if (result.depends_on_shape && terms_.sort(result.value) == Sort::boolean()) {
      add_boundaries(result.value);
    }
    return result;
  }

  Abstraction translate_access(Op op, std::span<const Abstraction> arguments) {
    const auto& widths = arguments[0].array_widths;
    if (!widths) return {op == Op::Select ? unknown() : numeral(0)};
    const auto [index_width, element_width] = *widths;
    require(Op::Equal, arguments[1].width, index_width);
    if (op == Op::Select) return {element_width};
    require(Op::Equal, arguments[2].width, element_width);
    return {.width = numeral(0), .array_widths = widths};
  }

  std::vector<Abstraction> translate_arguments(const Pattern& pattern) {
    std::vector<Abstraction> arguments;
    for (const Pattern& argument : pattern.arguments()) {
      const bool is_branch = pattern.op == Op::Ite && !arguments.empty() &&
                             arguments[0].depends_on_shape && arguments[0].value != kNoTerm &&
                             terms_.sort(arguments[0].value) == Sort::boolean();
      if (is_branch) {
        const TermId test = arguments[0].value;
        path_.push_back(arguments.size() == 1 ? test : terms_.make(Op::Not, {test}));
      }
      arguments.push_back(translate(argument));
      if (is_branch) path_.pop_back();
    }
    return arguments;
  }

  /// The application itself, if its indices are constants and its arguments have values.
  TermId exact_value(Op op, Terms indices, std::span<const Abstraction> arguments) {
    Operator head(op);
    for (size_t i = 0; i < indices.size(); ++i) {
      if (!terms_.is_constant(indices[i])) return kNoTerm;
      const Integer& index = terms_.value(indices[i]).integer();
      if (index < 0 || index > kMaxIndex) return kNoTerm;
      head.indices[i] = index.to_unsigned<uint32_t>();
    }
    if (op == Op::IntToBv) formulas_.landmarks.add_width(head.indices[0]);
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
    const Terms sides = terms_.arguments(test);
    TermList cases{test, terms_.make(Op::Not, {test})};
    if (sides.size() == 2 && terms_.sort(sides[0]) == Sort::integer()) {
      for (const int64_t offset : {0, 1, -1})
        cases.push_back(apply(Op::Equal, sides[0], apply(Op::Add, sides[1], numeral(offset))));
    }
    for (const TermId each : cases) {
      TermList reached = path_;
      reached.push_back(each);
      formulas_.boundaries.push_back(path_.empty() ? each : terms_.make(Op::And, reached));
    }
  }

  /// Also requires the widths that the signature asks of the arguments.
  TermId width_of(const Pattern& pattern, Terms indices, std::span<const Abstraction> arguments) {
    const OpInfo& row = info(pattern.op);
    const std::string_view letters = row.parameters();
    TermId shared = kNoTerm;
    for (size_t i = 0; i < arguments.size(); ++i) {
      const char letter = letters[std::min(i, letters.size() - 1)];
      const TermId width = arguments[i].width;
      if (letter == 'V' || (letter == 'v' && !rule_.is_list(pattern.arguments()[i])))
        require(Op::Ge, width, numeral(1));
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

  TermId computed_width(Op op, Terms indices, std::span<const Abstraction> arguments) {
    TermId total = arguments[0].width;
    if (op == Op::IntToBv) return indices[0];
    if (op == Op::Repeat) return apply(Op::Mul, indices[0], total);
    if (op == Op::ZeroExtend || op == Op::SignExtend) return apply(Op::Add, indices[0], total);
    if (op == Op::Extract) {
      require(Op::Lt, indices[0], total);
      return apply(Op::Add, apply(Op::Sub, indices[0], indices[1]), numeral(1));
    }
    assert(op == Op::Concat);
    for (const Abstraction& next : arguments.subspan(1)) total = apply(Op::Add, total, next.width);
    return total;
  }

  TermStore& terms_;
  const RewriteRule& rule_;
  std::span<const Role> roles_;
  ShapeFormulas formulas_;
  std::vector<Abstraction> meanings_;  // Of the parameters.
  std::map<std::pair<std::string, uint32_t>, TermId> stand_ins_;
  /// The tests of the shape that lead to the pattern in hand.
  TermList path_;
};

}  // namespace

ShapeFormulas shape_formulas(TermStore& terms, const RewriteRule& rule,
                             std::span<const Role> roles) {
  return ShapeTranslator(terms, rule, roles).run();
}

}  // namespace rulesmith
