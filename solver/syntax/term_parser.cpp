#include "solver/syntax/term_parser.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <iterator>

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "solver/syntax/literals.h"
#include "solver/syntax/shorthands.h"
#include "solver/syntax/spelling.h"
#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"

// Terms can nest millions deep, so the parser does not recurse. It has a stack of tasks and a stack
// of finished terms: to read (f a b) it starts a, starts b, and then applies f to the top two
// terms.

namespace rulesmith {

struct TermParser::Task {
  enum Step : uint8_t {
    Start,     // Begin to read the term `expr`.
    Apply,     // The arguments of the application `expr` have been read.
    Bind,      // The values of the `let` bindings `expr` have been read.
    Unbind,    // The scope of the bindings or variables `expr` has ended.
    Quantify,  // The variables and the body of the quantifier `expr` have been read.
    Annotate,  // The term inside the `!` expression `expr` has been read.
    Case,      // Begin to read the case `expr` of a `match`, whose subject is result `number`.
    EndCase,   // The scope of a pattern has ended. There were `number` bindings before it.
    Match,     // The subject and the cases of the `match` `expr` have been read.
  };

  Step step;
  const SExpr* expr;
  size_t number = 0;
};

bool is_marked_in_sygus(std::string_view name) {
  const std::optional<Op> op = find_operator(name, 2);
  if (!op || info(*op).name() != name) return false;
  // The ids of stored rules depend on the printed names, so a name that was once free stays so.
  return *op <= Op::Pattern;
}

std::string TermParser::printed_name(std::string_view name) const {
  const bool is_marked = dialect_ == Dialect::Sygus && is_marked_in_sygus(name);
  return std::string(name) + (is_marked ? "!" : "");
}

std::string_view TermParser::symbol(const SExpr& expr) const {
  if (!expr.is_symbol()) source_.fail(expr.text(), "expected a name here");
  return expr.name();
}

void TermParser::expect(const SExpr& expr, size_t count, std::string_view shape) const {
  if (!expr.is_list() || expr.size() != count) {
    source_.fail(expr.text(), fmt::format("expected {}", shape),
                 expr.is_list() ? "check that the parentheses close where they should" : "");
  }
}

std::string_view TermParser::new_name(const SExpr& expr) const {
  const std::string_view name = symbol(expr);
  if (find_binding(name) || find_function(name) || datatypes_.has(name) || name == "true" ||
      name == "false") {
    source_.fail(expr.text(), fmt::format("'{}' exists already", name));
  }
  return name;
}

void TermParser::define_sort(const SExpr& command) {
  // SyGuS has no list of parameters.
  if (command.size() == 3) {
    sorts_.define(command[1], {}, command[2]);
    return;
  }
  expect(command, 4, "(define-sort name (parameter ...) sort)");
  if (!command[2].is_list()) source_.fail(command[2].text(), "expected the parameters, or ()");
  sorts_.define(command[1], command[2].items(), command[3]);
}

Operator TermParser::declare_function(const SExpr& name, const SExpr& argument_sorts, Sort result) {
  TermList parameters;
  for (const SExpr& each : argument_sorts.items()) {
    parameters.push_back(terms_.variable("", sort(each)));
  }
  return add_function(name, parameters, result);
}

void TermParser::forget_since(Mark mark) {
  unbind_to(mark.bindings);
  while (function_trail_.size() > mark.functions) {
    functions_.erase(function_trail_.back());
    function_trail_.pop_back();
  }
  sorts_.forget_since(mark.sorts);
  datatypes_.forget_since(mark.datatype_symbols);
}

void TermParser::adopt(const DeclaredSymbols& signature) {
  for (const Sort sort : signature.sorts()) {
    sorts_.adopt(sort);
    if (sort.is(SortKind::Datatype)) datatypes_.add(sort);
  }
  for (const Operator call : signature.functions()) {
    const std::string& name = terms_.function(call).name;
    const bool is_new = functions_.emplace(name, call).second;
    if (is_new) function_trail_.push_back(name);
  }
}

void TermParser::bind(std::string_view name, TermId term) {
  binding_trail_.emplace_back(name);
  bindings_[binding_trail_.back()].push_back(term);
}

TermId TermParser::bind_variable(std::string_view name, Sort sort) {
  const TermId variable = terms_.variable(printed_name(name), sort);
  bind(name, variable);
  return variable;
}

void TermParser::unbind_to(size_t height) {
  while (binding_trail_.size() > height) {
    bindings_[binding_trail_.back()].pop_back();
    binding_trail_.pop_back();
  }
}

std::optional<TermId> TermParser::find_binding(std::string_view name) const {
  const auto found = bindings_.find(std::string(name));
  if (found != bindings_.end() && !found->second.empty()) return found->second.back();
  const auto named = named_terms_.find(std::string(name));
  return named == named_terms_.end() ? std::nullopt : std::optional(named->second);
}

std::vector<std::pair<std::string, TermId>> TermParser::take_names() {
  named_terms_.clear();
  return std::exchange(names_, {});
}

std::vector<TermId> TermParser::parameters(const SExpr& list) {
  if (!list.is_list()) source_.fail(list.text(), "expected parameters, as in ((x Int) (y Int))");
  std::vector<TermId> variables;
  for (const SExpr& parameter : list.items()) {
    expect(parameter, 2, "a parameter and its sort, as in (x Int)");
    const std::string_view name = symbol(parameter[0]);
    // A script may repeat a name, and then the last parameter counts, as in other solvers.
    if (dialect_ == Dialect::Sygus &&
        std::ranges::count(variables, find_binding(name).value_or(kNoTerm)) > 0) {
      source_.fail(parameter[0].text(), fmt::format("a second parameter is named '{}'", name));
    }
    variables.push_back(bind_variable(name, sort(parameter[1])));
  }
  return variables;
}

Operator TermParser::add_function(const SExpr& name, Terms parameters, Sort result, TermId body) {
  if (find_function(symbol(name)) || datatypes_.has(name.name())) {
    source_.fail(name.text(), fmt::format("the function '{}' exists already", name.name()));
  }
  const std::string printed = printed_name(name.name());
  // In a script, calls are unfolded as they are read, so a body has none left to inline.
  const bool unfolded = body == kNoTerm || dialect_ == Dialect::SmtLib;
  const Operator call =
      unfolded ? terms_.add_function(
                     {printed, {parameters.begin(), parameters.end()}, result, body, body})
               : define_function(terms_, printed, parameters, body);
  function_trail_.emplace_back(name.name());
  functions_.emplace(function_trail_.back(), call);
  return call;
}

std::optional<Operator> TermParser::find_function(std::string_view name) const {
  const auto found = functions_.find(std::string(name));
  return found == functions_.end() ? std::nullopt : std::optional(found->second);
}

/// SyGuS 1 has `bvredor` and `bvredand` give a Bool, and SyGuS 2 one bit. Files mix the versions,
/// so a term that is ill-sorted in the first reading gets the second.
TermId TermParser::term(const SExpr& expr, Sort expected, std::string_view what,
                        const Extension& extension) {
  has_read_reduction_ = false;
  try {
    return term_of_sort(expr, expected, what, extension);
  } catch (const InputError& first_error) {
    if (!has_read_reduction_) throw;
    reads_reductions_as_bits_ = true;
    const absl::Cleanup restore = [this] { reads_reductions_as_bits_ = false; };
    try {
      return term_of_sort(expr, expected, what, extension);
    } catch (const InputError&) {
      throw InputError(first_error);
    }
  }
}

TermId TermParser::term_of_sort(const SExpr& expr, Sort expected, std::string_view what,
                                const Extension& extension) {
  TermId result = term(expr, extension);
  if (expected == Sort::real()) result = to_real(result);
  if (terms_.sort(result) != expected) {
    source_.fail(expr.text(), fmt::format("{} has sort {}, but must be {}", what,
                                          terms_.sort(result).name(), expected.name()));
  }
  return result;
}

TermId TermParser::term(const SExpr& expr, const Extension& extension) {
  const Scope scope(*this);
  std::vector<Task> tasks{{Task::Start, &expr}};
  std::vector<TermId> results;
  const auto take = [&](size_t count) {
    assert(count <= results.size());
    TermList taken(results.end() - static_cast<ptrdiff_t>(count), results.end());
    results.resize(results.size() - count);
    return taken;
  };

  while (!tasks.empty()) {
    const Task task = tasks.back();
    const SExpr& current = *task.expr;
    tasks.pop_back();
    switch (task.step) {
      case Task::Start: {
        const std::optional<TermId> special = extension ? extension(current) : std::nullopt;
        if (special) {
          results.push_back(*special);
        } else {
          start(current, tasks, results);
        }
        break;
      }
      case Task::Apply: {
        TermList arguments = take(current.size() - 1);
        results.push_back(application(current, std::move(arguments)));
        break;
      }
      case Task::Bind: {
        const TermList values = take(current.size());
        for (size_t i = 0; i < values.size(); ++i) bind(current[i][0].name(), values[i]);
        break;
      }
      case Task::Unbind: unbind_to(binding_trail_.size() - current.size()); break;
      case Task::Annotate: finish_annotation(current, tasks, results.back()); break;
      case Task::Case:
        tasks.insert(tasks.end(), {{Task::EndCase, &current, binding_trail_.size()},
                                   {Task::Start, &current[1]}});
        bind_pattern(current[0], results[task.number]);
        break;
      case Task::EndCase: unbind_to(task.number); break;
      case Task::Match: {
        TermList bodies = take(current[2].size());
        results.back() = join_cases(current, results.back(), std::move(bodies));
        break;
      }
      case Task::Quantify: {
        if (terms_.sort(results.back()) != Sort::boolean()) {
          source_.fail(current[2].text(), "the body of a quantifier must be Bool");
        }
        const Op quantifier = current.opens_with("forall") ? Op::Forall : Op::Exists;
        const TermList variables_and_body = take(current[1].size() + 1);
        results.push_back(terms_.make(quantifier, variables_and_body));
        break;
      }
    }
  }
  assert(results.size() == 1);
  return results.front();
}

/// Patterns count only on the body of a quantifier, which may stand inside some `let`s.
void TermParser::finish_annotation(const SExpr& expr, std::span<const Task> tasks, TermId& term) {
  annotate(expr, term);
  const auto next = std::find_if(tasks.rbegin(), tasks.rend(),
                                 [](const Task& task) { return task.step != Task::Unbind; });
  const bool is_quantified_body = next != tasks.rend() && next->step == Task::Quantify;
  if (keeps_patterns_ && is_quantified_body) term = with_patterns(expr, term);
}

/// The tasks are a stack, so they are pushed in the reverse of the order in which they run.
void TermParser::start(const SExpr& expr, std::vector<Task>& tasks, std::vector<TermId>& results) {
  if (const std::optional<Value> value = parse_literal(source_, expr)) {
    const bool becomes_real = real_numerals_ && value->kind() == SortKind::Int;
    results.push_back(terms_.constant(becomes_real ? value->number() : *value));
  } else if (const std::optional<Float> number = float_literal(expr)) {
    results.push_back(terms_.constant(*number));
  } else if (!expr.is_list()) {
    results.push_back(constant_or_variable(expr));
  } else if (expr.size() == 0 || expr.opens_with("_")) {
    source_.fail(expr.text(), fmt::format("'{}' is not a term", expr.text()));
  } else if (expr.opens_with("forall") || expr.opens_with("exists")) {
    start_quantifier(expr, tasks, results);
  } else if (expr.opens_with("as") && expr.size() == 3) {
    results.push_back(constant_or_variable(expr[1], sort(expr[2])));
    if (terms_.sort(results.back()) != sort(expr[2])) {
      source_.fail(expr[2].text(), "the term has another sort");
    }
  } else if (expr.opens_with("!") && expr.size() > 1) {
    tasks.insert(tasks.end(), {{Task::Annotate, &expr}, {Task::Start, &expr[1]}});
  } else if (expr.opens_with("match") && !find_function("match")) {
    check_match(expr);
    tasks.push_back({Task::Match, &expr});
    for (size_t i = expr[2].size(); i > 0; --i)
      tasks.push_back({Task::Case, &expr[2][i - 1], results.size()});
    tasks.push_back({Task::Start, &expr[1]});
  } else if (expr.opens_with("let")) {
    check_let(expr);
    const SExpr& bindings = expr[1];
    tasks.insert(tasks.end(),
                 {{Task::Unbind, &bindings}, {Task::Start, &expr[2]}, {Task::Bind, &bindings}});
    for (size_t i = bindings.size(); i > 0; --i) {
      tasks.push_back({Task::Start, &bindings[i - 1].items().back()});
    }
  } else {
    tasks.push_back({Task::Apply, &expr});
    for (size_t i = expr.size() - 1; i > 0; --i) tasks.push_back({Task::Start, &expr[i]});
  }
}

std::optional<Float> TermParser::float_literal(const SExpr& expr) const {
  if (!expr.opens_with("fp") || find_function("fp")) return std::nullopt;
  return parse_float_fields(source_, expr);
}

void TermParser::start_quantifier(const SExpr& expr, std::vector<Task>& tasks,
                                  std::vector<TermId>& results) {
  if (dialect_ == Dialect::Sygus) source_.fail(expr[0].text(), "quantifiers are not supported");
  expect(expr, 3, fmt::format("({} ((name sort) ...) term)", expr[0].name()));
  if (expr[1].size() == 0) source_.fail(expr[1].text(), "expected variables, as in ((x Int))");
  for (const TermId variable : parameters(expr[1])) results.push_back(variable);
  tasks.insert(tasks.end(),
               {{Task::Unbind, &expr[1]}, {Task::Quantify, &expr}, {Task::Start, &expr[2]}});
}

/// A pattern is a hint, so one that cannot be read is left out.
TermId TermParser::with_patterns(const SExpr& expr, TermId body) {
  if (terms_.sort(body) != Sort::boolean()) return body;
  keeps_patterns_ = false;  // Otherwise patterns within patterns would recurse without a bound.
  for (size_t i = 2; i + 1 < expr.size(); ++i) {
    if (expr[i].text() != ":pattern" || expr[i + 1].size() == 0) continue;
    TermList arguments;
    try {
      for (const SExpr& part : expr[i + 1].items()) arguments.push_back(term(part));
    } catch (const InputError&) {
      continue;
    }
    arguments.push_back(body);
    body = terms_.make(Op::Pattern, arguments);
  }
  keeps_patterns_ = true;
  return body;
}

void TermParser::annotate(const SExpr& expr, TermId term) {
  if (dialect_ != Dialect::SmtLib) return;
  for (size_t i = 2; i < expr.size(); ++i) {
    if (expr[i].text() != ":named") continue;
    if (i + 1 == expr.size()) source_.fail(expr[i].text(), "expected a name after this");
    const std::string_view name = new_name(expr[i + 1]);
    names_.emplace_back(name, term);
    named_terms_.emplace(name, term);
  }
}

void TermParser::check_let(const SExpr& expr) const {
  expect(expr, 3, "(let ((name term) ...) term)");
  if (!expr[1].is_list()) source_.fail(expr[1].text(), "expected ((name term) ...)");
  for (const SExpr& binding : expr[1].items()) {
    if (binding.size() != 3) expect(binding, 2, "(name term)");  // SyGuS 1 adds the sort.
    symbol(binding[0]);
  }
}

/// `wanted` is the sort that an `as` asks for.
TermId TermParser::constant_or_variable(const SExpr& expr, std::optional<Sort> wanted) {
  if (!expr.is_symbol()) source_.fail(expr.text(), fmt::format("'{}' is not a term", expr.text()));
  const std::string_view name = expr.name();
  if (const std::optional<TermId> bound = find_binding(name)) return *bound;
  if (!find_function(name) && !datatypes_.has(name)) {
    if (const std::optional<Rational> ratio = parse_ratio(expr.text()))
      return terms_.constant(*ratio);
    if (const std::optional<RoundingMode> mode = find_rounding_mode(name))
      return terms_.constant(*mode);
    if (name == "seq.empty" || name == "set.empty") {
      if (wanted && wanted->is(name == "seq.empty" ? SortKind::Seq : SortKind::Set))
        return terms_.element(Element::Empty, *wanted);
      source_.fail(expr.text(), fmt::format("'{}' needs its sort", name),
                   fmt::format("write (as {} (S{} Int)), say", name, name.substr(1, 2)));
    }
  }
  try {
    const std::optional<TermId> constructed = apply_member(expr, {}, wanted);
    return constructed ? *constructed : terms_.make(head(expr, 0), {});
  } catch (const SortError& error) {
    source_.fail(expr.text(), error.what(),
                 datatypes_.has(name) ? "" : fmt::format("write ({} ...)", expr.text()));
  }
}

Operator TermParser::head(const SExpr& expr, size_t argument_count) const {
  if (expr.size() == 3 && expr.opens_with("as") && expr[1].text() == "const") {
    const Sort array = sort(expr[2]);
    if (!array.is(SortKind::Array)) source_.fail(expr[2].text(), "expected an array sort");
    return {Op::ConstArray, array.code()};
  }

  const bool indexed = expr.opens_with("_") && expr.size() > 2;
  const SExpr& name = indexed ? expr[1] : expr;
  if (!name.is_symbol()) {
    source_.fail(expr.text(), "expected an operator here", "is there a '(' too many before it?");
  }
  if (const auto call = find_function(name.name()); call && !indexed) return *call;
  const std::optional<Op> op = find_operator(name.name(), argument_count);
  if (!op || info(*op).theory == Theory::Quantifiers) unknown_symbol(name);

  Operator result(*op);
  const size_t count = info(*op).index_count();
  if (count != (indexed ? expr.size() - 2 : 0)) {
    const std::string message =
        fmt::format("'{}' takes {} {}", name.name(), count, count == 1 ? "index" : "indices");
    const std::string hint =
        fmt::format("write ((_ {} {}) ...)", name.name(), count == 1 ? "i" : "i j");
    source_.fail(expr.text(), message, count == 0 ? "" : hint);
  }
  for (size_t i = 0; i < count; ++i) {
    result.indices[i] = parse_bounded(source_, expr[i + 2], "an index", 0, kMaxIndex);
  }
  return result;
}

TermId TermParser::application(const SExpr& expr, TermList arguments) {
  // In ((as f Int) x), Int is the sort of the result.
  const bool is_qualified =
      expr[0].size() == 3 && expr[0].opens_with("as") && expr[0][1].text() != "const";
  const std::optional<Sort> wanted = is_qualified ? std::optional(sort(expr[0][2])) : std::nullopt;
  TermId result = kNoTerm;
  try {
    result = apply(is_qualified ? expr[0][1] : expr[0], std::move(arguments), wanted);
  } catch (const SortError& error) {
    const std::optional<size_t> position = error.argument();
    // A shorthand may add arguments that the text does not have.
    const bool is_written = position && *position + 1 < expr.size();
    source_.fail(is_written ? expr[*position + 1].text() : expr.text(), error.what());
  }
  if (wanted && terms_.sort(result) != *wanted) {
    source_.fail(expr[0][2].text(), "the term has another sort");
  }
  return result;
}

/// Throws SortError.
TermId TermParser::apply(const SExpr& function, TermList arguments, std::optional<Sort> wanted) {
  if (!datatypes_.names().empty()) {
    if (const std::optional<TermId> made = apply_member(function, arguments, wanted)) return *made;
  }
  if (other_operators_ && function.is_symbol() && !find_function(function.name())) {
    if (const std::optional<Operator> other = other_operators_(function, arguments))
      return terms_.make(*other, arguments);
  }
  if (const std::optional<TermId> expanded = shorthand(function, arguments)) return *expanded;
  Operator applied = head(function, arguments.size());
  const auto is_integer = [&](TermId term) { return terms_.sort(term) == Sort::integer(); };
  if (applied.op == Op::Divide && integer_slash_ && std::ranges::all_of(arguments, is_integer)) {
    applied = Op::Div;
  }
  // A string is a sequence to Z3 and cvc5, which take either name for either.
  const Sort first = arguments.empty() ? Sort() : terms_.sort(arguments[0]);
  if (first == Sort::string()) applied.op = on_strings(applied.op);
  if (first.is(SortKind::Seq)) applied.op = on_sequences(applied.op);
  coerce_to_real(applied, arguments);

  const TermId made = terms_.make(applied, arguments);
  if (dialect_ == Dialect::Sygus) return reads_reductions_as_bits_ ? made : boolean_reduction(made);
  const TermId body = unfold_call(terms_, applied, arguments);
  return body == kNoTerm ? made : body;
}

std::optional<TermId> TermParser::shorthand(const SExpr& function, Terms arguments) {
  if (function.is_symbol()) {
    if (find_function(function.name())) return std::nullopt;
    return expand_shorthand(terms_, function.name(), {}, arguments);
  }
  const bool has_one_index = function.size() == 3 && function.opens_with("_") &&
                             function[2].kind() == SExpr::Kind::Numeral;
  if (!has_one_index) return std::nullopt;
  const std::array indices{Integer::parse(function[2].text())};
  return expand_shorthand(terms_, function[1].name(), indices, arguments);
}

/// `term`, or what SyGuS 1 means by it if it is a `bvredor` or a `bvredand`.
TermId TermParser::boolean_reduction(TermId term) {
  const Op op = terms_.op(term);
  if (op != Op::BvRedOr && op != Op::BvRedAnd) return term;
  has_read_reduction_ = true;
  const TermId bits = terms_.argument(term, 0);
  const uint32_t width = terms_.sort(bits).width();
  if (op == Op::BvRedOr) {
    return terms_.make(Op::Distinct, {bits, terms_.constant(BitVector(width, 0))});
  }
  return terms_.make(Op::Equal, {bits, terms_.constant(BitVector::ones(width))});
}

/// Converts each Int argument to a Real where `head` wants a Real. An operator that takes either
/// sort wants Reals if any of its arguments is one.
void TermParser::coerce_to_real(Operator head, TermList& arguments) {
  const auto is_real = [&](TermId term) { return terms_.sort(term) == Sort::real(); };
  const std::string_view letters = info(head.op).parameters();
  const bool takes_either = letters.ends_with('N') || letters.ends_with('T');
  const bool all_real = letters.ends_with('R') || head.op == Op::ToFp ||
                        (takes_either && std::ranges::any_of(arguments, is_real));

  // The sorts of the parameters, where the operator table does not have them.
  absl::InlinedVector<Sort, 4> declared;
  if (head.op == Op::Call) {
    for (const TermId parameter : terms_.function(head).parameters) {
      declared.push_back(terms_.sort(parameter));
    }
  } else if (has_hidden_indices(head.op)) {
    std::ranges::copy(operand_sorts(head), std::back_inserter(declared));
  } else if (info(head.op).theory == Theory::Arrays && !arguments.empty()) {
    const Sort array = terms_.sort(arguments[0]);
    if (array.is(SortKind::Array)) declared = {array, array.index(), array.element()};
  } else if (head.op == Op::SetMember && !arguments.empty()) {
    const Sort set = terms_.sort(arguments.back());
    if (set.is(SortKind::Set)) declared = {set.element()};
  }

  for (size_t i = 0; i < arguments.size(); ++i) {
    if (all_real || (i < declared.size() && declared[i] == Sort::real())) {
      arguments[i] = to_real(arguments[i]);
    }
  }
}

TermId TermParser::to_real(TermId term) {
  if (terms_.sort(term) != Sort::integer()) return term;
  if (terms_.is_constant(term)) return terms_.constant(terms_.value(term).number());
  return terms_.make(Op::ToReal, {term});
}

void TermParser::unknown_symbol(const SExpr& expr) const {
  if (find_binding(expr.name())) {
    source_.fail(expr.text(), fmt::format("'{}' is not a function", expr.name()),
                 "remove the parentheses around it");
  }
  // Only recent names are offered, or a long script full of typing errors would take quadratic
  // time.
  constexpr size_t kMostOffered = 200;
  std::vector<std::string_view> known;
  for (const std::span<const std::string> names :
       {std::span(binding_trail_), std::span(function_trail_), datatypes_.names()}) {
    for (const std::string& name : names.last(std::min(names.size(), kMostOffered))) {
      known.emplace_back(name);
    }
  }
  for (const OpInfo& row : all_operators()) known.push_back(row.name());
  source_.fail(expr.text(), fmt::format("unknown symbol '{}'", expr.name()),
               did_you_mean(expr.name(), known, "declare or define it before this point"));
}

}  // namespace rulesmith
