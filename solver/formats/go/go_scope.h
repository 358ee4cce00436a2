#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/semantics/case_builder.h"

// What is known while one case of a rule is built: its choices of types, and the names that its
// left side binds.

namespace rulesmith::go {

/// Thrown where a choice of types turns out not to fit the rule.
class IllTyped : public std::exception {};

/// Counts through all ways to answer a sequence of questions, in which later questions may depend
/// on earlier answers.
class Choices {
 public:
  /// The answer to the next question, which is below `count`. Throws IllTyped if that is zero.
  size_t choose(size_t count);
  /// Starts over, with the next way to answer. Returns false if there is none.
  bool advance();

 private:
  struct Question {
    size_t answer;
    size_t count;
  };

  std::vector<Question> questions_;
  size_t asked_ = 0;
};

/// An SSA value that the left side matches.
struct Matched {
  /// Its type is known before its pattern is.
  Typed term;
  /// The variable or the operator, for people to read.
  std::string_view title;
  std::optional<Typed> aux_int{};
  std::optional<Typed> aux{};
  /// The size in bytes of the Go type of a register, once the rule has asked for it.
  std::optional<uint32_t> size{};
};

class Scope {
 public:
  Scope(const Semantics& semantics, Choices& open) : builder(semantics), choices(open) {}

  const Semantics& semantics() const { return builder.semantics(); }
  bool binds(std::string_view name) const;
  /// Null if `name` is no SSA value of the left side.
  Matched* find_value(std::string_view name) const;
  /// The Go type of `value`, as a literal of the type Type.
  Typed go_type_of(Matched& value);
  /// The term of `value`, in a form that differs from those of the other values that code asks
  /// about. Else two values of one shape would share what is arbitrary, such as their `Uses`.
  Typed identified(const Matched& value);

  /// Whether the semantics has a machine's operators, and so whether values are in registers.
  bool has_machine() const { return semantics().find_type("Register") != nullptr; }
  /// Whether a value of `type` fills a register, though its Go type may be narrower.
  bool is_register(const Type& type) const;
  /// How many bits of a value count, or zero if it is no integer and no Boolean.
  uint32_t kept_bits(const Type& type) const;
  /// The type of the generic integers of that width.
  const Type& integer_type(uint32_t bits) const;
  /// `value` as one of the type `wanted`, as if it were passed in a register.
  std::optional<Typed> converted(Typed value, const Type& wanted) const;

  CaseBuilder builder;
  Choices& choices;
  /// What was chosen, for people to read.
  std::vector<std::string> chosen;

  /// The first is the whole left side.
  std::deque<Matched> matched;
  std::map<std::string_view, Matched*> values;
  /// For each name of a type, the value that has it.
  std::map<std::string_view, Matched*> types;
  std::map<std::string_view, Typed> constants;

 private:
  uint32_t size_of(Matched& value);

  /// The values that `identified` was given, each once.
  std::vector<const Matched*> identified_;
};

}  // namespace rulesmith::go
