#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/llvm/instruction_reader.h"
#include "solver/formats/llvm/program.h"
#include "solver/formats/llvm/variants.h"
#include "solver/formats/semantics/case_builder.h"

// An open width stays open, so that one case stands for all widths. It is the width of a variable
// of the sort ?BitVec, or else an Int parameter. What Alive's typing asks of it is in the guard.

namespace rulesmith::llvm {
namespace {

Pattern whole_number(int64_t number) { return Pattern::constant(Integer(number)); }

Pattern width_pattern(const Pattern& term) {
  return {.kind = Pattern::Kind::Width, .children = {term}};
}

/// The least open width at which Alive lets a rule have `number`, which includes a sign bit if the
/// number is positive.
uint32_t least_width_for(const Integer& number) {
  uint32_t bits = 0;
  while (bits <= kWidestOpen && !(number.abs() >> bits).is_zero()) ++bits;
  return number.sign() < 0 ? bits : bits + 1;
}

/// Builds one case.
class CaseMaker {
 public:
  CaseMaker(const Semantics& semantics, const Program& program, const Variant& variant)
      : program_(program), variant_(variant), builder_(semantics), widths_(program.nodes().size()) {
    choose_sorts();
    declare_variables();
  }

  /// Nothing if the variant's widths do not suit the rule.
  std::optional<RuleCase> make(const Goal& goal, const std::vector<NodeId>& guards) && {
    if (!bound_widths()) return std::nullopt;
    is_in_source_ = true;
    const Typed lhs = term_of(goal.source);
    is_in_source_ = false;
    const Typed rhs = term_of(goal.target);
    for (const NodeId guard : guards) builder_.require(term_of(guard));

    const bool has_both = !goal.choice.empty() && !variant_.description.empty();
    return builder_.finish(lhs, rhs, goal.choice + (has_both ? ", " : "") + variant_.description);
  }

 private:
  /// What is known of the nodes that have one leader.
  struct Width {
    GradualSort sort{GradualSort::Family::BitVec};
    std::optional<Pattern> pattern{};
    uint32_t least = 1;
    std::string label{};
  };

  Width& width_of(NodeId node) { return widths_[program_.leader(node)]; }
  bool leads(NodeId node) const {
    return program_.leader(node) == node && program_.nodes()[node].kind != Node::Kind::Predicate;
  }

  /// A comparison such as `width(%x) > 1` is one of 64-bit numbers, as it is in the compiler.
  void choose_sorts() {
    for (NodeId id = 0; id < widths_.size(); ++id) {
      const Node& node = program_.nodes()[id];
      Width& width = width_of(id);
      if (width.label.empty()) width.label = node.label;
      if (node.kind == Node::Kind::Number)
        width.least = std::max(width.least, least_width_for(node.number));
    }

    const std::vector<bool> is_observed = observed_types(program_);
    for (NodeId id = 0; id < widths_.size(); ++id) {
      const uint32_t bits = program_.width(id);
      const auto chosen = variant_.sorts.find(id);
      const bool is_chosen = chosen != variant_.sorts.end();
      if (!leads(id) || (bits == 0 && is_observed[id] && !is_chosen)) continue;
      const Sort sort =
          is_chosen ? chosen->second : Sort::bit_vector(bits == 0 ? kWidestOpen : bits);
      widths_[id].sort = GradualSort{.sort = sort};
      widths_[id].pattern = whole_number(sort.encoding_width());
    }
  }

  void declare_variables() {
    for (NodeId id = 0; id < widths_.size(); ++id) {
      const Node& node = program_.nodes()[id];
      if (node.kind == Node::Kind::Input || node.kind == Node::Kind::Constant)
        tie_width(id, builder_.new_variable(node.name, type_of(id)));
    }
    for (NodeId id = 0; id < widths_.size(); ++id) {
      if (!leads(id) || widths_[id].pattern) continue;
      const std::string& label = widths_[id].label;
      const std::string name = label.empty() ? "width" : fmt::format("width({})", label);
      widths_[id].pattern = builder_.new_variable(name, integer_type()).pattern;
    }
  }

  /// Gives `variable` the width of `node`.
  void tie_width(NodeId node, const Typed& variable) {
    Width& width = width_of(node);
    if (width.sort.is_exact()) return;
    if (width.pattern) {
      require(Op::Equal, width_pattern(variable.pattern), *width.pattern);
    } else {
      width.pattern = width_pattern(variable.pattern);
    }
  }

  /// Returns false if a width that was chosen is out of bounds.
  bool bound_widths() {
    for (NodeId id = 0; id < widths_.size(); ++id) {
      const bool is_chosen = variant_.sorts.contains(id) && !program_.is_float(id);
      if (is_chosen && widths_[id].sort.sort.width() < widths_[id].least) return false;
      if (!leads(id) || widths_[id].sort.is_exact()) continue;
      const Pattern bits = bits_of(id).pattern;
      if (widths_[id].least > 1 || bits.is(Pattern::Kind::Parameter))
        require(Op::Le, whole_number(widths_[id].least), bits);
      require(Op::Le, bits, whole_number(kWidestOpen));
    }
    for (const auto& [narrow, wide] : program_.orders()) {
      const GradualSort first = width_of(narrow).sort;
      const GradualSort second = width_of(wide).sort;
      const bool are_fixed = first.is_exact() && second.is_exact();
      if (program_.leader(narrow) == program_.leader(wide) ||
          (are_fixed && first.sort.encoding_width() >= second.sort.encoding_width()))
        return false;
      if (!are_fixed) require(Op::Lt, bits_of(narrow).pattern, bits_of(wide).pattern);
    }
    return true;
  }

  void require(Op relation, const Pattern& first, const Pattern& second) {
    builder_.require(Typed{Pattern::apply(relation, {first, second}), boolean_type()});
  }

  static Type integer_type() { return Type{.sort = {.sort = Sort::integer()}}; }
  static Type boolean_type() { return Type{.sort = {.sort = Sort::boolean()}}; }

  Type type_of(NodeId id) {
    const Node::Kind kind = program_.nodes()[id].kind;
    if (kind == Node::Kind::Predicate) return boolean_type();
    Type type;
    if (kind == Node::Kind::Constant)
      type = builder_.semantics().type(program_.is_float(id) ? "number" : "constant");
    type.sort = width_of(id).sort;
    type.is_signed = true;
    return type;
  }

  /// The width of `node`, as an Int.
  Typed bits_of(NodeId node) {
    return {width_of(node).pattern.value_or(Pattern()), integer_type()};
  }

  Typed term_of(NodeId id) {
    const Node& node = program_.nodes()[id];
    const Type type = type_of(id);
    if (node.kind == Node::Kind::Input || node.kind == Node::Kind::Constant)
      return builder_.variable(node.name, type);
    if (node.kind == Node::Kind::Number) return number_of(id, type);
    if (node.kind == Node::Kind::Undef) return undef_of(id, type);
    if (const std::string flag = flag_tested_by(node); !flag.empty())
      return {Pattern::constant(has_flag(node.operands.front(), flag)), type};
    if (node.unknown_call.empty()) return {call_of(id, type).pattern, type};

    Typed variable = builder_.unknown(node.unknown_call, type, "the helper " + node.name);
    if (node.kind != Node::Kind::Predicate) tie_width(id, variable);
    return variable;
  }

  /// Each use of an `undef` may see another value. The target must be right for all of them, and
  /// for the source it is enough that one would do.
  Typed undef_of(NodeId id, const Type& type) {
    ++undef_count_;
    const std::string name = fmt::format("undef.{}", undef_count_);
    if (is_in_source_ && !program_.is_float(id)) throw Unsupported("undef in the source");
    Typed variable =
        is_in_source_ ? builder_.new_choice(name, type) : builder_.new_variable(name, type);
    tie_width(id, variable);
    return variable;
  }

  bool has_flag(NodeId id, const std::string& flag) const {
    return program_.nodes()[id].flags.contains(flag) || variant_.flags.contains({id, flag});
  }

  /// `value`, which is the result or an operand of the instruction `id`, under its flags. The sign
  /// of a zero matters only in the result and in a divisor, for which `role` has a name.
  Typed with_flags(NodeId id, Typed value, std::string_view role = "") {
    if (!value.type.sort.sort.is(SortKind::Float)) return value;
    for (const char* flag : {"nnan", "ninf"}) {
      if (has_flag(id, flag)) value.pattern = builder_.apply(flag, {value}).pattern;
    }
    if (role.empty() || !has_flag(id, "nsz")) return value;

    // Like the value of an `undef`, but all uses of one instruction see the same.
    const std::string name = fmt::format(
        "{} {} of {} flips a zero", is_in_source_ ? "old" : "new", role,
        program_.nodes()[id].label.empty() ? std::to_string(id) : program_.nodes()[id].label);
    const bool is_new_choice = is_in_source_ && !builder_.find_variable(name);
    const Typed flips = is_new_choice ? builder_.new_choice(name, boolean_type())
                                      : builder_.variable(name, boolean_type());
    return {builder_.apply("nsz", {value, flips}).pattern, value.type};
  }

  Typed number_of(NodeId id, const Type& type) {
    if (program_.is_float(id)) {
      const std::optional<Float>& written = program_.nodes()[id].floating;
      if (!written) throw Unsupported("such a literal of a float");
      const FloatFormat format = type.sort.sort.format();
      return {Pattern::constant(written->converted(format, RoundingMode::NearestEven)), type};
    }
    const Integer& number = program_.nodes()[id].number;
    if (type.sort.is_exact()) return CaseBuilder::literal(Rational(number), type);
    Pattern bits{.kind = Pattern::Kind::Bits,
                 .children = {Pattern::constant(number), bits_of(id).pattern}};
    return {std::move(bits), type};
  }

  /// An operand of the call `id`. Two functions ask only for its type.
  Typed operand_of(NodeId id, size_t position) {
    const Node& node = program_.nodes()[id];
    const NodeId operand = node.operands[position];
    if (node.name == "const.width") return bits_of(operand);
    if (node.name == "const.fpMantissaWidth")
      return {whole_number(width_of(operand).sort.sort.format().precision), integer_type()};
    const bool is_divisor = node.name == "fdiv" && position == 1;
    return with_flags(id, term_of(operand), is_divisor ? "divisor" : "");
  }

  Typed call_of(NodeId id, const Type& type) {
    const Node& node = program_.nodes()[id];
    std::string name = node.name;
    if (!node.open_comparison.empty())
      name += fmt::format(".{}", variant_.comparisons.at(node.open_comparison));

    std::vector<Typed> operands;
    operands.reserve(node.operands.size() + 1);
    bool changes_width = node.operands.empty();
    for (size_t i = 0; i < node.operands.size(); ++i) {
      operands.push_back(operand_of(id, i));
      changes_width |= program_.leader(node.operands[i]) != program_.leader(id);
    }
    if (name == "argument") {
      const std::string& input = program_.nodes()[node.operands.front()].name;
      operands.push_back(builder_.variable(fmt::format("is_poison({})", input), boolean_type()));
    }
    if (program_.is_float(id)) {
      // No operand tells the format of a conversion's result, so a zero does.
      if (changes_width && operands.size() <= 1)
        operands.insert(operands.begin(), CaseBuilder::literal(0, type));
      return with_flags(id, {builder_.apply(name, operands, type).pattern, type}, "result");
    }
    if (node.kind == Node::Kind::Predicate ||
        !takes_width(builder_.semantics(), name, operands.size()))
      return builder_.apply(name, operands, type);

    // A definition without the width is easier to reason about.
    if (!changes_width) {
      if (std::optional<Typed> call = builder_.try_apply(name, operands, type))
        return std::move(*call);
    }
    operands.insert(operands.begin(), bits_of(id));
    return builder_.apply(name, operands, type);
  }

  const Program& program_;
  const Variant& variant_;
  CaseBuilder builder_;
  /// By leader.
  std::vector<Width> widths_;
  bool is_in_source_ = false;
  size_t undef_count_ = 0;
};

}  // namespace

std::vector<RuleCase> cases_of(const Semantics& semantics, const Program& program,
                               const std::vector<Goal>& goals, const std::vector<NodeId>& guards) {
  constexpr size_t kMostWork = 200'000;
  const std::vector<Variant> variants = variants_of(program);
  size_t work = 0;
  for (const Goal& goal : goals) {
    work +=
        program.nodes().size() + program.tree_size(goal.source) + program.tree_size(goal.target);
    for (const NodeId guard : guards) work += program.tree_size(guard);
  }
  if (work * variants.size() > kMostWork) throw Unsupported("too many instructions");

  std::vector<RuleCase> cases;
  cases.reserve(goals.size() * variants.size());
  for (const Goal& goal : goals) {
    for (const Variant& variant : variants) {
      std::optional<RuleCase> made = CaseMaker(semantics, program, variant).make(goal, guards);
      if (made) cases.push_back(std::move(*made));
    }
  }
  if (cases.empty()) throw Unsupported("types that do not agree");
  return cases;
}

}  // namespace rulesmith::llvm
