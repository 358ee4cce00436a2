#pragma once

#include "enumerator/targets/external_rewriter.h"
#include "solver/rewriter/engine/rule_set.h"
#include "tools/common/options.h"

namespace rulesmith {

/// `--rewriter`, its groups, `--rules` and `--sort`, and for another program `--rewriter-timeout`.
class RewriterOptions {
 public:
  enum class Commands : uint8_t { Allowed, Refused };

  explicit RewriterOptions(Groups default_groups = Groups::all())
      : default_groups_(default_groups) {}

  void declare(CLI::App& app, Commands commands, const std::string& purpose);

  std::string name() const { return name_.empty() ? "ext" : name_; }
  /// Those of `ext` that are on.
  Groups groups() const;
  const std::vector<std::string>& rule_files() const { return files_; }
  std::optional<Sort> sort() const { return sort_; }
  /// The rewriter without the rules. `budget` must outlive it.
  RewriterFactory base(const Budget& budget) const;

  struct Rules {
    std::shared_ptr<RuleSet> directed = std::make_shared<RuleSet>();
    std::shared_ptr<RuleSet> equations = std::make_shared<RuleSet>();
  };
  /// Reads the files, and warns of each rule that cannot be used. Egg rules get `usual_sort` if
  /// `--sort` was not given. Throws InputError, and RewriteLoop if a rule's own left side loops.
  Rules read(std::optional<Sort> usual_sort) const;

 private:
  void declare_switch(CLI::App& app, const std::string& flag, bool is_on,
                      const std::string& purpose);
  bool is_command() const { return name_.starts_with("cmd:"); }

  Groups default_groups_;
  std::string name_;  // Empty for the default.
  std::vector<std::pair<Group, bool>> switches_;
  double seconds_ = ExternalCommand().seconds;
  std::vector<std::string> files_;
  std::optional<Sort> sort_;
};

}  // namespace rulesmith
