#include "enumerator/run/check_job.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <utility>

#include "enumerator/check/lint/lint.h"
#include "enumerator/check/repair/stated_repair.h"
#include "enumerator/check/stated_check.h"
#include "enumerator/run/job_options.h"
#include "enumerator/run/rule_files.h"
#include "solver/formats/registry.h"
#include "solver/rewriter/builtin_rules.h"

namespace rulesmith {

CheckJob::CheckJob(std::span<const std::string> files, const std::string& format, bool with_builtin,
                   const RunConfig& config)
    : config_(config), semantics_(config.rewriter.semantics) {
  assert(format.empty() || format == kGrammarFormat || find_rule_format(format) != nullptr);
  if (with_builtin) {
    for (const RewriteRule& rule : builtin_rules()) rules_.push_back(stated_rule_of(rule));
  }
  for (const std::string& name : files) add_file(name, format);
  if (rules_.empty() && !lack_of_rules_.empty()) throw InputError(lack_of_rules_);

  const bool has_grammar = !grammar_sources_.empty();
  if (config.shard && has_grammar && !config.max_size)
    throw UsageError("--shard: on a grammar it needs --max-size");
  if (!has_grammar && !rules_.empty() && !config.rewriter.rule_files.empty()) {
    throw UsageError(
        "--rules: it adds to the rewriter that a grammar checks; to check rules, give their file "
        "alone");
  }
  if (rules_.empty() && !config.prover.empty())
    throw UsageError("--prover: it decides the instances of rules, and no rules are given");
  if (config.shard) keep_rules_of(*config.shard);
}

void CheckJob::add_file(const std::string& name, const std::string& format) {
  Source source = Source::read(name);
  const RuleFormat* language =
      format.empty() ? detect_rule_format(source) : find_rule_format(format);
  if (language == nullptr) {
    grammar_sources_.push_back(std::move(source));
    return;
  }

  std::vector<StatedRule> rules = language->read(source, {config_.rewriter.sort, semantics_});
  // A check that passes because its file came out empty would mislead. But among the sources of a
  // program, some files have no rule.
  const std::string no_rules =
      source.describe(source.text().substr(0, 0), "this file has no rules");
  if (rules.empty() && !language->is_among_sources) throw InputError(no_rules);
  if (rules.empty() && lack_of_rules_.empty()) lack_of_rules_ = no_rules;
  std::ranges::move(rules, std::back_inserter(rules_));
  const std::string key = source.name();
  files_.insert_or_assign(key, ReadFile{std::move(source), language});
}

void CheckJob::keep_rules_of(Shard shard) {
  std::vector<StatedRule> all = std::exchange(rules_, {});
  for (size_t i = 0; i < all.size(); ++i) {
    if (shard.owns(i)) rules_.push_back(std::move(all[i]));
  }
}

std::vector<std::string> CheckJob::grammar_names() const {
  std::vector<std::string> names;
  names.reserve(grammar_sources_.size());
  for (const Source& source : grammar_sources_) names.push_back(source.name());
  return names;
}

void CheckJob::build_grammars(Warn warn) {
  assert(grammars_.empty());
  for (Source& source : grammar_sources_) {
    source = with_semantics(std::move(source), config_.rewriter);
    GrammarFile file(source, config_.function, GrammarFile::Constraints::IgnoredWithWarning, warn);
    const UserRules rules = read_user_rules(config_.rewriter, file.variable_sort(), warn);
    grammars_.push_back({source.name(), std::move(file), rules.directed});
  }
}

RuleCheckOptions CheckJob::options_for_rules() const {
  RuleCheckOptions options = rule_check_options(config_);
  options.external = prover_;
  return options;
}

void CheckJob::check(ProofCache* cache, Workers& workers, CheckReport& report) {
  assert(grammars_.size() == grammar_sources_.size());
  prover_ = start_prover(config_, workers.budget());
  RuleCheckOptions for_rules = options_for_rules();
  for_rules.cache = cache;
  check_rules(rules_, for_rules, workers, report);

  for (GrammarJob& job : grammars_) {
    GrammarCheckOptions options = grammar_check_options(config_, job.rules, workers.budget());
    options.file = job.name;
    options.line = job.file.line;
    check_grammar(job.file.grammar, job.file.terms, options, workers, report);
  }
}

void CheckJob::survey(Warn warn, Warn on_fault, Workers& workers, CheckReport& report) const {
  assert(rules_.empty() && grammar_sources_.empty());
  const UserRules rules = read_user_rules(config_.rewriter, std::nullopt, warn);
  SurveyOptions options = survey_options(config_, rules.directed, workers.budget());
  options.on_fault = on_fault;
  survey_rewriter(options, workers, report);
}

void CheckJob::lint(Workers& workers, CheckReport& report) const {
  using Language = std::pair<const RuleFormat*, const Semantics*>;
  std::vector<Language> languages;
  std::vector<LintedRules> sets;
  for (const StatedRule& rule : rules_) {
    const auto file = files_.find(rule.file);
    const RuleFormat* format = file == files_.end() ? nullptr : file->second.format;
    // RARE's rules are one set, whether or not they have calls.
    const bool is_rare = format == &rule_formats().front();
    const Language language{format, is_rare ? nullptr : rule.semantics.get()};
    const auto number =
        static_cast<size_t>(std::ranges::find(languages, language) - languages.begin());
    if (number == languages.size()) {
      languages.push_back(language);
      sets.push_back({{}, format != nullptr ? format : &rule_formats().front()});
    }
    sets[number].rules.push_back(&rule);
  }

  std::vector<LintRemark> remarks;
  for (const LintedRules& set : sets)
    std::ranges::move(lint_rules(set, config_.seed.value_or(0), workers),
                      std::back_inserter(remarks));
  const auto deferred = workers.budget().defer_cut_off();
  report.lint = std::move(remarks);
}

void CheckJob::repair(Workers& workers, CheckReport& report) {
  assert(report.findings.size() >= rules_.size());
  const auto file_of = [this](const StatedRule& rule) -> std::optional<RuleFile> {
    const auto found = files_.find(rule.file);
    if (found == files_.end()) return std::nullopt;
    return RuleFile{
        found->second.source, *found->second.format, {config_.rewriter.sort, semantics_}};
  };
  repair_rules(rules_, file_of, options_for_rules(), workers,
               std::span(report.findings).first(rules_.size()));
}

}  // namespace rulesmith
