#include "solver/formats/rare/pattern_reader.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/rare/rare.h"
#include "solver/formats/semantics/typing.h"
#include "solver/syntax/literals.h"
#include "solver/syntax/sort_parser.h"
#include "solver/syntax/spelling.h"

// The names of `let` are expanded while a term is read. Sorts are not checked, since a parameter
// may stand for many sorts. A `depth` is how deep the expression is nested in its pattern.

namespace rulesmith {
namespace {

using Kind = Pattern::Kind;
using Family = GradualSort::Family;

}  // namespace

void PatternReader::read_parameter(const SExpr& expr) {
  const bool is_list = expr.size() == 3 && expr[2].text() == ":list";
  const bool is_constant = expr.size() == 3 && expr[2].text() == ":const";
  if ((expr.size() != 2 && !is_list && !is_constant) || !expr[0].is_symbol()) {
    source_.fail(expr.text(),
                 "expected a parameter, as in (x Int), (xs Int :list) or (c Int :const)");
  }
  const bool is_new =
      names_.emplace(std::string(expr[0].name()), Pattern::of_parameter(rule_.parameters.size()))
          .second;
  if (!is_new) {
    source_.fail(expr[0].text(), fmt::format("a second parameter is named '{}'", expr[0].name()));
  }
  rule_.parameters.push_back(
      {std::string(expr[0].name()), read_sort(expr[1]), is_list, is_constant});
}

GradualSort PatternReader::read_sort(const SExpr& expr) const {
  for (const Family family :
       {Family::Any, Family::BitVec, Family::Seq, Family::Array, Family::Float, Family::Set}) {
    if (expr.text() == GradualSort{family}.name()) return {family};
  }
  try {
    return {.sort = SortParser(source_).parse(expr)};
  } catch (const UnsupportedInput&) {
    throw Unsupported("the sort " + on_one_line(expr));
  }
}

/// Whether some instance of `pattern` may be Bool, as far as its root tells.
bool PatternReader::may_be_formula(const Pattern& pattern) const {
  switch (pattern.kind) {
    case Kind::Parameter: return rule_.parameters[pattern.parameter].sort.admits(Sort::boolean());
    case Kind::Constant: return pattern.value.kind() == SortKind::Bool;
    case Kind::Bits:
    case Kind::Width:
    case Kind::Empty: return false;
    case Kind::Application: break;
  }
  if (pattern.op == Op::Call || info(pattern.op).signature.ends_with('E')) return true;
  if (pattern.op == Op::Ite)
    return may_be_formula(pattern.children[1]) && may_be_formula(pattern.children[2]);
  if (pattern.op != Op::Select) return info(pattern.op).signature.ends_with('B');

  const Pattern& array = pattern.children[0];
  if (!array.is(Kind::Parameter)) return true;
  const Sort sort = rule_.parameters[array.parameter].sort.sort;
  return !sort.is(SortKind::Array) || sort.element() == Sort::boolean();
}

void PatternReader::require_formula(const SExpr& expr, const Pattern& pattern) const {
  if (!may_be_formula(pattern)) {
    source_.fail(expr.text(), "a condition must be Bool",
                 "compare this term with another, as in (distinct n 0)");
  }
  if (!pattern.is(Kind::Application) || !info(pattern.op).parameters().ends_with('B')) return;
  // The parts of a macro or of a `let` have no place of their own here.
  const bool is_spelled_out = expr.is_list() && !expr.opens_with("let");
  for (size_t i = 0; i < pattern.children.size(); ++i)
    require_formula(is_spelled_out ? expr[i + 1] : expr, pattern.children[i]);
}

Pattern PatternReader::read_single_term(const SExpr& expr, size_t depth) {
  Pattern result = read_term(expr, depth);
  if (rule_.is_list(result)) {
    source_.fail(expr.text(), fmt::format("the list '{}' cannot stand here", expr.name()),
                 "a list is among the operands of an associative operator, such as + or str.++");
  }
  return result;
}

/// Adds `nodes` to the size of the rule, and fails if the rule has become too large or too deep.
void PatternReader::count_nodes(const SExpr& expr, size_t depth, size_t nodes) {
  nodes_ += nodes;
  if (depth <= Pattern::kMaxDepth && nodes_ <= Pattern::kMaxNodes) return;
  source_.fail(expr.text(), fmt::format("a rule nests at most {} deep and has at most {} symbols",
                                        Pattern::kMaxDepth, Pattern::kMaxNodes));
}

Pattern PatternReader::read_term(const SExpr& expr, size_t depth) {
  count_nodes(expr, depth, 1);
  if (std::optional<Pattern> special = read_special_float(expr, depth)) return std::move(*special);
  if (std::optional<Float> number = parse_float_fields(source_, expr))
    return Pattern::constant(std::move(*number));
  if (std::optional<Value> value = parse_literal(source_, expr))
    return Pattern::constant(std::move(*value));
  if (expr.is_symbol()) return read_symbol(expr, depth);
  if (expr.size() < 2) source_.fail(expr.text(), fmt::format("'{}' is not a term", expr.text()));

  // (- 1/2) is how cvc5 spells a negative constant.
  const bool may_be_negative_ratio = expr.size() == 2 && expr.opens_with("-") &&
                                     expr[1].is_symbol() && !names_.contains(expr[1].name());
  if (may_be_negative_ratio) {
    const std::optional<Rational> fraction = parse_ratio(expr[1].name());
    if (fraction && fraction->sign() > 0) return Pattern::constant(-*fraction);
  }

  if (expr.opens_with("let")) return read_let(expr, depth);
  if (expr.opens_with("@defined")) {
    const auto found = names_.find(on_one_line(expr));
    if (found != names_.end()) return found->second;
  }
  if (expr.opens_with("@bv")) return read_builtin(Kind::Bits, expr, 2, depth);
  if (expr.opens_with("@bvsize")) return read_builtin(Kind::Width, expr, 1, depth);
  if (expr.opens_with("@seq.empty_of_type") && expr.size() == 2 && expr[1].opens_with("@type_of")) {
    return read_builtin(Kind::Empty, expr[1], 1, depth);
  }
  if (expr.opens_with("@set.empty_of_type") && expr.size() == 2 && expr[1].opens_with("@type_of")) {
    Pattern empty = read_builtin(Kind::Empty, expr[1], 1, depth);
    empty.op = Op::SetUnion;
    return empty;
  }
  if (std::optional<Pattern> qualified = read_qualified(expr, depth)) return std::move(*qualified);
  return read_application(expr, depth);
}

/// Reads `(as seq.empty S)`, `(as set.empty S)` and `((as const S) element)`, for an exact sort S.
std::optional<Pattern> PatternReader::read_qualified(const SExpr& expr, size_t depth) {
  const bool is_applied = expr.size() == 2 && expr[0].opens_with("as");
  const SExpr& qualified = is_applied ? expr[0] : expr;
  if (qualified.size() != 3 || !qualified.opens_with("as")) return std::nullopt;
  const std::string_view name = qualified[1].text();
  if (is_applied ? name != "const" : name != "seq.empty" && name != "set.empty")
    return std::nullopt;

  const GradualSort sort = read_sort(qualified[2]);
  if (!sort.is_exact()) throw_unsupported_operator(on_one_line(qualified));
  const SortKind collection = name == "seq.empty" ? SortKind::Seq : SortKind::Set;
  if (!sort.sort.is(is_applied ? SortKind::Array : collection))
    source_.fail(qualified[2].text(), fmt::format("'{}' cannot have this sort", name));
  if (!is_applied) return Pattern::constant(Compound::collection(sort.sort, {}));
  return Pattern::apply_fixed({Op::ConstArray, sort.sort.code()},
                              {read_single_term(expr[1], depth + 1)});
}

/// Reads `(_ -zero e s)` and its like, if the format is not given by numerals. No literal can say
/// that, so the pattern computes the value.
std::optional<Pattern> PatternReader::read_special_float(const SExpr& expr, size_t depth) {
  if (expr.size() != 4 || !expr.opens_with("_")) return std::nullopt;
  const auto is_numeral = [](const SExpr& each) { return each.kind() == SExpr::Kind::Numeral; };
  if (is_numeral(expr[2]) && is_numeral(expr[3])) return std::nullopt;

  const Pattern mode = Pattern::constant(RoundingMode::NearestEven);
  const auto number = [&](int64_t value) {
    return Pattern::apply(
        Op::ToFp, {read_single_term(expr[2], depth + 3), read_single_term(expr[3], depth + 3), mode,
                   Pattern::constant(Rational(value))});
  };
  const auto over_zero = [&](int64_t dividend) {
    return Pattern::apply(Op::FpDiv, {mode, number(dividend), number(0)});
  };
  const std::string_view name = expr[1].text();
  if (name == "+zero") return number(0);
  if (name == "-zero") return Pattern::apply(Op::FpNeg, {number(0)});
  if (name == "+oo") return over_zero(1);
  if (name == "-oo") return over_zero(-1);
  if (name == "NaN") return over_zero(0);
  return std::nullopt;
}

Pattern PatternReader::read_symbol(const SExpr& expr, size_t depth) {
  const std::string_view name = expr.name();
  if (const auto found = names_.find(name); found != names_.end()) {
    hole_used_ |= name == "_";
    // A macro is copied at each use, so its whole size counts each time.
    found->second.for_each([&](const Pattern& /*part*/) { ++nodes_; });
    count_nodes(expr, depth + depth_of(found->second), 0);
    return found->second;
  }
  if (const std::optional<Rational> fraction = parse_ratio(name))
    return Pattern::constant(*fraction);
  if (std::optional<Pattern> call = find_call(expr, {})) return std::move(*call);
  if (const std::optional<RoundingMode> mode = find_rounding_mode(name))
    return Pattern::constant(*mode);
  const std::optional<Op> op = find_operator(name, 0);
  if (op && info(*op).parameters().empty()) return Pattern::apply(*op, {});
  if (op) {
    source_.fail(expr.text(), fmt::format("'{}' needs arguments", name),
                 fmt::format("write ({} ...)", name));
  }

  // The constants of other theories, such as real.pi, have names that no typo would give.
  if (name.find_first_of(".@") != std::string_view::npos) throw_unsupported_operator(name);
  std::vector<std::string_view> known;
  known.reserve(names_.size());
  for (const auto& entry : names_) known.push_back(entry.first);
  source_.fail(expr.text(), fmt::format("unknown symbol '{}'", name),
               did_you_mean(name, known, "add it to the parameters of the rule"));
}

/// Reads one of the forms that begin with `@`, which have a kind of pattern to themselves.
Pattern PatternReader::read_builtin(Kind kind, const SExpr& expr, size_t arity, size_t depth) {
  if (expr.size() != arity + 1) fail_on_arity(expr, expr[0].name(), arity, false, expr.size() - 1);
  Pattern result{.kind = kind};
  for (const SExpr& argument : expr.items().subspan(1))
    result.children.push_back(read_single_term(argument, depth + 1));
  return result;
}

Pattern PatternReader::read_let(const SExpr& expr, size_t depth) {
  if (expr.size() != 3) source_.fail(expr.text(), "expected (let ((name term) ...) term)");
  // All terms of the bindings are read in the outer scope.
  auto inner = names_;
  for (const SExpr& binding : expr[1].items()) {
    if (binding.size() != 2) source_.fail(binding.text(), "expected (name term)");
    inner[std::string(binding[0].name())] = read_single_term(binding[1], depth + 1);
  }

  names_.swap(inner);
  Pattern result = read_single_term(expr[2], depth + 1);
  names_.swap(inner);
  return result;
}

/// Indices may be written as in SMT-LIB, `((_ extract i j) x)`, or first among the arguments.
Pattern PatternReader::read_application(const SExpr& expr, size_t depth) {
  const bool indexed = expr[0].opens_with("_") && expr[0].size() > 2;
  const SExpr& name = indexed ? expr[0][1] : expr[0];
  if (name.opens_with("as")) throw_unsupported_operator(on_one_line(name));
  if (!name.is_symbol())
    source_.fail(name.text(), "expected an operator here", "is there a '(' too many before it?");
  const std::optional<Op> op = find_operator(name.name(), expr.size() - 1);
  const auto read_operands = [&](bool takes_lists) {
    std::vector<Pattern> operands;
    for (size_t i = 2; indexed && i < expr[0].size(); ++i)
      operands.push_back(read_single_term(expr[0][i], depth + 1));
    for (const SExpr& argument : expr.items().subspan(1)) {
      operands.push_back(takes_lists ? read_term(argument, depth + 1)
                                     : read_single_term(argument, depth + 1));
    }
    return operands;
  };
  if (!op && is_defined(name)) return find_call(name, read_operands(false)).value();
  if (!op && names_.contains(name.name())) {
    source_.fail(name.text(), fmt::format("'{}' is not a function", name.name()),
                 "remove the parentheses around it");
  }
  if (!op || info(*op).theory == Theory::Quantifiers) throw_unsupported_operator(name.name());

  const OpInfo& row = info(*op);
  std::vector<Pattern> children = read_operands(row.is(kAssociative));
  if (std::optional<Pattern> call = find_call(name, children)) return std::move(*call);

  while (op == Op::SetInsert && children.size() > 2) {
    const auto last_two = children.end() - 2;
    *last_two = Pattern::apply(*op, {last_two[0], last_two[1]});
    children.pop_back();
  }

  // An associative operator may have a single operand, which can be a list.
  const size_t least = row.is(kAssociative) ? 1 : row.index_count() + row.parameters().size();
  const bool variadic = row.arity != Arity::Fixed;
  const bool has_right_arity = variadic ? children.size() >= least : children.size() == least;
  if (!has_right_arity) fail_on_arity(expr, name.name(), least, variadic, children.size());
  return Pattern::apply(*op, std::move(children));
}

void PatternReader::fail_on_arity(const SExpr& expr, std::string_view name, size_t expected,
                                  bool or_more, size_t given) const {
  const std::optional<Op> op = find_operator(name, given);
  source_.fail(
      expr.text(),
      fmt::format("'{}' takes {}{} argument{}, but has {}", name, or_more ? "at least " : "",
                  expected, expected == 1 ? "" : "s", given),
      op && info(*op).index_count() > 0 ? "its indices come first, and count as arguments" : "");
}

void PatternReader::throw_unsupported_operator(std::string_view name) {
  std::vector<std::string_view> known;
  for (const OpInfo& row : all_operators()) known.push_back(row.name());
  // A name of another theory gets no hint: set.map is no typo for set.minus, nor is a short name
  // such as sin a typo for anything.
  const bool other_theory =
      name.starts_with("seq.") || name.starts_with("set.") || name.size() <= 3;
  const std::string hint = other_theory ? "" : did_you_mean(name, known);
  throw Unsupported(fmt::format("the operator {}{}{}", name, hint.empty() ? "" : "; ", hint));
}

/// The call of the operator that the semantics give the name `name`, if one takes `operands`.
std::optional<Pattern> PatternReader::find_call(const SExpr& name,
                                                const std::vector<Pattern>& operands) const {
  const bool is_built_in = find_operator(name.name(), operands.size()).has_value();
  const auto is_list = [&](const Pattern& operand) { return rule_.is_list(operand); };
  if (!is_defined(name) || (is_built_in && place_ == Within::Definition) ||
      std::ranges::any_of(operands, is_list))
    return std::nullopt;

  std::vector<Typed> arguments;
  arguments.reserve(operands.size());
  for (const Pattern& operand : operands)
    arguments.push_back({operand, {.sort = sort_of(*semantics_, rule_.parameters, operand)}});
  const std::vector<uint32_t> overloads = semantics_->overloads(name.name(), place_);
  std::optional<Typed> call = resolve_call(*semantics_, rule_.parameters, overloads, arguments);
  if (call) return std::move(call->pattern);
  if (is_built_in) return std::nullopt;
  source_.fail(name.text(), describe_misfit(name.name(), arguments),
               "it takes " + signature_of(semantics_->operation(overloads.front())));
}

bool PatternReader::is_defined(const SExpr& name) const {
  return semantics_ != nullptr && !semantics_->overloads(name.name(), place_).empty();
}

}  // namespace rulesmith
