#pragma once

#include <functional>

#include <absl/container/flat_hash_map.h>

#include "solver/syntax/sexpr.h"
#include "solver/term/term_store.h"

namespace rulesmith {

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

  TermParser(const Source& source, TermStore& terms) : source_(source), terms_(terms) {}

  Sort sort(const SExpr& expr) const;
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
  void define_sort(const SExpr& name, Sort sort);
  /// A function without a `body` is only declared.
  Operator add_function(const SExpr& name, Terms parameters, Sort result, TermId body = kNoTerm);
  std::optional<Operator> find_function(std::string_view name) const;

  /// SyGuS 1 has `/` on integers.
  void allow_integer_slash() { integer_slash_ = true; }

 private:
  struct Task;

  void start(const SExpr& expr, std::vector<Task>& tasks, std::vector<TermId>& results);
  void check_let(const SExpr& expr) const;
  TermId constant_or_variable(const SExpr& expr);
  TermId application(const SExpr& expr, TermList arguments);
  Operator head(const SExpr& expr, size_t argument_count) const;
  std::optional<TermId> shorthand(std::string_view name, Terms arguments);
  void mix_numbers(Operator head, TermList& arguments);
  TermId to_real(TermId term);
  std::optional<TermId> find_binding(std::string_view name) const;
  void unbind_to(size_t height);
  [[noreturn]] void unknown_symbol(const SExpr& expr) const;

  const Source& source_;
  TermStore& terms_;
  absl::flat_hash_map<std::string, std::vector<TermId>> bindings_;  // The innermost is last.
  std::vector<std::string> trail_;
  absl::flat_hash_map<std::string, Operator> functions_;
  absl::flat_hash_map<std::string, Sort> sorts_{{"Bool", Sort::boolean()},
                                                {"Int", Sort::integer()},
                                                {"Real", Sort::real()},
                                                {"String", Sort::string()},
                                                {"RegLan", Sort::regex()}};
  bool integer_slash_ = false;
};

}  // namespace rulesmith
