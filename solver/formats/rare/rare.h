#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/formats/semantics/semantics.h"
#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// RARE, the rule language of cvc5. docs/rules.md describes it.

namespace rulesmith {

/// Reads the rules of a file. A rule with an operator or a sort that Rulesmith lacks is returned
/// with `unsupported` set. The operators of `semantics` are read as calls. Throws InputError.
std::vector<RewriteRule> read_rare(const Source& source, const Semantics* semantics = nullptr);

/// How a Real constant is written: as in `(/ 1.0 2.0)`, or as in `1/2`.
enum class RealSpelling : uint8_t { SmtLib, Ratio };

/// The rule as a command on one line, with its macros and its context written out. The ids of rules
/// are hashes of this text in the default spelling, so that must not change.
/// A rule with calls needs their `semantics`.
std::string to_rare(const RewriteRule& rule, RealSpelling reals = RealSpelling::SmtLib,
                    const Semantics* semantics = nullptr);
/// The text of `part`, which is a pattern over the parameters of `rule`.
std::string to_rare(const RewriteRule& rule, const Pattern& part,
                    RealSpelling reals = RealSpelling::SmtLib,
                    const Semantics* semantics = nullptr);

/// A leaf has depth 1.
size_t depth_of(const Pattern& pattern);

/// Makes `conjunct` the last of the rule's condition, which stays one flat `and`.
void add_conjunct(RewriteRule& rule, Pattern conjunct);

}  // namespace rulesmith
