#include "solver/formats/llvm/variants.h"

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/core.h>

namespace rulesmith::llvm {
namespace {

/// Lists the variants by settling one thing after the other.
class VariantLister {
 public:
  explicit VariantLister(const Program& program) : program_(program), nodes_(program.nodes()) {}

  std::vector<Variant> run() && {
    settle_formats();
    settle_width();
    settle_flags();
    settle_comparisons();
    return std::move(variants_);
  }

 private:
  /// Replaces each variant by `count` copies. `settle` changes one, and says in words how.
  template <class Settle>
  void branch(size_t count, const Settle& settle) {
    constexpr size_t kMostVariants = 1000;
    if (variants_.size() * count > kMostVariants)
      throw Unsupported("too many open comparisons and types");
    std::vector<Variant> longer;
    longer.reserve(variants_.size() * count);
    for (const Variant& shorter : variants_) {
      for (size_t option = 0; option < count; ++option) {
        Variant& variant = longer.emplace_back(shorter);
        const std::string words = settle(variant, option);
        variant.description += (variant.description.empty() ? "" : ", ") + words;
      }
    }
    variants_ = std::move(longer);
  }

  bool leads(NodeId id) const {
    return program_.leader(id) == id && nodes_[id].kind != Node::Kind::Predicate;
  }

  /// The first variable or register that has the type of `leader`.
  std::string name_of(NodeId leader) const {
    for (NodeId id = leader; id < nodes_.size(); ++id) {
      if (program_.leader(id) != leader) continue;
      const Node& node = nodes_[id];
      if (node.kind == Node::Kind::Input || node.kind == Node::Kind::Constant) return node.name;
      if (!node.label.empty()) return node.label;
    }
    return "a literal";
  }

  void settle_formats() {
    constexpr size_t kOpenFormats = 3;
    for (NodeId id = 0; id < nodes_.size(); ++id) {
      if (!leads(id) || !program_.is_float(id)) continue;
      if (const std::optional<FloatFormat> format = program_.format(id)) {
        for (Variant& variant : variants_) variant.sorts[id] = Sort::floating_point(*format);
        continue;
      }
      branch(kOpenFormats, [&](Variant& variant, size_t option) {
        variant.sorts[id] = Sort::floating_point(kFloatTypes.at(option).format);
        return fmt::format("{} is {}", name_of(id), kFloatTypes.at(option).name);
      });
    }

    for (const std::pair<NodeId, NodeId>& order : program_.orders()) {
      if (!program_.is_float(order.first)) continue;
      std::erase_if(variants_, [&](const Variant& variant) {
        const auto width = [&](NodeId id) {
          return variant.sorts.at(program_.leader(id)).encoding_width();
        };
        return width(order.first) >= width(order.second);
      });
    }
    if (variants_.empty()) throw Unsupported("types that do not agree");
  }

  /// The arguments for every width know no floats. So beside those, one open width is tried at each
  /// of its values. Several would be too many, and stay open.
  void settle_width() {
    if (variants_.front().sorts.empty()) return;
    const std::vector<bool> is_observed = observed_types(program_);
    std::vector<NodeId> open;
    for (NodeId id = 0; id < nodes_.size(); ++id) {
      if (leads(id) && is_observed[id] && !program_.is_float(id) && program_.width(id) == 0)
        open.push_back(id);
    }
    if (open.size() != 1) return;
    branch(kWidestOpen, [&](Variant& variant, size_t option) {
      variant.sorts[open.front()] = Sort::bit_vector(static_cast<uint32_t>(option) + 1);
      return fmt::format("{} is i{}", name_of(open.front()), option + 1);
    });
  }

  void settle_flags() {
    std::set<std::pair<NodeId, std::string>> settled;
    for (const Node& node : nodes_) {
      const std::string flag = flag_tested_by(node);
      if (flag.empty()) continue;
      const NodeId tested = node.operands.front();
      const bool is_open =
          nodes_[tested].kind == Node::Kind::Instruction && !nodes_[tested].flags.contains(flag);
      if (!is_open || !settled.emplace(tested, flag).second) continue;
      branch(2, [&](Variant& variant, size_t option) {
        if (option == 1) variant.flags.emplace(tested, flag);
        return fmt::format("{} {} {}", nodes_[tested].label, option == 1 ? "has" : "lacks", flag);
      });
    }
  }

  void settle_comparisons() {
    std::map<std::string, std::span<const std::string_view>> open;
    for (const Node& node : nodes_) {
      if (node.open_comparison.empty()) continue;
      open[node.open_comparison] = kComparisons;
      if (node.name == "fcmp") open[node.open_comparison] = kFloatComparisons;
    }
    for (const auto& entry : open) {
      branch(entry.second.size(), [&](Variant& variant, size_t option) {
        variant.comparisons[entry.first] = entry.second[option];
        return fmt::format("{} is {}", entry.first, entry.second[option]);
      });
    }
  }

  const Program& program_;
  const std::vector<Node>& nodes_;
  std::vector<Variant> variants_{Variant()};
};

}  // namespace

std::string flag_tested_by(const Node& predicate) {
  if (predicate.kind != Node::Kind::Predicate || predicate.operands.size() != 1) return "";
  if (predicate.name == "hasNSZ") return "nsz";
  if (predicate.name == "hasNoNaN") return "nnan";
  return predicate.name == "hasNoInf" ? "ninf" : "";
}

std::vector<bool> observed_types(const Program& program) {
  std::vector<bool> is_observed(program.nodes().size());
  for (NodeId id = 0; id < is_observed.size(); ++id) {
    const Node& node = program.nodes()[id];
    const bool is_computed = node.kind == Node::Kind::Number || node.kind == Node::Kind::Function;
    if (!is_computed || !node.label.empty()) is_observed[program.leader(id)] = true;
  }
  for (const auto& order : program.orders()) is_observed[program.leader(order.first)] = true;
  return is_observed;
}

std::vector<Variant> variants_of(const Program& program) { return VariantLister(program).run(); }

}  // namespace rulesmith::llvm
