#include <algorithm>
#include <array>
#include <memory>
#include <set>
#include <utility>

#include "solver/formats/isle/interpreter.h"
#include "solver/formats/isle/isle.h"
#include "solver/formats/text/line_counter.h"
#include "solver/syntax/sexpr.h"

// Finds the cases of each rule, by running it once for each choice of types.

namespace rulesmith::isle {
namespace {

struct FoundCase {
  RuleCase found;
  /// The options that its run took.
  std::vector<size_t> choices;
  /// The bits of its left side and of its variables.
  size_t bits;
};

struct Search {
  std::vector<FoundCase> cases{};
  /// Why the first run that was not understood was not.
  std::string cause{};
  /// A case whose guard is plainly false.
  std::optional<RuleCase> refused{};
  bool has_unfit_constant = false;

  bool has_match() const { return !cases.empty() || !cause.empty(); }
};

enum class Lanes : uint8_t { One, Several };

/// Drops each case that has no two choices in a combination that the earlier cases lack.
void keep_all_pairs(std::vector<FoundCase>& cases) {
  std::set<std::array<size_t, 4>> seen;
  std::vector<FoundCase> kept;
  for (FoundCase& each : cases) {
    const size_t before = seen.size();
    for (size_t i = 0; i < each.choices.size(); ++i) {
      for (size_t j = 0; j <= i; ++j) seen.insert({i, each.choices[i], j, each.choices[j]});
    }
    if (seen.size() > before) kept.push_back(std::move(each));
  }
  cases = std::move(kept);
}

/// `text` without comments, and with one space for each run of blanks.
std::string in_one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const size_t gap =
        text.starts_with(';') ? std::min(text.find('\n'), text.size()) : blank_length(text);
    if (gap == 0) line += text.front();
    if (gap > 0 && !line.ends_with(' ')) line += ' ';
    text.remove_prefix(std::max<size_t>(gap, 1));
  }
  return line;
}

bool mentions(const Expr& expr, std::string_view name) {
  return expr.name == name ||
         std::ranges::any_of(expr.items, [&](const Expr& item) { return mentions(item, name); });
}

/// Whether `pattern` has a variable that the left side of `rule` has not.
bool binds_variable(const Expr& pattern, const Rule& rule) {
  const bool is_variable =
      pattern.kind == Expr::Kind::Variable || pattern.kind == Expr::Kind::Binding;
  return (is_variable && !mentions(rule.lhs, pattern.name)) ||
         std::ranges::any_of(pattern.items,
                             [&](const Expr& item) { return binds_variable(item, rule); });
}

/// A new guard takes the place of the clauses that only test.
void add_guard_slots(const Rule& rule, StatedRule& stated) {
  const std::string after = ' ' + std::string(rule.rhs.text.begin(), rule.text.end());
  stated.added_guard = {std::string(rule.text.begin(), rule.rhs.text.begin()), after};
  std::string before = std::string(rule.text.begin(), rule.lhs.text.end()) + ' ';
  for (const Clause& clause : rule.clauses) {
    if (binds_variable(clause.pattern, rule)) before += std::string(clause.text) + ' ';
  }
  stated.new_guard = {before, after, before + after.substr(1)};
}

class CaseFinder {
 public:
  CaseFinder(const Program& program, const Semantics& semantics)
      : program_(program), operators_(semantics) {}

  void add_cases(const Rule& rule, StatedRule& stated) {
    constexpr size_t kMostCasesInFull = 32;
    if (!rule.lhs.name.starts_with("simplify")) {
      stated.cases.push_back(unsupported_case("instruction selection"));
      return;
    }
    Search search = run_all(rule, Lanes::One);
    const char* why_no_match = search.has_unfit_constant
                                   ? "a left side with a constant that does not fit its type"
                                   : "a left side that is ill-typed for every integer type";
    if (!search.has_match()) {
      std::optional<RuleCase> refused = std::move(search.refused);
      search = run_all(rule, Lanes::Several);
      if (refused) search.refused = std::move(refused);
      if (!search.cases.empty()) stated.leaves_out = "vectors other than 128 bits of integers";
    } else if (run_all(rule, Lanes::Several, /*stops_at_match=*/true).has_match()) {
      stated.leaves_out = "types other than scalars";
    }

    std::ranges::stable_sort(search.cases, {}, &FoundCase::bits);
    const size_t all = search.cases.size();
    if (all > kMostCasesInFull) keep_all_pairs(search.cases);
    if (search.cases.size() < all) {
      stated.leaves_out += stated.leaves_out.empty() ? "" : ", and ";
      stated.leaves_out += "some mixes of three or more types";
    }
    for (FoundCase& each : search.cases) stated.cases.push_back(std::move(each.found));
    if (!search.cause.empty()) stated.cases.push_back(unsupported_case(search.cause));
    if (stated.cases.empty()) {
      stated.cases.push_back(search.refused ? std::move(*search.refused)
                                            : unsupported_case(why_no_match));
    }
  }

 private:
  Search run_all(const Rule& rule, Lanes lanes, bool stops_at_match = false) {
    std::vector<Type> types;
    for (const ValueType& each : operators_.value_types()) {
      if (each.is_vector == (lanes == Lanes::Several)) types.push_back(each.type);
    }
    const TypeDefinition* effect = operators_.semantics().find_type("Effect");
    if (rule.lhs.name == "simplify_skeleton" && lanes == Lanes::One && effect != nullptr)
      types.push_back(effect->type);

    Search search;
    Choices choices;
    for (bool has_more = !types.empty(); has_more; has_more = choices.advance()) {
      try {
        run_once(rule, types[choices.choose(types.size())], choices, search);
      } catch (const Unsupported& lacking) {
        if (search.cause.empty()) search.cause = lacking.what();
      }
      if (choices.is_out_of_steps() || (stops_at_match && search.has_match())) break;
    }
    return search;
  }

  void run_once(const Rule& rule, const Type& type, Choices& choices, Search& search) {
    Interpreter interpreter(program_, operators_, choices);
    std::optional<RuleCase> found = interpreter.run(rule, type);
    search.has_unfit_constant |= interpreter.has_unfit_constant();
    if (!found) return;
    if (interpreter.is_refused()) {
      if (!search.refused) search.refused = std::move(found);
      return;
    }
    size_t bits = type.sort.sort.width();
    for (const Type& each : found->types) bits += each.sort.sort.width();
    search.cases.push_back({std::move(*found), choices.taken(), bits});
  }

  const Program& program_;
  Operators operators_;
};

}  // namespace

std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options) {
  const Program program(source);
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("cranelift");
  CaseFinder finder(program, *semantics);
  LineCounter lines(source);
  std::vector<StatedRule> rules;
  rules.reserve(program.rewrites().size());
  for (const Rule& rule : program.rewrites()) {
    if (rule.lhs.name.starts_with("simplify") && rule.lhs.items.size() != 1)
      source.fail(rule.lhs.text, "expected one pattern after " + std::string(rule.lhs.name));
    StatedRule stated{.name = rule.name.empty() ? in_one_line(rule.text) : std::string(rule.name),
                      .file = source.name(),
                      .line = lines.line_of(rule.text),
                      .text = std::string(rule.text),
                      .offset = lines.offset_of(rule.text),
                      .semantics = semantics,
                      .priority = rule.priority};
    finder.add_cases(rule, stated);
    add_guard_slots(rule, stated);
    rules.push_back(std::move(stated));
  }
  return rules;
}

}  // namespace rulesmith::isle
