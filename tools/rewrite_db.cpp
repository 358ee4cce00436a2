// The subcommands of rewrite-db and their flags. The work itself is in tools/db/commands.h.

#include <algorithm>
#include <functional>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "enumerator/check/rule_check.h"
#include "solver/syntax/spelling.h"
#include "tools/common/options.h"
#include "tools/common/run_flags.h"
#include "tools/db/commands.h"

namespace rulesmith::db {
namespace {

constexpr const char* kExamples = R"(Examples:
  rewrite-enum grammars/bvterm4.sy --max-size 3 --db rules.db
      Fills the database. Later runs leave out what has been decided.
  rewrite-db rank problems/*.smt2 --limit 20
      The rules that would do most for these problems.
  rewrite-db serve
      Review in a browser.
  rewrite-db accept 74ae -m 'common after unrolling'
  rewrite-db export --format rare > accepted.rare
      For rewrite-check, for --rules, or for your own rewriter.

A rule is new, accepted, rejected or implemented. 'rewrite-db COMMAND --help' has a command's flags.
Exit codes: 0 done, 1 prove refuted a rule, 2 bad input or usage, 3 stopped by a limit or
merge lacks a shard, 130 interrupted.)";

/// Declares the subcommands, and runs the one that was given.
class CommandLine {
 public:
  void declare(CLI::App& app) {
    app_ = &app;
    add_file(app, "--db", arguments_.database, "The database (default: rules.db)");
    app.add_option("--author", arguments_.author,
                   "Whom the history names (default: $RULESMITH_AUTHOR, or your account)")
        ->type_name("NAME");
    app.require_subcommand(0, 1)->fallthrough();
    declare_browsing();
    declare_decisions();
    declare_output();
    declare_analysis();
    declare_history();
    app.allow_extras();
  }

  ExitCode run() const {
    const std::vector<std::string> extras = app_->remaining();
    if (extras.empty() && chosen_) return chosen_(arguments_);
    if (extras.empty()) throw CLI::ValidationError("a command is required, such as list or serve");
    const std::string& word = extras.front();
    if (chosen_ || word.starts_with('-')) throw CLI::ExtrasError({word});
    const std::string hint = did_you_mean(word, names_);
    throw CLI::ValidationError(
        fmt::format("unknown command '{}'{}{}", shortened(word), hint.empty() ? "" : "; ", hint));
  }

 private:
  using Action = std::function<ExitCode(const Arguments&)>;

  CLI::App& command(const char* name, const char* purpose, Action action) {
    names_.emplace_back(name);
    CLI::App& added = *app_->add_subcommand(name, purpose);
    added.footer("")->callback([this, action = std::move(action)] { chosen_ = action; });
    return added;
  }

  void add_state(CLI::App& app, const char* help) {
    std::vector<std::pair<std::string, std::optional<State>>> states;
    states.reserve(kStateNames.size());
    for (const std::string_view name : kStateNames) states.emplace_back(name, state_named(name));
    add_choice(app, "--state", arguments_.filter.state, states, help);
  }

  void add_filters(CLI::App& app, const char* state_help) {
    RuleFilter& filter = arguments_.filter;
    add_state(app, state_help);
    add_choice<std::optional<std::string>>(
        app, "--status", filter.status,
        {{"proved", "proved"}, {"tested", "tested"}, {"refuted", "refuted"}}, "Only these");
    add_number(app, "--size", filter.size, 0, kMaxSize, "Only those of this size");
    add_number(app, "--run", filter.run, 1, INT64_MAX, "Only those that this run reported");
    add_text(app, "--search", filter.text, "Only those with this in their id, terms or note");
  }

  static void add_text(CLI::App& app, const char* names, std::optional<std::string>& target,
                       const char* help) {
    const auto set = [&target](const std::string& text) { target = text; };
    app.add_option_function<std::string>(names, set, help)->type_name("TEXT");
  }

  static CLI::Option* add_words(CLI::App& app, const char* name, std::vector<std::string>& target,
                                const char* help) {
    return app.add_option(name, target, help)->take_all()->type_name("");
  }

  void add_json(CLI::App& app) {
    add_file(app, "--json", arguments_.json, "Write JSON; with - it replaces the usual output");
  }
  void add_limit(CLI::App& app) {
    add_number(app, "--limit", arguments_.limit, 0, SIZE_MAX, "Print only the first N");
  }

  void declare_browsing() {
    CLI::App& list = command("list", "Print the rules, one a line", list_command);
    add_filters(list, "Only these");
    add_choice<Order>(list, "--order", arguments_.order,
                      {{"found", Order::Found}, {"rank", Order::Score}}, "(default: found)");
    add_limit(list);
    list.add_flag("--ids", arguments_.only_ids, "Print only the ids");
    add_json(list);

    CLI::App& show = command("show", "Print all that is known of a rule", show_command);
    const auto set_id = [this](const std::string& id) { arguments_.ids = {id}; };
    show.add_option_function<std::string>("ID", set_id, "Or a prefix")->required()->type_name("");
    add_json(show);
  }

  void declare_decisions() {
    const auto decision = [this](const char* name, const char* purpose, State state) -> CLI::App& {
      CLI::App& app = command(name, purpose, [state](const Arguments& arguments) {
        return decide_command(arguments, state);
      });
      add_words(app, "ID", arguments_.ids, "Ids, or prefixes of them")->required();
      add_text(app, "-m,--message", arguments_.note, "A note, which replaces the rule's last");
      return app;
    };
    decision("accept", "Want these rules; later runs count them as known", State::Accepted)
        .add_flag("--flip", arguments_.flip, "Against the direction in which they were found");
    decision("reject", "Do not show these rules again", State::Rejected);
    decision("reopen", "Make these rules new again", State::New);
    add_number(command("serve", "Review in a browser, on loopback", serve_command), "--port",
               arguments_.port, 0, UINT16_MAX, "0 is any free port (default: 8737, if it is free)");
  }

  void declare_output() {
    CLI::App& exporting =
        command("export", "Print rules for a rewriter or a solver", export_command);
    add_word(exporting, "--format", arguments_.format, export_formats(), "(default: rare)");
    CLI::Option* ids =
        add_words(exporting, "ID", arguments_.ids, "Just these rules, whatever their state");
    add_filters(exporting, "(default: accepted, also if implemented since)");
    for (const char* filter : {"--state", "--status", "--size", "--run", "--search"})
      ids->excludes(filter);
    const auto set_sort = [this](const std::string& text) { arguments_.sort = parse_sort(text); };
    exporting
        .add_option_function<std::string>("--sort", set_sort, "That of an egg file's variables")
        ->type_name("SORT");

    CLI::App& report =
        command("report", "Write everything, as data or as a page", [](const Arguments& arguments) {
          if (arguments.json == arguments.html)
            throw CLI::ValidationError(
                "report needs --json FILE, --html FILE, or two files for both");
          return report_command(arguments);
        });
    add_file(report, "--json", arguments_.json, "The runs, the rules and their history");
    add_file(report, "--html", arguments_.html, "The review page, read-only and in one file");
  }

  void declare_analysis() {
    CLI::App& rank = command("rank", "Score rules by what they would do to problems", rank_command);
    add_words(rank, "FILE", arguments_.files,
              "SMT-LIB scripts, LLVM .ll files, or folders of them; without any, rules go by "
              "generality and size reduction");
    add_rewriter_flags(rank, arguments_.config.rewriter, ExternalRewriters::Allowed, "");
    rank.get_option("--rewriter")
        ->description("Count only on what this rewriter leaves of the files")
        ->needs("FILE");
    for (const char* flag :
         {"--with", "--without", "--rewriter-timeout", "--rules", "--sort", "--semantics"})
      rank.get_option(flag)->needs("--rewriter");
    rank.add_flag("--any-width", arguments_.any_width,
                  "Match a bit-vector rule at other widths too, where it may be false");
    add_state(rank, "Print only these");
    add_limit(rank);
    add_json(rank);
    add_jobs(rank, arguments_.config);
    add_limits(rank, arguments_.config);

    CLI::App& prove = command("prove", "Try to prove or refute tested rules", prove_command);
    add_words(prove, "ID", arguments_.ids, "(default: all that pass the filters)");
    add_filters(prove, "Only these");
    add_number(
        prove, "--steps", arguments_.config.steps, 0, UINT64_MAX,
        fmt::format("The solver's steps for one rule (default: {})", RuleCheckOptions().steps));
    add_jobs(prove, arguments_.config);
    add_limits(prove, arguments_.config);
  }

  void declare_history() {
    add_json(command("runs", "Print the runs that are stored", runs_command));

    CLI::App& diff = command("diff", "Print the rules that only one of two runs has", diff_command);
    add_number(diff, "FIRST", arguments_.runs[0], 1, INT64_MAX, "A run; its rules get a -");
    add_number(diff, "SECOND", arguments_.runs[1], 1, INT64_MAX, "Another; its rules get a +");
    for (const char* name : {"FIRST", "SECOND"}) diff.get_option(name)->required();
    add_json(diff);

    CLI::App& merge = command(
        "merge", "Add the work in other databases to this one, and join shards", merge_command);
    add_words(merge, "OTHER", arguments_.files,
              "Databases; without any, only the shards here are joined");
    add_jobs(merge, arguments_.config);
  }

  CLI::App* app_ = nullptr;
  Arguments arguments_;
  std::vector<std::string_view> names_;
  Action chosen_;
};

}  // namespace
}  // namespace rulesmith::db

int main(int argc, char** argv) {
  using namespace rulesmith;
  db::CommandLine command_line;
  return run_command(
      {"rewrite-db", "Stores, ranks and reviews the rules that rewrite-enum finds.", db::kExamples},
      {argv, static_cast<size_t>(argc)}, [&](CLI::App& app) { command_line.declare(app); },
      [&] { return command_line.run(); });
}
