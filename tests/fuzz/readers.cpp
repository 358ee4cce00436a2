#include "tests/fuzz/readers.h"

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "enumerator/terms/grammar/grammar.h"
#include "solver/formats/llvm/ir/module_reader.h"
#include "solver/formats/llvm/ir/term_reader.h"
#include "solver/formats/rare/rare.h"
#include "solver/formats/registry.h"
#include "solver/formats/semantics/lowered_case.h"
#include "solver/formats/semantics/semantics_reader.h"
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

void semantics(std::string_view bytes) {
  accepts([&] {
    Semantics defined;
    read_semantics(Source("in", bytes), defined,
                   [](const Source& /*source*/, const SExpr& /*name*/) {});
  });
}

/// Each case must lower to a plain rule, or be unsupported.
void rules(const RuleFormat& format, std::optional<Sort> sort, std::string_view bytes) {
  static SemanticsLibrary library;
  std::vector<StatedRule> read;
  const Source source("in", bytes);
  accepts([&] { detect_rule_format(source); });
  accepts([&] { read = format.read(source, {sort, library}); });
  for (const StatedRule& rule : read) {
    if (rule.cases.empty() || source.text().substr(rule.offset, rule.text.size()) != rule.text)
      throw std::logic_error("a rule has no case, or another place: " + rule.name);
    if (!rule.semantics) continue;
    try {
      const LoweredCase lowered(*rule.semantics, rule.cases.front());
      lowered.equality();
      lowered.definedness();
    } catch (const Unsupported& lacking) {
      if (*lacking.what() == '\0') throw std::logic_error("no cause is given: " + rule.name);
    }
  }
}

/// Any text is a module, and the instructions that are read from it must be well-typed.
void llvm_module(std::string_view bytes) {
  llvm::with_function_attribute(bytes, "nounwind");
  llvm::for_each_function(bytes, [](const llvm::ModuleFunction& function) {
    TermStore terms;
    std::vector<TermId> made;
    for (const llvm::Instruction& value : function.body.values) {
      TermList operands;
      for (const llvm::ValueId operand : value.operands) operands.push_back(made[operand]);
      const TermId term = llvm::plain_term(terms, value, operands);
      made.push_back(term != kNoTerm ? term : terms.variable("v", Sort::bit_vector(value.width)));
      if (llvm::bits_in(terms.sort(made.back())) != value.width)
        throw std::logic_error("a term has another width than its instruction");
    }
  });
}

}  // namespace

void read(std::string_view reader, std::string_view bytes) {
  if (reader == "smtlib") {
    smtlib(bytes);
  } else if (reader == "sygus") {
    sygus(bytes);
  } else if (reader == "rare") {
    rare(bytes);
  } else if (reader == "semantics") {
    semantics(bytes);
  } else if (reader.starts_with("egg")) {
    for (const Sort sort :
         {Sort::boolean(), Sort::integer(), Sort::real(), Sort::bit_vector(4), Sort::string()})
      rules(*find_rule_format(reader), sort, bytes);
  } else {
    if (reader == "llvm") llvm_module(bytes);
    rules(*find_rule_format(reader), std::nullopt, bytes);
  }
}

}  // namespace rulesmith::fuzz
