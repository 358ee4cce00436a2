#include <algorithm>
#include <array>
#include <iterator>
#include <memory>
#include <set>
#include <string_view>
#include <utility>

#include <absl/strings/ascii.h>

#include "solver/formats/go/go.h"
#include "solver/formats/go/go_cases.h"
#include "solver/formats/go/go_syntax.h"
#include "solver/formats/text/line_counter.h"

namespace rulesmith::go {
namespace {

struct Machine {
  /// How the names of its files start.
  std::string_view file;
  std::string_view semantics;
};

/// Machines share names of operators, but not their meanings. So the rules of one that has no
/// semantics get only the generic operators.
constexpr auto kMachines = std::to_array<Machine>({
    {"AMD64", "go-amd64"},
    {"simdAMD64", "go-amd64"},
    {"ARM64", "go-arm64"},
    {"generic", "go"},
    {"386", "go"},
    {"ARM.", "go"},
    {"LOONG64", "go"},
    {"MIPS", "go"},
    {"PPC64", "go"},
    {"RISCV64", "go"},
    {"S390X", "go"},
    {"Wasm", "go"},
});

/// Operators by which a file of one of those other machines is known under another name.
constexpr auto kOfOtherMachines = std::to_array<std::string_view>(
    {"ADDLcarry", "MOVWconst", "MOVVconst", "ADDI", "SLD", "SLDconst", "ISEL", "I64Const"});

/// The words of `text` that follow a `(` and start with a capital.
std::vector<std::string> operators_in(std::string_view text) {
  std::vector<std::string> words;
  for (size_t open = text.find('('); open != std::string_view::npos; open = text.find('(')) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n", open + 1), text.size()));
    if (!text.empty() && absl::ascii_isupper(text.front()))
      words.emplace_back(text.substr(0, text.find_first_of(" \t\r\n()")));
  }
  return words;
}

/// By the name of the file, or else by the machine that has the most of its operators.
std::shared_ptr<const Semantics> semantics_for(const Source& source, std::span<const Token> tokens,
                                               SemanticsLibrary& library) {
  const std::string_view file =
      std::string_view(source.name()).substr(source.name().rfind('/') + 1);
  for (const Machine& machine : kMachines) {
    if (file.starts_with(machine.file) && file.ends_with(".rules"))
      return library.load(std::string(machine.semantics));
  }

  std::shared_ptr<const Semantics> best = library.load("go");
  std::set<std::string> missing;
  for (TokenCursor cursor(source, tokens); !cursor.at_end();) {
    const Statement statement = take_statement(cursor);
    try {
      for (const Alternative& alternative : alternatives_of(source, statement))
        std::ranges::move(operators_in(alternative.text), std::inserter(missing, missing.end()));
    } catch (const Unsupported&) {
      continue;
    }
  }
  std::erase_if(missing, [&](const std::string& op) { return !best->overloads(op).empty(); });
  const auto is_missing = [&](std::string_view op) { return missing.contains(std::string(op)); };
  if (missing.empty() || std::ranges::any_of(kOfOtherMachines, is_missing)) return best;

  ptrdiff_t most = 0;
  for (const char* name : {"go-amd64", "go-arm64"}) {
    const std::shared_ptr<const Semantics> machine = library.load(name);
    const ptrdiff_t count = std::ranges::count_if(
        missing, [&](const std::string& op) { return !machine->overloads(op).empty(); });
    if (count <= most) continue;
    most = count;
    best = machine;
  }
  return best;
}

uint64_t total_width(const RuleCase& given) {
  uint64_t sum = 0;
  for (const Type& type : given.types) sum += type.sort.sort.width();
  return sum;
}

std::vector<RuleCase> read_cases(const Source& source, const Statement& statement, size_t line,
                                 const Semantics& semantics) {
  const Place before =
      source.text().substr(0, static_cast<size_t>(statement.text().data() - source.text().data()));
  const Position start{line, before.size() - (before.rfind('\n') + 1) + 1};

  std::vector<RuleCase> cases;
  for (const Alternative& alternative : alternatives_of(source, statement)) {
    const Source expanded(source.name(), alternative.text, start);
    const std::vector<Token> tokens = tokenize_rules(expanded);
    TokenCursor cursor(expanded, tokens);
    const Rule rule = parse_rule(expanded, take_statement(cursor));
    std::ranges::move(cases_of(semantics, rule, alternative.label), std::back_inserter(cases));
  }
  std::ranges::stable_sort(cases, {}, total_width);
  return cases;
}

void add_guard_slots(const Statement& statement, StatedRule& rule) {
  const auto text_of = [&](size_t first, size_t end) {
    return std::string(statement.tokens[first].text.begin(), statement.tokens[end - 1].text.end());
  };
  const std::string match = text_of(0, statement.guard) + " && ";
  const std::string result = ' ' + text_of(statement.arrow, statement.tokens.size());
  rule.new_guard = GuardSlot{match, result};
  rule.added_guard = rule.new_guard;
  if (statement.guard + 1 >= statement.arrow) return;
  const std::string guard = text_of(statement.guard + 1, statement.arrow);
  const bool is_loose = guard.find("||") != std::string::npos;
  rule.added_guard->before += (is_loose ? '(' + guard + ')' : guard) + " && ";
}

/// `text` from its first character that is no blank and in no comment.
std::string_view from_first_rule(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!text.starts_with("//")) return text;
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
}

/// Whether `match` has what is usual only in Go: an AuxInt, `...`, alternatives, or a first
/// operator such as `Add8` or `ADDQ`.
bool has_marks_of_go(std::string_view match) {
  const std::string_view op = match.substr(0, match.find_first_of(" \t\r\n)"));
  return match.find_first_of("[|") != std::string_view::npos ||
         match.find("...") != std::string_view::npos ||
         std::ranges::any_of(op, absl::ascii_isdigit) ||
         (op.size() > 2 && absl::ascii_isupper(op[1]) && absl::ascii_isupper(op[2]));
}

}  // namespace

// Go's operators start with a capital. egg's rules may too, but their variables start with a `?`.
bool looks_like_rules(const Source& source) {
  const std::string_view text = from_first_rule(source.text());
  if (text.empty()) return source.name().ends_with(".rules") && source.text().starts_with("//");
  const size_t op = text.find_first_not_of("( ");
  if (!text.starts_with('(') || op == std::string_view::npos || !absl::ascii_isupper(text[op]))
    return false;

  const size_t arrow = std::min(text.find("=>"), text.find("->"));
  if (arrow == std::string_view::npos) return false;
  const bool is_longer_arrow = text[arrow - 1] == '=' || text[arrow - 1] == '<';
  // With an arrow of egg, it takes more to be Go: no rule may have a variable of egg.
  std::string_view rest = is_longer_arrow ? text : text.substr(0, arrow);
  while (!(rest = from_first_rule(rest)).empty()) {
    if (rest.front() == '?' || rest.front() == ';') return false;
    rest.remove_prefix(1);
  }
  return !is_longer_arrow || has_marks_of_go(text.substr(op, arrow - op));
}

std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options) {
  const std::vector<Token> tokens = tokenize_rules(source);
  const std::shared_ptr<const Semantics> semantics =
      semantics_for(source, tokens, options.semantics);
  LineCounter lines(source);
  std::vector<StatedRule> rules;
  for (TokenCursor cursor(source, tokens); !cursor.at_end();) {
    const Statement statement = take_statement(cursor);
    StatedRule rule{.name = on_one_line(statement.tokens),
                    .file = source.name(),
                    .line = lines.line_of(statement.text()),
                    .text = std::string(statement.text()),
                    .offset = lines.offset_of(statement.text()),
                    .semantics = semantics};
    try {
      rule.cases = read_cases(source, statement, rule.line, *semantics);
      add_guard_slots(statement, rule);
    } catch (const Unsupported& lacking) {
      rule.cases = {unsupported_case(lacking.what())};
    }
    rules.push_back(std::move(rule));
  }
  return rules;
}

}  // namespace rulesmith::go
