#pragma once

#include <cstdint>

#include "solver/term/term_store.h"

namespace rulesmith {

/// A kind of operator. A condition about shift amounts makes a rule without shifts true only by
/// accident, so each default atom says which kinds of operators it is about.
enum Feature : uint16_t {
  kAlways = 0,
  kBitwise = 1,
  kSums = 2,
  kProducts = 4,
  kQuotients = 8,
  kShifts = 16,
  kSigned = 32,
  kOrder = 64,
  kConnectives = 128,
  kDigits = 256,
};
/// A set of features, as bits.
using Features = uint16_t;

/// The features of an operator. A defined function has those of its body.
Features features_of(const TermStore& terms, Operator head);

/// Whether `present` has one of the features that are `needed`, or none is needed.
constexpr bool meets(Features present, Features needed) {
  return needed == kAlways || (present & needed) != 0;
}

}  // namespace rulesmith
