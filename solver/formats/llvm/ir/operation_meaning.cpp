#include "solver/formats/llvm/ir/operation_meaning.h"

#include <algorithm>
#include <cassert>
#include <memory>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include "solver/formats/llvm/instruction_reader.h"
#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/shipped/semantics_library.h"
#include "solver/formats/semantics/typing.h"
#include "solver/term/sort_rules.h"
#include "solver/term/traversal.h"

namespace rulesmith::llvm {
namespace {

/// For the terms of one store, those of another that they stand for.
using Images = absl::flat_hash_map<TermId, TermId>;

const Semantics& shipped_llvm() {
  static const std::shared_ptr<const Semantics> kSemantics = SemanticsLibrary().load("llvm");
  return *kSemantics;
}

/// Copies `term` into `to`. `images` must have its variables.
TermId copy_with(const TermStore& from, TermId term, TermStore& to, Images& images, MakeTerm make) {
  return fold(from, term, images, [&](TermId part, Terms arguments) {
    return from.is_constant(part) ? to.constant(from.value(part))
                                  : make(from.head(part), arguments);
  });
}

/// Whether `term` is an instance of `pattern`, which is a term of `from`. The recursion is only as
/// deep as a definition in llvm.sem.
bool is_instance(const TermStore& from, TermId pattern, const TermStore& terms, TermId term,
                 Images& images) {
  if (from.sort(pattern) != terms.sort(term)) return false;
  if (from.is_constant(pattern))
    return terms.is_constant(term) && from.value(pattern) == terms.value(term);
  const bool is_variable = from.op(pattern) == Op::Variable;
  if (!is_variable && from.head(pattern) != terms.head(term)) return false;
  const auto [image, is_new] = images.emplace(pattern, term);
  if (is_variable || !is_new) return image->second == term;
  return std::ranges::equal(
      from.arguments(pattern), terms.arguments(term),
      [&](TermId part, TermId other) { return is_instance(from, part, terms, other, images); });
}

}  // namespace

const OperationMeaning* OperationMeaning::find(const Opcode& opcode, Flags flags, uint32_t width,
                                               const Widths& operands) {
  using Key = std::tuple<const Opcode*, Flags, uint32_t, Widths>;
  thread_local absl::flat_hash_map<Key, std::unique_ptr<const OperationMeaning>> known;
  const auto [entry, is_new] = known.try_emplace(Key{&opcode, flags, width, operands});
  if (is_new) {
    if (std::optional<OperationMeaning> meaning = lower(opcode, flags, width, operands))
      entry->second = std::make_unique<const OperationMeaning>(std::move(*meaning));
  }
  return entry->second.get();
}

std::optional<OperationMeaning> OperationMeaning::lower(const Opcode& opcode, Flags flags,
                                                        uint32_t width, const Widths& operands) {
  if (opcode.is_intrinsic() && width > kWidestIntrinsic) return std::nullopt;
  const Semantics& semantics = shipped_llvm();
  const std::string name = opcode.name_with(flags);
  const size_t count = operands.size();

  std::vector<Parameter> parameters(2 * count);
  std::vector<Typed> typed;
  std::vector<Meaning> meanings;
  if (takes_width(semantics, name, count)) {
    typed.push_back({Pattern::constant(Integer(width)), {.sort = {.sort = Sort::integer()}}});
    meanings.push_back({typed.back().pattern});
  }
  for (size_t i = 0; i < count; ++i) {
    parameters[i] = {fmt::format("a{}", i), {.sort = Sort::bit_vector(operands[i])}};
    parameters[count + i] = {fmt::format("d{}", i), {.sort = Sort::boolean()}};
    typed.push_back({Pattern::of_parameter(i), {.sort = parameters[i].sort}});
    meanings.push_back({Pattern::of_parameter(i), Pattern::of_parameter(count + i)});
  }

  try {
    const std::optional<Typed> call =
        resolve_call(semantics, parameters, semantics.overloads(name), typed);
    if (!call) return std::nullopt;
    Lowering lowering(semantics, parameters);
    const Meaning meaning = lowering.lower_call(call->pattern.parameter, meanings);
    if (lowering.parameters().size() > parameters.size()) return std::nullopt;

    TermBuilder builder(parameters);
    OperationMeaning result;
    result.outcome_ = {builder.build(meaning.value), builder.build(meaning.is_defined),
                       builder.build(meaning.is_safe)};
    const Terms variables = builder.variables();
    result.operands_.assign(variables.begin(), variables.first(count).end());
    result.are_defined_.assign(variables.last(count).begin(), variables.end());
    result.terms_ = builder.terms();
    if (result.terms_.sort(result.outcome_.value) != Sort::bit_vector(width)) return std::nullopt;
    return result;
  } catch (const SortError&) {
    return std::nullopt;
  } catch (const Unsupported&) {
    return std::nullopt;
  }
}

TermId OperationMeaning::value_on(TermStore& terms, Terms operands) const {
  assert(operands.size() == operands_.size());
  Images images;
  for (size_t i = 0; i < operands.size(); ++i) {
    images.emplace(operands_[i], operands[i]);
    images.emplace(are_defined_[i], terms.constant(true));
  }
  return copy_with(terms_, outcome_.value, terms, images, terms.maker());
}

std::optional<TermList> OperationMeaning::operands_in(const TermStore& terms, TermId term) const {
  Images images;
  if (!is_instance(terms_, outcome_.value, terms, term, images)) return std::nullopt;
  TermList operands;
  for (const TermId variable : operands_) {
    const auto image = images.find(variable);
    if (image == images.end()) return std::nullopt;
    operands.push_back(image->second);
  }
  return operands;
}

Outcome OperationMeaning::outcome_on(TermStore& terms, std::span<const Outcome> operands) const {
  assert(operands.size() == operands_.size());
  Images images;
  for (size_t i = 0; i < operands.size(); ++i) {
    images.emplace(operands_[i], operands[i].value);
    images.emplace(are_defined_[i], operands[i].is_defined);
  }
  const auto make = [&](Operator head, Terms arguments) {
    if (head.op == Op::Ite && arguments[1] == arguments[2]) return arguments[1];
    return make_folded(terms, head, arguments);
  };
  const auto copy = [&](TermId part) { return copy_with(terms_, part, terms, images, make); };
  return {copy(outcome_.value), copy(outcome_.is_defined), copy(outcome_.is_safe)};
}

bool has_choice(const Body& body) {
  return std::ranges::any_of(body.values, [](const Instruction& value) {
    return value.kind == Instruction::Kind::Undef || value.has_form(Opcode::Form::Freeze);
  });
}

Outcome outcome_of(TermStore& terms, const Body& body, std::span<const Outcome> arguments,
                   Choice choice) {
  assert(arguments.size() == body.parameters.size());
  const TermId truth = terms.constant(true);
  const auto defined = [&](TermId value) { return Outcome{value, truth, truth}; };
  const auto chosen = [&](TermId natural) {
    return defined(choice == Choice::Natural ? natural : terms.make(Op::BvNot, {natural}));
  };

  std::vector<Outcome> outcomes(body.values.size(), defined(kNoTerm));
  for (size_t i = 0; i < arguments.size(); ++i) outcomes[body.parameters[i]] = arguments[i];
  TermList safe;
  for (ValueId id = 0; id < body.values.size(); ++id) {
    const Instruction& value = body.values[id];
    if (value.kind == Instruction::Kind::Input) {
      assert(outcomes[id].value != kNoTerm);
      continue;
    }
    if (value.kind != Instruction::Kind::Operation) {
      const TermId number = terms.constant(BitVector(value.width, value.number));
      outcomes[id] = value.kind == Instruction::Kind::Undef ? chosen(number) : defined(number);
      continue;
    }

    absl::InlinedVector<Outcome, 3> operands;
    for (const ValueId operand : value.operands) operands.push_back(outcomes[operand]);
    if (value.has_form(Opcode::Form::Freeze)) operands.push_back(chosen(operands[0].value));
    Widths widths;
    for (const Outcome& operand : operands) widths.push_back(terms.sort(operand.value).width());
    const OperationMeaning* meaning =
        OperationMeaning::find(*value.opcode, value.flags, value.width, widths);
    if (meaning == nullptr)
      throw Unsupported("the instruction " + value.opcode->name_with(value.flags));
    outcomes[id] = meaning->outcome_on(terms, operands);
    safe.push_back(outcomes[id].is_safe);
  }
  const Outcome& result = outcomes[body.result];
  return {result.value, result.is_defined, fold_connective(terms, Op::And, safe)};
}

TermId converted(TermStore& terms, TermId term, Sort sort) {
  if (terms.sort(term) == sort) return term;
  assert(bits_in(sort) == 1 && bits_in(terms.sort(term)) == 1);
  const TermId zero = terms.constant(BitVector(1, 0));
  const TermId one = terms.constant(BitVector(1, 1));
  const Terms parts = terms.arguments(term);
  if (sort == Sort::boolean()) {
    if (terms.op(term) == Op::Ite && parts[1] == one && parts[2] == zero) return parts[0];
    return make_folded(terms, Op::Equal, TermList{term, one});
  }
  if (terms.op(term) == Op::Equal && parts.size() == 2 && parts[1] == one) return parts[0];
  return make_folded(terms, Op::Ite, TermList{term, one, zero});
}

TermId as_bits(TermStore& terms, TermId term) {
  return converted(terms, term, Sort::bit_vector(bits_in(terms.sort(term))));
}

}  // namespace rulesmith::llvm
