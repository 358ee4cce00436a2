#pragma once

#include <deque>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "enumerator/check/finding.h"
#include "enumerator/check/proof_cache.h"
#include "enumerator/run/grammar_file.h"
#include "enumerator/run/run_config.h"
#include "enumerator/runtime/workers.h"
#include "solver/rewriter/engine/rule_set.h"

namespace rulesmith {

/// What one run of rewrite-check is to check: rules, and grammars on which to check a rewriter.
/// Everything is read before anything is checked, so that a slip in the last file costs no time.
class CheckJob {
 public:
  /// For `format`: every file is a SyGuS grammar.
  static constexpr std::string_view kGrammarFormat = "sygus";

  /// Reads `files`, and adds the built-in rules if `with_builtin`. `format` names that of all
  /// files; if it is empty, each one's is detected. Of the rules, only the shard's are kept.
  /// `config` must outlive this. Throws InputError and UsageError.
  CheckJob(std::span<const std::string> files, const std::string& format, bool with_builtin,
           const RunConfig& config);

  size_t rule_count() const { return rules_.size(); }
  std::vector<std::string> grammar_names() const;

  /// The rest of the reading. It is a step of its own since it unfolds definitions, which may take
  /// any time, and so may be cut off. Throws InputError.
  void build_grammars(Warn warn);

  /// Checks the rules, and then the rewriter on each grammar. `cache` may be null. Throws Stopped
  /// and RewriterFailure, and then `report` has what was done.
  void check(ProofCache* cache, Workers& workers, CheckReport& report);

 private:
  struct GrammarJob {
    std::string name;
    GrammarFile file;
    std::shared_ptr<const RuleSet> rules;  // On top of the rewriter.
  };

  void add_file(const std::string& name, const std::string& format);
  void keep_rules_of(Shard shard);

  const RunConfig& config_;
  std::vector<RewriteRule> rules_;
  std::vector<Source> grammar_sources_;
  std::deque<GrammarJob> grammars_;
};

}  // namespace rulesmith
