#include "tests/support/extreme_logics.h"

#include <fmt/format.h>

#include "solver/syntax/printer.h"

namespace rulesmith::test {
namespace {

/// A few for each script, so that they meet one another. Most are a power of two at the end of a
/// machine word, or a neighbour of one.
std::vector<Integer> draw_numerals(Random& random) {
  constexpr std::array kExponents{8, 16, 30, 31, 32, 62, 63, 63, 64, 64, 64, 65, 127, 128};
  std::vector<Integer> numerals{0, 1, random.between(2, 9)};
  for (int i = 0; i < 2; ++i) {
    const Integer power = Integer::power_of_two(static_cast<uint64_t>(random.pick(kExponents)));
    numerals.push_back(power);
    numerals.push_back(power + random.between(-2, 2));
    numerals.push_back(random.between(-1, 1) - power);
  }
  return numerals;
}

/// Declares `count` constants of `sort`, as productions of `letter`.
void declare(Vocabulary& vocabulary, char letter, std::string_view sort, int count) {
  for (int i = 0; i < count; ++i) {
    const std::string name = fmt::format("{}{}", static_cast<char>(std::tolower(letter)), i);
    vocabulary.declarations += fmt::format("(declare-const {} {})", name, sort);
    vocabulary.productions.push_back(fmt::format("{} {}", letter, name));
    // Z3 could not read the elements of a declared sort.
    if (sort != "U") vocabulary.constants.push_back(name);
  }
}

void add(Vocabulary& vocabulary, const Productions& more) {
  vocabulary.productions = vocabulary.productions + more;
}

Vocabulary booleans() {
  Vocabulary vocabulary;
  declare(vocabulary, 'P', "Bool", 2);
  return vocabulary;
}

/// K is a numeral and I a term.
Vocabulary integers(Random& random) {
  Vocabulary vocabulary = booleans();
  declare(vocabulary, 'I', "Int", 3);
  for (const Integer& numeral : draw_numerals(random))
    vocabulary.productions.push_back("K " + to_smtlib(numeral));
  add(vocabulary, {"I $K", "I $K", "I (+ $I $K)", "I (- $I $I)", "B (<= $I $I)", "B (= $I $I)"});
  return vocabulary;
}

Vocabulary large_integers(Random& random) {
  Vocabulary vocabulary = integers(random);
  add(vocabulary,
      {"I (* $K $I)", "I (div $I $K)", "I (mod $I $K)", "I (abs $I)", "I (ite $F $I $I)",
       "I (* $K $K)", "I (+[3 $I])", "I (let ((t $I)) [3(let ((t (+ t t))) ]t~)",
       "I (let ((t $I)) [2(let ((t (- (* 3 t) t $K))) ]t~)", "B (< (- $I $I) $K)",
       "B (< $K $I $K)"});
  return vocabulary;
}

Vocabulary large_reals(Random& random) {
  Vocabulary vocabulary = integers(random);
  declare(vocabulary, 'R', "Real", 3);
  add(vocabulary, {"Q (to_real $K)", "Q (/ (to_real $K) (+ (to_real (abs $K)) 1.0))", "R $Q",
                   "R (+ $R $R)", "R (* $Q $R)", "R (/ $R $Q)", "R (to_real $I)", "I (to_int $Q)",
                   "R (+[3 $R])", "R (let ((t $R)) [3(let ((t (* 0.5 (+ t t t)))) ]t~)",
                   "B (< $R $R)", "B (<= $R $R)", "B (= $R $R)", "B (is_int $Q)"});
  return vocabulary;
}

uint32_t draw_width(Random& random) {
  constexpr std::array kWidths{1U, 8U, 31U, 32U, 33U, 63U, 64U, 65U, 66U, 127U, 128U, 129U};
  return random.one_in(3) ? static_cast<uint32_t>(random.between(2, 300)) : random.pick(kWidths);
}

/// C is a constant and V a term. Products, divisions and shifts have a constant operand, or both,
/// so that the oracle is quick.
Vocabulary wide_vectors(Random& random) {
  const uint32_t width = draw_width(random);
  Vocabulary vocabulary = booleans();
  declare(vocabulary, 'V', fmt::format("(_ BitVec {})", width), 2);
  std::vector<Integer> numerals = draw_numerals(random);
  numerals.insert(numerals.end(), {-1, width - 1, width, Integer::power_of_two(width - 1)});
  for (const Integer& numeral : numerals)
    vocabulary.productions.push_back("N " + to_smtlib(BitVector(width, numeral)));
  for (const char* op : {"mul", "udiv", "urem", "sdiv", "srem", "smod", "shl", "lshr", "ashr"})
    add(vocabulary, {"C $N", "C $N", fmt::format("C (bv{} $N $N)", op)});
  const uint64_t cut = random.below(width);
  add(vocabulary,
      {"V $C",
       "V $C",
       "V (bvshl $V $C)",
       "V (bvshl $V $N)",
       "V (bvlshr $V $C)",
       "V (bvashr $V $C)",
       "V (bvadd $V $C)",
       "V (bvsub $V $V)",
       "V (bvand $V $C)",
       "V (bvor $V $V)",
       "V (bvxor $V $V)",
       "V (bvnot $V)",
       "V (bvneg $V)",
       "V (ite $F $V $V)",
       "V (bvxor[3 $V])",
       "V (let ((t $V)) [3(let ((t (bvnot (bvand t t)))) ]t~)",
       "V (let ((t $V)) [1(let ((t (bvor t (bvlshr t $C)))) ]t~)",
       fmt::format("V (bvmul $V (_ bv{} {}))", width > 2 ? random.between(2, 6) : 1, width),
       fmt::format("V ((_ rotate_left {}) $V)", random.below(700)),
       fmt::format("V ((_ extract {} {}) (concat $V $V))", cut + width - 1, cut),
       fmt::format("V ((_ sign_extend {}) ((_ extract {} 0) $V))", width - cut - 1, cut),
       fmt::format("V ((_ int2bv {}) (- (bv2nat $C) (* 3 (bv2nat $C))))", width),
       "B (= $V $V)",
       "B (= $V $V)",
       "B (= $V $C)",
       "B (bvult $V $C)",
       "B (bvsle $V $V)"});
  if (width <= 8) add(vocabulary, {"V (bvudiv $V $V)", "V (bvshl $V $V)", "V (bvadd[3 $V])"});
  return vocabulary;
}

/// Sort O has a hundred constants, so that a long list of operands stays long when it is rewritten.
Vocabulary many_operands(Random& random) {
  const std::array<std::pair<const char*, Productions>, 5> sorts{{
      {"Bool",
       {"B (or[3 $O])", "B (and[3 $O])", "B (xor[2 $O])", "B (=>[3 $O])", "B (=[3 $O])",
        "B (let ((t $B)) [3(let ((t (and (or t $O) (or (not $O) t)))) ]t~)"}},
      {"Int",
       {"B (distinct[2 $O])", "B (<[2 $O])", "B (=[3 $O])", "B (<= (+[3 $O]) $K)",
        "B (<= $K $O $K)", "B (= $O (+ $O $K))"}},
      {"(_ BitVec 7)",
       {"B (distinct[2 $O])", "B (= (bvand[3 $O]) $O)", "B (bvult $O $O)",
        "B (= ((_ extract 90 84) (concat[3 $O])) $O)"}},
      {"U", {"B (distinct[2 $O])", "B (distinct[2 (f $O)])", "B (=[3 $O])", "B (= $O (f $O))"}},
      {"String", {"B (distinct[2 $O])", "B (= $O (str.++ $O \"a\"))", "B (= (str.len $O) 1)"}},
  }};
  const auto& [sort, productions] = random.pick(sorts);
  Vocabulary vocabulary = booleans();
  vocabulary.declarations += "(declare-sort U 0)(declare-fun f (U) U)";
  declare(vocabulary, 'O', sort, 100);
  for (const Integer& numeral : draw_numerals(random))
    vocabulary.productions.push_back("K " + to_smtlib(numeral));
  add(vocabulary, productions + productions + Productions{"B (= $O $O)"});
  // Operands that are drawn at random mostly have a repeat.
  std::vector<std::string> names;
  for (int64_t left = random.between(30, 45); left > 0; --left)
    names.push_back(fmt::format("o{}", left));
  add(vocabulary, Productions(3, fmt::format("B (distinct {} $O)", fmt::join(names, " "))));
  return vocabulary;
}

Vocabulary long_strings(Random& random) {
  Vocabulary vocabulary = integers(random);
  declare(vocabulary, 'S', "String", 3);
  add(vocabulary, {"W \"\"",
                   "W \"a\"",
                   "W \"ab\"",
                   "W \"18446744073709551616\"",
                   "W \"\\u{2ffff}\"",
                   "S $W",
                   "X s0",
                   "X s1",
                   "X s2",
                   "X \"a\"",
                   "S (str.++ $S $S)",
                   "S (str.++[3 $X])",
                   "S (let ((t $X)) [1(let ((t (str.++ t t))) ]t~)",
                   "S (str.substr $S $K $K)",
                   "S (str.at $S $K)",
                   "S (str.from_int $K)",
                   "S (str.from_code $K)",
                   "I (str.len $S)",
                   "I (str.len $S)",
                   "I (str.indexof $S $W $K)",
                   "I (str.to_int $W)",
                   "B (= $S $W)",
                   "B (< (str.len $S) $K)",
                   "B (str.prefixof $W $S)",
                   "B (str.in_re $X $L)",
                   "M (str.to_re $W)",
                   "M (re.opt (str.to_re \"a\"))",
                   "M re.allchar",
                   "L (re.* $M)",
                   "L (re.++[3 $M])",
                   "L (re.union[3 $M])",
                   "L (let ((t $M)) [1(let ((t (re.++ t t))) ]t~)"});
  return vocabulary;
}

Vocabulary store_chains(Random& random) {
  Vocabulary vocabulary = integers(random);
  declare(vocabulary, 'A', "(Array Int Int)", 2);
  add(vocabulary, {"J $K", "J $K", "J $K", "J i0", "J (+ i1 $K)", "A (store $A $I $I)",
                   "A ((as const (Array Int Int)) $K)", "I (select $A $I)", "I (select $A $J)",
                   "A (let ((t $A)) [2(let ((t (store t $J $K))) ]t~)",
                   "A (let ((t $A)) [3(let ((t (store t $K $J))) ]t~)",
                   "A (let ((t $A)) [1(let ((t (store t $J (select t $J)))) ]t~)", "B (= $A $A)"});
  return vocabulary;
}

}  // namespace

const std::vector<Logic>& extreme_logics() {
  static const std::vector<Logic> kLogics{
      {.name = "LargeIntegers", .productions = {}, .draw = large_integers},
      {.name = "LargeReals", .productions = {}, .draw = large_reals},
      {.name = "WideVectors", .productions = {}, .draw = wide_vectors},
      {.name = "ManyOperands", .productions = {}, .draw = many_operands},
      {.name = "LongStrings", .productions = {}, .is_decidable = false, .draw = long_strings},
      {.name = "StoreChains", .productions = {}, .draw = store_chains}};
  return kLogics;
}

}  // namespace rulesmith::test
