#include "tools/common/rewriter_options.h"

#include <fmt/core.h>

#include "enumerator/check/loops.h"
#include "solver/rewriter/user_rules.h"
#include "tools/common/inputs.h"

namespace rulesmith {

void RewriterOptions::declare(CLI::App& app, Commands commands, const std::string& purpose) {
  const std::string choices = commands == Commands::Allowed ? "none|std|cmd:COMMAND" : "none|std";
  const auto set_name = [=, this](const std::string& name) {
    name_ = name;
    const bool has_command = is_command() && name.find_first_not_of(' ', 4) != std::string::npos;
    if (name != "none" && name != "std" && !(has_command && commands == Commands::Allowed)) {
      throw CLI::ValidationError("--rewriter", fmt::format("'{}' is not one of {}", name, choices));
    }
  };
  app.add_option_function<std::string>("--rewriter", set_name,
                                       fmt::format("{} (default: {})", purpose, name_))
      ->type_name(choices);
  if (commands == Commands::Allowed) {
    add_seconds(app, "--rewriter-timeout", seconds_,
                fmt::format("How long a command may take for one term (default: {})", seconds_));
  }
  app.add_option("--rules", files_,
                 "More rules on top of it, in RARE or egg syntax; may be repeated")
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("FILE");
  app.add_option_function<std::string>(
         "--sort", [this](const std::string& text) { sort_ = parse_sort(text); },
         "The sort of the variables in egg rules")
      ->type_name("SORT");
}

RewriterFactory RewriterOptions::base(const Budget& budget) const {
  if (is_command()) return external_rewriter({name_.substr(4), seconds_}, budget);
  return name_ == "none" ? make_none_rewriter : make_std_rewriter;
}

RewriterOptions::Rules RewriterOptions::read(std::optional<Sort> usual_sort) const {
  Rules sets;
  std::vector<RewriteRule> usable;
  for (const std::string& file : files_) {
    const Source source = Source::read(file);
    for (RewriteRule& rule : read_rules(source, format_of(source), sort_ ? sort_ : usual_sort)) {
      sets.equations->add(rule, RuleSet::Use::BothWays);
      if (const auto obstacle = sets.directed->add(rule, RuleSet::Use::AsWritten)) {
        tell(fmt::format("{}:{}: warning: the rewriter cannot use {}: {}", rule.file, rule.line,
                         shortened(rule.name), shortened(*obstacle)));
      } else {
        usable.push_back(std::move(rule));
      }
    }
  }
  const Budget unlimited;
  look_for_loops(usable,
                 with_rules(is_command() ? make_none_rewriter : base(unlimited), sets.directed));
  return sets;
}

}  // namespace rulesmith
