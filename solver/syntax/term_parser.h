#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/syntax/datatype_symbols.h"
#include "solver/syntax/declared_symbols.h"
#include "solver/syntax/sort_parser.h"
#include "solver/term/term_store.h"

namespace rulesmith {

enum class Dialect : uint8_t {
  /// Defined functions are unfolded as they are read.
  SmtLib,
  /// Defined functions stay operators. There are no quantifiers, and `bvredor` may be
  /// Boolean.
  Sygus,
};

/// Whether a variable or function of a SyGuS file is printed with a `!` after this name. Rules are
/// printed for other solvers to read, and those refuse a second meaning for one of their operators.
bool is_marked_in_sygus(std::string_view name);

/// Reads sorts and terms, and keeps the names that a file has introduced. Every method throws
/// InputError on bad input.
class TermParser {
 public:
  /// A callback that is offered each s-expression first, and may read forms that SMT-LIB lacks. It
  /// returns nothing to leave the expression to the parser.
  using Extension = std::function<std::optional<TermId>(const SExpr&)>;

  /// A callback that is offered each application of a symbol that the file has not defined. It may
  /// return the operator for that, and otherwise leaves the symbol to SMT-LIB.
  using OtherOperators = std::function<std::optional<Operator>(const SExpr& name, Terms arguments)>;

  /// The names that are bound during the life of a Scope are unbound at its end.
  class Scope {
   public:
    explicit Scope(TermParser& parser) : parser_(parser), height_(parser.binding_trail_.size()) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { parser_.unbind_to(height_); }

   private:
    TermParser& parser_;
    size_t height_;
  };

  /// A point to which all declarations can be taken back.
  struct Mark {
    size_t bindings = 0;
    size_t functions = 0;
    size_t sorts = 0;
    size_t datatype_symbols = 0;
  };

  TermParser(const Source& source, TermStore& terms, Dialect dialect)
      : source_(source), terms_(terms), dialect_(dialect), sorts_(source) {}

  const Source& source() const { return source_; }
  SortParser& sorts() { return sorts_; }
  DatatypeSymbols& datatypes() { return datatypes_; }
  Sort sort(const SExpr& expr) const { return sorts_.parse(expr); }
  TermId term(const SExpr& expr, const Extension& extension = {});
  /// A term that must have the sort `expected`. An error message calls the term `what`.
  TermId term(const SExpr& expr, Sort expected, std::string_view what,
              const Extension& extension = {});
  /// Binds a new variable for each `(name sort)` of a list.
  std::vector<TermId> parameters(const SExpr& list);

  /// The name of `expr`, which must be a symbol.
  std::string_view symbol(const SExpr& expr) const;
  /// Fails unless `expr` is a list of `count` items, and quotes `shape` as the expected form.
  void expect(const SExpr& expr, size_t count, std::string_view shape) const;

  /// Makes `name` stand for `term`.
  void bind(std::string_view name, TermId term);
  /// Binds a new variable, which may hide an older one.
  TermId bind_variable(std::string_view name, Sort sort);
  /// The name of `expr`, which must be a symbol that names no variable or function yet.
  std::string_view new_name(const SExpr& expr) const;
  /// Runs a whole `define-sort` command.
  void define_sort(const SExpr& command);
  Operator declare_function(const SExpr& name, const SExpr& argument_sorts, Sort result);
  /// A function without a `body` is only declared.
  Operator add_function(const SExpr& name, Terms parameters, Sort result, TermId body = kNoTerm);
  /// Makes the sorts and functions known that were declared elsewhere.
  void adopt(const DeclaredSymbols& signature);
  std::optional<Operator> find_function(std::string_view name) const;
  std::optional<TermId> find_binding(std::string_view name) const;

  Mark mark() const {
    return {binding_trail_.size(), function_trail_.size(), sorts_.mark(),
            datatypes_.names().size()};
  }
  void forget_since(Mark mark);
  /// Returns and forgets the `:named` annotations that were read since the last call, the innermost
  /// first. A name can be used from its annotation until this call. The caller must bind the name
  /// if it is to last longer.
  std::vector<std::pair<std::string, TermId>> take_names();

  /// Gives every numeral the sort Real, as a logic with Reals and no Ints requires.
  void read_numerals_as_reals() { real_numerals_ = true; }
  /// Makes each `:pattern` of a quantifier part of its term.
  void keep_patterns() { keeps_patterns_ = true; }
  /// Keeps `bvredor` and `bvredand` bit-vectors, as in standard SMT-LIB, and never Boolean.
  void read_reductions_as_bits() { reads_reductions_as_bits_ = true; }
  void offer_operators_to(OtherOperators others) { other_operators_ = std::move(others); }
  /// Accepts `/` on integers, as SyGuS 1 does.
  void allow_integer_slash() { integer_slash_ = true; }

 private:
  struct Task;

  TermId term_of_sort(const SExpr& expr, Sort expected, std::string_view what,
                      const Extension& extension);
  /// Begins to read `expr`: pushes its term on `results`, or the steps that will read it on
  /// `tasks`.
  void start(const SExpr& expr, std::vector<Task>& tasks, std::vector<TermId>& results);
  std::optional<Float> float_literal(const SExpr& expr) const;
  void finish_annotation(const SExpr& expr, std::span<const Task> tasks, TermId& term);
  void start_quantifier(const SExpr& expr, std::vector<Task>& tasks, std::vector<TermId>& results);
  /// Records the `:named` attributes of the `!` expression `expr`.
  void annotate(const SExpr& expr, TermId term);
  /// `body` inside an Op::Pattern for each `:pattern` attribute of `expr`.
  TermId with_patterns(const SExpr& expr, TermId body);
  void check_let(const SExpr& expr) const;
  std::string printed_name(std::string_view name) const;
  TermId constant_or_variable(const SExpr& expr, std::optional<Sort> wanted = {});
  TermId application(const SExpr& expr, TermList arguments);
  TermId apply(const SExpr& function, TermList arguments, std::optional<Sort> wanted);
  Operator head(const SExpr& expr, size_t argument_count) const;
  std::optional<TermId> shorthand(const SExpr& function, Terms arguments);
  TermId boolean_reduction(TermId term);
  void coerce_to_real(Operator head, TermList& arguments);
  TermId to_real(TermId term);
  void unbind_to(size_t height);
  [[noreturn]] void unknown_symbol(const SExpr& expr) const;

  // datatype_terms.cpp
  std::optional<TermId> apply_member(const SExpr& function, TermList arguments,
                                     std::optional<Sort> wanted);
  std::optional<TermId> test_or_update(const SExpr& function, Terms arguments);
  void check_match(const SExpr& expr) const;
  std::optional<DatatypeMember> constructor_in(const SExpr& pattern, Sort sort) const;
  void bind_pattern(const SExpr& pattern, TermId subject);
  TermId join_cases(const SExpr& match, TermId subject, TermList bodies);

  const Source& source_;
  TermStore& terms_;
  Dialect dialect_;
  SortParser sorts_;
  DatatypeSymbols datatypes_;
  absl::flat_hash_map<std::string, std::vector<TermId>> bindings_;  // The innermost is last.
  std::vector<std::string> binding_trail_;  // The bound names, oldest first.
  absl::flat_hash_map<std::string, Operator> functions_;
  std::vector<std::string> function_trail_;               // The keys of `functions_`, oldest first.
  std::vector<std::pair<std::string, TermId>> names_;     // What `take_names` will return.
  absl::flat_hash_map<std::string, TermId> named_terms_;  // The terms of `names_`, by name.
  OtherOperators other_operators_;
  bool reads_reductions_as_bits_ = false;
  bool has_read_reduction_ = false;  // Whether this term had a `bvredor` or `bvredand`.
  bool real_numerals_ = false;
  bool integer_slash_ = false;
  bool keeps_patterns_ = false;
};

}  // namespace rulesmith
