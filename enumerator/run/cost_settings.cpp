#include "enumerator/run/cost_settings.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/llvm/ir/body.h"
#include "solver/formats/semantics/shipped/semantics_library.h"
#include "solver/syntax/spelling.h"

namespace rulesmith {
namespace {

/// Collects costs from their sources, the weakest source first.
class CostTable {
 public:
  CostTable(const RunConfig& config, const GrammarFile& file, const Source& source)
      : file_(file), source_(source) {
    std::vector<std::string> names = semantics_for(source, config.rewriter);
    if (config.rewriter.is_llvm()) {
      names.insert(names.begin(), "llvm");
      costs_.count_instructions();
    }
    if (!names.empty()) semantics_ = SemanticsLibrary(names).load();
    for (const Production* production : file.grammar.productions()) {
      if (production->head.op != Op::Call) continue;
      const std::string& name = file.terms.function(production->head).name;
      functions_[name].insert(name);
      functions_[operator_behind(name)].insert(name);
    }
  }

  void take_from_semantics() {
    if (!semantics_) return;
    for (const Operation& operation : semantics_->operations()) {
      if (operation.is_macro) continue;
      functions_[operation.name].insert(operation.name);
      set(operation.name, operation.cost);
    }
  }

  /// `overridden` are the operators that `--cost` names.
  void take_from_weights(const std::set<std::string>& overridden, Warn warn) {
    TermList holes;
    for (const SygusSymbol& symbol : file_.symbols) holes.push_back(symbol.variable);
    const auto is_hole = [&](TermId term) { return std::ranges::count(holes, term) > 0; };

    std::map<std::string, int64_t> weights;
    for (const SygusSymbol& symbol : file_.symbols) {
      for (const auto& [production, given, place] : symbol.weights) {
        if (!given) {
          source_.fail(place, fmt::format("a :weight is a whole number from 0 to {}",
                                          WeightedProduction::kHeaviest));
        }
        const int64_t weight = *given;
        const Terms operands = file_.terms.arguments(production);
        if (is_hole(production)) {
          warn(source_.describe(place, "warning: a non-terminal alone has no weight"));
        } else if (operands.empty() || !std::ranges::all_of(operands, is_hole)) {
          if (!is_named_in(overridden, production)) costs_.set(production, holes, weight);
        } else {
          const auto [first, is_first] = weights.try_emplace(name_of_root(production), weight);
          if (is_first) set_root(production, weight);
          if (first->second == weight) continue;
          warn(source_.describe(place, fmt::format("warning: '{}' keeps its first weight, {}",
                                                   first->first, first->second)));
        }
      }
    }
  }

  /// Throws UsageError if nothing has that name.
  void take_from_flag(const std::string& name, int64_t cost) {
    if (set(name, cost)) return;
    std::vector<std::string_view> known;
    for (const OpInfo& row : all_operators()) known.push_back(row.name());
    for (const auto& [function, spellings] : functions_) known.emplace_back(function);
    const std::string hint = did_you_mean(name, known);
    throw UsageError(fmt::format("--cost: '{}' is neither an operator nor a function here{}{}",
                                 shortened(name), hint.empty() ? "" : "; ", hint));
  }

  const Costs& costs() const { return costs_; }

 private:
  /// The operator of the semantics that became the function `name`, which may have sorts appended.
  std::string operator_behind(const std::string& name) const {
    std::string stem = name;
    while (semantics_ && semantics_->overloads(stem).empty()) {
      const size_t dot = stem.rfind('.');
      if (dot == std::string::npos) return name;
      stem.resize(dot);
    }
    return stem;
  }

  std::string name_of_root(TermId term) const {
    const Operator head = file_.terms.head(term);
    return head.op == Op::Call ? file_.terms.function(head).name
                               : std::string(info(head.op).name());
  }

  bool is_named_in(const std::set<std::string>& names, TermId term) const {
    return names.contains(name_of_root(term)) ||
           names.contains(operator_behind(name_of_root(term)));
  }

  void set_root(TermId term, int64_t cost) {
    if (file_.terms.op(term) == Op::Call) {
      costs_.set(name_of_root(term), cost);
    } else {
      costs_.set(file_.terms.op(term), cost);
    }
  }

  /// Returns whether anything has that name.
  bool set(const std::string& name, int64_t cost) {
    const auto functions = functions_.find(name);
    bool is_known = functions != functions_.end();
    if (is_known) {
      for (const std::string& function : functions->second) costs_.set(function, cost);
    }
    if (is_known && costs_.counts_instructions()) {
      // The cost of `udiv` must replace a weight that `bvudiv` has.
      const llvm::Opcode* opcode = llvm::find_opcode(name);
      if (opcode != nullptr && opcode->op) costs_.set(*opcode->op, cost);
    }
    // `-` is two operators.
    for (const size_t operands : {size_t{1}, size_t{2}}) {
      const std::optional<Op> op = find_operator(name, operands);
      if (op) costs_.set(*op, cost);
      is_known |= op.has_value();
    }
    return is_known;
  }

  const GrammarFile& file_;
  const Source& source_;
  std::shared_ptr<const Semantics> semantics_;
  /// By a name that the user knows: the names of the functions that it stands for.
  std::map<std::string, std::set<std::string>> functions_;
  Costs costs_;
};

/// Reads `NAME=N`. The name may itself have an `=`, as `<=` does.
std::pair<std::string, int64_t> parse_cost(const std::string& text) {
  const size_t sign = text.rfind('=');
  const std::string_view digits =
      std::string_view(text).substr(std::min(sign, text.size() - 1) + 1);
  int64_t cost = -1;
  const std::from_chars_result result = std::from_chars(digits.begin(), digits.end(), cost);
  if (sign == 0 || result.ptr != digits.end() || cost < 0 || cost > WeightedProduction::kHeaviest) {
    throw UsageError(fmt::format("--cost: '{}' is not OP=N with N from 0 to {}, as in bvudiv=20",
                                 shortened(text), WeightedProduction::kHeaviest));
  }
  return {text.substr(0, sign), cost};
}

void warn_of_priced_calls(const Costs& costs, const GrammarFile& file, Warn warn) {
  for (const Production* production : file.grammar.productions()) {
    if (production->head.op != Op::Call) continue;
    const std::string& name = file.terms.function(production->head).name;
    if (!costs.has_price(name)) continue;
    warn(fmt::format(
        "warning: the cost of '{}' has no effect, since this rewriter unfolds functions; "
        "--rewriter none keeps them",
        shortened(name)));
    return;
  }
}

}  // namespace

Costs costs_for(const RunConfig& config, const GrammarFile& file, const Source& source, Warn warn) {
  std::vector<std::pair<std::string, int64_t>> given;
  std::set<std::string> names;
  for (const std::string& text : config.cost) {
    given.push_back(parse_cost(text));
    names.insert(given.back().first);
  }

  CostTable table(config, file, source);
  table.take_from_semantics();
  table.take_from_weights(names, warn);
  for (const auto& [name, cost] : given) table.take_from_flag(name, cost);

  const bool keeps_calls = config.rewriter.is_llvm() || config.rewriter.name == "none";
  if (!keeps_calls) warn_of_priced_calls(table.costs(), file, warn);
  return table.costs();
}

void warn_of_unused_weights(const GrammarFile& file, const Source& source, Warn warn) {
  for (const SygusSymbol& symbol : file.symbols) {
    if (symbol.weights.empty()) continue;
    warn(source.describe(symbol.weights.front().place,
                         "warning: weights are ignored, so a rule may lead to the dearer side",
                         "--improving takes them as costs"));
    return;
  }
}

}  // namespace rulesmith
