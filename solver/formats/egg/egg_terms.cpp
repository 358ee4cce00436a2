#include "solver/formats/egg/egg_terms.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <set>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/egg/total_rule.h"
#include "solver/formats/semantics/case_builder.h"
#include "solver/formats/semantics/typing.h"
#include "solver/formats/text/lisp.h"
#include "solver/syntax/literals.h"
#include "solver/syntax/sort_parser.h"
#include "solver/syntax/spelling.h"
#include "solver/term/sort_rules.h"

// Sorts are inferred from the root down: each expression is read with the sort that its place
// suggests, and a variable keeps the sort of the place where it is read first. Applications are
// read before the atoms beside them, since they may have a sort of their own.
//
// Some places say more than that first one, so a rule is read twice. The first reading notes which
// variables have a named type, and which serve as truth values. The letters of signatures are
// explained at OpInfo::signature.

namespace rulesmith {
namespace {

constexpr std::string_view kSortComment = "rulesmith-sort:";

Type plain(Sort sort) { return {.sort = {.sort = sort}}; }
Sort sort_of(const Typed& term) { return term.type.sort.sort; }

/// What a place asks of a variable.
enum class Role : uint8_t {
  /// It must have the sort, as under `+`.
  Fixed,
  /// Only whether it is zero matters, as under `&&`.
  Truth,
  /// It is passed on, as a whole side or a branch of `select` is.
  Passed,
};

struct Wanted {
  Type type;
  Role role = Role::Fixed;
};

/// What the first reading finds out about a variable.
struct Usage {
  std::set<Role> roles;
  /// The first named type that the left side or a guard gives it.
  std::optional<Type> named_type;

  bool is_truth_value() const {
    return roles.contains(Role::Truth) && !roles.contains(Role::Fixed);
  }
};

class EggTermReader {
 public:
  EggTermReader(const Source& source, const Semantics& semantics, const EggDialect& dialect,
                std::map<std::string_view, Usage>& usages)
      : source_(source),
        semantics_(semantics),
        dialect_(dialect),
        earlier_(usages),
        usages_(usages),
        builder_(semantics) {}

  RuleCase read(const EggRule& rule) {
    right_side_ = rule.rhs.text();
    std::vector<Typed> sides =
        read_with_one_sort(std::array{rule.lhs, rule.rhs}, dialect_.sort, Role::Passed);
    if (sort_of(sides[0]) != sort_of(sides[1])) {
      const std::string message = fmt::format("this side has sort {}, and the other {}",
                                              sort_of(sides[1]).name(), sort_of(sides[0]).name());
      if (!convert_all(sides, Sort::integer()))
        misfit(rule.rhs.text(), message, "sides of different sorts");
    }
    for (const SExpr& test : rule.guards) {
      std::optional<Typed> guard =
          converted(read_term(test, {plain(Sort::boolean()), Role::Truth}), Sort::boolean());
      if (!guard) misfit(test.text(), "a condition must be Bool", "a guard that is not Bool");
      builder_.require(std::move(*guard));
    }
    for (const SExpr& expr : rule.present) {
      const Pattern term = read_term(expr, {plain(dialect_.sort), Role::Passed}).pattern;
      builder_.require({Pattern::apply(Op::Equal, {term, term}), plain(Sort::boolean())});
    }
    RuleCase result = builder_.finish(sides[0], sides[1]);
    result.rule.is_equation = true;
    return result;
  }

 private:
  [[noreturn]] void misfit(Place place, const std::string& message,
                           const std::string& cause) const {
    if (!dialect_.is_strict) throw Unsupported(cause);
    source_.fail(
        place, message,
        fmt::format("the rules are read at the sort {}; is --sort right?", dialect_.sort.name()));
  }

  bool is_truthy() const { return dialect_.has_truthy_numbers && dialect_.sort == Sort::integer(); }

  /// `term` at `sort`, if it has that or the dialect converts it.
  std::optional<Typed> converted(Typed term, Sort sort) const {
    const Sort given = sort_of(term);
    const auto number = [](int64_t value) { return Pattern::constant(Integer(value)); };
    if (given == sort) return term;
    if (is_truthy() && given == Sort::integer() && sort == Sort::boolean())
      return Typed{Pattern::apply(Op::Distinct, {std::move(term.pattern), number(0)}), plain(sort)};
    if (is_truthy() && given == Sort::boolean() && sort == Sort::integer())
      return Typed{Pattern::apply(Op::Ite, {std::move(term.pattern), number(1), number(0)}),
                   plain(sort)};
    return std::nullopt;
  }

  bool convert_all(std::span<Typed> terms, Sort sort) const {
    return std::ranges::all_of(terms, [&](Typed& term) {
      std::optional<Typed> result = converted(term, sort);
      if (result) term = std::move(*result);
      return result.has_value();
    });
  }

  /// Reads expressions that should share a sort. The first that is read gets `fallback` as its
  /// wanted sort, and the others get the sort that it turns out to have.
  std::vector<Typed> read_with_one_sort(std::span<const SExpr> exprs, Sort fallback, Role role) {
    std::vector<Typed> read(exprs.size());
    std::optional<Sort> shared;
    for (const bool lists : {true, false}) {
      for (size_t i = 0; i < exprs.size(); ++i) {
        if (exprs[i].is_list() != lists) continue;
        read[i] = read_term(exprs[i], {plain(shared.value_or(fallback)), role});
        if (!shared) shared = sort_of(read[i]);
      }
    }
    return read;
  }

  Typed read_term(const SExpr& expr, const Wanted& wanted) {
    ++nodes_;
    if (nodes_ > Pattern::kMaxNodes) source_.fail(expr.text(), "this term is too large for a rule");
    const Sort sort = wanted.type.sort.sort;
    if (const auto global = dialect_.globals.find(expr.text()); global != dialect_.globals.end())
      return read_global(global->second, wanted);
    if (expr.is_symbol() && expr.text().starts_with('?'))
      return read_variable(expr.text().substr(1), wanted);
    if (std::optional<Value> value = read_literal(expr)) {
      const Value fitted = fitted_to(*value, sort);
      return {Pattern::constant(fitted),
              fitted.sort() == sort ? wanted.type : plain(fitted.sort())};
    }
    if (expr.is_symbol() && dialect_.has_bare_variables) return read_variable(expr.text(), wanted);

    if (expr.is_list() && expr.size() == 0) source_.fail(expr.text(), "'()' is not a term");
    // egg takes an atom in parentheses for that atom.
    if (expr.size() == 1 && !dialect_.has_bare_variables) {
      if (dialect_.is_strict)
        source_.fail(expr.text(), fmt::format("'{}' is not a term", expr.text()));
      return read_term(expr[0], wanted);
    }
    return read_application(expr, wanted);
  }

  Typed read_global(const SExpr& definition, const Wanted& wanted) {
    constexpr size_t kDeepestGlobal = 4;
    if (global_depth_ == kDeepestGlobal)
      return unknown(definition, wanted, "globals that are nested deep");
    ++global_depth_;
    Typed term = read_term(definition, wanted);
    --global_depth_;
    return term;
  }

  Typed read_variable(std::string_view name, const Wanted& wanted) {
    if (name == "_" && dialect_.has_bare_variables)
      return builder_.new_variable("any", wanted.type);
    // The right side has no say in what a variable matches.
    const bool is_on_right =
        name.begin() >= right_side_.begin() && name.begin() < right_side_.end();
    Usage& usage = usages_[name];
    usage.roles.insert(wanted.role);
    if (!wanted.type.name.empty() && !is_on_right && !usage.named_type)
      usage.named_type = wanted.type;

    Type type = plain(wanted.type.sort.sort);
    if (const auto found = earlier_.find(name); found != earlier_.end()) {
      const Usage& known = found->second;
      if (known.roles.contains(Role::Truth) && is_truthy())
        type = plain(known.is_truth_value() ? Sort::boolean() : Sort::integer());
      if (known.named_type) type = *known.named_type;
    }
    return builder_.variable(name, type);
  }

  /// (- 1) and (/ 1 2) are not read as literals, since what they mean depends on the sort.
  std::optional<Value> read_literal(const SExpr& expr) const {
    if (expr.is_list()) return expr.opens_with("_") ? parse_literal(source_, expr) : std::nullopt;
    if (expr.kind() == SExpr::Kind::String || expr.text() == "true" || expr.text() == "false")
      return parse_literal(source_, expr);
    if (const std::optional<Rational> ratio = parse_ratio(expr.text())) return Value(*ratio);

    const Place digits = expr.text().substr(expr.text().starts_with('-') ? 1 : 0);
    const bool is_decimal = !digits.empty() && digits.front() != '.' && digits.back() != '.' &&
                            digits.find_first_not_of("0123456789.") == Place::npos &&
                            std::ranges::count(digits, '.') <= 1;
    if (!is_decimal && !digits.starts_with('#')) return std::nullopt;
    std::optional<Value> value = parse_literal(source_, {classify_word(source_, digits), digits});
    if (!value || digits == expr.text()) return value;
    return Value::of_number(value->sort(), -value->number());
  }

  /// An integer numeral as a value of `wanted`, where it can be one. 0 and 1 can be Bool.
  static Value fitted_to(const Value& value, Sort wanted) {
    if (value.kind() != SortKind::Int) return value;
    if (wanted == Sort::boolean() && (value.integer() == 0 || value.integer() == 1))
      return value.integer() == 1;
    const bool is_number = wanted.is_numeric() || wanted.is(SortKind::BitVec);
    return is_number ? Value::of_number(wanted, value.integer()) : value;
  }

  Typed unknown(const SExpr& expr, const Wanted& wanted, std::string cause) {
    const std::string text = on_one_line(expr);
    const bool is_number = is_truthy() && wanted.role == Role::Passed;
    const Sort sort = is_number ? Sort::integer() : wanted.type.sort.sort;
    return builder_.unknown(expr.is_list() ? text : '(' + text + ')', plain(sort),
                            std::move(cause));
  }

  /// Reads a list, or a symbol as an application to nothing.
  Typed read_application(const SExpr& expr, const Wanted& wanted) {
    const SExpr& head = expr.is_list() ? expr[0] : expr;
    const std::span<const SExpr> operands = expr.is_list() ? expr.items().subspan(1) : expr.items();
    const bool is_indexed = head.opens_with("_") && head.size() > 2;
    const Place name = is_indexed ? head[1].text() : head.text();
    const std::optional<Op> op = find_operator(name, operands.size());
    const bool is_built_in = op && info(*op).theory != Theory::Quantifiers;
    if (!is_built_in && dialect_.is_strict && !expr.is_list() &&
        std::islower(name[0] & 0x7f) != 0 && semantics_.overloads(name).empty()) {
      source_.fail(name, fmt::format("unknown symbol '{}'", name),
                   fmt::format("a variable is written ?{}", name));
    }

    const CaseBuilder before = dialect_.is_strict ? CaseBuilder(semantics_) : builder_;
    try {
      const std::vector<const Operation*> definitions = definitions_of(name, operands.size());
      if (!definitions.empty()) return read_call(name, definitions, operands, wanted);
      if (is_built_in) return read_built_in(expr, read_indices(head, *op), operands, wanted);
      const bool is_known = !semantics_.overloads(name).empty();
      const std::string cause = fmt::format("the operator {}", name);
      if (!is_known) return unknown(expr, wanted, cause);
      misfit(name, fmt::format("'{}' does not take {} operands", name, operands.size()), cause);
    } catch (const Unsupported& lacking) {
      if (!dialect_.is_strict) builder_ = before;
      return unknown(expr, wanted, lacking.what());
    }
  }

  /// Those that take `count` operands. A binary one that SMT-LIB lets take more does so too.
  std::vector<const Operation*> definitions_of(std::string_view name, size_t count) const {
    std::vector<const Operation*> found;
    for (const uint32_t number : semantics_.overloads(name)) {
      const Operation& operation = semantics_.operation(number);
      const std::optional<Op> op = operator_meant_by(operation);
      const bool takes_more = op && info(*op).arity != Arity::Fixed && operation.arity() == 2;
      if (operation.arity() == count || (takes_more && count > 2)) found.push_back(&operation);
    }
    return found;
  }

  static const Type& operand_type(const Operation& operation, size_t position) {
    return operation.operand_types[std::min(position, operation.arity() - 1)];
  }

  GradualSort result_sort_of(const Operation& operation) const {
    return rulesmith::sort_of(semantics_, operation.parameters, operation.value);
  }

  /// The definition that best fits the operands that were read, the wanted sort, and the dialect's.
  const Operation& likeliest(std::span<const Operation* const> definitions,
                             std::span<const std::optional<Typed>> operands, Sort wanted) const {
    const auto merit = [&](const Operation* operation) {
      bool takes_operands = true;
      bool takes_usual_sort = false;
      for (size_t i = 0; i < operands.size(); ++i) {
        const Type& type = operand_type(*operation, i);
        takes_operands &= !operands[i] || type.accepts(operands[i]->type);
        takes_usual_sort |= type.sort.admits(dialect_.sort);
      }
      const GradualSort result = result_sort_of(*operation);
      const bool is_test = result == GradualSort{.sort = Sort::boolean()};
      return std::array{takes_operands, result.admits(wanted), takes_usual_sort, is_test};
    };
    return **std::ranges::max_element(definitions, {}, merit);
  }

  /// What `operation` wants of the operand at `position`, given those that were read.
  Wanted wanted_by(const Operation& operation, size_t position,
                   std::span<const std::optional<Typed>> operands, const Wanted& outer) const {
    Type type = operand_type(operation, position);
    if (type.sort.is_exact())
      return {type, type.sort.sort == Sort::boolean() ? Role::Truth : Role::Fixed};

    const GradualSort family = type.sort;
    const bool passes_on = !result_sort_of(operation).is_exact();
    std::vector<Sort> candidates;
    for (size_t i = 0; i < operands.size(); ++i) {
      if (operands[i] && operand_type(operation, i).sort == family)
        candidates.push_back(sort_of(*operands[i]));
    }
    if (passes_on) candidates.push_back(outer.type.sort.sort);
    const auto found =
        std::ranges::find_if(candidates, [&](Sort sort) { return family.admits(sort); });
    type.sort = {.sort = found == candidates.end() ? dialect_.sort : *found};
    return {type, passes_on ? outer.role : Role::Passed};
  }

  Typed read_call(Place name, std::span<const Operation* const> definitions,
                  std::span<const SExpr> exprs, const Wanted& wanted) {
    const std::optional<std::vector<Type>> declared =
        dialect_.declared_operands ? dialect_.declared_operands(name) : std::nullopt;
    const Sort sort = wanted.type.sort.sort;
    std::vector<std::optional<Typed>> read(exprs.size());
    // Applications go first, then the variables that have a sort, and then what can adapt.
    for (const int turn : {0, 1, 2}) {
      for (size_t i = 0; i < exprs.size(); ++i) {
        if (read[i] || turn < turn_of(exprs[i])) continue;
        Wanted inner = wanted_by(likeliest(definitions, read, sort), i, read, wanted);
        if (declared && i < declared->size() && (*declared)[i].is_constant)
          inner.type = (*declared)[i];
        read[i] = read_term(exprs[i], inner);
      }
    }

    const Operation& operation = likeliest(definitions, read, sort);
    std::vector<Typed> operands;
    operands.reserve(read.size());
    for (std::optional<Typed>& operand : read) operands.push_back(std::move(*operand));
    Typed result = apply(name, operation, operands);
    return declared ? as_term(std::move(result)) : result;
  }

  int turn_of(const SExpr& expr) const {
    if (expr.is_list()) return 0;
    return builder_.find_variable(expr.text().substr(expr.text().starts_with('?') ? 1 : 0)) ? 1 : 2;
  }

  /// Applies the definition of `name` that takes the operands, or else `guide` to converted ones.
  Typed apply(Place name, const Operation& guide, std::vector<Typed>& operands) const {
    const bool is_negative_numeral = name == "-" && operands.size() == 1 &&
                                     sort_of(operands[0]).is_numeric() &&
                                     operands[0].pattern.is(Pattern::Kind::Constant);
    if (is_negative_numeral)
      return CaseBuilder::literal(-operands[0].pattern.value.number(), operands[0].type);
    const auto attempt = [&]() -> std::optional<Typed> {
      if (operands.size() == guide.arity()) return builder_.try_apply(name, operands);
      try {
        return apply_built_in(*operator_meant_by(guide), operands);
      } catch (const SortError&) {
        return std::nullopt;
      }
    };
    if (std::optional<Typed> call = attempt()) return std::move(*call);

    const std::string types = types_in_prose(operands);
    for (size_t i = 0; i < operands.size(); ++i) {
      const GradualSort& sort = operand_type(guide, i).sort;
      convert_all({&operands[i], 1}, sort.is_exact() ? sort.sort : Sort::integer());
    }
    if (std::optional<Typed> call = attempt()) return std::move(*call);
    misfit(name, fmt::format("'{}' has no meaning on {}", name, types),
           fmt::format("the operator {} on {}", name, types));
  }

  /// A constructor of a number gives a term, which has the dialect's sort.
  Typed as_term(Typed number) const {
    const Sort sort = dialect_.sort;
    if (sort_of(number) != Sort::integer()) return number;
    if (sort == Sort::real())
      return {Pattern::apply(Op::ToReal, {std::move(number.pattern)}), plain(sort)};
    if (!sort.is(SortKind::BitVec)) return number;
    return {Pattern::apply(Op::IntToBv,
                           {Pattern::constant(Integer(sort.width())), std::move(number.pattern)}),
            plain(sort)};
  }

  /// Throws SortError.
  static Typed apply_built_in(Operator head, std::span<const Typed> operands) {
    std::vector<Sort> sorts;
    Pattern pattern = Pattern::apply(head.op, {});
    for (size_t i = 0; i < info(head.op).index_count(); ++i)
      pattern.children.push_back(Pattern::constant(Integer(head.indices[i])));
    for (const Typed& operand : operands) {
      sorts.push_back(sort_of(operand));
      pattern.children.push_back(operand.pattern);
    }
    return {std::move(pattern), plain(result_sort(head, sorts))};
  }

  Typed read_built_in(const SExpr& expr, Operator head, std::span<const SExpr> exprs,
                      const Wanted& wanted) {
    std::vector<Typed> operands =
        read_by_signature(info(head.op).parameters(), exprs, wanted.type.sort.sort);
    if (operands.size() < exprs.size())
      operands.resize(exprs.size(), {Pattern::constant(false), plain(Sort::boolean())});
    // Ruler compares truth values as it does other numbers.
    if (info(head.op).parameters().ends_with('N')) convert_all(operands, Sort::integer());
    try {
      return apply_built_in(head, operands);
    } catch (const SortError& error) {
      const std::optional<size_t> position = error.argument();
      misfit(position ? exprs[*position].text() : expr.text(), error.what(),
             fmt::format("the operator {} on {}", info(head.op).name(), types_in_prose(operands)));
    }
  }

  /// Reads the operands of an SMT-LIB operator, whose signature has `letters` for its parameters.
  std::vector<Typed> read_by_signature(std::string_view letters, std::span<const SExpr> exprs,
                                       Sort wanted) {
    const Sort usual = dialect_.sort;
    std::vector<Typed> operands;
    for (size_t i = 0; i < exprs.size() && !letters.empty(); ++i) {
      const char letter = letters[std::min(i, letters.size() - 1)];
      if (letter != 'T' && letter != 'N' && letter != 'V') {
        operands.push_back(read_term(exprs[i], {plain(fixed_sort(letter).value_or(usual))}));
        continue;
      }
      // This operand and all later ones share a sort. In an `ite`, the result has it too.
      const Sort numeric = usual == Sort::real() ? usual : Sort::integer();
      const Sort other = letters.front() == 'B' ? wanted : usual;
      for (Typed& each :
           read_with_one_sort(exprs.subspan(i), letter == 'N' ? numeric : other, Role::Fixed))
        operands.push_back(std::move(each));
      break;
    }
    return operands;
  }

  Operator read_indices(const SExpr& expr, Op op) const {
    Operator head(op);
    const size_t count = info(op).index_count();
    if (count != (expr.is_list() ? expr.size() - 2 : 0)) {
      misfit(expr.text(), fmt::format("'{}' takes {} indices", info(op).name(), count),
             fmt::format("the operator {}", info(op).name()));
    }
    for (size_t i = 0; i < count; ++i) {
      const Place word = expr[i + 2].text();
      const SExpr index =
          expr[i + 2].is_symbol() ? SExpr(classify_word(source_, word), word) : expr[i + 2];
      head.indices[i] = parse_bounded(source_, index, "an index", 0, kMaxIndex);
    }
    return head;
  }

  const Source& source_;
  const Semantics& semantics_;
  const EggDialect& dialect_;
  /// What the reading before this one has noted, and what this one does.
  const std::map<std::string_view, Usage> earlier_;
  std::map<std::string_view, Usage>& usages_;
  CaseBuilder builder_;
  Place right_side_;
  size_t nodes_ = 0;
  size_t global_depth_ = 0;
};

}  // namespace

StatedRule read_egg_rule(const Source& source, const std::shared_ptr<const Semantics>& semantics,
                         const EggDialect& dialect, const EggRule& rule) {
  StatedRule stated{.semantics = semantics};
  std::map<std::string_view, Usage> usages;
  try {
    EggTermReader(source, *semantics, dialect, usages).read(rule);
    RuleCase read = EggTermReader(source, *semantics, dialect, usages).read(rule);
    if (std::optional<RuleCase> total = as_total_rule(*semantics, read)) {
      stated.semantics = nullptr;
      read = std::move(*total);
    }
    stated.cases.push_back(read);
    if (stated.semantics && rule.goes_both_ways) {
      std::swap(read.rule.lhs, read.rule.rhs);
      read.choice = "from right to left";
      stated.cases.front().choice = "from left to right";
      stated.cases.push_back(std::move(read));
    }
  } catch (const Unsupported& lacking) {
    stated.cases = {unsupported_case(lacking.what())};
  }

  const auto is_passed_truth_value = [](const auto& entry) {
    return entry.second.is_truth_value() && entry.second.roles.contains(Role::Passed);
  };
  if (dialect.has_truthy_numbers && dialect.sort == Sort::integer() &&
      std::ranges::any_of(usages, is_passed_truth_value))
    stated.leaves_out = "truth values other than 0 and 1";
  return stated;
}

std::optional<Sort> sort_in_comment(const Source& source) {
  const size_t found = source.text().find(kSortComment);
  if (found == Place::npos) return std::nullopt;
  const Place rest = source.text().substr(found + kSortComment.size());
  LispReader reader(source, rest.substr(0, rest.find('\n')), {.classifies_words = true});
  return SortParser(source).parse(reader.next("a sort"));
}

std::string comment_on_sort(Sort sort) { return fmt::format("{} {}", kSortComment, sort.name()); }

}  // namespace rulesmith
