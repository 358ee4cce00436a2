#include <algorithm>
#include <cassert>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "enumerator/discover/report/writers.h"
#include "enumerator/prove/widths/resize.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"
#include "solver/term/traversal.h"

// The output of rewrite-enum --improving as text: each rule with comments on why it is worth
// adding, and advice on where to begin.

namespace rulesmith {
namespace {

std::string with_noun(int64_t count, std::string_view one, std::string_view several) {
  return fmt::format("{} {}", count, count == 1 ? one : several);
}

std::string with_arrow(Printer& printer, const Rule& rule) {
  std::string text = printer.text(rule.lhs) + " -> " + printer.text(rule.rhs);
  if (rule.is_conditional()) text += " if " + printer.text(rule.condition);
  return text;
}

std::string formats_in_words(const Widths& widths) {
  std::string text =
      widths.scope == Widths::Specific ? "false in the format" : "proved in the formats";
  for (const FloatFormat format : widths.formats) text += ' ' + format.brief_name();
  if (!widths.modes.empty()) text += ", with";
  for (const RoundingMode mode : widths.modes) text += ' ' + to_smtlib(mode);
  return text;
}

std::string widths_in_words(const Widths& widths) {
  if (!widths.formats.empty()) return formats_in_words(widths);
  if (widths.scope == Widths::All) return "proved at every width";
  if (widths.scope == Widths::Specific) return fmt::format("false at width {}", widths.fails_at);
  if (widths.checked.size() == 1) return "proved at these widths only";
  return fmt::format("proved at widths {}", fmt::join(widths.checked, " "));
}

/// What the rule saves, where, and at which widths.
std::string worth_in_words(const Rule& rule) {
  std::string text = fmt::format("saves {}", rule.merit->saves);
  if (const std::optional<Score>& score = rule.merit->score) {
    text += fmt::format(", shrinks {} by {} ({})", with_noun(score->files, "file", "files"),
                        with_noun(score->saved, "node", "nodes"),
                        with_noun(score->matches, "match", "matches"));
  }
  if (rule.widths) text += ", " + widths_in_words(*rule.widths);
  return text;
}

/// Says how the signed extremes in `rule` are read at other widths. Empty if there is no doubt.
std::string reading_of_extremes(const TermStore& terms, Printer& printer, const Rule& rule) {
  if (!rule.widths || !rule.widths->has_several()) return "";
  std::vector<std::string> readings;
  for_each_subterm(terms, rule.parts(), [&](TermId part) {
    if (!terms.is_constant(part) || !terms.sort(part).is(SortKind::BitVec)) return;
    const Numeral numeral = Numeral::of(terms.value(part).bits());
    if (!numeral.is_extreme) return;
    readings.push_back(fmt::format("{} is the {} signed number", printer.text(part),
                                   numeral.offset.is_zero() ? "least" : "greatest"));
  });
  return readings.empty() ? "" : fmt::format("where {}", fmt::join(readings, " and "));
}

std::string comments_on(const TermStore& terms, Printer& printer, const Rule& rule) {
  constexpr size_t kMostVariants = 3;
  const Merit& merit = *rule.merit;
  std::vector<std::string> lines{worth_in_words(rule)};
  lines.reserve(merit.sources.size() + kMostVariants + 4);
  if (std::string reading = reading_of_extremes(terms, printer, rule); !reading.empty())
    lines.push_back(std::move(reading));
  for (const TermId source : merit.sources) lines.push_back("from " + printer.text(source));
  for (size_t i = 0; i < std::min(merit.variants.size(), kMostVariants); ++i)
    lines.push_back("also " + with_arrow(printer, merit.variants[i]));
  if (merit.variants.size() > kMostVariants)
    lines.push_back(fmt::format("and {} more like it", merit.variants.size() - kMostVariants));
  if (merit.score && !merit.score->examples.empty()) {
    const Occurrence& example = merit.score->examples.front();
    lines.push_back(fmt::format("in {}: {}", example.file, example.term));
  }

  std::string text;
  for (const std::string& line : lines) text += "  ; " + printable(line) + '\n';
  return text;
}

/// The operators at the roots of the most left sides. A rewriter has one function for each root.
std::string busiest_roots(Printer& printer, std::span<const Rule> rules) {
  constexpr size_t kMostRoots = 4;
  std::map<std::string, int64_t> counts;
  for (const Rule& rule : rules) ++counts[std::string(printer.head(rule.lhs))];
  std::vector<std::pair<std::string, int64_t>> roots(counts.begin(), counts.end());
  std::ranges::stable_sort(roots, std::greater(), &std::pair<std::string, int64_t>::second);
  roots.resize(std::min(roots.size(), kMostRoots));

  std::string text;
  for (const auto& [root, count] : roots)
    text += fmt::format("{}{} ({})", text.empty() ? "" : ", ", root, count);
  return printable(text);
}

}  // namespace

void write_list(Output output, const TermStore& terms, std::span<const Rule> rules) {
  output.put_batches(rules.size(), [&](size_t begin, size_t end) {
    Printer printer(terms);
    std::string text;
    for (const Rule& rule : rules.subspan(begin, end - begin)) {
      assert(rule.merit != nullptr);
      print_rule(printer, rule, text);
      text += comments_on(terms, printer, rule);
    }
    return text;
  });
}

std::string advice_on(const TermStore& terms, std::span<const Rule> rules) {
  constexpr size_t kFirstFew = 5;
  if (rules.empty()) return "Nothing was found that makes the rewriter's results cheaper.";
  Printer printer(terms);
  std::string text = "What to do first:";
  for (size_t i = 0; i < std::min(rules.size(), kFirstFew); ++i) {
    text += fmt::format("\n  {}. {}\n     {}", i + 1, printable(with_arrow(printer, rules[i])),
                        worth_in_words(rules[i]));
  }
  if (rules.size() > kFirstFew)
    text += fmt::format("\nThe most rules are for {}.", busiest_roots(printer, rules));
  return text;
}

}  // namespace rulesmith
