#include "enumerator/discover/conditions/features.h"

#include <algorithm>
#include <initializer_list>

#include "solver/term/traversal.h"

namespace rulesmith {

Features features_of(const TermStore& terms, Operator head) {
  using enum Op;
  Features features = 0;
  const auto add_if_among = [&](Feature feature, std::initializer_list<Op> ops) {
    if (std::ranges::count(ops, head.op) > 0) features |= feature;
  };
  add_if_among(kBitwise, {BvAnd, BvOr, BvXor, BvNand, BvNor, BvXnor});
  add_if_among(kSums, {Add, Sub, Neg, BvAdd, BvSub, BvNeg, FpAdd, FpSub, FpFma});
  add_if_among(kProducts, {Mul, BvMul, FpMul, FpFma});
  add_if_among(kQuotients, {Div, Mod, Divide, DivTotal, ModTotal, DivideTotal});
  add_if_among(kQuotients, {BvUdiv, BvUrem, BvSdiv, BvSrem, BvSmod, FpDiv, FpRem});
  add_if_among(kShifts, {BvShl, BvLshr, BvAshr});
  add_if_among(kSigned, {BvSdiv, BvSrem, BvSmod, BvAshr, BvSlt, BvSle, BvSgt, BvSge, SignExtend});
  add_if_among(kOrder, {Lt, Le, Gt, Ge, BvUlt, BvUle, BvUgt, BvUge, BvSlt, BvSle, BvSgt, BvSge});
  add_if_among(kOrder, {FpLt, FpLeq, FpGt, FpGeq, FpMin, FpMax});
  add_if_among(kConnectives, {And, Or, Xor, Implies});
  add_if_among(kDigits, {StrToInt, StrFromInt});

  if (head.op == Call && terms.function(head).body != kNoTerm) {
    for_each_subterm(terms, terms.function(head).inlined_body,
                     [&](TermId part) { features |= features_of(terms, terms.head(part)); });
  }
  return features;
}

}  // namespace rulesmith
