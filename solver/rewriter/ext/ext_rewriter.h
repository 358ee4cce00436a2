#pragma once

#include <array>
#include <cassert>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <vector>

#include "solver/rewriter/groups.h"
#include "solver/rewriter/normaliser.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {
class Derivation;
}

namespace rulesmith::ext {

class BitFacts;
class Entailment;
class FloatFacts;
struct KnownGuesses;
class LooseForms;
class Polynomials;
class SliceForms;
class SmallExtrema;

/// The `ext` rewriter, and what its steps build terms with.
///
/// A term is rewritten from the leaves up. At each root `std` goes first, then the steps and the
/// pattern rules of the groups, and whatever they make is rewritten again. So a step does one
/// thing, and need not know what the others would do with its result. steps.h lists the steps.
class ExtRewriter final : public Rewriter {
 public:
  /// The extent of a term that is written out as a tree.
  struct Measure {
    uint32_t size = 1;  // It stops growing at 2^30.
    uint32_t height = 0;
    uint8_t shifts = 0;  // Those that fill with zeros. It stops growing at 2.
    bool has_ite = false;
    bool has_variable_shift = false;
    bool has_slice = false;  // A mask, or a shift by a constant, counts as one.
  };
  /// A step that rewrites other terms on the way recurses about as deep as its term is high. Such a
  /// step leaves alone a term that is higher than this.
  static constexpr uint32_t kShallowHeight = 48;

  ExtRewriter(TermStore& store, Groups groups, NormaliserOptions options = {});
  ~ExtRewriter() override;

  TermId rewrite(TermId root) override;
  Traits traits() const override { return {.ignores_operand_order = true, .nanoseconds = 3000}; }
  void report_to(const StepListeners& listeners) override;
  void explain(TermId term, const Tracer& tracer) override;
  void share(KnownNormalForms& known) override;
  /// How often rewriting was cut short, because it had come back to a term or had run on too long.
  /// The result is then still equal to the given term, but may not be its simplest form.
  size_t cuts() const { return cuts_; }

  /// Builds a term in the normal form of `std`, from arguments that are in it.
  TermId make(Operator head, Terms arguments);
  TermId make(Operator head, std::initializer_list<TermId> arguments) {
    return make(head, Terms(arguments));
  }
  /// The same for an associative operator with any number of operands. `sort` is needed only if
  /// there are none.
  TermId join(Op op, Sort sort, Terms operands);
  TermId negation(TermId condition) { return make(Op::Not, {condition}); }
  TermId ite(TermId condition, TermId then, TermId otherwise) {
    return make(Op::Ite, {condition, then, otherwise});
  }
  TermId equal(TermId a, TermId b) { return make(Op::Equal, {a, b}); }
  TermId boolean(bool truth) const { return terms.constant(truth); }
  TermId integer(const Integer& number) const { return terms.constant(number); }
  /// The bit-vector constant that is `number` modulo 2^`width`.
  TermId bits(uint32_t width, const Integer& number);

  /// The operands of `term` if it is an application of `op`, and otherwise the term alone.
  TermList operands(Op op, TermId term) const;
  /// Zero unless `term` is a bit-vector.
  uint32_t width(TermId term) const { return terms.sort(term).width(); }
  Measure measure(TermId term) {
    const Measure* known = measures_.find(term);
    return known != nullptr ? *known : take_measure(term);
  }
  /// Whether `condition` rewrites to true.
  bool holds(TermId condition) { return rewrite(condition) == boolean(true); }
  bool has(Group group) const { return groups_.has(group); }

  /// The analyses that steps share. Each remembers its results.
  Entailment& entailment() { return *entailment_; }
  BitFacts& bit_facts() { return *bit_facts_; }
  Polynomials& polynomials() { return *polynomials_; }
  SliceForms& slice_forms() { return *slice_forms_; }
  FloatFacts& float_facts() { return *float_facts_; }
  LooseForms& loose_forms() { return *loose_forms_; }
  SmallExtrema& small_extrema() { return *small_extrema_; }
  KnownGuesses& known_guesses() { return *known_guesses_; }
  /// The normal form of `term` without the groups `bv-bit-sum` and `bv-order`. Their steps write a
  /// term anew, and pass it through this so that the other groups will not change it back.
  TermId rewrite_locally(TermId term);

  TermStore& terms;
  Normaliser normaliser;

 private:
  enum class State : uint8_t {
    Unseen,
    InProgress,
    Done,
    /// Done, but rewriting was cut short on the way. The result is kept only for the current call.
    Provisional,
  };
  /// What is known of one term.
  struct Entry {
    TermId result = kNoTerm;
    State state = State::Unseen;
    /// Whether `std` has made the term, and so would leave it as it is.
    bool is_made_by_std = false;
  };
  struct Task;

  size_t recorded_steps() const;
  Entry& entry(TermId term) {
    assert(index(term) < terms.size());
    if (index(term) >= entries_.size()) make_room_for_entries();
    return entries_[index(term)];
  }
  void make_room_for_entries();
  Measure take_measure(TermId term);
  TermId result_of(TermId term);
  bool is_known_normal_form(TermId term);
  void rewrite_to_fixpoint(TermId root);
  void finish(const Task& task);
  Task take_step(const Task& task, TermId root);
  TermId apply_std(TermId term);
  TermId with_arguments(TermId term, Terms arguments);
  TermId apply_groups(TermId term);
  TermId apply_rules(Group group, TermId term);
  bool comes_back(TermId result, TermId term);

  Groups groups_;
  uint64_t passes_;             // The set of those that belong to the groups.
  std::vector<Entry> entries_;  // By the id of the term.
  std::vector<TermId> provisional_;
  TermMap<Measure> measures_;
  /// The constants -1, 0 and 1, each at the width that was last asked for, or kNoTerm.
  std::array<TermId, 3> small_bits_{kNoTerm, kNoTerm, kNoTerm};
  size_t cuts_ = 0;
  int nesting_ = 0;                   // How many calls of `rewrite` are in progress.
  Derivation* derivation_ = nullptr;  // Set only in the rewriter that `explain` makes.
  std::unique_ptr<Entailment> entailment_;
  std::unique_ptr<BitFacts> bit_facts_;
  std::unique_ptr<Polynomials> polynomials_;
  std::unique_ptr<SliceForms> slice_forms_;
  std::unique_ptr<FloatFacts> float_facts_;
  std::unique_ptr<LooseForms> loose_forms_;
  std::unique_ptr<SmallExtrema> small_extrema_;
  std::unique_ptr<KnownGuesses> known_guesses_;
  std::unique_ptr<ExtRewriter> local_;  // Made when `rewrite_locally` first needs it.
  KnownNormalForms* known_normal_forms_ = nullptr;
};

}  // namespace rulesmith::ext
