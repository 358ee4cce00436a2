#include "enumerator/terms/grammar/problem_grammar.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "solver/syntax/datatype_symbols.h"
#include "solver/syntax/declared_symbols.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"

// Writes a grammar that resembles an SMT-LIB problem. A problem can have dozens of widths and
// thousands of constants, and the number of terms is a power of the number of productions. So the
// grammar takes only the most frequent sorts, operators and constants.

namespace rulesmith {
namespace {

constexpr size_t kMostSorts = 4;  // Besides Bool.
constexpr size_t kMostOperators = 24;
constexpr size_t kMostConstants = 4;  // Of one sort.

/// How the grammar names the non-terminal and the variables of a sort.
struct SortNames {
  std::string_view symbol;
  std::string_view variables;  // One letter for each.
};

SortNames names_for(SortKind kind) {
  switch (kind) {
    case SortKind::Bool: return {"B", "pq"};
    case SortKind::Int: return {"I", "ij"};
    case SortKind::Real: return {"R", "ab"};
    case SortKind::BitVec: return {"V", "st"};
    case SortKind::String: return {"S", "xy"};
    case SortKind::RegLan: return {"L", ""};
    case SortKind::Float: return {"F", "uv"};
    case SortKind::RoundingMode: return {"M", "m"};
    case SortKind::Array: return {"A", "cd"};
    case SortKind::Datatype: return {"D", "gh"};
    case SortKind::Seq: return {"Q", "wz"};
    case SortKind::Set: return {"T", "er"};
    case SortKind::Uninterpreted: break;
  }
  return {"U", "kl"};
}

/// Gives the grammar's own symbols names that the problem's functions and datatypes do not have.
class GrammarNames {
 public:
  GrammarNames(const TermStore& terms, Terms roots) {
    const DeclaredSymbols signature(terms, roots);
    for (const Operator call : signature.functions()) taken_.insert(terms.function(call).name);
    DatatypeSymbols members;
    for (const Sort sort : signature.sorts()) {
      if (sort.is(SortKind::Datatype)) members.add(sort);
    }
    taken_.insert(members.names().begin(), members.names().end());
  }

  std::string unused(std::string name) const {
    while (taken_.contains(name)) name += '_';
    return name;
  }

  /// What tells `sort` from others of its kind in a name.
  std::string suffix_for(Sort sort) {
    if (sort.is(SortKind::BitVec)) return std::to_string(sort.width());
    if (sort.is(SortKind::Float))
      return fmt::format("{}_{}", sort.format().exponent_bits, sort.format().precision);
    std::vector<Sort>& kin = numbered_[sort.kind()];
    if (std::ranges::count(kin, sort) == 0) kin.push_back(sort);
    return kin.front() == sort ? ""
                               : std::to_string(std::ranges::find(kin, sort) - kin.begin() + 1);
  }

  std::string symbol_for(Sort sort) {
    return unused(std::string(names_for(sort.kind()).symbol) + suffix_for(sort));
  }

 private:
  std::set<std::string> taken_;
  std::map<SortKind, std::vector<Sort>> numbered_;
};

/// A leaf, or an operator at certain sorts.
struct CountedProduction {
  std::string text;  // As it is written in the grammar.
  Sort result;
  std::vector<Sort> operands{};
  size_t uses = 0;
  std::optional<Operator> call{};  // If it calls a declared function.
};

/// Counts the distinct subterms that are instances of each production.
class ProductionCounter {
 public:
  ProductionCounter(const TermStore& terms, Terms roots, GrammarNames& names)
      : terms_(terms), names_(names), printer_(terms) {
    for_each_subterm(terms, roots, [&](TermId term) { count(term); });
    std::ranges::stable_sort(found_, std::greater(), &CountedProduction::uses);
  }

  /// The most used first.
  std::vector<CountedProduction> productions() && { return std::move(found_); }

 private:
  void count(TermId term) {
    const Op op = terms_.op(term);
    const OpInfo& row = info(op);
    Terms arguments = terms_.arguments(term);
    // A reduction is left out because it is Boolean in SyGuS, and one bit in SMT-LIB.
    const bool is_reduction = op == Op::BvRedAnd || op == Op::BvRedOr;
    if (op == Op::Variable || is_reduction || row.theory == Theory::Quantifiers) return;

    CountedProduction made{.text = "", .result = terms_.sort(term)};
    if (op == Op::Call) made.call = terms_.head(term);
    // Other solvers read a range or a constant array only on constants.
    const bool is_literal = op == Op::ReRange
                                ? terms_.is_ground(term)
                                : op == Op::ConstArray && terms_.is_constant(arguments[0]);
    if (arguments.empty() || is_literal) {
      made.text = printer_.text(term);
      leaves_[term] = add(std::move(made), 0);
      return;
    }

    if (row.arity != Arity::Fixed) arguments = arguments.first(2);
    made.text = fmt::format("({}", printer_.head(term));
    for (const TermId argument : arguments) {
      made.operands.push_back(terms_.sort(argument));
      made.text += ' ' + names_.symbol_for(terms_.sort(argument));
    }
    made.text += ')';
    if (op == Op::Concat) {
      made.result = Sort::bit_vector(made.operands[0].width() + made.operands[1].width());
    }
    add(std::move(made), 1);

    // A leaf is one subterm however often it is written, so it is its parents that count.
    for (const TermId argument : terms_.arguments(term)) {
      const auto leaf = leaves_.find(argument);
      if (leaf != leaves_.end()) ++found_[leaf->second].uses;
    }
  }

  /// Adds `uses` to the count of `made`, and returns its position in `found_`.
  size_t add(CountedProduction made, size_t uses) {
    const auto [place, is_new] = places_.try_emplace(made.text, found_.size());
    if (is_new) found_.push_back(std::move(made));
    found_[place->second].uses += uses;
    return place->second;
  }

  const TermStore& terms_;
  GrammarNames& names_;
  Printer printer_;
  std::vector<CountedProduction> found_;
  absl::flat_hash_map<std::string, size_t> places_;  // Positions in `found_`, by text.
  absl::flat_hash_map<TermId, size_t> leaves_;       // Positions in `found_`, by leaf.
};

/// Takes productions in the given order, for as long as the limits allow, and prints the grammar.
class GrammarWriter {
 public:
  GrammarWriter(std::span<const CountedProduction> productions, GrammarNames& names)
      : names_(names) {
    for (const CountedProduction& each : productions) {
      if (!each.operands.empty()) take_operator(each);
    }
    for (const CountedProduction& each : productions) {
      if (each.operands.empty()) take_constant(each);
    }
    connect();
  }

  bool has_operators() const { return operators_ > 0; }

  std::string text(const TermStore& terms) const {
    DeclaredSymbols signature;
    std::vector<std::string> parameters;
    std::vector<std::string> declarations;
    std::vector<std::string> rules;
    for (const Symbol& symbol : symbols_) {
      signature.add(symbol.sort);
      for (const CountedProduction& each : symbol.operators) {
        if (each.call) signature.add_function(terms, *each.call);
      }
      const std::string head =
          fmt::format("{} {}", names_.symbol_for(symbol.sort), symbol.sort.name());
      std::vector<std::string> leaves = variables_of(symbol.sort);
      for (const std::string& name : leaves) {
        parameters.push_back(fmt::format("({} {})", name, symbol.sort.name()));
      }
      leaves.insert(leaves.end(), symbol.constants.begin(), symbol.constants.end());

      std::vector<std::string> lines;
      // RegLan has no variables, and the problem may have no regular expression that a grammar can
      // hold.
      if (leaves.empty() && symbol.operators.empty()) leaves.emplace_back("re.allchar");
      if (!leaves.empty()) lines.push_back(fmt::format("{}", fmt::join(leaves, " ")));
      for (const CountedProduction& each : symbol.operators) lines.push_back(each.text);
      declarations.push_back(fmt::format("({})", head));
      rules.push_back(fmt::format("({}\n    ({}))", head, fmt::join(lines, "\n     ")));
    }
    return fmt::format(
        "; The most frequent operators and constants of a problem.\n{}(set-logic ALL)\n"
        "{}(synth-fun {} ({}) Bool\n  ({})\n  ({}))\n(check-synth)\n",
        omissions(), signature.script(), names_.unused("f"), fmt::join(parameters, " "),
        fmt::join(declarations, " "), fmt::join(rules, "\n   "));
  }

 private:
  struct Symbol {
    Sort sort;
    std::vector<std::string> constants{};
    std::vector<CountedProduction> operators{};
  };

  Symbol* find(Sort sort) {
    const auto found = std::ranges::find(symbols_, sort, &Symbol::sort);
    return found == symbols_.end() ? nullptr : &*found;
  }

  /// Adds the operator and its sorts, unless that would exceed a limit.
  void take_operator(const CountedProduction& wanted) {
    const size_t before = symbols_.size();
    for (const Sort sort : wanted.operands) {
      if (find(sort) == nullptr) symbols_.push_back({sort});
    }
    if (find(wanted.result) == nullptr) symbols_.push_back({wanted.result});
    if (operators_ < kMostOperators && symbols_.size() <= kMostSorts + 1) {
      find(wanted.result)->operators.push_back(wanted);
      ++operators_;
    } else {
      symbols_.resize(before);
      omitted_operators_.push_back(wanted.text);
    }
  }

  void take_constant(const CountedProduction& wanted) {
    Symbol* symbol = find(wanted.result);
    if (symbol == nullptr || symbol->constants.size() == kMostConstants) {
      ++omitted_constants_;
    } else {
      symbol->constants.push_back(wanted.text);
    }
  }

  /// A sort may occur only below an operator that was left out. A production for
  /// equality on that sort then brings it within reach of the start symbol.
  void connect() {
    std::vector<Sort> reached{Sort::boolean()};
    const auto is_reached = [&](Sort sort) { return std::ranges::count(reached, sort) > 0; };
    for (size_t next = 0; next < symbols_.size(); ++next) {
      if (next == reached.size()) {
        const Sort apart = std::ranges::find_if_not(symbols_, is_reached, &Symbol::sort)->sort;
        symbols_.front().operators.push_back({fmt::format("(= {0} {0})", names_.symbol_for(apart)),
                                              Sort::boolean(),
                                              {apart, apart}});
        reached.push_back(apart);
      }
      for (const CountedProduction& each : find(reached[next])->operators) {
        for (const Sort operand : each.operands) {
          if (!is_reached(operand)) reached.push_back(operand);
        }
      }
    }
  }

  /// None if no operator takes the sort. With several widths, each name ends in its width.
  std::vector<std::string> variables_of(Sort sort) const {
    const auto takes_sort = [&](const Symbol& symbol) {
      return std::ranges::any_of(symbol.operators, [&](const CountedProduction& each) {
        return std::ranges::count(each.operands, sort) > 0;
      });
    };
    if (std::ranges::none_of(symbols_, takes_sort)) return {};

    const auto kind_of = [](const Symbol& symbol) { return symbol.sort.kind(); };
    const bool shares_letters = std::ranges::count(symbols_, sort.kind(), kind_of) > 1;
    std::vector<std::string> names;
    for (const char letter : names_for(sort.kind()).variables) {
      names.push_back(names_.unused(letter + (shares_letters ? names_.suffix_for(sort) : "")));
    }
    return names;
  }

  /// Comment lines that say what the grammar leaves out.
  std::string omissions() const {
    constexpr size_t kMostListed = 8;
    std::string text;
    if (const size_t count = omitted_operators_.size(); count > 0) {
      text += fmt::format(
          "; Rarer operators left out: {}, such as {}\n", count,
          fmt::join(std::span(omitted_operators_).first(std::min(count, kMostListed)), " "));
    }
    if (omitted_constants_ > 0) {
      text += fmt::format("; Rarer constants left out: {}\n", omitted_constants_);
    }
    return text;
  }

  GrammarNames& names_;
  std::vector<Symbol> symbols_{{Sort::boolean()}};
  size_t operators_ = 0;
  std::vector<std::string> omitted_operators_;
  size_t omitted_constants_ = 0;
};

}  // namespace

std::string grammar_of_problem(const Source& source, const TermStore& terms, Terms roots) {
  GrammarNames names(terms, roots);
  const GrammarWriter writer(ProductionCounter(terms, roots, names).productions(), names);
  if (!writer.has_operators()) {
    source.fail(source.text().substr(0, 0), "this problem has no operator to make a grammar from",
                "it needs an assertion that applies an operator or a function");
  }
  return writer.text(terms);
}

}  // namespace rulesmith
