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
#include "solver/formats/semantics/case_builder.h"

// An open width stays open, so that one case stands for all widths. It is the width of a variable
// of the sort ?BitVec, or else an Int parameter. What Alive's typing asks of it is in the guard.

namespace rulesmith::llvm {
namespace {

/// Alive tries an open width up to this one.
constexpr uint32_t kWidestOpen = 64;

/// The comparison that each open one stands for.
using Comparisons = std::map<std::string, std::string_view>;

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

/// Builds one case. A copy that is made after the construction builds another.
class CaseMaker {
 public:
  CaseMaker(const Semantics& semantics, const Program& program)
      : program_(program), builder_(semantics), widths_(program.nodes().size()) {
    choose_sorts();
    declare_variables();
    bound_widths();
  }

  RuleCase make(const Goal& goal, const std::vector<NodeId>& guards, Comparisons comparisons) {
    comparisons_ = std::move(comparisons);
    const Typed lhs = term_of(goal.source);
    const Typed rhs = term_of(goal.target);
    for (const NodeId guard : guards) builder_.require(term_of(guard));

    std::string choice = goal.choice;
    for (const auto& [name, comparison] : comparisons_)
      choice += fmt::format("{}{} is {}", choice.empty() ? "" : ", ", name, comparison);
    return builder_.finish(lhs, rhs, std::move(choice));
  }

 private:
  /// What is known of the nodes that have one leader.
  struct Width {
    GradualSort sort{GradualSort::Family::BitVec};
    std::optional<Pattern> pattern{};
    uint32_t least = 1;
    /// Whether a value of the program has it, and not just a computation on constants.
    bool is_observed = false;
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
      const bool is_computed = node.kind == Node::Kind::Number || node.kind == Node::Kind::Function;
      width.is_observed |= !is_computed || !node.label.empty();
      if (width.label.empty()) width.label = node.label;
      if (node.kind == Node::Kind::Number)
        width.least = std::max(width.least, least_width_for(node.number));
    }
    for (const auto& order : program_.orders()) width_of(order.first).is_observed = true;

    for (NodeId id = 0; id < widths_.size(); ++id) {
      uint32_t bits = program_.width(id);
      if (!leads(id) || (bits == 0 && widths_[id].is_observed)) continue;
      if (bits == 0) bits = kWidestOpen;
      widths_[id].sort = GradualSort{.sort = Sort::bit_vector(bits)};
      widths_[id].pattern = whole_number(bits);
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

  void bound_widths() {
    for (NodeId id = 0; id < widths_.size(); ++id) {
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
          (are_fixed && first.sort.width() >= second.sort.width()))
        throw Unsupported("types that do not agree");
      if (!are_fixed) require(Op::Lt, bits_of(narrow).pattern, bits_of(wide).pattern);
    }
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
    if (kind == Node::Kind::Constant) type = builder_.semantics().type("constant");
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
    if (node.kind != Node::Kind::Undef && node.unknown_call.empty())
      return {call_of(id, type).pattern, type};

    // Each use of an `undef` may see another value.
    Typed variable = node.kind == Node::Kind::Undef
                         ? builder_.new_variable(fmt::format("undef.{}", ++undef_count_), type)
                         : builder_.unknown(node.unknown_call, type, "the helper " + node.name);
    if (node.kind != Node::Kind::Predicate) tie_width(id, variable);
    return variable;
  }

  Typed number_of(NodeId id, const Type& type) {
    const Integer& number = program_.nodes()[id].number;
    if (type.sort.is_exact()) return CaseBuilder::literal(Rational(number), type);
    Pattern bits{.kind = Pattern::Kind::Bits,
                 .children = {Pattern::constant(number), bits_of(id).pattern}};
    return {std::move(bits), type};
  }

  Typed call_of(NodeId id, const Type& type) {
    const Node& node = program_.nodes()[id];
    std::string name = node.name;
    if (!node.open_comparison.empty())
      name += fmt::format(".{}", comparisons_.at(node.open_comparison));

    std::vector<Typed> operands;
    operands.reserve(node.operands.size() + 1);
    bool changes_width = node.operands.empty();
    for (const NodeId operand : node.operands) {
      operands.push_back(name == "const.width" ? bits_of(operand) : term_of(operand));
      changes_width |= program_.leader(operand) != program_.leader(id);
    }
    if (name == "argument") {
      const std::string& input = program_.nodes()[node.operands.front()].name;
      operands.push_back(builder_.variable(fmt::format("is_poison({})", input), boolean_type()));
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
  CaseBuilder builder_;
  /// By leader.
  std::vector<Width> widths_;
  Comparisons comparisons_;
  size_t undef_count_ = 0;
};

/// All ways to choose the open comparisons.
std::vector<Comparisons> comparisons_in(const Program& program) {
  constexpr size_t kMostOpen = 3;
  std::vector<Comparisons> all(1);
  for (const Node& node : program.nodes()) {
    if (node.open_comparison.empty() || all.front().contains(node.open_comparison)) continue;
    if (all.front().size() == kMostOpen) throw Unsupported("too many open comparisons");
    std::vector<Comparisons> longer;
    longer.reserve(all.size() * kComparisons.size());
    for (const Comparisons& shorter : all) {
      for (const std::string_view comparison : kComparisons) {
        longer.push_back(shorter);
        longer.back().emplace(node.open_comparison, comparison);
      }
    }
    all = std::move(longer);
  }
  return all;
}

}  // namespace

std::vector<RuleCase> cases_of(const Semantics& semantics, const Program& program,
                               const std::vector<Goal>& goals, const std::vector<NodeId>& guards) {
  constexpr size_t kMostWork = 200'000;
  const std::vector<Comparisons> choices = comparisons_in(program);
  size_t work = 0;
  for (const Goal& goal : goals) {
    work +=
        program.nodes().size() + program.tree_size(goal.source) + program.tree_size(goal.target);
    for (const NodeId guard : guards) work += program.tree_size(guard);
  }
  if (work * choices.size() > kMostWork) throw Unsupported("too many instructions");

  const CaseMaker blank(semantics, program);
  std::vector<RuleCase> cases;
  cases.reserve(goals.size() * choices.size());
  for (const Goal& goal : goals) {
    for (const Comparisons& comparisons : choices) {
      CaseMaker maker = blank;
      cases.push_back(maker.make(goal, guards, comparisons));
    }
  }
  return cases;
}

}  // namespace rulesmith::llvm
