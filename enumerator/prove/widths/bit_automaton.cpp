#include <algorithm>
#include <array>
#include <cassert>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include "enumerator/prove/widths/every_width.h"
#include "solver/eval/bitwise.h"
#include "solver/term/traversal.h"

// Proves an equation at every width with a finite automaton. When numbers are read from the lowest
// bit up, a sum needs to remember only its carry, a comparison its result so far, and a bitwise
// operator nothing. So an equation is a circuit with finite memory that reads one bit of each
// variable per step, and a word of n steps is an assignment at width n. The equation holds at every
// width if no word, wherever it ends, leaves the sides different. A search of the states shows
// that.
//
// A subterm that the circuit cannot compute becomes an input that may have any value. That can lose
// a proof, but never makes a false one. The condition of an `ite` is known only at the end of the
// word, so it is guessed at the start, and a word that contradicts the guess is ignored.

namespace rulesmith {
namespace {

class BitAutomaton {
 public:
  BitAutomaton(const TermStore& terms, Equation equation) : terms_(terms) {
    const size_t lhs = compile(equation.lhs);
    const size_t rhs = compile(equation.rhs);
    gates_.push_back(equality(terms.sort(equation.lhs), lhs, rhs));
    bits_.resize(gates_.size());
  }

  /// Also returns false if the automaton is too large to search.
  bool accepts_every_word() {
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
        // The word may end with these bits, or go on.
        step(state, input_bits, /*is_last=*/true);
        const bool are_sides_equal = bits_.back();
        if (are_guesses_right_ && !are_sides_equal) return false;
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
    /// A truth value that is fixed for the whole word. At the end it must equal the operand, if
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
    /// Whether a Sum also adds the highest bit, as an extreme Numeral does.
    bool is_extreme = false;
  };

  // Truth tables. The result for the bits a and b is bit 2a + b of the table.
  static constexpr int64_t kAnd = 0b1000;
  static constexpr int64_t kOr = 0b1110;
  static constexpr int64_t kXor = 0b0110;
  static constexpr int64_t kIff = 0b1001;
  static constexpr int64_t kImplies = 0b1011;
  static constexpr int64_t kNotFirst = 0b0011;

  size_t add(Gate gate) {
    gates_.push_back(std::move(gate));
    return gates_.size() - 1;
  }
  static Gate table(int64_t rows, size_t a, size_t b) { return {Kind::Table, {a, b}, {}, rows}; }
  Gate negation(Gate gate) {
    const size_t operand = add(std::move(gate));
    return table(kNotFirst, operand, operand);
  }
  static Gate equality(Sort sort, size_t a, size_t b) {
    return sort == Sort::boolean() ? table(kIff, a, b) : Gate{Kind::Equal, {a, b}, {}, 1};
  }

  /// Adds the gates for `root`, and returns the place of its own gate. A term that is neither a
  /// Bool nor a bit-vector is an input too, and then equals only itself.
  size_t compile(TermId root) {
    const auto compile_if_input = [&](TermId term) {
      if (!gate_of_.contains(term) && !is_computable(term)) {
        const bool is_boolean = terms_.sort(term) == Sort::boolean();
        gate_of_[term] = add(is_boolean ? guess({}) : input());
      }
      return gate_of_.contains(term);
    };
    walk_up(terms_, root, compile_if_input,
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

  /// The value of a constant that can be the weight in a sum. The carry grows with the weight, and
  /// each carry is a state.
  std::optional<int64_t> small_constant(TermId term) const {
    constexpr int kWeightLimit = 256;
    if (!terms_.is_constant(term)) return std::nullopt;
    const Numeral numeral = Numeral::of(terms_.value(term).bits());
    if (numeral.is_extreme || numeral.offset.abs() >= kWeightLimit) return std::nullopt;
    return numeral.offset.to_int64();
  }

  /// Whether `gate_for` has a gate for the term.
  bool is_computable(TermId term) const {
    constexpr std::array kOperators{
        Op::Constant, Op::Not,   Op::And,   Op::Or,    Op::Xor,   Op::Implies, Op::Equal,
        Op::Distinct, Op::Ite,   Op::BvNot, Op::BvNeg, Op::BvAdd, Op::BvSub,   Op::BvUlt,
        Op::BvUle,    Op::BvUgt, Op::BvUge, Op::BvSlt, Op::BvSle, Op::BvSgt,   Op::BvSge};
    const Op op = terms_.op(term);
    const Terms arguments = terms_.arguments(term);
    // The last argument has the sort of the operands, also in a comparison and in an `ite`.
    const Sort sort = terms_.sort(arguments.empty() ? term : arguments.back());
    if (sort != Sort::boolean() && !sort.is(SortKind::BitVec)) return false;
    if (arguments.size() > 2) return op == Op::Ite;
    if (op == Op::BvMul) return small_constant(arguments[0]) || small_constant(arguments[1]);
    if (op == Op::Constant && sort != Sort::boolean())
      return Numeral::of(terms_.value(term).bits()).offset.to_int64().has_value();
    return combines_bits(op) || std::ranges::count(kOperators, op) > 0;
  }

  Gate constant(const Value& value) const {
    if (value.kind() == SortKind::Bool) return {Kind::Sum, {}, {}, value.boolean() ? -1 : 0};
    const Numeral numeral = Numeral::of(value.bits());
    return {Kind::Sum, {}, {}, *numeral.offset.to_int64(), numeral.is_extreme};
  }

  Gate gate_for(TermId term) {
    if (terms_.is_constant(term)) return constant(terms_.value(term));
    const Terms arguments = terms_.arguments(term);
    const size_t a = gate_of_.at(arguments.front());
    const size_t b = gate_of_.at(arguments.back());
    const Op op = terms_.op(term);
    assert(arguments.size() <= 2 || op == Op::Ite);
    switch (op) {
      case Op::Not:
      case Op::BvNot: return table(kNotFirst, a, a);
      case Op::And: return table(kAnd, a, b);
      case Op::Or: return table(kOr, a, b);
      case Op::Xor: return table(kXor, a, b);
      case Op::Implies: return table(kImplies, a, b);
      case Op::Equal: return equality(terms_.sort(arguments[0]), a, b);
      case Op::Distinct: return negation(equality(terms_.sort(arguments[0]), a, b));
      case Op::Ite: return {Kind::Choice, {add(guess({a})), gate_of_.at(arguments[1]), b}};
      case Op::BvNeg: return {Kind::Sum, {a}, {-1}};
      case Op::BvAdd: return {Kind::Sum, {a, b}, {1, 1}};
      case Op::BvSub: return {Kind::Sum, {a, b}, {1, -1}};
      case Op::BvMul:
        if (const auto factor = small_constant(arguments[0])) return {Kind::Sum, {b}, {*factor}};
        return {Kind::Sum, {a}, {*small_constant(arguments[1])}};
      case Op::BvUlt: return {Kind::Less, {a, b}};
      case Op::BvUgt: return {Kind::Less, {b, a}};
      case Op::BvUle: return negation({Kind::Less, {b, a}});
      case Op::BvUge: return negation({Kind::Less, {a, b}});
      case Op::BvSlt: return {Kind::SignedLess, {a, b}};
      case Op::BvSgt: return {Kind::SignedLess, {b, a}};
      case Op::BvSle: return negation({Kind::SignedLess, {b, a}});
      case Op::BvSge: return negation({Kind::SignedLess, {a, b}});
      default: break;
    }

    if (!combines_bits(op)) throw std::logic_error("the bit automaton has no gate for an operator");
    // These two words hold the four combinations of two bits, so the result is the truth table.
    const auto rows = static_cast<int64_t>(*combine_bits(op, 0b1100, 0b1010) & 0b1111);
    return table(rows, a, b);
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
      }
      bits_[i] = (bit & 1) != 0;
    }
    return state;
  }

  const TermStore& terms_;
  std::vector<Gate> gates_;  // The last says whether the sides are equal.
  absl::flat_hash_map<TermId, size_t> gate_of_;
  uint32_t inputs_ = 0;
  uint32_t guesses_ = 0;
  absl::InlinedVector<bool, 32> bits_;
  bool are_guesses_right_ = true;  // Whether each guess is right, if the word ends here.
};

}  // namespace

bool holds_by_automaton(const TermStore& terms, Equation equation) {
  return BitAutomaton(terms, equation).accepts_every_word();
}

}  // namespace rulesmith
