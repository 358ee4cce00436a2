#include <algorithm>
#include <array>
#include <cassert>
#include <map>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/egg/egg.h"
#include "solver/formats/text/lisp.h"
#include "solver/syntax/literals.h"
#include "solver/syntax/spelling.h"
#include "solver/term/sort_rules.h"

// Implements `read_egg`. A line reads `left ==> right` or `left <=> right`, and may end in
// `if condition`. It declares no sorts, so they are inferred from the root down: each expression is
// read with the sort that its place suggests, and a variable keeps the sort of the place where it
// is read first. The letters of signatures are explained at OpInfo::signature.

namespace rulesmith {
namespace {

constexpr auto kSymbols = std::to_array<EggSymbol>({
    {"~", SortKind::Bool, 1, Op::Not},      {"&", SortKind::Bool, 2, Op::And},
    {"|", SortKind::Bool, 2, Op::Or},       {"^", SortKind::Bool, 2, Op::Xor},
    {"->", SortKind::Bool, 2, Op::Implies}, {"~", SortKind::BitVec, 1, Op::BvNot},
    {"-", SortKind::BitVec, 1, Op::BvNeg},  {"&", SortKind::BitVec, 2, Op::BvAnd},
    {"|", SortKind::BitVec, 2, Op::BvOr},   {"^", SortKind::BitVec, 2, Op::BvXor},
    {"+", SortKind::BitVec, 2, Op::BvAdd},  {"*", SortKind::BitVec, 2, Op::BvMul},
    {"--", SortKind::BitVec, 2, Op::BvSub}, {"-", SortKind::BitVec, 2, Op::BvSub},
    {"<<", SortKind::BitVec, 2, Op::BvShl}, {">>", SortKind::BitVec, 2, Op::BvLshr},
    {"-", SortKind::Int, 1, Op::Neg},       {"~", SortKind::Int, 1, Op::Neg},
    {"abs", SortKind::Int, 1, Op::Abs},     {"fabs", SortKind::Int, 1, Op::Abs},
    {"-", SortKind::Int, 2, Op::Sub},       {"--", SortKind::Int, 2, Op::Sub},
    {"==", SortKind::Int, 2, Op::Equal},    {"!=", SortKind::Int, 2, Op::Distinct},
});

/// Reads one line into a rule. It builds terms first, so that the term store checks their sorts.
class EggReader {
 public:
  EggReader(const Source& source, Sort sort) : source_(source), sort_(sort) {}

  RewriteRule read(LispReader& line) {
    const SExpr left = line.next("a term");
    const SExpr arrow = line.next("==> or <=> after the left side");
    if (arrow.text() != "==>" && arrow.text() != "<=>") {
      source_.fail(arrow.text(), "expected ==> or <=>", "a rule reads (& ?a ?a) ==> ?a");
    }
    const SExpr right = line.next("the right side");
    std::string name = fmt::format("{} {} {}", on_one_line(left), arrow.text(), on_one_line(right));
    const TermList sides = read_with_one_sort(std::array{left, right}, sort_);
    if (terms_.sort(sides[0]) != terms_.sort(sides[1])) {
      source_.fail(right.text(),
                   fmt::format("this side has sort {}, and the other {}",
                               terms_.sort(sides[1]).name(), terms_.sort(sides[0]).name()));
    }

    TermId condition = kNoTerm;
    if (line.has_more()) {
      const SExpr word = line.next("if");
      if (word.text() != "if") source_.fail(word.text(), "expected 'if' or the end of the line");
      const SExpr test = line.next("a condition");
      condition = read_term(test, Sort::boolean());
      if (terms_.sort(condition) != Sort::boolean())
        source_.fail(test.text(), "a condition must be Bool");
      name += " if " + on_one_line(test);
    }
    if (line.has_more()) source_.fail(line.next("").text(), "expected the end of the line");

    try {
      return rule_of_terms(terms_, std::move(name), sides[0], sides[1], condition);
    } catch (const std::length_error& error) {
      source_.fail(left.text(), error.what());
    }
  }

 private:
  /// Reads expressions that should share a sort. The first that is read gets `fallback` as its
  /// wanted sort, and the others get the sort that it turns out to have.
  TermList read_with_one_sort(std::span<const SExpr> exprs, Sort fallback) {
    TermList read(exprs.size(), kNoTerm);
    std::optional<Sort> shared;
    // Applications go first, since they may have a sort of their own, and atoms adapt to that.
    for (const bool lists : {true, false}) {
      for (size_t i = 0; i < exprs.size(); ++i) {
        if (exprs[i].is_list() != lists) continue;
        read[i] = read_term(exprs[i], shared.value_or(fallback));
        if (!shared) shared = terms_.sort(read[i]);
      }
    }
    return read;
  }

  /// A new variable, or a numeral, takes the sort `wanted`.
  TermId read_term(const SExpr& expr, Sort wanted) {
    if (expr.is_symbol() && expr.text().starts_with('?')) {
      const auto [found, is_new] = variables_.try_emplace(expr.text());
      if (is_new) found->second = terms_.variable(std::string(expr.text().substr(1)), wanted);
      return found->second;
    }

    std::optional<Value> value = expr.is_symbol() ? parse_ratio(expr.text()) : std::nullopt;
    // (- 1) and (/ 1 2) are not read as literals, since what they mean depends on the sort.
    if (!value && (!expr.is_list() || expr.opens_with("_"))) value = parse_literal(source_, expr);
    if (value) return terms_.constant(converted(*value, wanted));

    if (expr.is_list() && expr.size() < 2)
      source_.fail(expr.text(), fmt::format("'{}' is not a term", expr.text()));
    try {
      return expr.is_list() ? read_application(expr, wanted)
                            : terms_.make(read_smtlib_operator(expr, 0), {});
    } catch (const SortError& error) {
      const std::optional<size_t> position = error.argument();
      source_.fail(position ? expr[*position + 1].text() : expr.text(), error.what(),
                   fmt::format("the rules are read at the sort {}", sort_.name()));
    }
  }

  /// An integer numeral as a value of `wanted`, where it can be one. 0 and 1 can be Bool.
  static Value converted(const Value& value, Sort wanted) {
    if (value.kind() != SortKind::Int) return value;
    if (wanted == Sort::boolean() && (value.integer() == 0 || value.integer() == 1))
      return value.integer() == 1;
    return wanted.is_numeric() || wanted.is(SortKind::BitVec)
               ? Value::of_number(wanted, value.integer())
               : value;
  }

  TermId read_application(const SExpr& expr, Sort wanted) {
    const std::string_view name = expr[0].text();
    const std::span<const SExpr> operands = expr.items().subspan(1);
    const bool is_egg = std::ranges::count(kSymbols, name, &EggSymbol::name) > 0;
    if (!is_egg && name != "min" && name != "max" && name != "/") {
      const Operator head = read_smtlib_operator(expr[0], operands.size());
      return terms_.make(head, read_by_signature(info(head.op).parameters(), operands, wanted));
    }

    // The operands have the sort of the result, unless the operator makes a Bool of something else.
    const bool compares = name == "==" || name == "!=";
    const bool is_logical = name.find_first_of("&|^~") == 0 || name == "->";
    const bool changes_sort = compares || (wanted == Sort::boolean() && !is_logical);
    const TermList arguments = read_with_one_sort(operands, changes_sort ? sort_ : wanted);
    return apply_egg_symbol(name, arguments);
  }

  /// Applies the operator that the symbol `name` stands for at the sort of `arguments`.
  TermId apply_egg_symbol(Place name, const TermList& arguments) {
    assert(!arguments.empty());
    const bool compares = name == "==" || name == "!=";
    const Sort sort = terms_.sort(arguments.front());
    const bool is_negative_numeral = sort.is_numeric() && name == "-" && arguments.size() == 1 &&
                                     terms_.is_constant(arguments[0]);
    if (is_negative_numeral) {
      return terms_.constant(Value::of_number(sort, -terms_.value(arguments[0]).number()));
    }
    if (sort.is_numeric() && name == "/")
      return terms_.make(sort == Sort::real() ? Op::Divide : Op::Div, arguments);
    if (sort.is_numeric() && (name == "min" || name == "max") && arguments.size() == 2) {
      const TermId first_wins = terms_.make(name == "min" ? Op::Le : Op::Ge, arguments);
      return terms_.make(Op::Ite, {first_wins, arguments[0], arguments[1]});
    }

    const SortKind family = sort.is_numeric() ? SortKind::Int : sort.kind();
    const size_t arity = std::min<size_t>(arguments.size(), 2);  // A binary symbol may take more.
    for (const EggSymbol& symbol : kSymbols) {
      const bool fits_sort = compares || symbol.operands == family;
      if (symbol.name == name && fits_sort && symbol.arity == arity)
        return terms_.make(symbol.op, arguments);
    }
    if (sort.is_numeric() && (name == "+" || name == "*"))
      return terms_.make(name == "+" ? Op::Add : Op::Mul, arguments);
    source_.fail(name,
                 fmt::format("'{}' has no meaning on {} operand{} of sort {}", name,
                             arguments.size(), arguments.size() == 1 ? "" : "s", sort.name()),
                 "is --sort right?");
  }

  /// Reads the operands of an SMT-LIB operator, whose signature has `letters` for its parameters.
  TermList read_by_signature(std::string_view letters, std::span<const SExpr> operands,
                             Sort wanted) {
    TermList arguments;
    for (size_t i = 0; i < operands.size() && !letters.empty(); ++i) {
      const char letter = letters[std::min(i, letters.size() - 1)];
      if (letter == 'T' || letter == 'N' || letter == 'V') {
        // This operand and all later ones share a sort. In an `ite`, the result has it too.
        const Sort numeric = sort_ == Sort::real() ? sort_ : Sort::integer();
        const Sort usual = letters.front() == 'B' ? wanted : sort_;
        for (const TermId each :
             read_with_one_sort(operands.subspan(i), letter == 'N' ? numeric : usual))
          arguments.push_back(each);
        break;
      }
      arguments.push_back(read_term(operands[i], fixed_sort(letter).value_or(sort_)));
    }
    return arguments;
  }

  Operator read_smtlib_operator(const SExpr& expr, size_t argument_count) const {
    const bool indexed = expr.opens_with("_") && expr.size() > 2;
    const Place name = indexed ? expr[1].text() : expr.text();
    const std::optional<Op> op = find_operator(name, argument_count);
    if (!op || info(*op).theory == Theory::Quantifiers) {
      std::vector<std::string_view> known;
      for (const OpInfo& row : all_operators()) known.push_back(row.name());
      source_.fail(name, fmt::format("unknown symbol '{}'", name),
                   argument_count == 0 ? fmt::format("a variable is written ?{}", name)
                                       : did_you_mean(name, known));
    }

    Operator head(*op);
    const size_t count = info(*op).index_count();
    if (count != (indexed ? expr.size() - 2 : 0))
      source_.fail(expr.text(), fmt::format("'{}' takes {} indices", name, count));
    for (size_t i = 0; i < count; ++i)
      head.indices[i] = parse_bounded(source_, expr[i + 2], "an index", 0, kMaxIndex);
    return head;
  }

  const Source& source_;
  Sort sort_;
  TermStore terms_;
  std::map<std::string_view, TermId> variables_;
};

}  // namespace

std::span<const EggSymbol> egg_symbols() { return kSymbols; }

std::vector<RewriteRule> read_egg(const Source& source, Sort sort) {
  std::vector<RewriteRule> rules;
  size_t number = 1;
  for (Place rest = source.text(); !rest.empty(); ++number) {
    const Place text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    LispReader line(source, text,
                    {.line_comments = {"//", "# "},
                     .has_escapes = false,
                     .classifies_words = true,
                     .hint_if_open = "a rule stands on one line"});
    if (text == "#" || !line.has_more()) continue;
    RewriteRule& rule = rules.emplace_back(EggReader(source, sort).read(line));
    rule.file = source.name();
    rule.line = number;
    rule.is_equation = true;
  }
  return rules;
}

}  // namespace rulesmith
