#pragma once

#include <deque>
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
  TermId body = kNoTerm;
  TermId inlined_body = kNoTerm;  // With no calls of defined functions left.
};

/// An arena of hash-consed terms, which live as long as it does. Spans and references that it
/// hands out stay valid as it grows. A store serves one thread; a copy has the same ids.
class TermStore {
 public:
  TermId constant(const Value& value);
  TermId element(Element which, Sort sort);
  /// A new variable, distinct from every other even if the name is not.
  TermId variable(std::string name, Sort sort);
  /// Throws SortError.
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
  TermId argument(TermId term, size_t position) const { return arguments(term)[position]; }

  bool is_constant(TermId term) const { return op(term) == Op::Constant; }
  /// Whether the term may be replaced by its value. Arrays never are: the solver needs their reads.
  bool is_ground(TermId term) const { return node(term).ground; }
  /// Whether there is a quantifier in the term, or in a function that it calls.
  bool is_quantified(TermId term) const { return node(term).quantified; }
  const Value& value(TermId constant) const { return values_[head(constant).indices[0]]; }
  const std::string& name(TermId variable) const { return names_[head(variable).indices[0]]; }
  const Function& function(Operator call) const { return functions_[call.indices[0]]; }

  /// A hash of the syntax, the same in every copy of the store whatever the term's id there.
  uint64_t hash(TermId term) const { return node(term).hash; }
  size_t size() const { return nodes_.size(); }
  /// Makes room to look up `count` terms.
  void reserve(size_t count);

 private:
  struct Node {
    uint64_t hash;
    Operator head;  // A leaf's first index is its place in `values_` or `names_`.
    Sort sort;
    uint32_t page = 0;
    uint32_t offset = 0;
    uint32_t count = 0;
    bool ground = false;
    bool quantified = false;
  };
  struct Slot {
    uint32_t hash = 0;
    TermId term = kNoTerm;
  };

  const Node& node(TermId term) const { return nodes_[index(term)]; }
  template <class Matches>
  Slot& find_slot(uint64_t hash, const Matches& matches);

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
