#include "enumerator/prove/symbolic/program.h"

#include <algorithm>
#include <array>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/symbolic/cases.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

class ProgramWriter {
 public:
  ProgramWriter(TermStore& terms, std::span<const Op> operators, std::span<const Sort> sorts,
                std::vector<SymbolicProgram::Instruction>& instructions)
      : terms_(terms), operators_(operators), sorts_(sorts), instructions_(instructions) {}

  /// Appends the instructions that `term` still needs, and returns the place of its own.
  size_t write(TermId term, size_t depth = 0) {
    constexpr size_t kMostInstructions = 100;
    if (const auto known = places_.find(term); known != places_.end()) return known->second;
    if (depth + instructions_.size() > kMostInstructions) throw TooLarge();

    SymbolicProgram::Instruction instruction{term, {}};
    if (is_executed(term)) {
      const Op op = terms_.op(term);
      const Terms arguments = terms_.arguments(term);
      if (info(op).arity != Arity::Fixed && arguments.size() > 2)
        return write(split_into_binary(op, arguments, terms_.maker()), depth + 1);
      for (const TermId argument : arguments)
        instruction.arguments.push_back(write(argument, depth + 1));
    }
    places_.emplace(term, instructions_.size());
    instructions_.push_back(std::move(instruction));
    return instructions_.size() - 1;
  }

  bool is_executed(TermId term) const {
    using enum Op;
    constexpr std::array kConnectives{Not, Implies, And, Or, Xor, Equal, Distinct, Ite};
    const auto has_values = [&](TermId argument) {
      const Sort sort = terms_.sort(argument);
      return sort == Sort::boolean() || std::ranges::count(sorts_, sort) > 0;
    };
    const Op op = terms_.op(term);
    return std::ranges::count(kConnectives, op) + std::ranges::count(operators_, op) > 0 &&
           std::ranges::all_of(terms_.arguments(term), has_values);
  }

 private:
  TermStore& terms_;
  std::span<const Op> operators_;
  std::span<const Sort> sorts_;
  std::vector<SymbolicProgram::Instruction>& instructions_;
  absl::flat_hash_map<TermId, size_t> places_;
};

}  // namespace

SymbolicProgram::SymbolicProgram(TermStore& store, const Claim& claim,
                                 std::span<const Op> operators, std::span<const Sort> sorts)
    : terms(store) {
  ProgramWriter writer(store, operators, sorts, instructions);
  condition = writer.write(claim.condition);
  goal = writer.write(store.make(Op::Equal, {claim.lhs, claim.rhs}));
}

}  // namespace rulesmith
