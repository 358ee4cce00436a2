#pragma once

#include <initializer_list>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/prove/widths/integers/lemma_pool.h"
#include "enumerator/prove/widths/words.h"

namespace rulesmith {

/// The functions on integers that linear arithmetic lacks. Each is an uninterpreted function to the
/// solver. Applying one adds what is known of that application to the pool, as linear lemmas that
/// hold for all integers.
class IntegerFunctions {
 public:
  IntegerFunctions(Words& words, LemmaPool& lemmas) : words_(words), lemmas_(lemmas) {}

  /// As `int.pow2`, which is zero for a negative exponent.
  Expression power_of_two(Expression exponent);
  /// As `int.log2`: the position of the highest set bit, or zero if `number` is not positive.
  Expression logarithm(Expression number);
  Expression product(Expression a, Expression b);
  /// As `div` and `mod`. Nothing is known at a zero divisor.
  Expression quotient(Expression dividend, Expression divisor);
  Expression remainder(Expression dividend, Expression divisor);
  /// The bitwise `and`. Nothing is known if an operand is negative.
  Expression conjunction(Expression a, Expression b);

  /// An application of the function `name`, of which only congruence is known.
  Expression uninterpreted(std::string_view name, Sort result,
                           std::initializer_list<TermId> arguments);

  /// Offers the lemmas that make each product so far a real one, for the nonlinear solver.
  void define_products();

 private:
  /// An application to two operands, or to `a` alone.
  struct Application {
    Expression result;
    Expression a;
    Expression b;

    Application commuted() const { return {result, b, a}; }
  };

  bool is_new(TermId application) { return known_.insert(application).second; }
  void relate_powers(const Application& low, const Application& high);
  void relate_products(const Application& less, const Application& greater);

  Words& words_;
  LemmaPool& lemmas_;
  std::map<std::string_view, Operator> functions_;
  absl::flat_hash_set<TermId> known_;
  std::vector<Application> powers_;
  std::vector<Application> products_;
  std::vector<Application> conjunctions_;
};

}  // namespace rulesmith
