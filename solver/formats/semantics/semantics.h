#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// The meaning of another language's types and operators, as data. docs/semantics.md describes the
// files that it is read from. A rule language is then only syntax, and neither the prover nor the
// enumerator knows the name of any compiler.

namespace rulesmith {

/// Thrown at something that has no meaning for Rulesmith. It ends the reading or the writing of one
/// rule, and not of its file. The message is a noun phrase such as "the operator Load", which names
/// nothing that is particular to the rule, since the summary of a run counts equal causes.
class Unsupported : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A type of a language, whose values are those of `sort`. A type without a name is just that sort.
struct Type {
  std::string name{};
  GradualSort sort{};
  /// Whether bit-vectors are shown as signed numbers.
  bool is_signed = false;
  /// Whether the rewriter knows the values, as it does those of immediates and of helpers.
  bool is_constant = false;

  /// Whether an operand of the type `given` may stand for a parameter of this type. Two named types
  /// must have the same name.
  bool accepts(const Type& given) const;
  /// The name, or else the sort.
  std::string text() const { return name.empty() ? sort.name() : name; }

  friend bool operator==(const Type&, const Type&) = default;
};

/// A pattern, which may have calls, and its type.
struct Typed {
  Pattern pattern;
  Type type;
};

/// A named type. The one parameter of its patterns is a value of the type.
struct TypeDefinition {
  Type type;
  /// The formula that singles out the values, if not every value of the sort is one.
  std::optional<Pattern> such_that{};
  /// The part of a value that a rule must keep, if that is not the whole.
  std::optional<Pattern> observed{};
};

/// One definition of an operator. The parameters of its patterns are the operands, then the
/// arbitrary values, and then for each operand a Bool that says whether that operand is defined.
struct Operation {
  std::string name;
  std::vector<Parameter> parameters{};
  /// One for each operand.
  std::vector<Type> operand_types{};
  /// One for each arbitrary value.
  std::vector<Type> arbitrary_types{};
  /// Empty if it is just the sort that `value` turns out to have.
  std::optional<Type> result_type{};
  Pattern value{};
  /// Where this is false, the result is undefined, and so is whatever uses it.
  std::optional<Pattern> defined_when{};
  /// Where this is true, the whole term is undefined, even if the result is not used.
  std::optional<Pattern> traps_when{};
  /// The SMT-LIB terms for which a writer may try this operator, besides `value`.
  std::vector<Pattern> likenesses{};

  /// The text of an application, with `{name}` in the place of each operand.
  std::string spelling{};
  /// How tightly an infix or prefix spelling binds. Empty if it needs no parentheses anywhere.
  std::optional<uint32_t> precedence{};
  uint32_t cost = 1;
  /// Whether the language's matcher tries both orders of the last two operands of the same type.
  bool is_commutative = false;
  /// Whether only other definitions may use it.
  bool is_macro = false;

  size_t arity() const { return operand_types.size(); }
  size_t arbitrary_count() const { return arbitrary_types.size(); }
  /// The parameter that says whether `operand` is defined.
  size_t definedness_of(size_t operand) const { return arity() + arbitrary_count() + operand; }
};

/// As in "(a int64) (b int64)".
std::string signature_of(const Operation& operation);

/// Where an operator is used. A rule sees no macro, and a definition sees SMT-LIB's operators
/// first.
enum class Within : uint8_t { Rule, Definition };

class Semantics {
 public:
  /// Replaces an earlier type of that name.
  void add(TypeDefinition definition);
  void add(Operation operation);

  /// Null if no type has that name.
  const TypeDefinition* find_type(std::string_view name) const;
  /// The type of that name. Throws Unsupported.
  const Type& type(std::string_view name) const;
  /// The named types, in the order of their definitions.
  std::span<const TypeDefinition> types() const { return types_; }

  /// In the order of their definitions. `Pattern::call` takes a position in this list.
  std::span<const Operation> operations() const { return operations_; }
  const Operation& operation(size_t number) const { return operations_[number]; }
  /// The numbers of the definitions of `name`, the latest first, since that one takes precedence.
  std::vector<uint32_t> overloads(std::string_view name, Within place = Within::Rule) const;

 private:
  std::vector<TypeDefinition> types_;
  std::vector<Operation> operations_;
  std::map<std::string, std::vector<uint32_t>, std::less<>> numbers_;
};

}  // namespace rulesmith
