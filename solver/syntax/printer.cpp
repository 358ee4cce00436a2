#include "solver/syntax/printer.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/syntax/sexpr.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

using Abbreviations = absl::flat_hash_map<TermId, std::string>;

constexpr auto kReservedWords = std::to_array<std::string_view>(
    {"!", "_", "as", "assert", "BINARY", "DECIMAL", "echo", "exists", "exit", "forall",
     "HEXADECIMAL", "let", "match", "NUMERAL", "par", "pop", "push", "reset", "STRING"});

std::string negated_if(bool negative, const std::string& text) {
  return negative ? "(- " + text + ")" : text;
}

std::string real_text(const Rational& number) {
  const std::string whole = number.numerator().abs().to_string() + ".0";
  return negated_if(number.sign() < 0,
                    number.is_integer()
                        ? whole
                        : fmt::format("(/ {} {}.0)", whole, number.denominator().to_string()));
}

std::string bits_text(const BitVector& bits) {
  const bool hexadecimal = bits.width() % 4 == 0;
  const std::string digits = bits.as_unsigned().to_string(hexadecimal ? 16 : 2);
  const size_t length = hexadecimal ? bits.width() / 4 : bits.width();
  return (hexadecimal ? "#x" : "#b") + std::string(length - digits.size(), '0') + digits;
}

std::string string_text(const String& characters) {
  std::string text = "\"";
  for (const char32_t code : characters) {
    if (code < ' ' || code > '~' || code == '\\') {
      text += fmt::format("\\u{{{:x}}}", uint32_t{code});
    } else {
      text.append(code == '"' ? 2 : 1, static_cast<char>(code));
    }
  }
  return text + '"';
}

std::string regex_text(const Regex& regex) {
  std::string children;
  for (const Regex& child : regex.children()) children += ' ' + regex_text(child);
  switch (regex.kind()) {
    case Regex::Kind::None: return "re.none";
    case Regex::Kind::Word: return "(str.to_re " + string_text(regex.text()) + ")";
    case Regex::Kind::Range:
      return fmt::format("(re.range {} {})", string_text({regex.low()}),
                         string_text({regex.high()}));
    case Regex::Kind::Concat: return "(re.++" + children + ")";
    case Regex::Kind::Union: return "(re.union" + children + ")";
    case Regex::Kind::Inter: return "(re.inter" + children + ")";
    case Regex::Kind::Complement: return "(re.comp" + children + ")";
    case Regex::Kind::Loop: break;
  }
  if (regex.high() != Regex::kUnbounded) {
    return fmt::format("((_ re.loop {} {}){})", regex.low(), regex.high(), children);
  }
  if (regex.low() == 0) return "(re.*" + children + ")";
  return fmt::format("(re.++ ((_ re.^ {0}){1}) (re.*{1}))", regex.low(), children);
}

void print_abbreviated(const TermStore& terms, TermId root, const Abbreviations& abbreviations,
                       std::string& text) {
  absl::InlinedVector<TermId, 32> stack{root};  // kNoTerm closes a list.
  for (bool first = true; !stack.empty(); first = false) {
    const TermId term = stack.back();
    stack.pop_back();
    if (!first) text += term == kNoTerm ? ')' : ' ';
    if (term == kNoTerm) continue;
    if (!abbreviations.empty() && abbreviations.contains(term)) {
      text += abbreviations.at(term);
      continue;
    }
    const Terms arguments = terms.arguments(term);
    if (!arguments.empty()) {
      text += '(';
      stack.push_back(kNoTerm);
      stack.insert(stack.end(), arguments.rbegin(), arguments.rend());
    }
    print_head(terms, term, text);
  }
}

/// Names every large subterm, which keeps the text linear in the number of distinct subterms.
void print_with_lets(const TermStore& terms, TermId root, std::string& text) {
  constexpr size_t kLargestUnnamed = 200;
  Abbreviations abbreviations;
  absl::flat_hash_map<TermId, size_t> lengths;
  fold(terms, root, lengths, [&](TermId term, std::span<const size_t> inner) -> size_t {
    size_t length = 1;
    for (const size_t part : inner) length += part;
    if (length <= kLargestUnnamed || term == root) return length;
    std::string name = fmt::format("shared!{}", abbreviations.size());
    text += "(let ((" + name + ' ';
    print_abbreviated(terms, term, abbreviations, text);
    text += ")) ";
    abbreviations.emplace(term, std::move(name));
    return 1;
  });
  print_abbreviated(terms, root, abbreviations, text);
  text.append(abbreviations.size(), ')');
}

}  // namespace

std::string quote_symbol(std::string_view name) {
  const std::string_view unsigned_name = name.substr(name.starts_with('-') ? 1 : 0);
  const bool simple = !name.empty() && unsigned_name.find_first_of("0123456789") != 0 &&
                      std::ranges::all_of(name, is_symbol_character) &&
                      std::ranges::find(kReservedWords, name) == kReservedWords.end();
  return simple ? std::string(name) : fmt::format("|{}|", name);
}

std::string to_smtlib(const Value& value) {
  switch (value.kind()) {
    case SortKind::Bool: return value.boolean() ? "true" : "false";
    case SortKind::Int:
      return negated_if(value.integer().sign() < 0, value.integer().abs().to_string());
    case SortKind::Real: return real_text(value.real());
    case SortKind::BitVec: return bits_text(value.bits());
    case SortKind::String: return string_text(value.string());
    case SortKind::RegLan: break;
  }
  return regex_text(value.regex());
}

void print_head(const TermStore& terms, TermId term, std::string& text) {
  const Operator head = terms.head(term);
  const OpInfo& row = info(head.op);
  if (head.op == Op::Constant) {
    text += to_smtlib(terms.value(term));
  } else if (head.op == Op::Variable) {
    text += quote_symbol(terms.name(term));
  } else if (head.op == Op::Call) {
    text += quote_symbol(terms.function(head).name);
  } else if (row.index_count() == 0) {
    text += row.name();
  } else {
    text += fmt::format("(_ {} {}", row.name(), head.indices[0]);
    text += row.index_count() == 2 ? fmt::format(" {})", head.indices[1]) : ")";
  }
}

void print(const TermStore& terms, TermId term, std::string& text) {
  print_abbreviated(terms, term, {}, text);
}

std::string to_smtlib(const TermStore& terms, TermId term) {
  std::string text;
  print(terms, term, text);
  return text;
}

std::string definition_to_smtlib(const TermStore& terms, Operator call) {
  const Function& function = terms.function(call);
  std::string text = "(define-fun " + quote_symbol(function.name) + " (";
  for (const TermId parameter : function.parameters) {
    text += fmt::format("{}({} {})", text.ends_with('(') ? "" : " ", to_smtlib(terms, parameter),
                        terms.sort(parameter).name());
  }
  text += ") " + function.result.name() + ' ';
  print_with_lets(terms, function.body, text);
  return text + ')';
}

}  // namespace rulesmith
