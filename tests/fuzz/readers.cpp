#include "tests/fuzz/readers.h"

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "enumerator/terms/grammar/grammar.h"
#include "solver/formats/egg/egg.h"
#include "solver/formats/rare/rare.h"
#include "solver/syntax/command_stream.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/problem.h"

namespace rulesmith::fuzz {
namespace {

/// Returns whether the input was taken.
template <class Read>
bool accepts(const Read& read) {
  try {
    read();
  } catch (const InputError& error) {
    if (error.one_line().empty()) throw std::logic_error("an error without a message");
    return false;
  }
  return true;
}

}  // namespace

void smtlib(std::string_view bytes) {
  accepts([&] {
    CommandStream commands("in", bytes);
    turns_out_sygus(commands);
    while (commands.next()) continue;
  });
  accepts([&] {
    TermStore terms;
    for (const TermId term : read_problem(Source("in", bytes), terms).terms) {
      if (!terms.is_quantified(term)) to_shared_smtlib(terms, term);
    }
  });
}

void sygus(std::string_view bytes) {
  accepts([&] {
    const Source source("in", bytes);
    TermStore terms;
    for (const SynthFunction& function : read_sygus(source, terms).functions)
      build_grammar(function, source, terms);
  });
}

void rare(std::string_view bytes) {
  std::vector<RewriteRule> rules;
  accepts([&] { rules = read_rare(Source("in", bytes)); });
  for (const RewriteRule& rule : rules) {
    if (rule.unsupported.empty() && !accepts([&] { read_rare(Source("out", to_rare(rule))); }))
      throw std::logic_error("this was written, and cannot be read: " + to_rare(rule));
  }
}

void egg(std::string_view bytes) {
  for (const Sort sort :
       {Sort::boolean(), Sort::integer(), Sort::real(), Sort::bit_vector(4), Sort::string()}) {
    std::vector<RewriteRule> rules;
    accepts([&] { rules = read_egg(Source("in", bytes), sort); });
    for (const RewriteRule& rule : rules) {
      const std::optional<std::string> line =
          rule.unsupported.empty() ? to_egg(rule, sort) : std::nullopt;
      if (line && !accepts([&] { read_egg(Source("out", *line), sort); }))
        throw std::logic_error("this was written, and cannot be read: " + *line);
    }
  }
}

}  // namespace rulesmith::fuzz
