#include <algorithm>
#include <cassert>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "enumerator/prove/widths/arguments.h"
#include "solver/eval/bitwise.h"
#include "solver/rewriter/linear_form.h"
#include "solver/term/traversal.h"

// Proves a claim at every width with a finite automaton. When numbers are read from the lowest
// bit up, a sum needs to remember only its carry, a comparison its result so far, and a bitwise
// operator nothing. So a claim is a circuit with finite memory that reads one bit of each
// variable per step, and a run of n steps is an assignment at width n. The claim holds at every
// width if no run, wherever it ends, makes it false. A search of the states shows that.
//
// A subterm that the circuit cannot compute becomes an input that may have any value. That can lose
// a proof, but never makes a false one. The condition of an `ite` is known only at the end of the
// run, so it is guessed at the start, and a run that contradicts the guess is ignored. All words
// that the circuit reads have one width, and a formula about other words is guessed too.

namespace rulesmith {
namespace {

class BitAutomaton {
 public:
  /// The automaton for a formula in the normal form of `std`, which reads words of `width`.
  BitAutomaton(Words& words, TermId width, TermId formula)
      : words_(words), terms_(words.terms), width_(width) {
    result_ = compile(formula);
    while (!facts_.empty()) {
      const TermId fact = facts_.back();
      facts_.pop_back();
      result_ = add(table(kImplies, compile(fact), result_));
    }
    bits_.resize(gates_.size());
  }

  /// Also returns false if the automaton is too large to search.
  bool accepts_every_run() {
    constexpr size_t kMostWork = 1 << 21;  // In evaluations of gates.
    constexpr size_t kMostChoices = 10;    // Each input and each guess doubles the work.
    if (inputs_ + guesses_ > kMostChoices) return false;

    std::vector<State> open = initial_states();
    absl::flat_hash_set<State> seen(open.begin(), open.end());
    while (!open.empty()) {
      if ((seen.size() << inputs_) * gates_.size() > kMostWork) return false;
      const State state = std::move(open.back());
      open.pop_back();
      for (uint32_t input_bits = 0; input_bits < 1U << inputs_; ++input_bits) {
        // The run may end with these bits, or go on.
        step(state, input_bits, /*is_last=*/true);
        const bool holds = bits_[result_];
        if (are_guesses_right_ && !holds) return false;
        State next = step(state, input_bits, /*is_last=*/false);
        const bool is_new = seen.insert(next).second;
        if (is_new) open.push_back(std::move(next));
      }
    }
    return true;
  }

 private:
  using State = std::vector<int64_t>;  // The memory of each gate.

  enum class Kind : uint8_t {
    /// A bit of an input.
    Input,
    /// A truth value that is fixed for the whole run. At the end it must equal the operand, if
    /// there is one.
    Guess,
    /// A weighted sum of the operands, whose memory is the carry. A constant is a sum without
    /// operands that starts with the constant as its carry.
    Sum,
    /// A function of two bits, given by its truth table.
    Table,
    /// The second operand if the first is set, and otherwise the third.
    Choice,
    /// Comparisons, whose memory is their result on the bits so far.
    Equal,
    Less,
    SignedLess,
    /// Comparisons of the width with a number, whose memory counts down from that number to -1.
    WidthIs,
    WidthAtMost,
  };
  /// A gate gives one bit in each step. The bit of a Boolean term counts only in the last step.
  struct Gate {
    Kind kind;
    /// Places of earlier gates.
    absl::InlinedVector<size_t, 3> operands{};
    /// For a Sum: the weight of each operand.
    absl::InlinedVector<int64_t, 2> weights{};
    /// The number of an Input or a Guess, the rows of a Table, or else the initial memory.
    int64_t number = 0;
    /// Whether a Sum also adds the highest bit, as the least signed number does.
    bool is_extreme = false;
  };

  // Truth tables. The result for the bits a and b is bit 2a + b of the table.
  static constexpr int64_t kAnd = 0b1000;
  static constexpr int64_t kOr = 0b1110;
  static constexpr int64_t kXor = 0b0110;
  static constexpr int64_t kImplies = 0b1011;
  static constexpr int64_t kNotFirst = 0b0011;

  size_t add(Gate gate) {
    gates_.push_back(std::move(gate));
    return gates_.size() - 1;
  }
  static Gate table(int64_t rows, size_t a, size_t b) { return {Kind::Table, {a, b}, {}, rows}; }

  /// Adds the gates for `root`, and returns the place of its own gate.
  size_t compile(TermId root) {
    const auto compile_if_leaf = [&](TermId term) {
      // The arguments that are widths need no gate.
      if (terms_.sort(term) == Sort::integer() || gate_of_.contains(term)) return true;
      std::optional<Gate> leaf =
          words_.is_word(term) ? leaf_for_word(term) : leaf_for_formula(term);
      if (leaf) gate_of_[term] = add(std::move(*leaf));
      return leaf.has_value();
    };
    walk_up(terms_, root, compile_if_leaf,
            [&](TermId term) { gate_of_[term] = add(gate_for(term)); });
    return gate_of_.at(root);
  }

  Gate input() {
    const uint32_t number = inputs_;
    ++inputs_;
    return {Kind::Input, {}, {}, number};
  }

  Gate guess(absl::InlinedVector<size_t, 3> condition) {
    const uint32_t number = guesses_;
    ++guesses_;
    return {Kind::Guess, std::move(condition), {}, number};
  }

  /// The gate that guesses `condition`, which all its `ite`s share.
  size_t guess_of(size_t condition) {
    if (gates_[condition].kind == Kind::Guess) return condition;
    const auto found = std::ranges::find_if(gates_, [&](const Gate& gate) {
      return gate.kind == Kind::Guess && !gate.operands.empty() && gate.operands[0] == condition;
    });
    return found != gates_.end() ? found - gates_.begin() : add(guess({condition}));
  }

  /// The value of an Int constant that the memory of a gate can count through. Each value of the
  /// memory is a state.
  std::optional<int64_t> small_constant(TermId number) const {
    constexpr int kLimit = 256;
    if (number == kNoTerm || !terms_.is_constant(number)) return std::nullopt;
    const Integer& value = terms_.value(number).integer();
    return value.abs() < kLimit ? value.to_int64() : std::nullopt;
  }
  std::optional<int64_t> small_numeral(TermId word) const {
    return small_constant(words_.number_in(word));
  }

  /// The gate of a numeral that is a constant plus a multiple of the least signed number.
  std::optional<Gate> constant_for(TermId number) {
    LinearForm form(words_.builder.normaliser, Sort::integer());
    form.add(number, 1);
    const std::optional<int64_t> offset = form.constant().floor().to_int64();
    if (!offset) return std::nullopt;

    Gate gate{Kind::Sum, {}, {}, *offset};
    for (const auto& [atom, coefficient] : form.summands()) {
      if (atom != words_.power_of_two(words_(width_) - 1)) return std::nullopt;
      gate.is_extreme ^= coefficient.floor().bit(0);
    }
    return gate;
  }

  bool reads(TermId term) const { return words_.is_word(term) && words_.width(term) == width_; }

  /// The gate of a word, unless that is computed from the gates of its operands.
  std::optional<Gate> leaf_for_word(TermId word) {
    if (!reads(word)) return input();
    const Op op = words_.op(word);
    const Terms operands = words_.operands(word);
    if (op == Op::BvNot || op == Op::BvNeg || op == Op::BvAdd || op == Op::Ite || combines_bits(op))
      return std::nullopt;
    if (op == Op::BvMul && (small_numeral(operands[0]) || small_numeral(operands[1])))
      return std::nullopt;

    if (op == Op::IntToBv) {
      if (std::optional<Gate> constant = constant_for(operands[0])) return constant;
    }
    if (op == Op::BvLshr && small_numeral(operands[1]) == 1) add_facts_of_half(word, operands[0]);
    return input();
  }

  /// The same for a formula.
  std::optional<Gate> leaf_for_formula(TermId formula) {
    const Op op = words_.op(formula);
    const Terms operands = words_.operands(formula);
    if (op == Op::Constant)
      return Gate{Kind::Sum, {}, {}, terms_.value(formula).boolean() ? -1 : 0};
    if (op == Op::Not || op == Op::And || op == Op::Or || op == Op::Xor || op == Op::Ite)
      return std::nullopt;

    const bool is_comparison = op == Op::Equal || op == Op::BvUlt || op == Op::BvSlt;
    if (is_comparison && reads(operands[0]) && reads(operands[1])) return std::nullopt;
    if ((op == Op::Equal || op == Op::Le) && operands[0] == width_) {
      if (const std::optional<int64_t> bound = small_constant(operands[1]))
        return Gate{op == Op::Equal ? Kind::WidthIs : Kind::WidthAtMost, {}, {}, *bound};
    }
    return guess({});
  }

  /// A shift to the right needs a bit that has not been read yet. So `half` is an input, which is
  /// known to have no sign bit, and to give `whole` if it is doubled and gets the lowest bit back.
  void add_facts_of_half(TermId half, TermId whole) {
    const TermId lowest = words_.make(Op::BvAnd, width_, {whole, words_.numeral(1, width_)});
    const TermId twice = words_.make(Op::BvAdd, width_, {half, half});
    const TermId is_negative = words_.make(Op::BvSlt, width_, {half, words_.numeral(0, width_)});
    facts_.push_back(words_.builder.equal(whole, words_.make(Op::BvOr, width_, {twice, lowest})));
    facts_.push_back(words_.builder.negation(is_negative));
  }

  /// An associative function of the bits of two or more operands.
  Gate chain(int64_t rows, Terms operands) {
    size_t left = gate_of_.at(operands.front());
    for (const TermId middle : operands.subspan(1, operands.size() - 2))
      left = add(table(rows, left, gate_of_.at(middle)));
    return table(rows, left, gate_of_.at(operands.back()));
  }

  /// The gate of a term that is no leaf.
  Gate gate_for(TermId term) {
    const Terms operands = words_.operands(term);
    const size_t a = gate_of_.at(operands.front());
    const size_t b = gate_of_.at(operands.back());
    switch (words_.op(term)) {
      case Op::Not:
      case Op::BvNot: return table(kNotFirst, a, a);
      case Op::And:
      case Op::BvAnd: return chain(kAnd, operands);
      case Op::Or:
      case Op::BvOr: return chain(kOr, operands);
      case Op::Xor:
      case Op::BvXor: return chain(kXor, operands);
      case Op::Ite: {
        // The bit of a formula counts only in the last step, when the condition is known.
        const size_t condition = words_.is_word(term) ? guess_of(a) : a;
        return {Kind::Choice, {condition, gate_of_.at(operands[1]), b}};
      }
      case Op::BvNeg: return {Kind::Sum, {a}, {-1}};
      case Op::BvAdd: return {Kind::Sum, {a, b}, {1, 1}};
      case Op::BvMul:
        if (const auto factor = small_numeral(operands[0])) return {Kind::Sum, {b}, {*factor}};
        return {Kind::Sum, {a}, {*small_numeral(operands[1])}};
      case Op::Equal: return {Kind::Equal, {a, b}, {}, 1};
      case Op::BvUlt: return {Kind::Less, {a, b}};
      case Op::BvSlt: return {Kind::SignedLess, {a, b}};
      default: throw std::logic_error("the bit automaton has no gate for an operator");
    }
  }

  /// One state for each combination of guesses.
  std::vector<State> initial_states() const {
    std::vector<State> states(size_t{1} << guesses_);
    for (size_t choice = 0; choice < states.size(); ++choice) {
      for (const Gate& gate : gates_) {
        states[choice].push_back(gate.kind == Kind::Guess
                                     ? static_cast<int64_t>(choice >> gate.number & 1)
                                     : gate.number);
      }
    }
    return states;
  }

  /// Reads one bit of each input, leaves the bit of each gate in `bits_`, and returns the next
  /// state.
  State step(State state, uint32_t input_bits, bool is_last) {
    are_guesses_right_ = true;
    for (size_t i = 0; i < gates_.size(); ++i) {
      const Gate& gate = gates_[i];
      const auto operand = [&](size_t which) -> int { return bits_[gate.operands[which]]; };
      int64_t& memory = state[i];
      int64_t bit = 0;  // Only its lowest bit counts.
      switch (gate.kind) {
        case Kind::Input: bit = input_bits >> gate.number; break;
        case Kind::Table: bit = gate.number >> (2 * operand(0) + operand(1)); break;
        case Kind::Choice: bit = operand(operand(0) != 0 ? 1 : 2); break;
        case Kind::Guess:
          are_guesses_right_ &= gate.operands.empty() || operand(0) == memory;
          bit = memory;
          break;
        case Kind::Sum:
          for (size_t j = 0; j < gate.weights.size(); ++j) memory += gate.weights[j] * operand(j);
          bit = (memory & 1) + (gate.is_extreme && is_last ? 1 : 0);
          memory >>= 1;
          break;
        case Kind::Equal:
          if (operand(0) != operand(1)) memory = 0;
          bit = memory;
          break;
        case Kind::Less:
        case Kind::SignedLess:
          // The highest bit that differs decides: the operand with the 1 is greater, unless that
          // bit is the sign.
          if (operand(0) != operand(1)) {
            const bool is_sign = gate.kind == Kind::SignedLess && is_last;
            memory = operand(is_sign ? 0 : 1);
          }
          bit = memory;
          break;
        case Kind::WidthIs:
        case Kind::WidthAtMost:
          memory = std::max<int64_t>(memory - 1, -1);
          bit = memory == 0 || (memory > 0 && gate.kind == Kind::WidthAtMost) ? 1 : 0;
          break;
      }
      bits_[i] = (bit & 1) != 0;
    }
    return state;
  }

  Words& words_;
  const TermStore& terms_;
  TermId width_;
  std::vector<TermId> facts_;  // True formulas about inputs, which are not compiled yet.
  std::vector<Gate> gates_;
  size_t result_ = 0;  // The gate that says whether the formula holds.
  absl::flat_hash_map<TermId, size_t> gate_of_;
  uint32_t inputs_ = 0;
  uint32_t guesses_ = 0;
  absl::InlinedVector<bool, 32> bits_;
  bool are_guesses_right_ = true;  // Whether each guess is right, if the run ends here.
};

}  // namespace

bool holds_by_automaton(Words& words, const WordClaim& claim) {
  TermList widths;
  for_each_subterm(words.terms, claim.roots(), [&](TermId term) {
    if (words.is_word(term) && std::ranges::count(widths, words.width(term)) == 0)
      widths.push_back(words.width(term));
  });

  // The sides may be equal without the hypotheses, which can make the automaton too large.
  const TermId goal = words.builder.equal(claim.sides.lhs, claim.sides.rhs);
  const TermId condition = words.builder.join(Op::And, Sort::boolean(), claim.hypotheses);
  const TermId implication = words(condition).implies(words(goal));
  return std::ranges::any_of(widths, [&](TermId width) {
    if (BitAutomaton(words, width, goal).accepts_every_run()) return true;
    const bool says_nothing = condition == (words(width) >= 1);
    return !says_nothing && BitAutomaton(words, width, implication).accepts_every_run();
  });
}

}  // namespace rulesmith
