#include "solver/syntax/answers.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "solver/syntax/term_parser.h"

// A rewriter may answer with operators of its own. Some of Z3's are translated here. Any other
// answer that looks like a term is kept as text in an Op::Foreign. An answer that does not is taken
// for an error message.

namespace rulesmith {
namespace {

constexpr std::string_view kSpace = " \t\r\n";

template <Op op>
TermId define_as(TermStore& terms, TermId a, TermId b) {
  return terms.make(op, {a, b});
}

TermId define_unsigned_product_fits(TermStore& terms, TermId a, TermId b) {
  return terms.make(Op::Not, {terms.make(Op::BvUmulO, {a, b})});
}

/// The formula that the signed product of `a` and `b` does not overflow in one direction. A product
/// that overflows is too large if its factors have equal signs, and too small otherwise. So `signs`
/// is Op::Equal to rule out a product that is too large, and Op::Distinct for a too small one.
template <Op signs>
TermId define_signed_product_fits(TermStore& terms, TermId a, TermId b) {
  const TermId zero = terms.element(Element::Zero, terms.sort(a));
  const TermId a_is_negative = terms.make(Op::BvSlt, {a, zero});
  const TermId b_is_negative = terms.make(Op::BvSlt, {b, zero});
  const TermId side = terms.make(signs, {a_is_negative, b_is_negative});
  return terms.make(Op::Not, {terms.make(Op::And, {terms.make(Op::BvSmulO, {a, b}), side})});
}

/// Z3's internal operators. Z3 prints the `_i` divisions once it has dealt with a zero divisor, and
/// by default they mean the same as the standard ones. The last three test that a product fits.
constexpr auto kPrivateOperators =
    std::to_array<std::pair<std::string_view, TermId (*)(TermStore&, TermId, TermId)>>(
        {{"bvudiv_i", define_as<Op::BvUdiv>},
         {"bvurem_i", define_as<Op::BvUrem>},
         {"bvsdiv_i", define_as<Op::BvSdiv>},
         {"bvsrem_i", define_as<Op::BvSrem>},
         {"bvsmod_i", define_as<Op::BvSmod>},
         {"bvumul_noovfl", define_unsigned_product_fits},
         {"bvsmul_noovfl", define_signed_product_fits<Op::Equal>},
         {"bvsmul_noudfl", define_signed_product_fits<Op::Distinct>}});

/// Whether the token `leaf` could stand in a term: it is a literal, one of `names`, or a name that
/// no error message would have, such as seq.empty.
bool looks_like_leaf(const SExpr& leaf, const absl::flat_hash_set<std::string_view>& names) {
  if (leaf.kind() == SExpr::Kind::Keyword) return false;
  const bool is_internal_name = leaf.name().find_first_of(".@!") < leaf.name().size() - 1;
  return !leaf.is_symbol() || is_internal_name || names.contains(leaf.name());
}

/// Whether an answer that the parser refused is a term all the same, and not a message. Its
/// operators may be anything, but its leaves must look like leaves.
bool looks_like_term(const SExpr& answer, absl::flat_hash_set<std::string_view> names) {
  if (!answer.is_list() || answer.opens_with("error")) return false;
  std::vector<const SExpr*> stack{&answer};
  while (!stack.empty()) {
    const SExpr& expr = *stack.back();
    stack.pop_back();
    if (!expr.is_list()) {
      if (!looks_like_leaf(expr, names)) return false;
      continue;
    }

    const bool has_operator = expr.size() >= 2 && (expr[0].is_symbol() || expr[0].is_list());
    if (!has_operator) return false;
    const bool is_opaque = expr.opens_with("_") || expr.opens_with("as") ||
                           expr.opens_with("forall") || expr.opens_with("exists");
    if (expr.opens_with("let") && expr.size() == 3) {
      stack.push_back(&expr[2]);
      for (const SExpr& binding : expr[1].items()) {
        if (binding.size() != 2) return false;
        names.insert(binding[0].name());
        stack.push_back(&binding[1]);
      }
    } else if (!is_opaque) {
      for (const SExpr& argument : expr.items().subspan(1)) stack.push_back(&argument);
    }
  }
  return true;
}

/// Z3 prints `(as nil (List Int))` as `nil`. So a constructor without fields is bound to its value
/// in the sort of the answer, if that is all of the answer, or else in the only sort at hand that
/// has it.
void bind_bare_constructors(TermParser& parser, const SExpr& answer, Sort sort, Terms variables,
                            TermStore& terms) {
  std::vector<Sort> sorts{sort};
  const auto add = [&](Sort other) {
    if (!answer.is_symbol() && std::ranges::count(sorts, other) == 0) sorts.push_back(other);
  };
  for (const TermId variable : variables) add(terms.sort(variable));
  for (const Sort whole : std::vector(sorts)) std::ranges::for_each(whole.parts(), add);

  std::map<std::string_view, std::vector<DatatypeMember>> by_name;
  for (const Sort declared : sorts) {
    if (!declared.is(SortKind::Datatype) || declared.arguments().empty()) continue;
    const auto& constructors = constructors_of(declared);
    for (uint32_t i = 0; i < constructors.size(); ++i) {
      if (constructors[i].fields.empty()) by_name[constructors[i].name].push_back({declared, i});
    }
  }
  for (const auto& [name, members] : by_name) {
    if (members.size() == 1) parser.bind(name, terms.make(members[0].as(Op::Construct), {}));
  }
}

TermId parse(const Source& source, const SExpr& answer, Sort sort, Terms variables,
             const DeclaredSymbols& signature, TermStore& terms) {
  TermParser parser(source, terms, Dialect::SmtLib);
  parser.adopt(signature);
  if (!signature.sorts().empty()) bind_bare_constructors(parser, answer, sort, variables, terms);
  for (const TermId variable : variables) parser.bind(terms.name(variable), variable);
  const TermParser::Extension private_operators = [&](const SExpr& expr) -> std::optional<TermId> {
    if (expr.opens_with("forall") || expr.opens_with("exists")) {
      source.fail(expr.text(), "a quantifier");
    }
    for (const auto& [name, define] : kPrivateOperators) {
      if (!expr.opens_with(name) || expr.size() != 3) continue;
      const TermId first = parser.term(expr[1], private_operators);
      if (!terms.sort(first).is(SortKind::BitVec)) source.fail(expr.text(), "not a bit-vector");
      return define(terms, first,
                    parser.term(expr[2], terms.sort(first), "an operand", private_operators));
    }
    return std::nullopt;
  };
  return parser.term(answer, private_operators);
}

TermId read_term(const Source& source, Sort sort, Terms variables, const DeclaredSymbols& signature,
                 TermStore& terms) {
  const Document document(source);
  if (document.commands().size() != 1) throw BadAnswer("which is not a term");
  const SExpr& answer = document.commands().front();
  try {
    return parse(source, answer, sort, variables, signature, terms);
  } catch (const InputError&) {
    absl::flat_hash_set<std::string_view> names{"true", "false"};
    for (const TermId variable : variables) names.insert(terms.name(variable));
    for (const Sort declared : signature.sorts()) {
      if (!declared.is(SortKind::Datatype)) continue;
      for (const Constructor& each : declaration_of(declared).constructors) names.insert(each.name);
    }
    if (!looks_like_term(answer, std::move(names))) throw;
  }

  // The text of a foreign term has one character for each byte.
  String text;
  for (const char byte : on_one_line(answer)) text += static_cast<unsigned char>(byte);
  return terms.make({Op::Foreign, sort.code()}, {terms.constant(text)});
}

/// cvc5 and CVC4 quote the question in this error, and do not escape its quotes.
constexpr std::string_view kParseError = "(error \"Parse Error";

/// Takes an answer that starts with kParseError, up to the first line that ends with `")`.
std::optional<std::string_view> take_parse_error(std::string_view& text) {
  const size_t start = text.find(kParseError);
  const size_t end = text.find("\")\n", start);
  if (end == std::string_view::npos) return std::nullopt;
  const std::string_view answer = text.substr(start, end + 2 - start);
  text.remove_prefix(end + 2);
  return answer;
}

}  // namespace

std::optional<std::string_view> take_answer(std::string_view& text) {
  size_t start = std::string_view::npos;  // Where the answer begins, once it has begun.
  size_t depth = 0;
  char closer = 0;  // What ends the string, symbol or comment that is open.
  for (size_t place = 0; place < text.size(); ++place) {
    const char next = text[place];
    if (closer != 0) {
      if (next == closer) closer = 0;
      continue;
    }

    const bool separates = next == ';' || kSpace.find(next) != std::string_view::npos;
    const bool ends_word = depth == 0 && start < place && (separates || next == '(');
    if (!separates) start = std::min(start, place);
    if (start == place && text.substr(place).starts_with(kParseError)) {
      return take_parse_error(text);
    }
    if (ends_word || (next == ')' && depth <= 1)) {
      const std::string_view answer = text.substr(start, place - start + (ends_word ? 0 : 1));
      text.remove_prefix(start + answer.size());
      return answer;
    }

    if (next == '(') ++depth;
    if (next == ')') --depth;
    if (next == ';') closer = '\n';
    if (next == '"' || next == '|') closer = next;
  }
  return std::nullopt;
}

TermId read_answer(std::string_view answer, Sort sort, Terms variables, TermStore& terms,
                   const DeclaredSymbols& signature) {
  TermId term = kNoTerm;
  try {
    term = read_term(Source("", answer), sort, variables, signature, terms);
  } catch (const InputError&) {
    throw BadAnswer("which is not a term");
  }
  if (sort == Sort::real() && terms.sort(term) == Sort::integer()) {
    return terms.make(Op::ToReal, {term});
  }
  if (terms.sort(term) == sort) return term;
  throw BadAnswer(
      fmt::format("which has sort {} and not {}", terms.sort(term).name(), sort.name()));
}

}  // namespace rulesmith
