#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "solver/syntax/command_stream.h"
#include "solver/syntax/source.h"
#include "solver/term/term_store.h"

namespace rulesmith {

/// An SMT-LIB script, as something to look at and not to run.
struct Problem {
  /// All that it asserts, assumes or simplifies, at any level, with its definitions unfolded.
  std::vector<TermId> terms;
  /// That there are no terms, or that commands need a theory that Rulesmith lacks. Often empty.
  std::string warning;
};

/// A file that has one of these is SyGuS.
constexpr auto kGrammarCommands =
    std::to_array<std::string_view>({"synth-fun", "synth-inv", "find-synth"});

bool has_sygus_extension(std::string_view name);

/// Whether `source` is an SMT-LIB script rather than SyGuS. Throws InputError.
bool is_problem(const Source& source);

/// Whether a command of SyGuS comes before any that a script could be waiting to have answered.
bool turns_out_sygus(CommandStream& commands);

/// Throws InputError.
Problem read_problem(const Source& source, TermStore& terms);

}  // namespace rulesmith
