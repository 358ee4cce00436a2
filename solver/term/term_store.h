#pragma once

#include <cassert>
#include <cstdint>
#include <deque>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <absl/container/inlined_vector.h>
#include <absl/functional/function_ref.h>

#include "solver/term/op.h"
#include "solver/term/value.h"

namespace rulesmith {

/// A term of one TermStore. Two terms are the same syntax exactly when their ids are equal.
enum class TermId : uint32_t {};
constexpr TermId kNoTerm{UINT32_MAX};
constexpr size_t index(TermId term) { return static_cast<size_t>(term); }

using Terms = std::span<const TermId>;
using TermList = absl::InlinedVector<TermId, 6>;
/// Applies an operator, and may simplify the result.
using MakeTerm = absl::FunctionRef<TermId(Operator, Terms)>;

/// A function that the user declared, or defined if it has a body.
struct Function {
  std::string name;
  std::vector<TermId> parameters;
  Sort result;
  /// A term over `parameters`, or kNoTerm if the function is only declared.
  TermId body = kNoTerm;
  /// `body` with every call of a defined function expanded.
  TermId inlined_body = kNoTerm;
};

/// An arena of hash-consed terms, which live as long as it does. Spans and references that it
/// hands out stay valid as it grows. A store serves one thread; a copy has the same ids.
class TermStore {
 public:
  TermId constant(const Value& value);
  /// The neutral or absorbing element `which` in `sort`, or kNoTerm for Element::None.
  TermId element(Element which, Sort sort);
  /// A new variable, distinct from every other even if the name is not.
  TermId variable(std::string name, Sort sort);
  /// A new variable that a rule may bind only to values, so that a rewriter can compute with it.
  TermId symbolic_constant(std::string name, Sort sort);
  /// The application of `head` to `arguments`, exactly as given. Throws SortError if it is
  /// ill-sorted. A constructor without fields gives a constant.
  TermId make(Operator head, Terms arguments);
  TermId make(Operator head, std::initializer_list<TermId> arguments) {
    return make(head, Terms(arguments));
  }
  /// A MakeTerm that simplifies nothing.
  auto maker() {
    return [this](Operator head, Terms arguments) { return make(head, arguments); };
  }
  /// Returns the operator that calls `function`.
  Operator add_function(Function function);

  Op op(TermId term) const { return node(term).head.op; }
  Operator head(TermId term) const { return node(term).head; }
  Sort sort(TermId term) const { return node(term).sort; }
  Terms arguments(TermId term) const {
    const Node& stored = node(term);
    if (stored.count == 0) return {};
    return {pages_[stored.page].data() + stored.offset, stored.count};
  }
  TermId argument(TermId term, size_t position) const {
    assert(position < node(term).count);
    return arguments(term)[position];
  }

  bool is_constant(TermId term) const { return op(term) == Op::Constant; }
  bool is_symbolic_constant(TermId term) const {
    return op(term) == Op::Variable && head(term).indices[1] == kSymbolicConstant;
  }
  /// Whether the term has a value without any model, and may be replaced by that value. It then has
  /// no variable, call, quantifier or operator whose result may be open. A term with an
  /// Op::ConstArray is never ground either, because the solver needs to see the reads of arrays.
  bool is_ground(TermId term) const { return node(term).ground; }
  /// Whether there is a quantifier in the term, or in a function that it calls.
  bool is_quantified(TermId term) const { return node(term).quantified; }
  const Value& value(TermId constant) const {
    assert(is_constant(constant));
    return values_[head(constant).indices[0]];
  }
  const std::string& name(TermId variable) const {
    assert(op(variable) == Op::Variable);
    return names_[head(variable).indices[0]];
  }
  const Function& function(Operator call) const {
    assert(call.op == Op::Call && call.indices[0] < functions_.size());
    return functions_[call.indices[0]];
  }

  /// A hash of the syntax, the same in every copy of the store whatever the term's id there. A
  /// variable or a function is hashed by the order in which it was added, and not by its name.
  uint64_t hash(TermId term) const { return node(term).hash; }
  /// The number of terms. Their ids count from zero, and a term's arguments have smaller ids.
  size_t size() const { return nodes_.size(); }
  /// Makes room to look up `count` terms.
  void reserve(size_t count);

 private:
  /// The second index of a variable that is a symbolic constant.
  static constexpr uint32_t kSymbolicConstant = 1;

  struct Node {
    uint64_t hash;
    Operator head;  // A leaf's first index is its place in `values_` or `names_`.
    Sort sort;
    // The arguments are `count` ids that start at `pages_[page][offset]`.
    uint32_t page = 0;
    uint32_t offset = 0;
    uint32_t count = 0;
    bool ground = false;
    bool quantified = false;
  };
  /// An entry of the hash table, which is free if it has no term.
  struct Slot {
    uint32_t key = 0;  // From a constant's hash, or from an operator and the ids of its arguments.
    TermId term = kNoTerm;
  };

  const Node& node(TermId term) const {
    assert(index(term) < nodes_.size());
    return nodes_[index(term)];
  }
  /// The slot of the term with this key that `matches` accepts. If there is no such term, it is
  /// the free slot where the caller must put the term.
  template <class Matches>
  Slot& find_slot(uint32_t key, const Matches& matches);

  TermId append(const Node& node);
  Sort sort_of_application(Operator head, Terms arguments) const;

  std::vector<Node> nodes_;
  std::vector<Slot> table_;                 // Open addressing; at most half full.
  std::vector<std::vector<TermId>> pages_;  // Arguments. A page never reallocates.
  std::deque<Value> values_;
  std::deque<std::string> names_;
  std::deque<Function> functions_;
};

}  // namespace rulesmith
