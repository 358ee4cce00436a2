#include "enumerator/discover/conditions/vocabulary.h"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "enumerator/discover/conditions/schemes.h"
#include "solver/syntax/term_parser.h"
#include "solver/term/transform.h"

// Instantiates the default schemes with a grammar's variables and the symbolic constants.

namespace rulesmith {
namespace {

Features features_in(const Grammar& grammar, const TermStore& terms) {
  Features features = 0;
  for (const Production* production : grammar.productions())
    features |= features_of(terms, production->head);
  return features;
}

/// The variables that atoms speak of. A rule holds under any renaming, and no atom has more than
/// three variables, so three of each sort are enough.
std::vector<TermId> subjects_among(const TermStore& terms, Terms variables) {
  constexpr ptrdiff_t kMostOfOneSort = 3;
  std::vector<TermId> subjects;
  for (const TermId variable : variables) {
    const auto is_alike = [&](TermId other) { return terms.sort(other) == terms.sort(variable); };
    if (std::ranges::count_if(subjects, is_alike) < kMostOfOneSort) subjects.push_back(variable);
  }
  return subjects;
}

/// Makes the instances of one scheme.
class SchemeInstances {
 public:
  /// The functions that compute a logarithm, by their width.
  using Logarithms = absl::flat_hash_map<uint32_t, Operator>;

  SchemeInstances(const Scheme& scheme, TermStore& terms, Logarithms& logarithms)
      : scheme_(scheme), terms_(terms), logarithms_(logarithms) {
    const std::string_view text = scheme.text;
    for (const char letter : std::string_view("abcstij")) {
      const auto occurs_before = [&](char next) {
        return text.find(std::string{' ', letter, next}) != std::string_view::npos;
      };
      if (occurs_before(' ') || occurs_before(')')) parameters_ += letter;
    }
  }

  /// An instance for each way to give the parameters distinct members of `variables`.
  std::vector<Fold> over(Terms variables) {
    std::vector<Fold> instances;
    if (chosen_.size() == parameters_.size()) {
      const TermId term = read(scheme_.text);
      instances.push_back({term, scheme_.domain.empty() ? kNoTerm : read(scheme_.domain)});
      return instances;
    }
    for (const TermId variable : variables) {
      if (std::ranges::count(chosen_, variable) > 0 || !fits_next(terms_.sort(variable))) continue;
      chosen_.push_back(variable);
      std::ranges::copy(over(variables), std::back_inserter(instances));
      chosen_.pop_back();
    }
    return instances;
  }

 private:
  /// Whether the first parameter without a variable may have `sort`.
  bool fits_next(Sort sort) const {
    const char letter = parameters_[chosen_.size()];
    if (letter == 's' || letter == 't') return sort == Sort::string();
    if (letter == 'i' || letter == 'j') return sort == Sort::integer();
    if (!chosen_.empty()) return sort == terms_.sort(chosen_.front());
    switch (scheme_.family) {
      case Scheme::Bits: return sort.width() > 1;
      case Scheme::Numbers: return sort.is_numeric();
      case Scheme::Integers: return sort == Sort::integer();
      case Scheme::Reals: return sort == Sort::real();
      case Scheme::Floats: return sort.is(SortKind::Float);
      case Scheme::Strings: break;
    }
    return false;
  }

  TermId read(std::string_view text) {
    const Source source("<scheme>", text);
    const Document document(source);
    TermParser parser(source, terms_, Dialect::SmtLib);
    for (size_t i = 0; i < chosen_.size(); ++i) parser.bind(parameters_.substr(i, 1), chosen_[i]);
    if (scheme_.family != Scheme::Strings) bind_literals(parser, terms_.sort(chosen_.front()));

    return parser.term(document.commands().front(), [&](const SExpr& expr) {
      if (expr.size() != 2 || expr[0].text() != "log2") return std::optional<TermId>();
      const TermId argument = parser.term(expr[1]);
      return std::optional(terms_.make(logarithm(terms_.sort(argument)), {argument}));
    });
  }

  void bind_literals(TermParser& parser, Sort sort) {
    if (sort.is(SortKind::Float)) {
      const FloatFormat format = sort.format();
      parser.bind("zero", terms_.constant(Float::zero(format)));
      parser.bind("negative-zero", terms_.constant(Float::zero(format, true)));
      parser.bind("one", terms_.constant(Float::rounded(format, RoundingMode::NearestEven, 1)));
      return;
    }

    const auto bind = [&](std::string_view name, const Integer& number) {
      parser.bind(name, terms_.constant(Value::of_number(sort, number)));
    };
    bind("zero", 0);
    bind("one", 1);
    bind("ones", -1);
    if (!sort.is(SortKind::BitVec)) return;
    bind("width", sort.width());
    bind("least", Integer::power_of_two(sort.width() - 1));
    bind("greatest", Integer::power_of_two(sort.width() - 1) - 1);
  }

  /// The function that gives the base-2 logarithm of a power of two, at any width: it counts the
  /// bits below the one that is set.
  Operator logarithm(Sort sort) {
    const auto known = logarithms_.find(sort.width());
    if (known != logarithms_.end()) return known->second;

    const TermId power = terms_.variable("power", sort);
    const TermId below = terms_.make(Op::BvSub, {power, terms_.element(Element::One, sort)});
    const std::string name = logarithms_.empty() ? "log2" : fmt::format("log2_{}", sort.width());
    const Operator call =
        define_function(terms_, name, {&power, 1}, terms_.make(Op::BvPopcount, {below}));
    logarithms_.emplace(sort.width(), call);
    return call;
  }

  const Scheme& scheme_;
  TermStore& terms_;
  Logarithms& logarithms_;
  std::string parameters_;  // Their letters.
  TermList chosen_;         // The variables of the first parameters.
};

/// Applies each production of `grammar` to `constants` alone, so that a right side can compute with
/// the user's own operators.
void add_folds_of_productions(const Grammar& grammar, TermStore& terms, Vocabulary& vocabulary) {
  for (const Production* production : grammar.productions()) {
    const size_t arity = production->arguments.size();
    if (arity == 0 || arity > 2 || !production->closed) continue;
    const auto fits = [&](TermId constant, size_t place) {
      return terms.sort(constant) == grammar.symbols[production->arguments[place]].sort;
    };
    for (const TermId first : vocabulary.constants) {
      if (!fits(first, 0)) continue;
      if (arity == 1) vocabulary.folds.push_back({terms.make(production->head, {first})});
      for (const TermId second : vocabulary.constants) {
        if (arity == 2 && second != first && fits(second, 1))
          vocabulary.folds.push_back({terms.make(production->head, {first, second})});
      }
    }
  }
}

bool has_function_named(const Grammar& grammar, const TermStore& terms, std::string_view name) {
  return std::ranges::any_of(grammar.productions(), [&](const Production* production) {
    return production->head.op == Op::Call && terms.function(production->head).name == name;
  });
}

}  // namespace

Vocabulary default_vocabulary(const Grammar& grammar, TermStore& terms,
                              std::span<const Sort> constant_sorts) {
  Vocabulary vocabulary;
  for (const Sort sort : constant_sorts) {
    const std::string name = fmt::format("c{}", vocabulary.constants.size());
    vocabulary.constants.push_back(terms.symbolic_constant(name, sort));
  }
  std::vector<TermId> used;
  for (Label label = 0; label < grammar.variables.size(); ++label) {
    if (std::ranges::count(grammar.productions(), label, &Production::label) > 0)
      used.push_back(grammar.variables[label]);
  }
  const std::vector<TermId> variables = subjects_among(terms, used);
  const std::vector<TermId> constants = subjects_among(terms, vocabulary.constants);

  const Features features = features_in(grammar, terms);
  const bool has_own_logarithm = has_function_named(grammar, terms, "log2");
  SchemeInstances::Logarithms logarithms;
  for (const Scheme& scheme : default_schemes()) {
    if (!meets(features, scheme.features)) continue;
    if (has_own_logarithm && scheme.text.starts_with("(log2")) continue;
    SchemeInstances instances(scheme, terms, logarithms);
    if (scheme.use == Scheme::Fold) {
      std::ranges::copy(instances.over(constants), std::back_inserter(vocabulary.folds));
      continue;
    }
    const auto add_atoms = [&](Terms subjects) {
      const Atom::Role role =
          scheme.use == Scheme::Guard ? Atom::Role::Guard : Atom::Role::Relation;
      for (const Fold& instance : instances.over(subjects))
        vocabulary.atoms.push_back({instance.term, role, scheme.features});
    };
    if (scheme.use != Scheme::RelationOfConstants) add_atoms(variables);
    add_atoms(constants);
  }
  add_folds_of_productions(grammar, terms, vocabulary);

  // An arithmetic shift by any larger amount is one by the width less one.
  if (!meets(features, kShifts) || !meets(features, kSigned)) return vocabulary;
  for (const TermId constant : constants) {
    const Sort sort = terms.sort(constant);
    if (sort.width() > 1)
      vocabulary.folds.push_back({terms.constant(BitVector(sort.width(), sort.width() - 1))});
  }
  return vocabulary;
}

Grammar with_constants(const Grammar& grammar, const TermStore& terms, Terms constants) {
  Grammar extended = grammar;
  const auto count = static_cast<Label>(constants.size());
  extended.label_count += count;
  for (NonTerminal& symbol : extended.symbols) {
    for (Production& production : symbol.productions) {
      if (!grammar.is_variable(production.label)) production.label += count;
    }
  }

  const auto has_leaf = [](const NonTerminal& symbol) {
    return std::ranges::any_of(symbol.productions,
                               [](const Production& each) { return each.leaf != kNoTerm; });
  };
  for (const TermId constant : constants) {
    const auto label = static_cast<Label>(extended.variables.size());
    extended.variables.push_back(constant);
    const auto is_home = [&](const NonTerminal& symbol) {
      return symbol.sort == terms.sort(constant) && has_leaf(symbol);
    };
    const bool has_home = std::ranges::any_of(grammar.symbols, is_home);
    for (NonTerminal& symbol : extended.symbols) {
      if (has_home ? is_home(symbol) : symbol.sort == terms.sort(constant))
        symbol.productions.push_back({label, terms.head(constant), constant, {}});
    }
  }
  return extended;
}

}  // namespace rulesmith
