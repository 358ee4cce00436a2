#include "tools/common/self_description.h"

#include <algorithm>
#include <cctype>
#include <string_view>
#include <vector>

#include <fmt/core.h>

// Both texts are made by walking over the options and subcommands that CLI11 knows.

namespace rulesmith {
namespace {

/// Escapes `text` for roff. Each line begins with the zero-width `\&`, so that a leading dot is not
/// read as a request.
std::string roff(std::string_view text) {
  std::string escaped = R"(\&)";
  for (const char character : text) {
    switch (character) {
      case '\\': escaped += R"(\e)"; break;
      case '-': escaped += R"(\-)"; break;
      case '\'': escaped += R"(\(aq)"; break;
      case '\n': escaped += "\n\\&"; break;
      default: escaped += character;
    }
  }
  return escaped;
}

/// The options that `--help` shows. CLI11 hides an option whose group is empty.
std::vector<const CLI::Option*> shown_options(const CLI::App& app) {
  return app.get_options([](const CLI::Option* option) { return !option->get_group().empty(); });
}

std::vector<const CLI::App*> subcommands_of(const CLI::App& app) {
  return app.get_subcommands([](const CLI::App*) { return true; });
}

std::vector<std::string> flags_of(const CLI::Option& option) {
  std::vector<std::string> flags;
  for (const std::string& name : option.get_snames()) flags.push_back('-' + name);
  for (const std::string& name : option.get_lnames()) flags.push_back("--" + name);
  return flags;
}

/// The name of the option's argument, such as FILE or a|b|c. It is empty for an option without one.
std::string argument_of(const CLI::Option& option) {
  const std::string type = option.get_expected_max() == 0 ? "" : option.get_type_name();
  return type.substr(0, type.ends_with(':') ? type.size() - 1 : type.size());
}

/// What follows the options in the synopsis: the positional arguments, or a subcommand.
std::string operands_of(const CLI::App& app) {
  std::string text;
  for (const CLI::Option* option : shown_options(app)) {
    if (!option->get_positional()) continue;
    const std::string name = option->get_name() + (option->get_expected_max() > 1 ? "..." : "");
    text += option->get_required() ? ' ' + name : " [" + name + ']';
  }
  return subcommands_of(app).empty() ? text : " COMMAND ...";
}

/// A roff paragraph for each option. The `--help` of a subcommand is left out.
std::string option_list(const CLI::App& app) {
  std::string text;
  for (const CLI::Option* option : shown_options(app)) {
    if (app.get_parent() != nullptr && option == app.get_help_ptr()) continue;
    std::string names = option->get_positional() ? option->get_name() : "";
    for (const std::string& flag : flags_of(*option)) names += (names.empty() ? "" : ", ") + flag;
    text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(names),
                        roff(option->get_positional() ? "" : argument_of(*option)),
                        roff(option->get_description()));
  }
  return text;
}

/// A bash `case` on the word before the cursor, which sets `words` to the possible completions.
/// Where there are none, bash completes file names.
std::string completion_cases(const CLI::App& app) {
  std::string text;
  std::string flags;
  for (const CLI::App* owner = &app; owner != nullptr; owner = owner->get_parent()) {
    for (const CLI::Option* option : shown_options(*owner)) {
      std::string choices = argument_of(*option);
      const bool has_argument = !choices.empty();
      const bool has_choices = choices.find('|') != std::string::npos;
      choices = has_choices ? choices.substr(0, choices.find("|cmd:")) : "";
      std::ranges::replace(choices, '|', ' ');
      for (const std::string& flag : flags_of(*option)) {
        flags += flag + ' ';
        if (has_argument) text += fmt::format("      {}) words='{}' ;;\n", flag, choices);
      }
    }
  }

  std::string commands;
  for (const CLI::App* command : subcommands_of(app)) commands += command->get_name() + ' ';
  return fmt::format(
      "case $3 in\n{}      *) [[ $2 == -* ]] && words='{}' || words='{}' ;;\n    esac", text, flags,
      commands);
}

}  // namespace

std::string man_page(const CLI::App& app) {
  const std::string name = roff(app.get_name());
  std::string title = app.get_name();
  for (char& letter : title) letter = static_cast<char>(std::toupper(letter));
  std::string text = fmt::format(
      ".TH {} 1 \"\" \"Rulesmith {}\" \"User Commands\"\n.SH NAME\n{} \\- {}\n.SH SYNOPSIS\n.B "
      "{}\n[OPTIONS]{}\n.SH OPTIONS\n{}",
      title, RULESMITH_VERSION, app.get_name(), roff(app.get_description()), name,
      roff(operands_of(app)), option_list(app));
  if (!subcommands_of(app).empty()) text += ".SH COMMANDS\n";
  for (const CLI::App* command : subcommands_of(app)) {
    text += fmt::format(".SS {}\n{}.\n{}", roff(command->get_name() + operands_of(*command)),
                        roff(command->get_description()), option_list(*command));
  }

  // The footer of `--help` is a heading and then the examples.
  const std::string footer = app.get_footer();
  return fmt::format(
      "{}.SH EXAMPLES\n.nf\n{}\n.fi\n.SH SEE ALSO\nThe manual is in share/doc/rulesmith, and the "
      "grammars are in share/rulesmith, under the\nprefix of the installation.\n",
      text, roff(footer.substr(footer.find('\n') + 1)));
}

std::string bash_completion(const CLI::App& app) {
  std::string function = '_' + app.get_name();
  std::ranges::replace(function, '-', '_');
  std::string cases;
  for (const CLI::App* command : subcommands_of(app))
    cases += fmt::format("    *' {} '*) {} ;;\n", command->get_name(), completion_cases(*command));
  return fmt::format(R"script({0}() {{
  local words
  case "${{COMP_WORDS[*]:0:COMP_CWORD}} " in
{1}    *) {2} ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F {0} {3}
)script",
                     function, cases, completion_cases(app), app.get_name());
}

}  // namespace rulesmith
