#pragma once

#include <functional>

#include <absl/container/flat_hash_map.h>

#include "solver/syntax/sort_parser.h"
#include "solver/term/term_store.h"

namespace rulesmith {

enum class Dialect : uint8_t {
  /// Defined functions are unfolded as they are read.
  SmtLib,
  /// Defined functions stay operators. There are no arrays or quantifiers, and `bvredor` may be
  /// Boolean.
  Sygus,
};

/// Reads sorts and terms, and keeps the names that a file has introduced. Every method throws
/// InputError on bad input.
class TermParser {
 public:
  /// Reads a list that is not a term of SMT-LIB, or declines it.
  using Extension = std::function<std::optional<TermId>(const SExpr&)>;

  /// The names bound while it lives are forgotten after.
  class Scope {
   public:
    explicit Scope(TermParser& parser) : parser_(parser), height_(parser.trail_.size()) {}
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
  };

  TermParser(const Source& source, TermStore& terms, Dialect dialect)
      : source_(source),
        terms_(terms),
        dialect_(dialect),
        sorts_(source, dialect == Dialect::SmtLib) {}

  const Source& source() const { return source_; }
  SortParser& sorts() { return sorts_; }
  Sort sort(const SExpr& expr) const { return sorts_.parse(expr); }
  TermId term(const SExpr& expr, const Extension& extension = {});
  /// A term of sort `expected`, which an error calls `what`.
  TermId term(const SExpr& expr, Sort expected, std::string_view what,
              const Extension& extension = {});
  /// Binds a new variable for each `(name sort)` of a list.
  std::vector<TermId> parameters(const SExpr& list);

  std::string_view symbol(const SExpr& expr) const;
  /// Fails unless `expr` is a list of `count` items, as `shape` shows.
  void expect(const SExpr& expr, size_t count, std::string_view shape) const;

  void bind(std::string_view name, TermId term);
  /// Binds a new variable, which may hide an older one.
  TermId bind_variable(std::string_view name, Sort sort);
  /// A symbol that names no variable or function yet.
  std::string_view new_name(const SExpr& expr) const;
  /// Runs a whole `define-sort` command.
  void define_sort(const SExpr& command);
  Operator declare_function(const SExpr& name, const SExpr& argument_sorts, Sort result);
  /// A function without a `body` is only declared.
  Operator add_function(const SExpr& name, Terms parameters, Sort result, TermId body = kNoTerm);
  std::optional<Operator> find_function(std::string_view name) const;
  std::optional<TermId> find_binding(std::string_view name) const;

  Mark mark() const { return {trail_.size(), function_trail_.size(), sorts_.mark()}; }
  void forget_since(Mark mark);
  /// What the terms since the last call have named with `:named`, the innermost first. A name can
  /// be used from its annotation on, and until this call: it is for the caller to bind it for
  /// longer.
  std::vector<std::pair<std::string, TermId>> take_names();

  void read_numerals_as_reals() { real_numerals_ = true; }
  /// Makes each `:pattern` of a quantifier part of its term.
  void keep_patterns() { keeps_patterns_ = true; }
  /// For terms in standard SMT-LIB, where `bvredor` is never Boolean.
  void read_reductions_as_bits() { reads_reductions_as_bits_ = true; }
  /// SyGuS 1 has `/` on integers.
  void allow_integer_slash() { integer_slash_ = true; }

 private:
  struct Task;

  TermId term_of_sort(const SExpr& expr, Sort expected, std::string_view what,
                      const Extension& extension);
  void start(const SExpr& expr, std::vector<Task>& tasks, std::vector<TermId>& results);
  void start_quantifier(const SExpr& expr, std::vector<Task>& tasks, std::vector<TermId>& results);
  void annotate(const SExpr& expr, TermId term);
  TermId with_patterns(const SExpr& expr, TermId body);
  void check_let(const SExpr& expr) const;
  std::string printed_name(std::string_view name) const;
  TermId constant_or_variable(const SExpr& expr);
  TermId application(const SExpr& expr, TermList arguments);
  TermId apply(const SExpr& function, TermList arguments);
  Operator head(const SExpr& expr, size_t argument_count) const;
  std::optional<TermId> shorthand(const SExpr& function, Terms arguments);
  TermId as_truth(TermId term);
  void mix_numbers(Operator head, TermList& arguments);
  TermId to_real(TermId term);
  void unbind_to(size_t height);
  [[noreturn]] void unknown_symbol(const SExpr& expr) const;

  const Source& source_;
  TermStore& terms_;
  Dialect dialect_;
  SortParser sorts_;
  absl::flat_hash_map<std::string, std::vector<TermId>> bindings_;  // The innermost is last.
  std::vector<std::string> trail_;
  absl::flat_hash_map<std::string, Operator> functions_;
  std::vector<std::string> function_trail_;
  std::vector<std::pair<std::string, TermId>> names_;
  absl::flat_hash_map<std::string, TermId> named_terms_;  // The same, to look them up.
  bool reads_reductions_as_bits_ = false;
  bool has_read_reduction_ = false;
  bool real_numerals_ = false;
  bool integer_slash_ = false;
  bool keeps_patterns_ = false;
};

}  // namespace rulesmith
