#include "enumerator/discover/report/json_text.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "enumerator/runtime/json.h"
#include "solver/syntax/declared_symbols.h"
#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// The numbers of the defined functions that `roots` call, directly or not.
std::set<uint32_t> functions_used(const TermStore& terms, Terms roots) {
  std::set<uint32_t> functions;
  absl::flat_hash_set<TermId> seen;
  TermList pending(roots.begin(), roots.end());
  while (!pending.empty()) {
    const TermId root = pending.back();
    pending.pop_back();
    walk_up(
        terms, root, [&](TermId term) { return seen.contains(term); },
        [&](TermId term) {
          seen.insert(term);
          const Operator head = terms.head(term);
          if (head.op != Op::Call || terms.function(head).body == kNoTerm) return;
          const bool is_new = functions.insert(head.indices[0]).second;
          if (is_new) pending.push_back(terms.function(head).body);
        });
  }
  return functions;
}

std::vector<std::string> declarations_used(const TermStore& terms, Terms roots) {
  const DeclaredSymbols signature(terms, roots);
  return {signature.commands().begin(), signature.commands().end()};
}

}  // namespace

std::string json_string(std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (!std::ranges::all_of(text, is_plain)) return dump(text);
  std::string quoted(text.size() + 2, '"');
  text.copy(quoted.data() + 1, text.size());
  return quoted;
}

std::string variable_json(const TermStore& terms, TermId variable) {
  return fmt::format(R"({{"name": {}, "sort": {}{}}})",
                     json_string(quote_symbol(terms.name(variable))),
                     json_string(terms.sort(variable).name()),
                     terms.is_symbolic_constant(variable) ? R"(, "const": true)" : "");
}

std::string widths_json(const Widths& widths) {
  if (widths.scope == Widths::All) return R"({"verdict": "all"})";

  // The members that only a rule about floats has, each after a comma.
  const auto pair = [](FloatFormat format) {
    return fmt::format("[{}, {}]", format.exponent_bits, format.precision);
  };
  const auto name = [](RoundingMode mode) { return json_string(to_smtlib(mode)); };
  std::string floats;
  if (!widths.formats.empty())
    floats += fmt::format(R"(, "formats": [{}])", joined(widths.formats, ", ", pair));
  if (!widths.modes.empty())
    floats += fmt::format(R"(, "modes": [{}])", joined(widths.modes, ", ", name));

  if (widths.scope == Widths::Checked) {
    return fmt::format(R"({{"verdict": "checked", "checked": [{}]{}}})",
                       joined(widths.checked, ", ", [](uint32_t w) { return std::to_string(w); }),
                       floats);
  }
  const auto member = [](const Counterexample::Entry& entry) {
    return json_string(entry.name) + ": " + json_string(entry.value);
  };
  return fmt::format(R"({{"verdict": "specific", "fails_at": {}, "counterexample": {{{}}}{}}})",
                     widths.fails_at, joined(widths.counterexample.entries, ", ", member), floats);
}

std::string variants_json(Printer& printer, const Merit& merit) {
  const auto object = [&](const Rule& variant) {
    std::string text =
        fmt::format(R"({{"lhs": {}, "rhs": {})", json_string(printer.text(variant.lhs)),
                    json_string(printer.text(variant.rhs)));
    if (variant.is_conditional())
      text += R"(, "condition": )" + json_string(printer.text(variant.condition));
    return text + '}';
  };
  return '[' + joined(merit.variants, ", ", object) + ']';
}

std::string sources_json(Printer& printer, const Merit& merit) {
  const auto text = [&](TermId source) { return json_string(printer.text(source)); };
  return '[' + joined(merit.sources, ", ", text) + ']';
}

std::string examples_json(const Score& score) {
  const auto object = [](const Occurrence& example) {
    return fmt::format(R"({{"file": {}, "term": {}, "result": {}}})", json_string(example.file),
                       json_string(example.term), json_string(example.result));
  };
  return '[' + joined(score.examples, ", ", object) + ']';
}

std::string score_json(const Score& score) {
  const std::string examples =
      score.examples.empty() ? "" : R"(, "examples": )" + examples_json(score);
  return fmt::format(R"({{"matches": {}, "files": {}, "saved": {}{}}})", score.matches, score.files,
                     score.saved, examples);
}

std::vector<std::string> definitions_used(const TermStore& terms, Terms roots) {
  std::vector<std::string> commands = declarations_used(terms, roots);
  for (const uint32_t function : functions_used(terms, roots))
    commands.push_back(definition_to_smtlib(terms, {Op::Call, function}));
  return commands;
}

std::vector<std::string> portable_definitions_used(TermStore& terms, Terms roots) {
  std::vector<std::string> commands = declarations_used(terms, roots);
  for (const uint32_t function : functions_used(terms, roots))
    commands.push_back(portable_definition(terms, {Op::Call, function}));
  return commands;
}

std::string shard_member(std::optional<Shard> shard) {
  if (!shard) return "";
  return fmt::format(R"(, "shard": {{"index": {}, "count": {}}})", shard->index, shard->count);
}

}  // namespace rulesmith
