#include "tools/common/rewriter_options.h"

#include <fmt/core.h>

#include "enumerator/check/loops.h"
#include "solver/rewriter/user_rules.h"
#include "tools/common/inputs.h"

namespace rulesmith {

namespace {

std::string group_names() {
  std::string names;
  for (const GroupInfo& row : all_groups())
    names += fmt::format("{}{}", names.empty() ? "" : ", ", row.name);
  return names;
}

}  // namespace

void RewriterOptions::declare_switch(CLI::App& app, const std::string& flag, bool is_on,
                                     const std::string& purpose) {
  const auto add = [=, this](const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      const std::optional<Group> group = find_group(name);
      if (!group)
        throw CLI::ValidationError(flag, fmt::format("'{}' is not one of {}", name, group_names()));
      switches_.emplace_back(*group, is_on);
    }
  };
  app.add_option_function<std::vector<std::string>>(flag, add, purpose)
      ->delimiter(',')
      ->allow_extra_args(false)
      ->take_all()
      ->type_name("LIST");
}

void RewriterOptions::declare(CLI::App& app, Commands commands, const std::string& purpose) {
  const std::string choices =
      commands == Commands::Allowed ? "none|std|ext|cmd:COMMAND" : "none|std|ext";
  const auto set_name = [=, this](const std::string& name) {
    name_ = name;
    const bool has_command = is_command() && name.find_first_not_of(' ', 4) != std::string::npos;
    if (name != "none" && name != "std" && name != "ext" &&
        !(has_command && commands == Commands::Allowed)) {
      throw CLI::ValidationError("--rewriter", fmt::format("'{}' is not one of {}", name, choices));
    }
  };
  app.add_option_function<std::string>(
         "--rewriter", set_name,
         fmt::format("{} (default: {})", purpose,
                     commands == Commands::Allowed ? "ext" : "what solves fastest"))
      ->type_name(choices);
  declare_switch(app, "--with", true, "Groups of ext to add: " + group_names());
  declare_switch(app, "--without", false, "Groups to leave out");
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

Groups RewriterOptions::groups() const {
  Groups groups = name_.empty() ? default_groups_ : (name_ == "ext" ? Groups::all() : Groups());
  for (const auto& [group, is_on] : switches_) groups.set(group, is_on);
  return groups;
}

RewriterFactory RewriterOptions::base(const Budget& budget) const {
  if (!switches_.empty() && (is_command() || name_ == "none"))
    throw CLI::ValidationError("--with and --without", "only std and ext have groups");
  if (is_command()) return external_rewriter({name_.substr(4), seconds_}, budget);
  if (name_ == "none") return make_none_rewriter;
  return ext_rewriter_with(groups());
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
