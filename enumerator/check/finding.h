#pragma once

#include "enumerator/check/trial.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/runtime/shard.h"

namespace rulesmith {

enum class Verdict : uint8_t { Proved, Tested, Unsound, Vacuous, Unsupported };
std::string_view name_of(Verdict verdict);

/// All of it is SMT-LIB.
struct Counterexample {
  struct Entry {
    std::string name;
    std::string sort;
    std::string value;
  };

  std::vector<Entry> entries;
  std::string lhs_value;
  std::string rhs_value;
  /// What it takes divisions by zero to be, as equations.
  std::vector<std::string> divisions{};
};

/// What is known of one rule, or of one kind of fault in a rewriter.
struct Finding {
  std::string name;
  std::string file;
  size_t line = 0;
  Verdict verdict = Verdict::Tested;
  /// A hash of what was checked, which does not depend on where it stands or what it is called.
  std::string id{};
  /// The instance that fails, or else the rule as it is written.
  std::string lhs{};
  std::string rhs{};
  std::string condition{};
  /// For people: on what it was tested, or why it could not be.
  std::string detail{};
  std::optional<Counterexample> counterexample{};
  /// The instances of a rule that has several.
  std::vector<std::string> proved_on{};
  std::vector<std::string> tested_on{};
  /// For a fault of a rewriter: the rule that made it, if that is known.
  std::string rule{};
  bool is_cached = false;
  bool in_baseline = false;
};

/// How a rewriter did on a grammar.
struct GrammarSummary {
  std::string file;
  uint32_t max_size = 0;
  uint64_t terms = 0;     // Of the start symbol,
  uint64_t subterms = 0;  // and of the others.
  size_t points = 0;
  bool exhaustive = false;
  /// The terms whose rewritten form has an operator that Rulesmith does not know, and the first
  /// one.
  uint64_t unchecked = 0;
  std::string unchecked_example{};
  size_t faults = 0;
};

struct CheckReport {
  /// Rules, and the start terms of grammars.
  uint64_t checked = 0;
  std::vector<Finding> findings;
  std::vector<GrammarSummary> grammars;
  std::optional<StopReason> stopped;
  std::optional<Shard> shard;
};

/// Makes `finding` unsound, with the claim and a shrunk form of `point`, which refutes it.
void record_fault(TermStore& terms, const Claim& claim, Point point, Finding& finding);

/// 16 hexadecimal digits that are the same in every version.
std::string stable_hash(std::string_view text);

}  // namespace rulesmith
