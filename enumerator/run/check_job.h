#pragma once

#include <deque>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "enumerator/check/finding.h"
#include "enumerator/check/proof_cache.h"
#include "enumerator/check/rule_check.h"
#include "enumerator/run/grammar_file.h"
#include "enumerator/run/run_config.h"
#include "enumerator/runtime/workers.h"
#include "solver/formats/rule_format.h"
#include "solver/rewriter/engine/rule_set.h"

namespace rulesmith {

/// One run of rewrite-check, with what it is to check: rules, and grammars on which to check a
/// rewriter. Everything is read before anything is checked, so that an error in the last file is
/// reported at once.
class CheckJob {
 public:
  /// The `format` that takes every file as a SyGuS grammar.
  static constexpr std::string_view kGrammarFormat = "sygus";

  /// Reads `files`, and adds the built-in rules if `with_builtin`. `format` applies to every
  /// file. If it is empty, each file's format is detected. Keeps only the rules of `config.shard`.
  /// `config` must outlive this. Throws InputError and UsageError.
  CheckJob(std::span<const std::string> files, const std::string& format, bool with_builtin,
           const RunConfig& config);

  size_t rule_count() const { return rules_.size(); }
  std::vector<std::string> grammar_names() const;

  /// Parses the grammars and the `--rules` files. Call this once, before `check`. It is apart from
  /// the constructor because inlining definitions can take unbounded time, and may have to be cut
  /// off. Throws InputError.
  void build_grammars(Warn warn);

  /// Checks the rules, and then the rewriter on each grammar. `cache` may be null. Throws Stopped
  /// and RewriterFailure, and then `report` has what was done.
  void check(ProofCache* cache, Workers& workers, CheckReport& report);

  /// For a job without files, in place of `check`: reads the `--rules` files, and surveys the
  /// rewriter. `on_fault` is as in SurveyOptions. Throws as `build_grammars` and `check` do.
  void survey(Warn warn, Warn on_fault, Workers& workers, CheckReport& report) const;

  /// Sets `report.lint`. Rules of one language and one semantics are a set. Throws Stopped.
  void lint(Workers& workers, CheckReport& report) const;

  /// Looks for new conditions for the rules. `report` is as `check` left it, so a limit that stops
  /// this loses no verdict. Throws Stopped, and then `report` has the repairs that were finished.
  void repair(Workers& workers, CheckReport& report);

 private:
  struct GrammarJob {
    std::string name;
    GrammarFile file;
    std::shared_ptr<const RuleSet> rules;  // From `--rules`, added to the rewriter under test.
  };

  struct ReadFile {
    Source source;
    const RuleFormat* format;
  };

  void add_file(const std::string& name, const std::string& format);
  void keep_rules_of(Shard shard);
  RuleCheckOptions options_for_rules() const;

  const RunConfig& config_;
  SemanticsLibrary semantics_;
  std::vector<StatedRule> rules_;
  std::map<std::string, ReadFile> files_;  // By their names.
  std::string lack_of_rules_;              // The error for the first file that has no rule.
  std::vector<Source> grammar_sources_;
  std::deque<GrammarJob> grammars_;
  std::shared_ptr<const ExternalProver> prover_;  // Started by `check`.
};

}  // namespace rulesmith
