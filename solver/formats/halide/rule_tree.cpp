#include "solver/formats/halide/rule_tree.h"

#include <algorithm>
#include <initializer_list>
#include <map>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/semantics/semantics.h"

namespace rulesmith::halide {
namespace {

using NodeKind = RuleNode::Kind;

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, name) > 0;
}

RuleNode leaf_node(NodeKind kind, std::string_view name, Rational number = Rational()) {
  return {.kind = kind, .name = std::string(name), .number = std::move(number)};
}

/// Turns the arguments of a call into trees.
class TreeReader {
 public:
  explicit TreeReader(const RuleCall& call) : call_(call) {}

  RuleTree read() {
    tree_.lhs = node_of(call_.arguments[0]);
    if (tree_.lhs.operands.empty()) throw Unsupported("a left side without an operator");
    tree_.rhs = node_of(call_.arguments[1]);
    if (call_.arguments.size() > 2) tree_.predicate = node_of(call_.arguments[2]);
    return std::move(tree_);
  }

 private:
  RuleNode node_of(const Infix& given) {
    if (given.is(Infix::Kind::Name)) return named(given.symbol);
    if (given.is(Infix::Kind::Call)) return called(given);
    if (given.is(Infix::Kind::Number)) {
      const std::optional<Rational> number = number_in(given.symbol);
      if (!number) throw Unsupported("such a number");
      return leaf_node(NodeKind::Number, given.symbol, *number);
    }
    if (!given.is(Infix::Kind::Prefix) && !given.is(Infix::Kind::Binary))
      throw Unsupported("a C++ expression in a rule");

    RuleNode node = leaf_node(NodeKind::Operator, given.symbol);
    node.operands.reserve(given.operands.size());
    for (const Infix& operand : given.operands) node.operands.push_back(node_of(operand));
    const RuleNode& first = node.operands.front();
    if (node.name == "-" && node.operands.size() == 1 && first.kind == NodeKind::Number)
      return leaf_node(NodeKind::Number, "-" + first.name, -first.number);
    return node;
  }

  RuleNode named(std::string_view name) {
    constexpr size_t kMostCopies = 32;
    if (name == "true") return leaf_node(NodeKind::Number, name, Rational(1));
    if (name == "false") return leaf_node(NodeKind::Number, name);
    if (name == "lanes") return leaf_node(NodeKind::Lanes, name);
    if (const size_t position = operand_named(name); position < tree_.lhs.operands.size()) {
      ++copies_;
      if (copies_ > kMostCopies) throw Unsupported("a rule of this size");
      return tree_.lhs.operands[position];
    }
    if (is_among(name, {"x", "y", "z", "w", "u", "v"})) return leaf_node(NodeKind::Wildcard, name);
    if (name.size() > 1 && name[0] == 'c' &&
        name.find_first_not_of("0123456789", 1) == std::string_view::npos)
      return leaf_node(NodeKind::Constant, name);
    return leaf_node(NodeKind::Operator, name);
  }

  /// The position of the root's operand that has this name in C++, or else SIZE_MAX.
  size_t operand_named(std::string_view name) const {
    const std::vector<std::string>& declared = call_.around.operands;
    for (size_t i = 0; i < declared.size(); ++i) {
      if (declared[i] == name) return i;
    }
    if (!declared.empty()) return SIZE_MAX;
    if (is_among(name, {"a", "condition"})) return 0;
    if (is_among(name, {"b", "true_value"})) return 1;
    return name == "false_value" ? 2 : SIZE_MAX;
  }

  RuleNode called(const Infix& given) {
    constexpr std::string_view kNamespace = "IRMatcher.";
    std::string name = given.operands[0].path();
    if (name.starts_with(kNamespace)) name.erase(0, kNamespace.size());
    if (name == "const_true") return named("true");
    if (name == "const_false") return named("false");
    if (name == "op.type.lanes") return named("lanes");
    if (name == "make_zero") return leaf_node(NodeKind::Number, "0");
    if (name == "make_one") return leaf_node(NodeKind::Number, "1", Rational(1));
    if (name == "ty.min" || name == "op.type.min") return leaf_node(NodeKind::Operator, "type_min");
    if (name == "ty.max" || name == "op.type.max") return leaf_node(NodeKind::Operator, "type_max");
    if (name.empty()) throw Unsupported("a C++ expression in a rule");

    // Old versions have intrin(Call::likely, x) for likely(x).
    const bool is_intrinsic = name == "intrin" && given.operands.size() > 1;
    if (is_intrinsic) name = given.operands[1].symbol;
    RuleNode node = leaf_node(NodeKind::Operator, name);
    for (size_t i = is_intrinsic ? 2 : 1; i < given.operands.size(); ++i) {
      const std::string path = given.operands[i].path();
      const bool is_no_value =
          (name == "can_prove" && i == 2) || (name == "cast" && path == "op.type");
      if (!is_no_value) node.operands.push_back(node_of(given.operands[i]));
    }
    const size_t count = node.operands.size();
    if ((name == "broadcast" && count == 1) || (name == "ramp" && count == 2)) {
      node.operands.push_back(named("lanes"));
      tree_.omits_counts = true;
    }
    return node;
  }

  const RuleCall& call_;
  RuleTree tree_;
  size_t copies_ = 0;
};

/// Merges the groups of the parts that must have one type, by union and find.
class TypeInference {
 public:
  void run(RuleTree& tree) {
    note_counts(tree.lhs);
    merge(visit(tree.lhs), visit(tree.rhs));
    if (tree.predicate) merge(visit(*tree.predicate), kTruth);
    for (const RuleNode* helper : helpers_) merge_numbers_of(*helper);

    subject_ = root_of(tree.lhs.is_comparison() ? tree.lhs.operands[0].group : tree.lhs.group);
    for (const auto& entry : variables_) with_variable_.insert(root_of(entry.second));
    assign(tree.lhs);
    assign(tree.rhs);
    if (tree.predicate) assign(*tree.predicate);
  }

 private:
  static constexpr size_t kTruth = 0;

  size_t root_of(size_t group) {
    while (parents_[group] != group) {
      parents_[group] = parents_[parents_[group]];
      group = parents_[group];
    }
    return group;
  }

  /// The lower root stays, so kTruth is always a root.
  void merge(size_t first, size_t second) {
    const size_t one = root_of(first);
    const size_t other = root_of(second);
    parents_[std::max(one, other)] = std::min(one, other);
  }

  void note_counts(const RuleNode& node) {
    if (node.makes_vector() && node.operands.back().kind == NodeKind::Constant)
      counts_.insert(node.operands.back().name);
    for (const RuleNode& operand : node.operands) note_counts(operand);
  }

  size_t visit(RuleNode& node) {
    node.group = parents_.size();
    parents_.push_back(node.group);
    for (RuleNode& operand : node.operands) visit(operand);

    if (node.kind == NodeKind::Constant && counts_.contains(node.name)) node.kind = NodeKind::Lanes;
    if (node.kind == NodeKind::Wildcard || node.kind == NodeKind::Constant)
      merge(node.group, variables_.emplace(node.name, node.group).first->second);
    if (is_among(node.name, {"true", "false"})) merge(node.group, kTruth);
    if (!node.operands.empty()) constrain(node);
    return node.group;
  }

  void constrain(const RuleNode& node) {
    const std::vector<RuleNode>& operands = node.operands;
    const auto merge_operands = [&](size_t from, size_t to, size_t group) {
      for (size_t i = from; i < to; ++i) merge(operands[i].group, group);
    };
    if (node.is_comparison()) {
      merge(node.group, kTruth);
      merge_operands(0, operands.size(), operands[0].group);
    } else if (is_among(node.name, {"&&", "||", "!", "neg", "can_prove"})) {
      merge(node.group, kTruth);
      merge_operands(0, operands.size(), kTruth);
    } else if (node.name == "select") {
      merge(operands[0].group, kTruth);
      merge_operands(1, operands.size(), node.group);
    } else if (node.makes_vector()) {
      merge_operands(0, operands.size() - 1, node.group);
    } else if (is_among(node.name, {"+", "-", "*", "/", "%", "min", "max", "fold", "likely",
                                    "likely_if_innermost"})) {
      merge_operands(0, operands.size(), node.group);
    } else {
      helpers_.push_back(&node);
    }
  }

  /// Of any other operator, the operands and the result that are no Bools have one type.
  void merge_numbers_of(const RuleNode& helper) {
    size_t shared = root_of(helper.group);
    for (const RuleNode& operand : helper.operands) {
      if (root_of(operand.group) == kTruth) continue;
      if (shared == kTruth) shared = operand.group;
      merge(shared, operand.group);
    }
  }

  void assign(RuleNode& node) {
    const size_t root = root_of(node.group);
    if (root == kTruth) {
      node.typing = Typing::Truth;
    } else if (root == subject_) {
      node.typing = Typing::Subject;
    } else {
      node.typing = with_variable_.contains(root) ? Typing::Free : Typing::Count;
    }
    for (RuleNode& operand : node.operands) assign(operand);
  }

  std::vector<size_t> parents_ = std::vector<size_t>(1, kTruth);
  std::map<std::string, size_t> variables_;
  std::set<std::string> counts_;
  std::vector<const RuleNode*> helpers_;
  std::set<size_t> with_variable_;
  size_t subject_ = kTruth;
};

}  // namespace

bool RuleNode::is_comparison() const {
  return operands.size() == 2 && is_among(name, {"==", "!=", "<", "<=", ">", ">="});
}

bool RuleNode::makes_vector() const {
  return (applies("broadcast") && operands.size() == 2) ||
         (applies("ramp") && operands.size() == 3);
}

std::string RuleNode::text() const {
  if (operands.empty()) return name;
  std::string inside;
  for (const RuleNode& operand : operands) {
    if (!inside.empty()) inside += ", ";
    inside += operand.text();
  }
  return fmt::format("{}({})", name, inside);
}

RuleTree rule_tree_of(const RuleCall& call) {
  RuleTree tree = TreeReader(call).read();
  TypeInference inference;
  inference.run(tree);
  return tree;
}

}  // namespace rulesmith::halide
