#include "solver/syntax/printer.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <iterator>
#include <vector>

#include <fmt/format.h>

#include "solver/syntax/literals.h"
#include "solver/syntax/sexpr.h"
#include "solver/term/datatype.h"
#include "solver/term/traversal.h"

// The printer keeps its own stack, since terms can nest deeper than the call stack allows.

namespace rulesmith {
namespace {

constexpr auto kReservedWords = std::to_array<std::string_view>(
    {"!", "_", "as", "assert", "BINARY", "DECIMAL", "echo", "exists", "exit", "forall",
     "HEXADECIMAL", "let", "match", "NUMERAL", "par", "pop", "push", "reset", "STRING"});

std::string negated_if(bool negative, const std::string& text) {
  return negative ? "(- " + text + ")" : text;
}

std::string real_text(const Rational& number) {
  const std::string whole = number.numerator().abs().to_string() + ".0";
  if (number.is_integer()) return negated_if(number.sign() < 0, whole);
  const std::string fraction = fmt::format("(/ {} {}.0)", whole, number.denominator().to_string());
  return negated_if(number.sign() < 0, fraction);
}

std::string bits_text(const BitVector& bits, bool may_be_hexadecimal = true) {
  const bool hexadecimal = may_be_hexadecimal && bits.width() % 4 == 0;
  const std::string digits = bits.as_unsigned().to_string(hexadecimal ? 16 : 2);
  const size_t length = hexadecimal ? bits.width() / 4 : bits.width();
  return (hexadecimal ? "#x" : "#b") + std::string(length - digits.size(), '0') + digits;
}

std::string float_text(const Float& number) {
  const FloatFormat format = number.format();
  if (number.is_normal() || number.is_subnormal()) {
    return fmt::format("(fp #b{:d} {} {})", number.is_negative(),
                       bits_text({format.exponent_bits, number.exponent_field()}, false),
                       bits_text({format.fraction_bits(), number.fraction_field()}, false));
  }
  std::string name = number.is_negative() ? "-" : "+";
  name += number.is_zero() ? "zero" : "oo";
  return fmt::format("(_ {} {} {})", number.is_nan() ? "NaN" : name, format.exponent_bits,
                     format.precision);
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

  // SMT-LIB has no loop without an upper bound, other than the star.
  if (regex.high() != Regex::kUnbounded) {
    return fmt::format("((_ re.loop {} {}){})", regex.low(), regex.high(), children);
  }
  if (regex.low() == 0) return "(re.*" + children + ")";
  return fmt::format("(re.++ ((_ re.^ {0}){1}) (re.*{1}))", regex.low(), children);
}

std::string array_text(const ArrayValue& array) {
  const std::vector<ArrayValue::Entry> entries = array.entries();
  std::string text;
  for (size_t i = 0; i < entries.size(); ++i) text += "(store ";
  text += fmt::format("((as const {}) {})", array.sort().name(), to_smtlib(array.usual()));
  for (const auto& [index, element] : entries) {
    text += fmt::format(" {} {})", to_smtlib(index), to_smtlib(element));
  }
  return text;
}

std::string abstract_text(Abstract element) {
  return fmt::format("(as {} {})", quote_symbol(name_of(element)), element.sort.name());
}

std::string constructor_text(DatatypeMember member) {
  std::string name = quote_symbol(member.declared().name);
  if (!needs_sort_annotation(member.datatype, member.constructor)) return name;
  return fmt::format("(as {} {})", name, member.datatype.name());
}

std::string member_text(Operator head) {
  const DatatypeMember member = DatatypeMember::of(head);
  if (head.op == Op::Construct) return constructor_text(member);
  if (head.op == Op::Selector) return quote_symbol(member.declared().fields[member.field].name);
  return fmt::format("(_ is {})", quote_symbol(member.declared().name));
}

std::string constructed_text(const Value& root) {
  std::string text;
  std::vector<const Value*> pending{&root};  // Null stands for a closing parenthesis.
  while (!pending.empty()) {
    const Value* next = pending.back();
    pending.pop_back();
    if (next == nullptr) {
      text += ')';
      continue;
    }
    if (next != &root) text += ' ';
    if (next->kind() != SortKind::Datatype) {
      text += to_smtlib(*next);
      continue;
    }
    const Compound& whole = next->compound();
    if (!whole.parts().empty()) {
      text += '(';
      pending.push_back(nullptr);
    }
    text += constructor_text({whole.sort(), whole.constructor()});
    for (size_t i = whole.parts().size(); i-- > 0;) pending.push_back(&whole.parts()[i]);
  }
  return text;
}

std::string collection_text(const Compound& collection) {
  const bool is_set = collection.sort().is(SortKind::Set);
  const std::span<const Value> elements = collection.parts();
  if (elements.empty())
    return fmt::format("(as {}.empty {})", is_set ? "set" : "seq", collection.sort().name());
  const auto alone = [&](const Value& element) {
    return fmt::format("({} {})", is_set ? "set.singleton" : "seq.unit", to_smtlib(element));
  };
  if (elements.size() == 1) return alone(elements.front());

  std::string text = is_set ? "(set.insert " : "(seq.++ ";
  for (const Value& element : elements.first(elements.size() - 1))
    text += (is_set ? to_smtlib(element) : alone(element)) + ' ';
  return text + alone(elements.back()) + ')';
}

bool is_quantifier(const TermStore& terms, TermId term) {
  return info(terms.op(term)).theory == Theory::Quantifiers;
}

std::string head_text(const TermStore& terms, TermId term) {
  const Operator head = terms.head(term);
  if (head.op == Op::Constant) return to_smtlib(terms.value(term));
  if (head.op == Op::Variable) return quote_symbol(terms.name(term));
  if (head.op == Op::Call) return quote_symbol(terms.function(head).name);
  return to_smtlib(head);
}

/// Names every large subterm, which keeps the text linear in the number of distinct subterms.
void print_with_lets(const TermStore& terms, TermId root, std::string& text) {
  constexpr size_t kLargestUnnamed = 200;
  Printer printer(terms);
  // A name for a subterm could not stand outside the quantifier of its variables.
  if (terms.is_quantified(root)) {
    printer.print(root, text);
    return;
  }

  // The length of a term is the number of symbols in its text, where a named subterm is one symbol.
  size_t lets = 0;
  absl::flat_hash_map<TermId, size_t> lengths;
  fold(terms, root, lengths, [&](TermId term, std::span<const size_t> inner) -> size_t {
    size_t length = 1;
    for (const size_t part : inner) length += part;
    if (length <= kLargestUnnamed || term == root) return length;

    const std::string name = fmt::format("shared!{}", lets);
    ++lets;
    text += "(let ((" + name + ' ';
    printer.print(term, text);
    text += ")) ";
    printer.abbreviate(term, name);
    return 1;
  });
  printer.print(root, text);
  text.append(lets, ')');
}

}  // namespace

std::string quote_symbol(std::string_view name) {
  // SyGuS 1 reads -1 as a number, so a digit after a minus sign needs bars too.
  const std::string_view unsigned_name = name.substr(name.starts_with('-') ? 1 : 0);
  const bool simple = !name.empty() && unsigned_name.find_first_of("0123456789") != 0 &&
                      std::ranges::all_of(name, is_symbol_character) &&
                      std::ranges::find(kReservedWords, name) == kReservedWords.end();
  return simple ? std::string(name) : fmt::format("|{}|", name);
}

std::string name_of(Abstract element) {
  std::string sort = element.sort.name();
  std::erase(sort, '|');
  return fmt::format("@{}_{}", sort, element.number);
}

std::string to_smtlib(const Value& value) {
  switch (value.kind()) {
    case SortKind::Bool: return value.boolean() ? "true" : "false";
    case SortKind::Int:
      return negated_if(value.integer().sign() < 0, value.integer().abs().to_string());
    case SortKind::Real: return real_text(value.real());
    case SortKind::BitVec: return bits_text(value.bits());
    case SortKind::String: return string_text(value.string());
    case SortKind::Array: return array_text(value.array());
    case SortKind::Uninterpreted: return abstract_text(value.abstract());
    case SortKind::Datatype: return constructed_text(value);
    case SortKind::Seq:
    case SortKind::Set: return collection_text(value.compound());
    case SortKind::Float: return float_text(value.floating());
    case SortKind::RoundingMode:
      return std::string(kRoundingModeNames[static_cast<size_t>(value.mode())].first);
    case SortKind::RegLan: break;
  }
  return regex_text(value.regex());
}

std::string to_smtlib(Operator head) {
  assert(head.op != Op::Call);
  const OpInfo& row = info(head.op);
  if (head.op == Op::ConstArray)
    return fmt::format("(as const {})", Sort::from_code(head.indices[0]).name());
  if (row.theory == Theory::Datatypes) return member_text(head);
  if (row.index_count() == 0) return std::string(row.name());
  if (row.index_count() == 1) return fmt::format("(_ {} {})", row.name(), head.indices[0]);
  return fmt::format("(_ {} {} {})", row.name(), head.indices[0], head.indices[1]);
}

std::string to_decimal(const Float& number) {
  if (number.is_nan()) return "nan";
  if (number.is_infinite()) return number.is_negative() ? "-inf" : "inf";
  const Float wide = number.converted(kFloat64, RoundingMode::NearestEven);
  if (wide.converted(number.format(), RoundingMode::NearestEven) != number)
    return float_text(number);

  // A narrow format has so few digits that all of them are worth seeing.
  const auto exact = std::bit_cast<double>(wide.encoding().to_unsigned<uint64_t>());
  std::string text = number.format() == kFloat32 ? fmt::format("{}", static_cast<float>(exact))
                                                 : fmt::format("{}", exact);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return text;
}

std::string to_smtlib(const TermStore& terms, TermId term) { return Printer(terms).text(term); }

std::string_view Printer::head(TermId term) {
  const auto [op, indices] = terms_.head(term);
  const auto [found, is_new] = heads_.try_emplace({op, uint64_t{indices[0]} << 32 | indices[1]});
  if (is_new) found->second = head_text(terms_, term);
  return found->second;
}

void Printer::print(TermId term, std::string& text) {
  absl::InlinedVector<Terms, 16> open;  // The arguments that each open list has yet to print.
  while (true) {
    // Triggers are left out. They are only hints, and rewriting may have made them invalid.
    while (terms_.op(term) == Op::Pattern) term = terms_.arguments(term).back();
    if (!abbreviations_.empty() && abbreviations_.contains(term)) {
      text += abbreviations_.at(term);
    } else if (terms_.op(term) == Op::Foreign) {
      for (const char32_t byte : terms_.value(terms_.argument(term, 0)).string()) {
        text += static_cast<char>(byte);
      }
    } else {
      if (const Terms arguments = terms_.arguments(term); !arguments.empty()) {
        text += '(';
        open.push_back(arguments);
      }
      text += head(term);
      if (is_quantifier(terms_, term)) {
        text += ' ' + sorted_variables(terms_, open.back().first(open.back().size() - 1));
        open.back() = open.back().last(1);
      }
    }

    while (!open.empty() && open.back().empty()) {
      text += ')';
      open.pop_back();
    }
    if (open.empty()) return;
    text += ' ';
    term = open.back().front();
    open.back() = open.back().subspan(1);
  }
}

std::string Printer::text(TermId term) {
  std::string printed;
  print(term, printed);
  return printed;
}

std::string to_shared_smtlib(const TermStore& terms, TermId term) {
  std::string text;
  print_with_lets(terms, term, text);
  return text;
}

std::string to_outline(const TermStore& terms, TermId term, size_t most_symbols) {
  const Terms arguments = terms.arguments(term);
  std::vector<TermId> level(arguments.begin(), arguments.end());
  size_t symbols = 1 + level.size();
  while (!level.empty()) {
    for (const TermId subterm : level) symbols += terms.arguments(subterm).size();
    if (symbols > most_symbols) break;
    std::vector<TermId> below;
    for (const TermId subterm : level) {
      std::ranges::copy(terms.arguments(subterm), std::back_inserter(below));
    }
    level = std::move(below);
  }

  Printer printer(terms);
  for (const TermId subterm : level) {
    if (terms.arguments(subterm).empty()) continue;
    printer.abbreviate(subterm, fmt::format("@{}", index(subterm)));
  }
  return printer.text(term);
}

std::string sorted_variables(const TermStore& terms, Terms variables) {
  std::string text;
  for (const TermId variable : variables) {
    text += fmt::format("{}({} {})", text.empty() ? "" : " ", quote_symbol(terms.name(variable)),
                        terms.sort(variable).name());
  }
  return fmt::format("({})", text);
}

std::string definition_to_smtlib(const TermStore& terms, Operator call) {
  const Function& function = terms.function(call);
  if (function.body == kNoTerm) {
    std::vector<std::string> sorts;
    sorts.reserve(function.parameters.size());
    for (const TermId parameter : function.parameters)
      sorts.push_back(terms.sort(parameter).name());
    return fmt::format("(declare-fun {} ({}) {})", quote_symbol(function.name),
                       fmt::join(sorts, " "), function.result.name());
  }
  return fmt::format("(define-fun {} {} {} {})", quote_symbol(function.name),
                     sorted_variables(terms, function.parameters), function.result.name(),
                     to_shared_smtlib(terms, function.body));
}

}  // namespace rulesmith
