// Read from the lowest bit up, a sum needs only its carry, a comparison its verdict so far, and a
// bitwise operator nothing. So an equation is a finite automaton over the bits of its variables,
// and it holds at every width if no word, wherever it ends, leaves the sides different.
//
// What the automaton cannot compute is an input that may be anything. The condition of an `ite` is
// known only at the end, so it is guessed at the start, and a word that belies the guess is void.

#include <algorithm>

#include <absl/container/flat_hash_set.h>

#include "enumerator/prove/widths/every_width.h"
#include "solver/eval/bitwise.h"
#include "solver/term/traversal.h"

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

  bool accepts_every_word() {
    constexpr size_t kMostWork = 1 << 21;
    constexpr size_t kMostChoices = 10;
    if (inputs_ + guesses_ > kMostChoices) return false;
    std::vector<State> open = initial_states();
    absl::flat_hash_set<State> seen(open.begin(), open.end());
    while (!open.empty()) {
      if ((seen.size() << inputs_) * gates_.size() > kMostWork) return false;
      const State state = std::move(open.back());
      open.pop_back();
      for (uint32_t letter = 0; letter < 1U << inputs_; ++letter) {
        step(state, letter, true);
        if (is_consistent_ && !bits_.back()) return false;
        State next = step(state, letter, false);
        if (seen.insert(next).second) open.push_back(std::move(next));
      }
    }
    return true;
  }

 private:
  using State = std::vector<int64_t>;  // A number for each gate.

  enum class Kind : uint8_t { Input, Guess, Sum, Table, Choice, Equal, Less, SignedLess };
  /// A Boolean term has a bit too, which counts only at the end of the word.
  struct Gate {
    Kind kind;
    absl::InlinedVector<size_t, 3> operands{};
    absl::InlinedVector<int64_t, 2> weights{};  // Of a sum.
    int64_t number = 0;       // The first state, an input's place, or a truth table.
    bool is_extreme = false;  // Whether a sum also adds the highest bit.
  };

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

  /// A term of another sort is an input too, and then only equals itself.
  size_t compile(TermId root) {
    const auto is_done = [&](TermId term) {
      if (!places_.contains(term) && !is_computable(term)) {
        const bool is_truth = terms_.sort(term) == Sort::boolean();
        places_[term] = add(is_truth ? guess({}) : Gate{Kind::Input, {}, {}, inputs_++});
      }
      return places_.contains(term);
    };
    walk_up(terms_, root, is_done, [&](TermId term) { places_[term] = add(gate_for(term)); });
    return places_.at(root);
  }

  Gate guess(absl::InlinedVector<size_t, 3> condition) {
    return {Kind::Guess, std::move(condition), {}, guesses_++};
  }

  std::optional<int64_t> small_constant(TermId term) const {
    if (!terms_.is_constant(term)) return std::nullopt;
    const Numeral numeral = Numeral::of(terms_.value(term).bits());
    return !numeral.is_extreme && numeral.offset.abs() < 256 ? numeral.offset.to_int64()
                                                             : std::nullopt;
  }

  bool is_computable(TermId term) const {
    constexpr std::array kOperators{
        Op::Constant, Op::Not,   Op::And,   Op::Or,    Op::Xor,   Op::Implies, Op::Equal,
        Op::Distinct, Op::Ite,   Op::BvNot, Op::BvNeg, Op::BvAdd, Op::BvSub,   Op::BvUlt,
        Op::BvUle,    Op::BvUgt, Op::BvUge, Op::BvSlt, Op::BvSle, Op::BvSgt,   Op::BvSge};
    const Op op = terms_.op(term);
    const Terms arguments = terms_.arguments(term);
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
    const size_t a = places_.at(arguments.front());
    const size_t b = places_.at(arguments.back());
    switch (terms_.op(term)) {
      case Op::Not:
      case Op::BvNot: return table(kNotFirst, a, a);
      case Op::And: return table(kAnd, a, b);
      case Op::Or: return table(kOr, a, b);
      case Op::Xor: return table(kXor, a, b);
      case Op::Implies: return table(kImplies, a, b);
      case Op::Equal: return equality(terms_.sort(arguments[0]), a, b);
      case Op::Distinct: return negation(equality(terms_.sort(arguments[0]), a, b));
      case Op::Ite: return {Kind::Choice, {add(guess({a})), places_.at(arguments[1]), b}};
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
      default:
        return table(static_cast<int64_t>(*combine_bits(terms_.op(term), 0b1100, 0b1010) & 0b1111),
                     a, b);
    }
  }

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

  /// Reads one bit of each input, and leaves the bit of each gate in `bits_`.
  State step(State state, uint32_t letter, bool is_last) {
    is_consistent_ = true;
    for (size_t i = 0; i < gates_.size(); ++i) {
      const Gate& gate = gates_[i];
      const auto operand = [&](size_t place) -> int { return bits_[gate.operands[place]]; };
      int64_t& held = state[i];
      int64_t bit = 0;
      switch (gate.kind) {
        case Kind::Input: bit = letter >> gate.number; break;
        case Kind::Table: bit = gate.number >> (2 * operand(0) + operand(1)); break;
        case Kind::Choice: bit = operand(operand(0) != 0 ? 1 : 2); break;
        case Kind::Guess:
          is_consistent_ &= gate.operands.empty() || operand(0) == held;
          bit = held;
          break;
        case Kind::Sum:
          for (size_t j = 0; j < gate.weights.size(); ++j) held += gate.weights[j] * operand(j);
          bit = (held & 1) + (gate.is_extreme && is_last ? 1 : 0);
          held >>= 1;
          break;
        case Kind::Equal: bit = held = operand(0) == operand(1) ? held : 0; break;
        case Kind::Less:
        case Kind::SignedLess:
          if (operand(0) != operand(1))
            held = operand(gate.kind == Kind::SignedLess && is_last ? 0 : 1);
          bit = held;
          break;
      }
      bits_[i] = (bit & 1) != 0;
    }
    return state;
  }

  const TermStore& terms_;
  std::vector<Gate> gates_;  // The last says whether the sides are equal.
  absl::flat_hash_map<TermId, size_t> places_;
  uint32_t inputs_ = 0;
  uint32_t guesses_ = 0;
  absl::InlinedVector<bool, 32> bits_;
  bool is_consistent_ = true;  // Whether each guess is right, if the word ends here.
};

}  // namespace

bool holds_by_automaton(const TermStore& terms, Equation equation) {
  return BitAutomaton(terms, equation).accepts_every_word();
}

}  // namespace rulesmith
