#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "enumerator/run/run_config.h"
#include "enumerator/run/warn.h"
#include "enumerator/synthesis/specification.h"
#include "enumerator/terms/grammar/grammar.h"
#include "solver/syntax/source.h"

namespace rulesmith {

/// The SyGuS file `name`. If that is an SMT-LIB problem instead, a SyGuS file that is made from the
/// problem's operators and constants. Throws InputError.
Source read_grammar_source(const std::string& name, Warn warn);

/// The names or files of the semantics that `grammar` may use: those that `config` or the file
/// itself names, and those that the languages of rule files bring. Throws InputError.
std::vector<std::string> semantics_for(const Source& grammar, const RewriterConfig& config);

/// `grammar` with definitions for the operators that it takes from a semantics. Throws InputError.
Source with_semantics(Source grammar, const RewriterConfig& config);

/// The grammar of one function of a SyGuS file, with the store that its terms are in.
struct GrammarFile {
  enum class Constraints : uint8_t { Used, Ignored, IgnoredWithWarning };

  /// A grammar without non-terminals, for a run on a workload.
  GrammarFile() = default;
  /// Takes the first function if `function` is empty, and warns of what it leaves unused. Throws
  /// InputError.
  GrammarFile(const Source& source, const std::string& function, Constraints constraints,
              Warn warn);

  /// The sort of the first variable that the grammar uses, or of the start symbol if it uses none.
  /// Rules without sorts are read at this sort.
  Sort variable_sort() const;

  TermStore terms;
  Grammar grammar;
  /// The non-terminals as the file has them, with their weights. Their places are in the source.
  std::vector<SygusSymbol> symbols;
  /// Where the function is declared.
  size_t line = 1;
  /// What the constraints ask of the function alone, if anything.
  std::optional<synthesis::Specification> specification;
};

}  // namespace rulesmith
