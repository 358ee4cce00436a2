#include <map>

#include <fmt/format.h>

#include "tests/support/random_scripts.h"

// The productions and declarations of the logics that `random_logics` lists.

namespace rulesmith::test {

Productions operator+(Productions a, const Productions& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

namespace {

Productions arrays(char array, std::string_view name, char index, char element) {
  return Productions{
      fmt::format("{} {}0", array, name),
      fmt::format("{} {}1", array, name),
      fmt::format("{0} (store ${0} ${1} ${2})", array, index, element),
      fmt::format("{0} (store (store ${0} ${1} ${2}) ${1} ${2})", array, index, element),
      fmt::format("{0} (ite $F ${0} ${0})", array),
      fmt::format("B (= ${0} ${0})", array),
      fmt::format("{} (select ${} ${})", element, array, index),
      fmt::format("{} (select ${} ${})", element, array, index)};
}

Productions differences(char sort, char name, std::string_view point) {
  Productions all{"B (<= (- $X $X) $C)", "B (< (- $X $X) $C)", "B (= $X (+ $X $C))", "B (< $X $X)",
                  "B (>= $X $C)"};
  for (int i = 0; i < 5; ++i)
    all = all + Productions{fmt::format("X {}{}", name, i % 4), fmt::format("C {}{}", i, point)};
  return all + Productions{fmt::format("C (- 2{})", point), fmt::format("{} $X", sort)};
}

Productions more_bits() {
  Productions all{
      "V (bvneg $V)",
      "V (ite $F (bvadd v0 (ite $F #b001 #b000)) v0)",
      "V (bvadd (bvand $V #b001) (bvand $V #b001) (bvand $V #b001))",
      "B (= #b1 (bvor (bvnot (bvcomp $V $V)) (bvand (ite $F #b1 #b0) ((_ extract 1 1) $V))))",
      "V ((_ extract 4 2) (concat $V $V))",
      "V ((_ rotate_right 1) $V)",
      "V ((_ extract 5 3) (bvmul ((_ sign_extend 3) $V) ((_ repeat 2) $V)))",
      "V ((_ zero_extend 2) (bvcomp $V $V))"};
  for (const char* op : {"sub", "mul", "or", "xor", "nand", "udiv", "urem", "sdiv", "srem", "smod",
                         "shl", "lshr", "ashr"}) {
    all.push_back(fmt::format("V (bv{} $V $V)", op));
  }
  return all;
}

/// D is a float of 6 bits, and O a rounding mode.
Productions tiny_floats() {
  Productions all{"D d0",
                  "D d1",
                  "D d2",
                  "D d0",
                  "D d1",
                  "D (_ +zero 3 3)",
                  "D (_ -zero 3 3)",
                  "D (_ NaN 3 3)",
                  "D (_ -oo 3 3)",
                  "D (fp #b0 #b011 #b00)",
                  "D (fp #b1 #b000 #b01)",
                  "D (ite $F $D $D)",
                  "O o0",
                  "O RNE",
                  "O RNA",
                  "O RTP",
                  "O RTN",
                  "O RTZ",
                  "B (= $D $D)",
                  "B (= $D $D)",
                  "B (= o0 $O)",
                  "D (fp.fma $O $D $D $D)",
                  "D (fp.sqrt $O $D)",
                  "D (fp.roundToIntegral $O $D)",
                  "D (fp.neg $D)",
                  "D (fp.abs $D)"};
  for (const char* op : {"add", "sub", "mul", "div"})
    all.push_back(fmt::format("D (fp.{} $O $D $D)", op));
  for (const char* op : {"min", "max", "rem"}) all.push_back(fmt::format("D (fp.{} $D $D)", op));
  for (const char* op : {"lt", "leq", "gt", "geq", "eq"})
    all.push_back(fmt::format("B (fp.{} $D $D)", op));
  for (const char* test :
       {"Normal", "Subnormal", "Zero", "Infinite", "NaN", "Negative", "Positive"})
    all.push_back(fmt::format("B (fp.is{} $D)", test));
  return all;
}

Productions float_conversions() {
  return {"D ((_ to_fp 3 3) $O $V)",
          "D ((_ to_fp_unsigned 3 3) $O $V)",
          "D ((_ to_fp 3 3) (concat $V $V))",
          "D ((_ to_fp 3 3) $O ((_ to_fp 4 2) $O $D))",
          "V ((_ fp.to_ubv 3) $O $D)",
          "V ((_ fp.to_sbv 3) $O $D)",
          "D (fd $D)",
          "D (fd $D)"};
}

Productions words() {
  return {"S s0",
          "S s1",
          "S s2",
          "S $W",
          "S $W",
          "W \"\"",
          "W \"a\"",
          "W \"b\"",
          "W \"ab\"",
          "W \"aab\"",
          "W \"10\"",
          "S (str.++ $S $S)",
          "S (str.++ $S $W $S)",
          "I i0",
          "I i1",
          "I 0",
          "I 1",
          "I 2",
          "I (- 1)",
          "I (+ $I $I)",
          "I (- $I $I)",
          "I (str.len $S)",
          "I (str.len $S)",
          "B (= $S $S)",
          "B (= $S $S)",
          "B (= $I $I)",
          "B (< $I $I)"};
}

Productions string_functions() {
  return {"S (str.substr $S $I $I)",   "S (str.at $S $I)",
          "S (str.replace $S $S $S)",  "S (str.replace_all $S $W $S)",
          "S (str.from_int $I)",       "S (str.from_code (+ 97 $I))",
          "S (ite $F $S $S)",          "S (fs $S)",
          "I (str.indexof $S $S $I)",  "I (str.to_int $S)",
          "I (- (str.to_code $S) 97)", "B (str.contains $S $S)",
          "B (str.contains $S $S)",    "B (str.prefixof $S $S)",
          "B (str.suffixof $S $S)",    "B (str.< $S $S)",
          "B (str.<= $S $S)",          "B (str.is_digit $S)"};
}

Productions memberships() {
  return {"B (str.in_re $S $L)",
          "B (str.in_re $S $L)",
          "B (str.in_re $S $L)",
          "B (str.in_re $S (re.* $L))",
          "B (str.in_re $S (re.++ $L $L))",
          "B (str.in_re $S (re.++ $L (str.to_re $S)))",
          "B (str.contains $S $W)",
          "S (str.substr $S $I $I)",
          "L (str.to_re $W)",
          "L (str.to_re $W)",
          "L re.allchar",
          "L (re.range \"a\" \"c\")",
          "L (re.* $L)",
          "L (re.+ $L)",
          "L (re.++ $L $L)",
          "L (re.union $L $L)",
          "L (re.inter $L $L)",
          "L (re.comp $L)",
          "L ((_ re.loop 1 3) $L)"};
}

/// A binder hides a declared constant, which any term inside it may have. `atoms` make that likely.
Productions quantifiers(char name, std::string_view sort, const Productions& atoms) {
  Productions all;
  for (const std::string& atom : atoms) all.push_back("M " + atom);
  for (const char* form :
       {"F (forall (({0}0 {1})) (or $M $F))", "F (exists (({0}1 {1})) (and $M $F))",
        "F (forall (({0}0 {1}) ({0}1 {1})) (or $M (not $M) $B))", "F (forall (({0}0 {1})) $M)",
        "F (forall (({0}0 {1})) (exists (({0}1 {1})) (and $M (not $M))))",
        "F (exists (({0}1 {1})) (forall (({0}0 {1})) (xor $M $B)))"}) {
    all.push_back(fmt::format(fmt::runtime(form), name, sort));
  }
  return all;
}

Productions uf() {
  return {"U u0",
          "U u1",
          "U u2",
          "U u3",
          "U (f $U)",
          "U (f $U)",
          "U (g $U $U)",
          "U (h $B)",
          "U (ite $F $U $U)",
          "B (= $U $U)",
          "B (= $U $U)",
          "B (= $U $U)",
          "B (P $U)",
          "B (distinct $U $U $U)"};
}

Productions ints() {
  return {"I i0",         "I i1",        "I i2",        "I i3",
          "I $K",         "K 0",         "K 1",         "K 2",
          "K 3",          "K 7",         "K (- 2)",     "K (- 5)",
          "I (+ $I $I)",  "I (- $I $I)", "I (* $K $I)", "I (ite $F $I $I)",
          "B (<= $I $I)", "B (< $I $I)", "B (= $I $I)"};
}

Productions divisions() {
  return {"I (div $I $K)",
          "I (mod $I $K)",
          "I (abs $I)",
          "I (+ (* $K $I) (* $K $I) (* $K $I))",
          "I (ite $F $K (ite $F $K $K))",
          "I (* 18446744073709551616 $I)"};
}

Productions reals() {
  return {"R r0",         "R r1",        "R r2",        "R r3",        "R $Q",
          "Q 0.0",        "Q 1.0",       "Q 2.5",       "Q (- 3.0)",   "Q (/ 1.0 3.0)",
          "R (+ $R $R)",  "R (- $R $R)", "R (* $Q $R)", "R (/ $R $Q)", "R (ite $F $R $R)",
          "B (<= $R $R)", "B (> $R $R)", "B (= $R $R)"};
}

Productions bits() {
  return {"V v0",
          "V v1",
          "V v2",
          "V #b000",
          "V #b001",
          "V #b110",
          "V (bvadd $V $V)",
          "V (bvand $V $V)",
          "V (bvnot $V)",
          "V (ite $F $V $V)",
          "B (= $V $V)",
          "B (= $V $V)",
          "B (bvult $V $V)",
          "B (bvsle $V $V)"};
}

Productions int_functions() { return {"I (fi $I)", "I (fi $I)", "I (gi $I $I)", "B (Pi $I)"}; }

std::vector<Logic> quantified_logics() {
  const Productions on_ints = quantifiers(
      'i', "Int",
      {"(<= (* $K i0) $I)", "(< i0 (+ i1 $I))", "(= (* 2 i1) (+ i0 $I))", "(>= (* 3 i1) $I)"});
  const Productions on_reals = quantifiers(
      'r', "Real", {"(<= (* $Q r0) $R)", "(< r0 (+ r1 $R))", "(= r1 (+ r0 $R))", "(> r1 $R)"});
  const Productions on_bits = quantifiers('v', "V",
                                          {"(bvult (bvadd v0 $V) $V)", "(= (bvmul v1 $V) v0)",
                                           "(= (bvlshr v0 $V) $V)", "(bvsle v1 $V)"});
  const Productions on_elements = quantifiers(
      'u', "U", {"(P u0)", "(= (f u0) $U)", "(= u0 u1)", "(= (g u0 u1) $U)", "(P (f u1))"});
  // "For all x, some y has f(y) = x" is beyond the oracles too, so these leave out the last two
  // forms.
  const Productions unnested(on_ints.begin(), on_ints.end() - 2);
  const Productions with_patterns{"F (forall ((u0 U)) (! (or $M $B) :pattern ((f u0))))"};
  const Productions on_int_functions{"M (Pi i0)", "M (<= (fi i0) $I)", "M (= (fi i1) (+ i0 $K))",
                                     "M (Pi (+ i1 1))"};
  return {
      {"QuantifiedLIA", ints() + Productions{"I (mod $I 3)", "I (div $I $K)"} + on_ints, false},
      {"QuantifiedLRA", reals() + on_reals, false},
      {"QuantifiedBV", bits() + more_bits() + on_bits, false},
      {"QuantifiedUFBV", bits() + Productions{"V (fv $V)", "M (= (fv v0) $V)"} + on_bits, false},
      {"QuantifiedFP",
       tiny_floats() +
           quantifiers('d', "D", {"(fp.lt d0 $D)", "(= d1 $D)", "(fp.eq (fp.min d0 d1) $D)"}),
       false},
      {"QuantifiedUF", uf() + on_elements + with_patterns, false},
      {"QuantifiedAUFLIA",
       ints() + int_functions() + arrays('A', "ai", 'I', 'I') + unnested + on_int_functions +
           Productions{"M (<= (select $A i0) $I)"},
       false}};
}

/// X is a list of Ints, Y a tree whose children are a forest Z, E an enumeration, and P a record of
/// finitely many values.
constexpr std::string_view kDatatypes = R"(
    (declare-datatypes ((Ints 0)) (((nil) (cons (head Int) (tail Ints)))))
    (declare-datatypes ((Hue 0)) (((red) (green) (blue))))
    (declare-datatypes ((Flag 0)) (((flag (hue Hue) (up Bool)))))
    (declare-datatypes ((Tree 0) (Forest 0))
      (((leaf (mark Flag)) (node (label U) (children Forest))) ((none) (more (first Tree) (rest Forest)))))
    (declare-datatypes ((Box 0)) (((empty) (box (cells (Array Int Ints)) (bits V)))))
    (declare-const x0 Ints) (declare-const x1 Ints) (declare-const x2 Ints) (declare-const e0 Hue)
    (declare-const e1 Hue) (declare-const g0 Flag) (declare-const g1 Flag) (declare-const y0 Tree)
    (declare-const y1 Tree) (declare-const z0 Forest) (declare-const z1 Forest) (declare-const b0 Box)
    (declare-const b1 Box) (declare-const ax0 (Array Int Ints)) (declare-const ax1 (Array Int Ints))
    (declare-fun weight (Ints) Int) (declare-fun next (Flag) Flag) (declare-fun grow (Tree) Tree))";

Productions lists() {
  return {"X x0",
          "X x1",
          "X x2",
          "X nil",
          "X (cons $I $X)",
          "X (cons $I $X)",
          "X (tail $X)",
          "X (ite $F $X $X)",
          "I (head $X)",
          "I (weight $X)",
          "B (= $X $X)",
          "B (= $X $X)",
          "B (= $X $X)",
          "B ((_ is cons) $X)",
          "B ((_ is nil) $X)",
          "B (distinct $X $X $X)"};
}

Productions trees() {
  return {"E e0",
          "E e1",
          "E red",
          "E blue",
          "E (hue $P)",
          "B (distinct $E $E $E)",
          "B ((_ is green) $E)",
          "P g0",
          "P g1",
          "P (flag $E $B)",
          "P (next $P)",
          "P (mark $Y)",
          "B (up $P)",
          "B (= $P $P)",
          "Y y0",
          "Y y1",
          "Y (leaf $P)",
          "Y (node $U $Z)",
          "Y (first $Z)",
          "Y (grow $Y)",
          "Y (ite $F $Y $Y)",
          "B (= $Y $Y)",
          "B (= $Y $Y)",
          "B ((_ is node) $Y)",
          "Z z0",
          "Z z1",
          "Z none",
          "Z (more $Y $Z)",
          "Z (children $Y)",
          "Z (rest $Z)",
          "B (= $Z $Z)",
          "B ((_ is more) $Z)",
          "U u0",
          "U u1",
          "U (label $Y)",
          "B (= $U $U)"};
}

/// Q is a sequence whose elements have the letter `element`.
Productions sequences(char element, std::string_view sort) {
  return {"Q q0",
          "Q q1",
          "Q q2",
          fmt::format("Q (as seq.empty (Seq {}))", sort),
          fmt::format("Q (seq.unit ${})", element),
          fmt::format("Q (seq.unit ${})", element),
          "Q (seq.++ $Q $Q)",
          "Q (seq.++ $Q $Q)",
          "Q (seq.extract $Q $J $J)",
          "Q (seq.at $Q $J)",
          "Q (seq.replace $Q $Q $Q)",
          "Q (seq.update $Q $J $Q)",
          "Q (seq.rev $Q)",
          "Q (ite $F $Q $Q)",
          "Q (fq $Q)",
          "J i0",
          "J i1",
          "J 0",
          "J 1",
          "J 2",
          "J (- $J 1)",
          "J (seq.len $Q)",
          "J (seq.len $Q)",
          "J (seq.indexof $Q $Q $J)",
          fmt::format("{} (seq.nth $Q $J)", element),
          "B (= $Q $Q)",
          "B (= $Q $Q)",
          "B (= $Q $Q)",
          "B (seq.contains $Q $Q)",
          "B (seq.prefixof $Q $Q)",
          "B (seq.suffixof $Q $Q)",
          "B (< $J $J)",
          "B (= $J $J)"};
}

Productions sets() {
  return {"Q q0",
          "Q q1",
          "Q q2",
          "Q (as set.empty (Set Int))",
          "Q (set.singleton $I)",
          "Q (fq $Q)",
          "Q (set.insert $I $Q)",
          "Q (set.union $Q $Q)",
          "Q (set.inter $Q $Q)",
          "Q (set.minus $Q $Q)",
          "B (= $Q $Q)",
          "B (= $Q $Q)",
          "B (set.subset $Q $Q)",
          "B (set.member $I $Q)",
          "B (set.member $I $Q)"};
}

std::vector<Logic> compound_logics() {
  const auto of = [](std::string_view sort) {
    return fmt::format(
        "(declare-const q0 {0})(declare-const q1 {0})(declare-const q2 {0})(declare-fun fq ({0}) "
        "{0})",
        sort);
  };
  const std::string datatypes(kDatatypes);
  const Productions boxes{"G b0",         "G b1",        "G empty",        "G (box $A $V)",
                          "A (cells $G)", "V (bits $G)", "B (= $G $G)",    "B ((_ is box) $G)",
                          "V v0",         "V #b001",     "B (bvult $V $V)"};
  const Productions on_lists =
      quantifiers('x', "Ints",
                  {"(= x0 $X)", "(= (weight (cons $I x0)) $I)", "((_ is cons) x1)",
                   "(= (tail x0) x1)", "(distinct $X (cons $I x0))"});
  const Productions elements{"I i2",       "I i3",        "I 0",        "I 1",
                             "I (+ $I 1)", "B (< $I $I)", "B (= $I $I)"};
  return {{"DTLIA", ints() + lists(), false, {}, datatypes},
          {"UFDT", trees(), false, {}, datatypes},
          {"ADT", elements + lists() + arrays('A', "ax", 'I', 'X') + boxes, false, {}, datatypes},
          {"QuantifiedDT",
           elements + lists() + Productions(on_lists.begin(), on_lists.end() - 2),
           false,
           {},
           datatypes},
          {"SeqOfInt", elements + sequences('I', "Int"), false, {}, of("(Seq Int)")},
          {"SeqOfBool", sequences('B', "Bool"), false, {}, of("(Seq Bool)")},
          {"Sets", elements + sets(), false, {}, of("(Set Int)")}};
}

std::vector<Logic> make_logics() {
  std::vector<Logic> all{
      {"UF", uf()},
      {"IDL", differences('I', 'i', "")},
      {"RDL", differences('R', 'r', ".0")},
      {"LRA", reals()},
      {"LIA", ints() + divisions()},
      {"LIRA",
       ints() + reals() +
           Productions{"R (to_real $I)", "R (to_real $I)", "I (to_int $R)", "B (is_int $R)"}},
      {"NIA",
       ints() + Productions{"I (* $I $I)", "I (* $I $I)", "I (* i0 i1)", "I (* i2 i2)",
                            "I (div $I $I)", "I (mod $I $I)"},
       false},
      {"NRA",
       reals() +
           Productions{"R (* $R $R)", "R (* $R $R)", "R (* r0 r1)", "R (* r2 r2)", "R (/ $R $R)"},
       false},
      {"Strings", words() + string_functions(), false},
      {"Regexes", words() + memberships(), false},
      {"BV", bits() + more_bits()},
      {"UFBV", bits() + Productions{"V (fv $V)", "V (fv $V)", "V (gv $B $V)"}},
      {"BVLIA", bits() + ints() +
                    Productions{"I (bv2nat $V)", "I (bv2nat $V)", "V ((_ int2bv 3) $I)",
                                "V ((_ int2bv 3) $I)"}},
      {"FP", tiny_floats(), false},
      {"UFBVFP", tiny_floats() + bits() + float_conversions(), false},
      {"FPLRA",
       tiny_floats() + reals() +
           Productions{"R (fp.to_real $D)", "R (fp.to_real $D)", "D ((_ to_fp 3 3) $O $R)",
                       "D ((_ to_fp 3 3) $O $R)"},
       false},
      {"UFIDL", differences('I', 'i', "") + Productions{"X (fi $X)", "X (gi $X $X)", "B (Pi $X)"}},
      {"UFLIA", ints() + int_functions()},
      {"UFLRA", reals() + Productions{"R (fr $R)", "R (fr $R)", "R (gr $R $R)"}},
      {"AX", uf() + arrays('A', "au", 'U', 'U')},
      {"ABV", bits() + arrays('A', "av", 'V', 'V') + arrays('T', "ab", 'B', 'B') +
                  Productions{"B (Pb $T)"}},
      {"AUFLIA",
       ints() + int_functions() + arrays('A', "ai", 'I', 'I') + Productions{"I (size $A)"}},
      {"NestedArrays", ints() + arrays('A', "ai", 'I', 'I') + arrays('N', "an", 'I', 'A') +
                           Productions{"A ((as const (Array Int Int)) $K)",
                                       "A (store ((as const (Array Int Int)) $K) $K $K)"}}};
  for (Logic& logic : quantified_logics()) all.push_back(std::move(logic));
  for (Logic& logic : compound_logics()) all.push_back(std::move(logic));
  return all;
}

}  // namespace

const std::vector<Logic>& random_logics() {
  static const std::vector<Logic> kLogics = make_logics();
  return kLogics;
}

std::string random_declarations() {
  std::string text = R"((declare-sort U 0) (define-sort V () (_ BitVec 3))
    (define-sort D () (_ FloatingPoint 3 3)) (declare-fun fd (D) D)
    (declare-fun f (U) U) (declare-fun g (U U) U) (declare-fun h (Bool) U) (declare-fun P (U) Bool)
    (declare-fun fi (Int) Int) (declare-fun gi (Int Int) Int) (declare-fun Pi (Int) Bool)
    (declare-fun fr (Real) Real) (declare-fun gr (Real Real) Real) (declare-fun fv (V) V) (declare-fun gv (Bool V) V)
    (declare-fun fs (String) String) (declare-fun size ((Array Int Int)) Int) (declare-fun Pb ((Array Bool Bool)) Bool))";
  for (const auto& [name, sort] :
       std::map<std::string, std::string>{{"p", "Bool"},
                                          {"s", "String"},
                                          {"u", "U"},
                                          {"i", "Int"},
                                          {"r", "Real"},
                                          {"v", "V"},
                                          {"d", "D"},
                                          {"o", "RoundingMode"},
                                          {"au", "(Array U U)"},
                                          {"av", "(Array V V)"},
                                          {"ab", "(Array Bool Bool)"},
                                          {"ai", "(Array Int Int)"},
                                          {"an", "(Array Int (Array Int Int))"}}) {
    for (int i = 0; i < 4; ++i) text += fmt::format("(declare-const {}{} {})", name, i, sort);
  }
  return text + '\n';
}

}  // namespace rulesmith::test
