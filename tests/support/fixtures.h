#pragma once

#include <filesystem>

#include "enumerator/discover/discovery.h"
#include "solver/syntax/term_parser.h"

namespace rulesmith::test {

/// The path of a grammar that ships with the project.
std::string grammar_path(const std::string& name);
/// A folder of public benchmark files, which may be absent: RULESMITH_CORPUS or ../shared.
std::filesystem::path corpus_path(const std::string& name);

/// A number from the environment, by which a script makes a random test longer.
uint64_t setting(const char* name, uint64_t usual);

/// Terms written as text, over p q r: Bool, i j k: Int, a b: Real, s t u: (_ BitVec 8), x y z:
/// String, R: RegLan and F G H: (_ FloatingPoint 2 2).
class Workbench {
 public:
  explicit Workbench(Dialect dialect = Dialect::SmtLib);
  TermId parse(std::string_view text);

  TermStore terms;
  std::vector<TermId> variables;

 private:
  Dialect dialect_;
};

/// A grammar, read and ready to run.
struct Loaded {
  explicit Loaded(std::string_view text);
  static Loaded shipped(const std::string& name);

  Report run(const DiscoveryOptions& options) { return discover(grammar, terms, options); }
  /// Each rule as "L = R".
  std::vector<std::string> spell(const Report& report) const;
  /// Every derivation of each non-terminal, as far as start terms of `size` need, by brute force.
  std::vector<std::vector<TermId>> all_terms(Size size);

  Source source;
  TermStore terms;
  SygusProblem problem;
  Grammar grammar;
};

/// The message of the InputError that reading `text` as a grammar gives.
std::string error_of(std::string_view text);

}  // namespace rulesmith::test
