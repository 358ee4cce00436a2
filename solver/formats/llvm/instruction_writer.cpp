#include "solver/formats/llvm/instruction_writer.h"

#include <algorithm>
#include <cctype>
#include <utility>

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

namespace rulesmith::llvm {
namespace {

/// Whether the operator only changes the type of its operand, and is written as nothing.
bool is_silent(const Operation& operation) {
  return operation.arity() == 1 &&
         operation.spelling == fmt::format("{{{}}}", operation.parameters[0].name);
}

std::string leaf_text(const Phrase& leaf) {
  if (!leaf.value) return leaf.name;
  const Value& value = *leaf.value;
  if (value.kind() == SortKind::Bool) return value.boolean() ? "true" : "false";
  if (value.kind() == SortKind::Int) return value.integer().to_string();
  if (value.kind() != SortKind::BitVec) throw Unsupported("the sort " + value.sort().name());
  if (value.bits().width() == 1) return value.bits().is_zero() ? "false" : "true";
  return value.bits().as_signed().to_string();
}

}  // namespace

const Phrase& without_conversions(const Phrase& phrase) {
  const Phrase* inner = &phrase;
  while (inner->operation != nullptr && is_silent(*inner->operation)) inner = &inner->operands[0];
  return *inner;
}

Semantics restricted(const Semantics& semantics,
                     const std::function<bool(const Operation&)>& keep) {
  Semantics result;
  for (const TypeDefinition& type : semantics.types()) result.add(type);
  // The others stay as macros, since definitions call each other by their positions.
  for (Operation operation : semantics.operations()) {
    operation.is_macro = operation.is_macro || !keep(operation);
    result.add(std::move(operation));
  }
  return result;
}

bool is_instruction(const Operation& operation) {
  const std::string& spelling = operation.spelling;
  const auto has = [&](const std::string& part) {
    return spelling.find(part) != std::string::npos;
  };
  const auto has_type = [&](const Parameter& operand) { return has('<' + operand.name + '>'); };
  return is_silent(operation) || has("<>") || std::ranges::any_of(operation.parameters, has_type);
}

Phraser instruction_phraser(const Semantics& semantics) {
  return Phraser(semantics, [](Sort sort, bool /*is_constant*/) {
    if (sort == Sort::boolean()) sort = Sort::bit_vector(1);
    if (!sort.is(SortKind::BitVec)) throw Unsupported("the sort " + sort.name());
    return Type{.sort = {.sort = sort}};
  });
}

std::string type_name(Sort sort) {
  if (sort == Sort::boolean()) return "i1";
  if (!sort.is(SortKind::BitVec)) throw Unsupported("the sort " + sort.name());
  return fmt::format("i{}", sort.width());
}

std::string register_name(std::string_view name, size_t number) {
  const auto is_letter = [](char each) {
    return std::isalpha(static_cast<unsigned char>(each)) != 0;
  };
  const auto is_plain = [&](char each) {
    return is_letter(each) || (each >= '0' && each <= '9') || each == '_';
  };
  const bool is_usable = !name.empty() && name != "r" && is_letter(name.front()) &&
                         std::ranges::all_of(name, is_plain);
  return is_usable ? fmt::format("%{}", name) : fmt::format("%v.{}", number);
}

std::string InstructionWriter::operand_for(const Phrase& phrase) {
  const Phrase& bare = without_conversions(phrase);
  return bare.operation == nullptr ? leaf_text(bare) : register_for(instruction_for(bare));
}

std::string InstructionWriter::instruction_for(const Phrase& phrase) {
  const Phrase& bare = without_conversions(phrase);
  if (bare.operation == nullptr) {
    const std::string type = written_type(bare.sort);
    return type.empty() ? leaf_text(bare) : fmt::format("{} {}", type, leaf_text(bare));
  }

  std::string text = absl::StrReplaceAll(fill_in(bare), {{"  ", " "}});
  for (size_t close = text.find(']'); close != std::string::npos; close = text.find(']')) {
    const size_t open = text.rfind('[', close);
    if (open == std::string::npos) break;
    const std::string inner = register_for(text.substr(open + 1, close - open - 1));
    text.replace(open, close + 1 - open, inner);
  }
  return text;
}

std::vector<std::string> InstructionWriter::take_lines() { return std::exchange(lines_, {}); }

std::string InstructionWriter::written_type(Sort sort) const {
  return shows_widths_ || sort == Sort::boolean() ? type_name(sort) : "";
}

/// The spelling of the operator, with its operands and types.
std::string InstructionWriter::fill_in(const Phrase& phrase) {
  std::vector<std::pair<std::string, std::string>> gaps;
  gaps.emplace_back("<>", written_type(phrase.sort));
  for (size_t i = 0; i < phrase.operands.size(); ++i) {
    const Phrase& operand = phrase.operands[i];
    const std::string& name = phrase.operation->parameters[i].name;
    gaps.emplace_back(fmt::format("{{{}}}", name), operand_for(operand));
    if (operand.sort == Sort::integer()) continue;
    gaps.emplace_back(fmt::format("<{}>", name), written_type(operand.sort));
    gaps.emplace_back(fmt::format("<#{}>", name), std::to_string(operand.sort.width()));
  }
  return absl::StrReplaceAll(phrase.operation->spelling, gaps);
}

std::string InstructionWriter::register_for(const std::string& instruction) {
  const auto [entry, is_new] =
      registers_.emplace(instruction, fmt::format("%t.{}", registers_.size() + 1));
  if (is_new) lines_.push_back(fmt::format("{} = {}", entry->second, instruction));
  return entry->second;
}

}  // namespace rulesmith::llvm
