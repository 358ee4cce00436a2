#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/alive/alive.h"
#include "solver/formats/text/line_counter.h"

// Divides a file into its rules. This goes by lines, since the name of a rule is free text.

namespace rulesmith::alive {
namespace {

constexpr std::string_view kName = "Name:";
constexpr std::string_view kPre = "Pre:";
constexpr std::string_view kAssume = "Assume:";
constexpr std::string_view kArrow = "=>";

Place trimmed(Place text) {
  constexpr std::string_view kBlanks = " \t\r";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

Place take_line(Place& rest) {
  const Place line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return trimmed(line);
}

Place without_comment(Place line) { return trimmed(line.substr(0, line.find(';'))); }

class RuleSplitter {
 public:
  explicit RuleSplitter(const Source& source) : source_(source) {}

  std::vector<RuleText> split() {
    for (Place rest = source_.text(); !rest.empty();) {
      const Place line = take_line(rest);
      if (line.empty()) last_paragraph_ = rule_.target.size();
      const Place code = line.starts_with(kName) ? line : without_comment(line);
      if (!code.empty()) add_line(code);
    }
    finish_rule();
    return std::move(rules_);
  }

 private:
  void add_line(Place line) {
    const bool is_condition = line.starts_with(kPre) || line.starts_with(kAssume);
    if (line.starts_with(kName) || (is_condition && !rule_.arrow.empty())) finish_rule();

    if (line.starts_with(kName)) {
      rule_.name = trimmed(line.substr(kName.size()));
    } else if (line.starts_with(kPre)) {
      rule_.preconditions.push_back(line.substr(kPre.size()));
    } else if (line.starts_with(kAssume)) {
      rule_.assumptions.push_back(line.substr(kAssume.size()));
    } else if (const size_t arrow = line.find(kArrow); arrow != Place::npos) {
      add_statement(line.substr(0, arrow));
      add_arrow(line.substr(arrow, kArrow.size()));
      add_statement(line.substr(arrow + kArrow.size()));
    } else {
      add_statement(line);
    }
    rule_.whole = rule_.whole.empty() ? line : Place(rule_.whole.begin(), line.end());
  }

  void add_statement(Place text) {
    if (trimmed(text).empty()) return;
    (rule_.arrow.empty() ? rule_.source : rule_.target).push_back(trimmed(text));
  }

  /// A rule without a name or a precondition begins after an empty line.
  void add_arrow(Place arrow) {
    if (!rule_.arrow.empty()) {
      if (last_paragraph_ == 0 || last_paragraph_ == rule_.target.size())
        source_.fail(arrow, "this rule has a second '=>'", "a new rule begins with Name:");
      std::vector<Place> next(rule_.target.begin() + static_cast<ptrdiff_t>(last_paragraph_),
                              rule_.target.end());
      rule_.target.resize(last_paragraph_);
      rule_.whole = Place(rule_.whole.begin(), rule_.target.back().end());
      finish_rule();
      rule_.whole = next.front();
      rule_.source = std::move(next);
    }
    if (rule_.source.empty()) source_.fail(arrow, "expected an instruction before '=>'");
    rule_.arrow = arrow;
  }

  void finish_rule() {
    if (rule_.whole.empty()) return;
    if (rule_.arrow.empty())
      source_.fail(rule_.whole.substr(0, rule_.whole.find('\n')), "this rule has no '=>'");
    if (rule_.target.empty()) source_.fail(rule_.arrow, "expected an instruction after '=>'");
    rules_.push_back(std::exchange(rule_, RuleText()));
    last_paragraph_ = 0;
  }

  const Source& source_;
  std::vector<RuleText> rules_;
  RuleText rule_;
  /// How many lines of the target come before the last empty line.
  size_t last_paragraph_ = 0;
};

std::string name_of(const RuleText& text) {
  if (!text.name.empty()) return std::string(text.name);
  std::string name;
  for (Place rest = text.whole; !rest.empty();) {
    const Place code = without_comment(take_line(rest));
    if (code.empty()) continue;
    if (!name.empty()) name += code.starts_with(kArrow) || name.ends_with(kArrow) ? " " : "; ";
    name += code;
  }
  return name;
}

void add_guard_slots(const RuleText& text, StatedRule& rule) {
  if (text.preconditions.size() > 1) return;
  const bool has_guard = !text.preconditions.empty();
  const Place own = has_guard ? text.preconditions.front() : text.source.front().substr(0, 0);
  const std::string before(text.whole.begin(), own.begin());
  const std::string after(own.end(), text.whole.end());
  if (!has_guard) {
    rule.new_guard = GuardSlot{before + "Pre: ", "\n" + after};
    rule.added_guard = rule.new_guard;
    return;
  }
  rule.new_guard = GuardSlot{before + " ", after};
  const bool has_alternatives = own.find("||") != Place::npos;
  const std::string kept =
      has_alternatives ? fmt::format("({})", trimmed(own)) : std::string(trimmed(own));
  rule.added_guard = GuardSlot{fmt::format("{} {} && ", before, kept), after};
}

}  // namespace

bool looks_like_rules(const Source& source) {
  bool has_begun = false;
  bool has_definition = false;
  for (Place rest = source.text(); !rest.empty();) {
    const Place code = without_comment(take_line(rest));
    if (code.empty()) continue;
    has_definition |= code.starts_with('%') && code.find('=') != Place::npos;
    has_begun |= has_definition || code.starts_with(kName) || code.starts_with(kPre);
    if (!has_begun) return false;
    if (has_definition && code.find(kArrow) != Place::npos) return true;
  }
  return false;
}

std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("alive");
  const std::vector<RuleText> texts = RuleSplitter(source).split();
  std::vector<StatedRule> rules;
  rules.reserve(texts.size());
  LineCounter lines(source);
  for (const RuleText& text : texts) {
    StatedRule rule{.name = name_of(text),
                    .file = source.name(),
                    .line = lines.line_of(text.whole),
                    .text = std::string(text.whole),
                    .offset = lines.offset_of(text.whole),
                    .semantics = semantics};
    try {
      add_cases(rule, source, text);
    } catch (const Unsupported& lacking) {
      rule.cases.push_back(unsupported_case(lacking.what()));
    }
    add_guard_slots(text, rule);
    rules.push_back(std::move(rule));
  }
  return rules;
}

}  // namespace rulesmith::alive
