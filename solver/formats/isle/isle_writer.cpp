#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "solver/formats/isle/isle.h"
#include "solver/formats/semantics/phrasing.h"

// Terms are phrased in the types that cranelift.sem has for writing: AnyInt and Truth at run time,
// Bits and bool at compile time. Their spellings have `{ty}` where the type goes, and `{from}` for
// the type of the first operand.

namespace rulesmith::isle {
namespace {

template <class Test>
bool has_part(const Phrase& phrase, const Test& test) {
  return test(phrase) || std::ranges::any_of(phrase.operands, [&](const Phrase& operand) {
           return has_part(operand, test);
         });
}

bool may_trap(const Phrase& phrase) {
  return phrase.operation != nullptr && phrase.operation->traps_when.has_value();
}

/// Spells the phrases of one rule, the left side first.
class Speller {
 public:
  /// `generic` is the sort that stands for every width, if one does.
  Speller(const Semantics& semantics, std::optional<Sort> generic)
      : semantics_(semantics), generic_(generic) {}

  /// `type_test` is the pattern that binds `ty`.
  std::string pattern(const Phrase& phrase, std::string_view type_test) {
    if (phrase.operation == nullptr) throw Unsupported("a left side that is only a variable");
    is_pattern_ = true;
    std::string text = spelled(phrase, nullptr);
    is_pattern_ = false;
    const size_t first = text.find(kGeneric);
    if (first != std::string::npos) text.replace(first, kGeneric.size(), type_test);
    return finished(text);
  }

  std::string expression(const Phrase& phrase) { return finished(spelled(phrase, nullptr)); }

  std::string clause(const Phrase& guard) {
    const bool is_negated = guard.operation != nullptr && guard.operation->name == "bool.not";
    return fmt::format("(if-let {} {})", !is_negated,
                       expression(is_negated ? guard.operands[0] : guard));
  }

  /// The clauses that keep `division` from trapping, since its replacement would not trap.
  std::vector<std::string> clauses_against_traps(const Phrase& division) {
    const Phrase& divisor = division.operands[1];
    if (divisor.operation == nullptr || divisor.operation->name != "Bits.value")
      throw Unsupported("a division that may trap");
    const Phrase& bits = divisor.operands[0];
    const bool may_overflow = division.operation->name == "AnyInt.sdiv";
    if (bits.value) {
      const Integer number = bits.value->bits().as_signed();
      if (number == 0 || (may_overflow && number == -1))
        throw Unsupported("a division that may trap");
      return {};
    }
    const std::string name = expression(bits);
    std::vector<std::string> clauses{fmt::format("(if-let false (u64_eq {} 0))", name)};
    if (may_overflow) {
      clauses.push_back(finished(
          fmt::format("(if-let false (u64_eq {} (ty_mask {})))", name, type_name(bits.sort))));
    }
    return clauses;
  }

 private:
  /// Stands for `ty` until it is known which use is the first.
  static constexpr std::string_view kGeneric = "{generic}";

  static std::string finished(const std::string& text) {
    return absl::StrReplaceAll(text, {{std::string(kGeneric), "ty"}});
  }

  std::string type_name(Sort sort) const {
    if (sort == generic_) return std::string(kGeneric);
    std::string name = fmt::format("$I{}", sort.is(SortKind::BitVec) ? sort.width() : 8);
    if (semantics_.overloads(name).empty()) throw Unsupported("the sort " + sort.name());
    return name;
  }

  std::string spelled(const Phrase& phrase, const Phrase* parent) {
    if (phrase.value) return spell_value(semantics_, *phrase.value, phrase.type);
    if (phrase.operation == nullptr) return variable(phrase, parent);
    if (may_trap(phrase) && (parent != nullptr || !is_pattern_))
      throw Unsupported("a division that is not the whole left side");
    if (phrase.operation->name == "Bits.value") return constant(phrase);
    if (phrase.operation->name == "Truth.value") return truth(phrase.operands[0]);
    if (phrase.operation->name == "bool.not") throw Unsupported("a negation inside a condition");
    if (is_pattern_ && phrase.type.is_constant)
      throw Unsupported("a computed constant on the left side");

    const SpellingHook operands = [&](const Phrase& part) {
      return &part == &phrase ? std::nullopt : std::optional(spelled(part, &phrase));
    };
    std::string text = spell(semantics_, phrase, operands);
    if (text.find("{ty}") != std::string::npos)
      text = absl::StrReplaceAll(text, {{"{ty}", type_name(phrase.sort)}});
    if (text.find("{from}") != std::string::npos)
      text = absl::StrReplaceAll(text, {{"{from}", type_name(phrase.operands[0].sort)}});
    return text;
  }

  static std::string truth(const Phrase& constant) {
    if (!constant.value) throw Unsupported("a formula on constants outside a condition");
    return fmt::format("(iconst_u $I8 {:d})", constant.value->boolean());
  }

  std::string constant(const Phrase& phrase) {
    constexpr uint32_t kWidestImmediate = 64;
    const Phrase& bits = phrase.operands[0];
    const bool is_wide = phrase.sort.width() > kWidestImmediate;
    if (is_wide && (is_pattern_ || !bits.value)) throw Unsupported("a constant of over 64 bits");
    if (!bits.value)
      return fmt::format("(iconst_u {} {})", type_name(phrase.sort), spelled(bits, &phrase));

    const Integer number = bits.value->bits().as_signed();
    if (number > INT64_MAX || number < INT64_MIN) throw Unsupported("a constant of over 64 bits");
    return fmt::format("(iconst_{} {} {})", number.sign() < 0 ? 's' : 'u', type_name(phrase.sort),
                       number.to_string());
  }

  /// The first use of a variable states its type, unless the instruction above it does: an operand
  /// that has a name of one letter has the type of the result.
  std::string variable(const Phrase& phrase, const Phrase* parent) {
    std::string name = phrase.name == "ty" ? "ty_" : phrase.name;
    if (parent == nullptr || !is_pattern_) {
      if (!bound_.empty() && !bound_.contains(name))
        throw Unsupported("a variable that the left side does not have");
      return name;
    }
    if (!bound_.insert(name).second || phrase.type.is_constant) return name;
    const auto position = static_cast<size_t>(&phrase - parent->operands.data());
    const bool is_implied =
        phrase.sort == parent->sort && parent->operation->parameters[position].name.size() == 1;
    return is_implied ? name : fmt::format("{} @ (value_type {})", name, type_name(phrase.sort));
  }

  const Semantics& semantics_;
  std::optional<Sort> generic_;
  bool is_pattern_ = false;
  std::set<std::string> bound_;
};

/// The one sort of the bit-vectors of `phrased`, if they have just one.
std::optional<Sort> only_width(const PhrasedRule& phrased) {
  std::optional<Sort> found;
  const auto differs = [&](const Phrase& part) {
    if (!part.sort.is(SortKind::BitVec)) return false;
    if (!found) found = part.sort;
    return part.sort != found;
  };
  const bool has_several = has_part(phrased.lhs, differs) || has_part(phrased.rhs, differs);
  return has_several ? std::nullopt : found;
}

std::string rule_text(const Semantics& semantics, const Phraser& phraser,
                      const RuleToWrite& given) {
  const PhrasedRule phrased = phraser.phrase(given.rule);
  Speller speller(semantics, given.at_every_width ? only_width(phrased) : std::nullopt);
  // Helpers compute on 64 bits, and most panic on a wider type.
  const bool computes = std::ranges::any_of(
      phrased.variables, [](const Phrase& variable) { return variable.type.is_constant; });
  std::string text = fmt::format(
      "(rule ({} {})", may_trap(phrased.lhs) ? "simplify_skeleton" : "simplify",
      speller.pattern(phrased.lhs, computes ? "(fits_in_64 (ty_int ty))" : "(ty_int ty)"));
  std::vector<std::string> clauses;
  if (may_trap(phrased.lhs)) clauses = speller.clauses_against_traps(phrased.lhs);
  for (const Phrase& guard : phrased.guards) {
    std::string clause = speller.clause(guard);
    if (std::ranges::count(clauses, clause) == 0) clauses.push_back(std::move(clause));
  }
  for (const std::string& clause : clauses) text += "\n      " + clause;
  return fmt::format("{}\n      {})\n", text, speller.expression(phrased.rhs));
}

}  // namespace

WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("cranelift");
  const Phraser phraser(*semantics, [&](Sort sort, bool is_constant) {
    if (sort == Sort::boolean()) return semantics->type(is_constant ? "bool" : "Truth");
    if (!sort.is(SortKind::BitVec)) throw Unsupported("the sort " + sort.name());
    return semantics->type(is_constant ? "Bits" : "AnyInt");
  });

  WrittenRules written{.text = ""};
  for (size_t i = 0; i < rules.size(); ++i) {
    try {
      const std::string text = rule_text(*semantics, phraser, rules[i]);
      if (!written.text.empty()) written.text += '\n';
      for (const std::string& comment : rules[i].comments)
        written.text += fmt::format(";; {}\n", absl::StrReplaceAll(comment, {{"\n", "\n;; "}}));
      written.text += text;
    } catch (const Unsupported& lacking) {
      written.omissions.push_back({i, fmt::format("ISLE cannot express {}", lacking.what())});
    }
  }
  return written;
}

std::string write_guard(const Semantics& semantics, std::span<const Phrase> guards) {
  Speller speller(semantics, std::nullopt);
  std::string text;
  for (const Phrase& guard : guards) text += (text.empty() ? "" : " ") + speller.clause(guard);
  return text;
}

}  // namespace rulesmith::isle
