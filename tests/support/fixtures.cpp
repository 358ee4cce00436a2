#include "tests/support/fixtures.h"

#include <cstdlib>

#include "solver/syntax/printer.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

/// For each symbol, its terms by size.
using Tables = std::vector<std::vector<std::vector<TermId>>>;

void complete(const Production& production, TermList arguments, Size left, const Tables& tables,
              TermStore& terms, std::vector<TermId>& made) {
  if (arguments.size() == production.arguments.size()) {
    if (left == 0) made.push_back(terms.make(production.head, arguments));
    return;
  }
  const auto& table = tables[production.arguments[arguments.size()]];
  arguments.emplace_back();
  for (Size size = 0; size <= left && size < table.size(); ++size) {
    for (const TermId argument : table[size]) {
      arguments.back() = argument;
      complete(production, arguments, left - size, tables, terms, made);
    }
  }
}

}  // namespace

std::string grammar_path(const std::string& name) {
  return RULESMITH_SOURCE_DIR "/grammars/" + name;
}

std::filesystem::path corpus_path(const std::string& name) {
  const char* folder = std::getenv("RULESMITH_CORPUS");
  return std::filesystem::path(folder != nullptr ? folder : RULESMITH_SOURCE_DIR "/../shared") /
         name;
}

uint64_t setting(const char* name, uint64_t usual) {
  const char* value = std::getenv(name);
  return value == nullptr ? usual : std::stoull(value);
}

Workbench::Workbench(Dialect dialect) : dialect_(dialect) {
  const auto declare = [&](std::string_view names, Sort sort) {
    for (const char name : names) variables.push_back(terms.variable({name}, sort));
  };
  declare("pqr", Sort::boolean());
  declare("ijk", Sort::integer());
  declare("ab", Sort::real());
  declare("stu", Sort::bit_vector(8));
  declare("xyz", Sort::string());
  declare("R", Sort::regex());
  declare("FGH", Sort::floating_point({2, 2}));
}

TermId Workbench::parse(std::string_view text) {
  const Source source("term", text);
  TermParser parser(source, terms, dialect_);
  parser.adopt(DeclaredSymbols(terms, variables));
  for (const TermId variable : variables) parser.bind(terms.name(variable), variable);
  return parser.term(Document(source).commands().front());
}

Loaded::Loaded(std::string_view text)
    : source("g.sy", text),
      problem(read_sygus(source, terms)),
      grammar(build_grammar(problem.functions.front(), source, terms)) {}

Loaded Loaded::shipped(const std::string& name) { return Loaded(read_file(grammar_path(name))); }

std::vector<std::string> Loaded::spell(const Report& report) const {
  std::vector<std::string> lines;
  lines.reserve(report.rules.size());
  Printer printer(terms);
  for (const Rule& rule : report.rules)
    lines.push_back(printer.text(rule.lhs) + " = " + printer.text(rule.rhs));
  return lines;
}

std::vector<std::vector<TermId>> Loaded::all_terms(Size size) {
  Tables tables(grammar.symbols.size());
  std::vector<std::vector<TermId>> all(tables.size());
  for (Size next = 0; next <= size; ++next) {
    for (size_t id = 0; id < tables.size(); ++id) {
      if (next + grammar.symbols[id].offset > size) continue;
      std::vector<TermId> made;
      for (const Production& production : grammar.symbols[id].productions) {
        if (production.leaf != kNoTerm && next == 0) made.push_back(production.leaf);
        if (production.leaf == kNoTerm && next > 0)
          complete(production, {}, next - 1, tables, terms, made);
      }
      all[id].insert(all[id].end(), made.begin(), made.end());
      tables[id].push_back(made);
    }
  }
  return all;
}

std::string error_of(std::string_view text) {
  try {
    const Loaded loaded(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace rulesmith::test
