#include "tests/support/random_rules.h"

#include <map>
#include <string>

#include <fmt/core.h>

#include "solver/eval/evaluator.h"
#include "solver/eval/instantiate.h"
#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

/// A grammar of RARE terms. A capital letter that stands alone is a non-terminal.
struct RuleGrammar {
  std::string parameters;
  std::string start_symbols;
  std::map<char, std::vector<std::string>> leaves;
  std::map<char, std::vector<std::string>> productions;
};

RuleGrammar grammar_of_one_width() {
  RuleGrammar grammar{
      .parameters = "(x ?BitVec) (y ?BitVec) (z ?BitVec)",
      .start_symbols = "VVB",
      .leaves = {{'V',
                  {"x", "x", "x", "y", "y", "z", "(@bv K (@bvsize x))", "(@bv K (@bvsize x))"}},
                 {'K',
                  {"0", "1", "1", "-1", "2", "3", "-2", "5", "(@bvsize x)", "(- (@bvsize x) 1)",
                   "(int.pow2 (- (@bvsize x) 1))"}},
                 {'B', {"(bvult V V)", "(= V V)", "(bvsle V V)", "(> (@bvsize x) 2)", "true"}}},
      .productions = {{'V', {"(bvnot V)", "(bvneg V)", "(bvpopcount V)", "(ite B V V)"}},
                      {'B', {"(not B)", "(and B B)", "(or B B)", "(bvnego V)"}}}};
  for (const char* op : {"bvand",  "bvor",   "bvxor", "bvnand", "bvnor",  "bvxnor", "bvadd",
                         "bvadd",  "bvsub",  "bvmul", "bvmul",  "bvudiv", "bvurem", "bvsdiv",
                         "bvsrem", "bvsmod", "bvshl", "bvshl",  "bvlshr", "bvlshr", "bvashr"})
    grammar.productions['V'].push_back(fmt::format("({} V V)", op));
  for (const char* op :
       {"=", "=", "distinct", "bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt",
        "bvsge", "bvuaddo", "bvsaddo", "bvusubo", "bvssubo", "bvumulo", "bvsmulo", "bvsdivo"})
    grammar.productions['B'].push_back(fmt::format("({} V V)", op));
  return grammar;
}

RuleGrammar grammar_of_several_widths() {
  return {
      .parameters = "(x ?BitVec) (y ?BitVec) (i Int) (j Int)",
      .start_symbols = "VVVBI",
      .leaves = {{'V', {"x", "x", "y", "y", "(@bv K J)"}},
                 {'K', {"0", "1", "-1", "2", "(+ i 0)"}},
                 {'J',
                  {"i", "j", "0", "1", "2", "(+ i j)", "(- i 1)", "(@bvsize x)",
                   "(- (@bvsize x) 1)", "(- (@bvsize y) 1)"}},
                 {'I', {"(ubv_to_int V)", "(sbv_to_int V)", "J", "(int.pow2 J)"}},
                 {'B', {"(= V V)", "(< J J)", "(= J J)"}}},
      .productions = {
          {'V', {"(extract J J V)",   "(extract J J V)",    "(extract J 0 V)",   "(concat V V)",
                 "(concat V V)",      "(zero_extend J V)",  "(sign_extend J V)", "(repeat J V)",
                 "(rotate_left J V)", "(rotate_right J V)", "(int_to_bv J I)",   "(bvnot V)",
                 "(bvneg V)",         "(bvand V V)",        "(bvxor V V)",       "(bvadd V V)",
                 "(bvmul V V)",       "(bvshl V V)",        "(bvashr V V)",      "(bvurem V V)",
                 "(bvcomp V V)",      "(bvredor V)",        "(bvredand V)",      "(bvite V V V)"}},
          {'I',
           {"(ubv_to_int V)", "(sbv_to_int V)", "(+ I I)", "(* I I)", "(- I)", "(mod_total I I)",
            "(div_total I I)", "(int.log2 I)"}},
          {'B',
           {"(= V V)", "(bvult V V)", "(bvslt V V)", "(<= I I)", "(int.ispow2 I)", "(not B)"}}}};
}

RuleGrammar grammar_of_lists() {
  return {
      .parameters =
          "(x ?BitVec) (xs ?BitVec :list) (p Bool) (ps Bool :list) (n Int) (ns Int :list) "
          "(s String) (ss String :list) (a ?) (b ?) (c ?) (as ? :list)",
      .start_symbols = "VBBISA",
      .leaves = {{'V', {"x", "(bvand xs)", "(bvor xs)", "(bvadd xs)", "(concat xs)"}},
                 {'B', {"p", "true", "(and ps)", "(or ps)", "(xor ps)", "(= A A)"}},
                 {'I', {"n", "0", "1", "(+ ns)", "(* ns)"}},
                 {'S', {"s", "\"\"", "(str.++ ss)"}},
                 {'A', {"a", "b", "c"}}},
      .productions = {
          {'V',
           {"(bvand V xs)", "(bvand xs V xs)", "(bvor xs V)", "(bvxor xs V xs)", "(bvadd V xs)",
            "(bvmul xs V)", "(bvnot V)", "(concat xs V)", "(concat V xs)"}},
          {'B',
           {"(and ps B)", "(or B ps)", "(xor ps B ps)", "(not B)", "(= V V)", "(<= I I)", "(= S S)",
            "(distinct A A A)", "(= A A)", "(< A A)", "(str.prefixof S S)"}},
          {'I', {"(+ I ns)", "(+ ns I ns)", "(* ns I)", "(- I I)", "(str.len S)", "(@bvsize V)"}},
          {'S', {"(str.++ ss S)", "(str.++ S ss)", "(str.substr S I I)"}},
          {'A', {"(ite B A A)", "(ite B A A)", "(+ as A)", "(* A as)", "(- A)"}}}};
}

RuleGrammar grammar_of_matching() {
  return {
      .parameters =
          "(x ?BitVec) (xs ?BitVec :list) (ws (_ BitVec 2) :list) (n Int) (a ?) (b ?) (c ?) (as ? "
          ":list)",
      .start_symbols = "BBBI",
      .leaves = {{'V', {"x", "x", "(bvand x ws)", "(bvor ws)", "(@bv n 2)", "(@bv n (@bvsize x))"}},
                 {'B', {"true", "false", "(distinct A A A)", "(= A A)"}},
                 {'I', {"n", "n", "2", "4", "(@bvsize V)", "(ubv_to_int V)"}},
                 {'A', {"a", "b", "c", "(and a as)", "(+ b as)", "(bvor c as)"}}},
      .productions = {{'V', {"(bvand V xs)", "(bvor V ws)", "(concat V ws)", "(@bv I 2)"}},
                      {'B', {"(distinct A A A)", "(= V V)", "(< I I)", "(= I I)", "(or B B)"}},
                      {'I', {"(ubv_to_int V)", "(@bvsize V)", "(- I I)"}}}};
}

RuleGrammar grammar_of(RuleFamily family) {
  switch (family) {
    case RuleFamily::OneWidth: return grammar_of_one_width();
    case RuleFamily::SeveralWidths: return grammar_of_several_widths();
    case RuleFamily::Lists: return grammar_of_lists();
    case RuleFamily::Matching: break;
  }
  return grammar_of_matching();
}

std::string random_text(const RuleGrammar& grammar, char symbol, int depth, Random& random) {
  const bool is_leaf = depth <= 0 || !grammar.productions.contains(symbol) || random.one_in(5);
  const std::string& shape =
      random.pick((is_leaf ? grammar.leaves : grammar.productions).at(symbol));
  std::string text;
  for (const char letter : shape) {
    const int deeper = depth - 1 - (random.one_in(3) ? 1 : 0);
    text += grammar.leaves.contains(letter) ? random_text(grammar, letter, deeper, random)
                                            : std::string(1, letter);
  }
  return text;
}

/// One small instance of a grammar's parameters, and some points of it.
class SmallInstance {
 public:
  SmallInstance(const RewriteRule& rule, RuleFamily family, Random& random) {
    constexpr size_t kPoints = 48;
    const Sort bits = Sort::bit_vector(random.between(1, 4));
    const Sort any = random.one_in(2) ? Sort::boolean() : Sort::integer();
    points_.resize(kPoints);
    for (const Parameter& parameter : rule.parameters) {
      Sort sort = parameter.sort.family == GradualSort::Family::Exact ? parameter.sort.sort : any;
      if (parameter.sort.family == GradualSort::Family::BitVec)
        sort = family == RuleFamily::SeveralWidths ? Sort::bit_vector(random.between(1, 3)) : bits;
      if (family == RuleFamily::SeveralWidths && sort == Sort::integer()) {
        bindings_.push_back(Binding::to(terms_.constant(Integer(random.between(0, 2)))));
        continue;
      }

      Binding binding{.sort = sort, .is_bound = true};
      for (size_t count = parameter.is_list ? random.below(3) : 1; count > 0; --count) {
        binding.terms.push_back(terms_.variable("", sort));
        for (Assignment& point : points_) {
          const uint64_t number = random.below(std::min<uint64_t>(sort.cardinality(), 16));
          point.values[binding.terms.back()] = Value::numbered(sort, number);
        }
      }
      bindings_.push_back(binding);
    }
  }

  /// The values of the rule's left side where its condition holds. Empty if it is ill-sorted.
  std::vector<Value> values_of(const RewriteRule& rule) {
    std::vector<Value> values;
    try {
      const TermId condition = instantiate(terms_, *rule.condition, bindings_, terms_.maker());
      const TermId side = instantiate(terms_, rule.lhs, bindings_, terms_.maker());
      for (const Assignment& point : points_) {
        if (evaluate(terms_, condition, point).boolean())
          values.push_back(evaluate(terms_, side, point));
      }
    } catch (const SortError&) {
      return {};
    }
    return values;
  }

 private:
  TermStore terms_;
  Bindings bindings_;
  std::vector<Assignment> points_;
};

}  // namespace

std::vector<RewriteRule> random_rules(RuleFamily family, Random& random) {
  constexpr int kSides = 150;
  const RuleGrammar grammar = grammar_of(family);
  const std::string condition = random.one_in(2) ? "true" : random_text(grammar, 'B', 1, random);
  std::string text;
  for (int i = 0; i < kSides; ++i) {
    const std::string side =
        random_text(grammar, random.pick(grammar.start_symbols), 2 + i % 2, random);
    text += fmt::format("(define-cond-rule r ({0}) {1} {2} {2})\n", grammar.parameters, condition,
                        side);
  }

  // Each side is paired with the last one before it that has the same values.
  const std::vector<RewriteRule> sides = rare(text);
  SmallInstance instance(sides.front(), family, random);
  std::map<std::pair<uint32_t, std::vector<Value>>, Pattern> last_with_values;
  std::vector<RewriteRule> rules;
  for (RewriteRule rule : sides) {
    const std::vector<Value> values = instance.values_of(rule);
    if (values.empty()) continue;
    const auto [last, is_new] =
        last_with_values.try_emplace({values[0].sort().code(), values}, rule.lhs);
    if (last->second == rule.lhs) continue;
    rule.rhs = std::exchange(last->second, rule.lhs);
    rules.push_back(std::move(rule));
  }
  return rules;
}

}  // namespace rulesmith::test
