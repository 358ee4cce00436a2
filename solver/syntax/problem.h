#pragma once

#include <string>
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

/// Whether `source` is an SMT-LIB script rather than SyGuS. Throws InputError.
bool is_problem(const Source& source);

/// Whether a command of SyGuS comes before any that a script could be waiting to have answered.
bool turns_out_sygus(CommandStream& commands);

/// Throws InputError.
Problem read_problem(const Source& source, TermStore& terms);

}  // namespace rulesmith
