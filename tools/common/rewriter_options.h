#pragma once

#include "enumerator/external/external_rewriter.h"
#include "solver/rewriter/engine/rule_set.h"
#include "tools/common/options.h"

namespace rulesmith {

/// `--rewriter`, `--rules` and `--sort`, and for another program `--rewriter-timeout`.
class RewriterOptions {
 public:
  enum class Commands : uint8_t { Allowed, Refused };

  void declare(CLI::App& app, Commands commands, const std::string& purpose);

  const std::string& name() const { return name_; }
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
  bool is_command() const { return name_.starts_with("cmd:"); }

  std::string name_ = "std";
  double seconds_ = ExternalCommand().seconds;
  std::vector<std::string> files_;
  std::optional<Sort> sort_;
};

}  // namespace rulesmith
