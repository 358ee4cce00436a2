#include <fmt/core.h>

#include "enumerator/discover/report/writers.h"
#include "solver/syntax/printer.h"

// The output of rewrite-enum as text: the rules as S-expressions, and the table of sizes.

namespace rulesmith {
namespace {

/// Formats a count as 1,234,567, or as 1.23e18 if it is too long for its column.
std::string readable(const Integer& count) {
  constexpr size_t kMostDigits = 15;
  std::string digits = count.to_string();
  if (digits.size() > kMostDigits)
    return fmt::format("{}.{}e{}", digits[0], digits.substr(1, 2), digits.size() - 1);
  for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string readable(size_t count) { return readable(Integer::from_unsigned(count)); }

}  // namespace

void print_rule(Printer& printer, const Rule& rule, std::string& text) {
  text += rule.status == Status::Proved ? "(rewrite " : "(candidate-rewrite ";
  printer.print(rule.lhs, text);
  text += ' ';
  printer.print(rule.rhs, text);
  if (rule.is_conditional()) {
    text += " :if ";
    printer.print(rule.condition, text);
  }
  text += ")\n";
}

void write_rules(Output output, const TermStore& terms, std::span<const Rule> rules) {
  output.put_batches(rules.size(), [&](size_t begin, size_t end) {
    Printer printer(terms);
    std::string text;
    for (const Rule& rule : rules.subspan(begin, end - begin)) print_rule(printer, rule, text);
    return text;
  });
}

std::string summary_table(const Report& report) {
  constexpr std::string_view kRow = "{:>4} {:>19} {:>13} {:>13} {:>11} {:>9}";
  constexpr std::string_view kMeasured = " {:>13} {:>11}";
  std::string table = fmt::format(kRow, "size", "terms", "built", "classes", "rules", "seconds");
  if (!report.sizes.empty() && report.sizes.front().normal_forms)
    table += fmt::format(kMeasured, "normal forms", "redundancy");

  for (const SizeSummary& row : report.sizes) {
    table += '\n' + fmt::format(kRow, row.size, readable(row.terms), readable(row.built),
                                readable(row.classes), readable(row.rules),
                                fmt::format("{:.3f}", row.seconds));
    if (!row.normal_forms) continue;
    // Redundancy is the share of the rewriter's normal forms that a perfect rewriter, with one
    // normal form for each class, would not have.
    const auto forms = static_cast<double>(*row.normal_forms);
    const double redundancy = forms == 0 ? 0 : 1 - static_cast<double>(row.classes) / forms;
    table += fmt::format(kMeasured, readable(*row.normal_forms),
                         fmt::format("{:.1f}%", 100 * redundancy));
  }
  return table + '\n';
}

}  // namespace rulesmith
