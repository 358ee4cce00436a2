#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "solver/syntax/command_stream.h"
#include "solver/syntax/source.h"
#include "solver/term/term_store.h"

// Reads the terms of an SMT-LIB script without solving it, and tells such a script from a SyGuS
// file.

namespace rulesmith {

/// The terms of an SMT-LIB script.
struct Problem {
  /// All that the script asserts, assumes or simplifies, at any level, with its definitions
  /// unfolded.
  std::vector<TermId> terms;
  /// Says that there are no terms, or that some commands were left out because they need a theory
  /// that Rulesmith lacks. Empty if neither is so.
  std::string warning;
};

/// A file that has one of these commands is SyGuS.
constexpr auto kGrammarCommands =
    std::to_array<std::string_view>({"synth-fun", "synth-inv", "find-synth"});

bool has_sygus_extension(std::string_view name);
/// Whether `name` ends in `extension`, such as ".smt2", in upper or lower case.
bool has_extension(std::string_view name, std::string_view extension);

/// Whether `source` is an SMT-LIB script rather than SyGuS: it has no SyGuS extension and no
/// grammar, and either its name ends in `.smt2` or it has an `assert`. Throws InputError.
bool is_problem(const Source& source);

/// Whether the stream is SyGuS. It looks ahead only through commands that have no answer, since the
/// sender of a script may wait for an answer before it sends more.
bool turns_out_sygus(CommandStream& commands);

/// Throws InputError.
Problem read_problem(const Source& source, TermStore& terms);

}  // namespace rulesmith
