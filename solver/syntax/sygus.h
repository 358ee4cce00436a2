#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "solver/syntax/source.h"
#include "solver/syntax/term_parser.h"
#include "solver/term/term_store.h"

// SyGuS files as they are written. enumerator/terms/grammar brings their grammars into a normal
// form.

namespace rulesmith {

/// A production that is written `(! production :weight N)`.
struct WeightedProduction {
  static constexpr int64_t kHeaviest = 1'000'000;

  TermId production;
  /// Empty unless it is a whole number from 0 to `kHeaviest`. That is an error only where weights
  /// are used.
  std::optional<int64_t> weight;
  Place place;
};

/// A non-terminal as the file gives it. Productions are terms in which a variable stands for each
/// non-terminal, and each occurrence of such a variable is expanded on its own.
struct SygusSymbol {
  /// `(Constant S)` and `(Variable S)` are symbols too, without productions.
  enum class Kind : uint8_t { Listed, AnyConstant, AnyVariable };

  TermId variable;
  Place place;
  Kind kind = Kind::Listed;
  std::vector<TermId> productions{};
  std::vector<WeightedProduction> weights{};
};

/// A `synth-fun`, a `synth-inv`, or the grammar of a `find-synth`.
struct SynthFunction {
  std::string name;
  Place place;
  std::vector<TermId> parameters;
  Sort result;
  std::vector<SygusSymbol> grammar{};  // The start symbol is first. Empty if the file gives none.
  std::optional<Operator> call{};      // Calls the function. A `find-synth` has none.
  std::vector<Place> parameter_places{};       // A `find-synth` has none of these either.
  std::vector<Operator> declared_functions{};  // Those before it, which it may call.
};

/// All that a file states.
struct SygusProblem {
  /// A `check-synth`, and how many functions, assumptions and constraints came before it.
  struct Check {
    size_t functions;
    size_t assumptions;
    size_t constraints;
  };

  std::string logic;
  std::vector<SynthFunction> functions;  // Never empty.
  std::vector<TermId> variables;
  std::vector<TermId> assumptions;
  std::vector<TermId> constraints;
  Place first_constraint;  // Where the first constraint stands, so that a message can point at it.
  std::vector<Check> checks;
};

/// The problem as it stood at each `check-synth`, or the whole if there is none.
std::vector<SygusProblem> questions_of(const SygusProblem& problem);

/// Reads SyGuS 2.1 or version 1, or a mix of the two. Throws InputError.
SygusProblem read_sygus(const Source& source, TermStore& terms,
                        const TermParser::OtherOperators& other_operators = {});

}  // namespace rulesmith
