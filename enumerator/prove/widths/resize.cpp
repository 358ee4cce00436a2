#include "enumerator/prove/widths/resize.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>
#include <optional>
#include <string>

#include <absl/container/flat_hash_map.h>

#include "solver/formats/rare/rare.h"
#include "solver/term/traversal.h"

// Resizes equations, and writes rules for every width. The letters of signatures are explained at
// OpInfo::signature.

namespace rulesmith {
namespace {

bool is_bit_constant(const Pattern& pattern) {
  return pattern.is(Pattern::Kind::Constant) && pattern.value.kind() == SortKind::BitVec;
}

/// Whether `operand`, as an operand of `op` in a condition, stands for the width.
bool stands_for_width(Op op, const Value& operand) {
  constexpr std::array kOrders{Op::BvUlt, Op::BvUle, Op::BvUgt, Op::BvUge,
                               Op::BvSlt, Op::BvSle, Op::BvSgt, Op::BvSge};
  return std::ranges::count(kOrders, op) > 0 &&
         operand.bits().as_unsigned() == Integer(operand.bits().width());
}

/// Replaces each literal of a condition that stands for the width by `(@bv width width)`.
void generalise_width_literals(Pattern& condition, const Pattern& width) {
  for (Pattern& child : condition.children) {
    generalise_width_literals(child, width);
    if (is_bit_constant(child) && stands_for_width(condition.op, child.value))
      child = {.kind = Pattern::Kind::Bits, .children = {width, width}};
  }
}

/// Replaces each bit-vector constant by an `(@bv number width)` that has its meaning at any width.
void generalise_constants(Pattern& pattern, const Pattern& width) {
  for (Pattern& child : pattern.children) generalise_constants(child, width);
  if (!is_bit_constant(pattern)) return;
  const Numeral numeral = Numeral::of(pattern.value.bits());
  Pattern number = Pattern::constant(numeral.offset);
  if (numeral.is_extreme) {
    const Pattern least =
        Pattern::apply(Op::Pow2, {Pattern::apply(Op::Sub, {width, Pattern::constant(Integer(1))})});
    number = numeral.offset.is_zero() ? least : Pattern::apply(Op::Add, {least, number});
  }
  pattern = {.kind = Pattern::Kind::Bits, .children = {number, width}};
}

/// Finds the parameters of a resizable rule that have one width in whatever its left side matches:
/// those that meet as operands, directly or through other bit-vector operators.
class WidthClasses {
 public:
  explicit WidthClasses(const RewriteRule& rule) : rule_(rule), classes_(rule.parameters.size()) {
    std::iota(classes_.begin(), classes_.end(), 0);
    join_operands(rule.lhs);
  }

  /// The first parameter in the class of `parameter`.
  uint32_t representative(uint32_t parameter) const { return classes_[parameter]; }

 private:
  /// Joins the classes of parameters that meet as operands inside `pattern`. Returns a parameter
  /// that has the width of the pattern, if there is one.
  std::optional<uint32_t> join_operands(const Pattern& pattern) {
    if (pattern.is(Pattern::Kind::Parameter)) {
      const bool is_bits = rule_.parameters[pattern.parameter].sort.sort.is(SortKind::BitVec);
      return is_bits ? std::optional(pattern.parameter) : std::nullopt;
    }
    std::optional<uint32_t> shared;
    for (const Pattern& child : pattern.children) {
      const std::optional<uint32_t> own = join_operands(child);
      if (own && shared) join(*own, *shared);
      if (own) shared = own;
    }
    const char result = info(pattern.op).signature.back();
    return result == 'V' || result == 'T' ? shared : std::nullopt;
  }

  void join(uint32_t a, uint32_t b) {
    const uint32_t kept = std::min(classes_[a], classes_[b]);
    const uint32_t dropped = std::max(classes_[a], classes_[b]);
    std::ranges::replace(classes_, dropped, kept);
  }

  const RewriteRule& rule_;
  std::vector<uint32_t> classes_;  // The representative of each parameter.
};

}  // namespace

Numeral Numeral::of(const BitVector& bits) {
  const Integer number = bits.as_signed();
  if (number.abs() <= 1) return {false, number};
  const Integer least = BitVector::min_signed(bits.width()).as_signed();
  if (number == least) return {true, 0};
  if (number == ~least) return {true, -1};
  return {false, number};
}

BitVector Numeral::at(uint32_t width) const {
  assert(width > 0);
  return {width, is_extreme ? offset + Integer::power_of_two(width - 1) : offset};
}

std::vector<uint32_t> widths_in(const TermStore& terms, Equation equation) {
  std::vector<uint32_t> widths;
  for (const TermId side : {equation.lhs, equation.rhs}) {
    for_each_subterm(terms, side, [&](TermId part) {
      const uint32_t width = terms.sort(part).width();
      if (width > 0 && std::ranges::count(widths, width) == 0) widths.push_back(width);
    });
  }
  return widths;
}

bool is_resizable(const TermStore& terms, Equation equation) {
  bool is_tied = false;
  for (const TermId side : {equation.lhs, equation.rhs}) {
    for_each_subterm(terms, side, [&](TermId part) {
      if (terms.arguments(part).empty()) return;
      const std::string_view signature = info(terms.op(part)).signature;
      // These letters stand for an operand or a result whose width differs from the others.
      is_tied |= terms.op(part) == Op::Call || signature.find_first_of("vb?") != std::string::npos;
    });
  }
  return !is_tied && widths_in(terms, equation).size() == 1;
}

TermId replace_width_literals(TermStore& terms, TermId condition, TermId width) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, condition, images, [&](TermId part, Terms arguments) {
    if (arguments.empty()) return part;
    TermList operands(arguments.begin(), arguments.end());
    for (TermId& operand : operands) {
      if (terms.is_constant(operand) && stands_for_width(terms.op(part), terms.value(operand)))
        operand = width;
    }
    return terms.make(terms.head(part), operands);
  });
}

Claim resize(TermStore& terms, const Claim& claim, uint32_t width) {
  assert(width > 0 && width <= Sort::kMaxWidth);
  absl::flat_hash_map<TermId, TermId> images;
  const auto resize_part = [&](TermId part, Terms arguments) {
    if (!arguments.empty()) return terms.make(terms.head(part), arguments);
    if (!terms.sort(part).is(SortKind::BitVec)) return part;
    if (terms.is_constant(part))
      return terms.constant(Numeral::of(terms.value(part).bits()).at(width));
    if (terms.is_symbolic_constant(part))
      return terms.symbolic_constant(terms.name(part), Sort::bit_vector(width));
    return terms.variable(terms.name(part), Sort::bit_vector(width));
  };
  const TermId lhs = fold(terms, claim.lhs, images, resize_part);
  const TermId rhs = fold(terms, claim.rhs, images, resize_part);

  // A placeholder keeps the literals that stand for the width apart from equal ones that do not.
  TermId condition = claim.condition;
  for (const uint32_t own_width : widths_in(terms, {claim.condition, claim.condition})) {
    const TermId placeholder = terms.variable("width", Sort::bit_vector(own_width));
    images[placeholder] = terms.constant(BitVector(width, width));
    condition = replace_width_literals(terms, condition, placeholder);
  }
  return make_claim(terms, {lhs, rhs}, fold(terms, condition, images, resize_part));
}

void generalise_width(RewriteRule& rule) {
  bool has_constant = false;
  rule.lhs.for_each([&](const Pattern& part) { has_constant |= is_bit_constant(part); });
  const WidthClasses classes(rule);

  // The widths of the bit-vector parameters, those of the left side first.
  std::vector<Pattern> widths;
  for (uint32_t i = 0; i < rule.parameters.size(); ++i) {
    GradualSort& sort = rule.parameters[i].sort;
    if (!sort.sort.is(SortKind::BitVec)) continue;
    sort = {GradualSort::Family::BitVec};
    widths.push_back({.kind = Pattern::Kind::Width, .children = {Pattern::of_parameter(i)}});
    // Each ?BitVec chooses on its own, but the proof was for one width.
    if (widths.size() > 1 && classes.representative(i) == i)
      add_conjunct(rule, Pattern::apply(Op::Equal, {widths.back(), widths.front()}));
  }

  // Without a bit-vector parameter, the width becomes an Int parameter that a constant binds.
  if (widths.empty() && has_constant) {
    std::string name = "w";
    while (std::ranges::count(rule.parameters, name, &Parameter::name) > 0) name += '_';
    widths.push_back(Pattern::of_parameter(rule.parameters.size()));
    rule.parameters.push_back({name, {GradualSort::Family::Exact, Sort::integer()}});
  }

  if (widths.empty()) return;
  generalise_constants(rule.lhs, widths.front());
  generalise_constants(rule.rhs, widths.front());
  if (!rule.condition) return;
  generalise_width_literals(*rule.condition, widths.front());
  generalise_constants(*rule.condition, widths.front());
}

}  // namespace rulesmith
