#pragma once

#include "solver/rewriter/groups.h"
#include "solver/rewriter/normaliser.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith::ext {

/// The `ext` rewriter, and what its forms build with.
///
/// A term is rewritten from the leaves up. At each root `std` goes first, then the forms and rules
/// of the groups, and whatever they make is rewritten again. So a form takes one step, and need not
/// know what the others would do with its result.
class Extender final : public Rewriter {
 public:
  /// Bounds for a term that is written out as a tree.
  struct Measure {
    uint32_t size = 1;
    uint32_t height = 0;
    bool has_ite = false;
  };
  /// A form that rewrites other terms to decide on its step recurses as deep as its term is high.
  static constexpr uint32_t kShallow = 48;

  Extender(TermStore& store, Groups groups, NormaliserOptions options = {});
  ~Extender() override;

  TermId rewrite(TermId root) override;
  void trace_with(const Tracer& tracer) override;
  Traits traits() const override { return {.nanoseconds = 3000}; }
  /// How often a term was left as it was because rewriting had come back to it, or ran on too long.
  size_t cuts() const { return cuts_; }

  /// Builds in the normal form of `std`, from arguments that are in it.
  TermId make(Operator head, Terms arguments);
  TermId make(Operator head, std::initializer_list<TermId> arguments) {
    return make(head, Terms(arguments));
  }
  /// The same for an associative operator, with any number of operands.
  TermId join(Op op, Sort sort, Terms operands);
  TermId negation(TermId condition) { return make(Op::Not, {condition}); }
  TermId ite(TermId condition, TermId then, TermId otherwise) {
    return make(Op::Ite, {condition, then, otherwise});
  }
  TermId equal(TermId a, TermId b) { return make(Op::Equal, {a, b}); }
  TermId boolean(bool truth) const { return terms.constant(truth); }
  TermId integer(const Integer& number) const { return terms.constant(number); }
  TermId bits(uint32_t width, const Integer& number) const {
    return terms.constant(BitVector(width, number));
  }
  /// The operands of `term` if it is an `op`, and otherwise the term alone.
  TermList operands(Op op, TermId term) const;
  uint32_t width(TermId term) const { return terms.sort(term).width(); }

  /// Whether `condition` rewrites to true.
  bool holds(TermId condition) { return rewrite(condition) == boolean(true); }
  bool has(Group group) const { return groups_.has(group); }
  Measure measure(TermId term);

  class Entailment& entailment() { return *entailment_; }
  class BitFacts& bit_facts() { return *bit_facts_; }
  class Polynomials& polynomials() { return *polynomials_; }

  TermStore& terms;
  Normaliser normaliser;

 private:
  enum class State : uint8_t { Unseen, Open, Done, DoneForNow };
  struct Entry {
    TermId result = kNoTerm;
    State state = State::Unseen;
  };
  struct Task;

  Entry& entry(TermId term);
  TermId result_of(TermId term);
  void settle(TermId root);
  TermId std_step(TermId term);
  TermId ext_step(TermId term);
  bool comes_back(TermId result, TermId term);
  TermId apply_rules(Group group, TermId term);

  Groups groups_;
  Tracer tracer_;
  std::vector<Entry> entries_;
  TermMap<Measure> measures_;
  std::vector<TermId> done_for_now_;
  size_t cuts_ = 0;
  int nesting_ = 0;
  std::unique_ptr<Entailment> entailment_;
  std::unique_ptr<BitFacts> bit_facts_;
  std::unique_ptr<Polynomials> polynomials_;
};

}  // namespace rulesmith::ext
