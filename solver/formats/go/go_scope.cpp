#include "solver/formats/go/go_scope.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/typing.h"

namespace rulesmith::go {
namespace {

constexpr uint32_t kRegisterBits = 64;

/// Zero if `type` is no bit-vector of one width.
uint32_t width_of(const Type& type) {
  return type.sort.is_exact() && type.sort.sort.is(SortKind::BitVec) ? type.sort.sort.width() : 0;
}

const Pattern* observed_part(const Semantics& semantics, const Type& type) {
  const TypeDefinition* definition = semantics.find_type(type.name);
  return definition != nullptr && definition->observed ? &*definition->observed : nullptr;
}

}  // namespace

size_t Choices::choose(size_t count) {
  if (count == 0) throw IllTyped();
  if (asked_ == questions_.size()) questions_.push_back({0, count});
  return questions_[asked_++].answer;
}

bool Choices::advance() {
  asked_ = 0;
  while (!questions_.empty() && questions_.back().answer + 1 == questions_.back().count)
    questions_.pop_back();
  if (questions_.empty()) return false;
  ++questions_.back().answer;
  return true;
}

bool Scope::binds(std::string_view name) const {
  return find_value(name) != nullptr || types.contains(name) || constants.contains(name);
}

Matched* Scope::find_value(std::string_view name) const {
  const auto found = values.find(name);
  return found == values.end() ? nullptr : found->second;
}

/// The low 64 bits are the size. The bits above them tell the type from those of other values.
Typed Scope::go_type_of(Matched& value) {
  const auto is_it = [&](const Matched& each) { return &each == &value; };
  const Integer number(std::ranges::find_if(matched, is_it) - matched.begin() + 1);
  return CaseBuilder::literal((number << 64) + size_of(value), semantics().type("Type"));
}

/// The first value of each shape keeps its term, by which `--lint` compares the guards of rules.
Typed Scope::identified(const Matched& value) {
  if (std::ranges::count(identified_, &value) == 0) identified_.push_back(&value);
  if (identified_.front() == &value) return value.term;

  Lowering lowering(semantics(), builder.finish(value.term, value.term).rule.parameters);
  const Pattern shape = lowering.lower(value.term.pattern).value;
  const auto is_alike = [&](const Matched* other) {
    return lowering.lower(other->term.pattern).value == shape;
  };
  const auto earlier =
      std::count_if(identified_.begin(), std::ranges::find(identified_, &value), is_alike);
  if (earlier == 0) return value.term;
  const Typed number = CaseBuilder::literal(Integer(earlier), semantics().type("uint64"));
  return {builder.apply("numberedValue", {value.term, number}).pattern, value.term.type};
}

uint32_t Scope::size_of(Matched& value) {
  constexpr std::array<uint32_t, 4> kSizes{1, 2, 4, 8};
  if (!value.term.type.sort.is_exact()) throw Unsupported("the Go type of a value of any width");
  if (!is_register(value.term.type)) return kept_bits(value.term.type) / 8;
  if (!value.size) {
    value.size = kSizes[choices.choose(kSizes.size())];
    chosen.push_back(fmt::format("{} of {} bits", value.title, 8 * *value.size));
  }
  return *value.size;
}

bool Scope::is_register(const Type& type) const {
  if (width_of(type) != kRegisterBits) return false;
  return type.name.empty() ? has_machine() : observed_part(semantics(), type) != nullptr;
}

uint32_t Scope::kept_bits(const Type& type) const {
  if (type.sort == GradualSort{.sort = Sort::boolean()}) return 8;
  const Pattern* part = observed_part(semantics(), type);
  const std::array whole{Parameter{"", type.sort}};
  const uint32_t width =
      width_of(part == nullptr ? type : Type{.sort = sort_of(semantics(), whole, *part)});
  return width == 8 || width == 16 || width == 32 || width == 64 ? width : 0;
}

const Type& Scope::integer_type(uint32_t bits) const {
  return semantics().type(fmt::format("Int{}", bits));
}

std::optional<Typed> Scope::converted(Typed value, const Type& wanted) const {
  if (wanted.accepts(value.type)) return value;
  const Type& word = integer_type(kRegisterBits);
  // A type of which only a part is observed differs from others of its sort in nothing else.
  if (observed_part(semantics(), value.type) != nullptr) {
    if (value.type.sort == wanted.sort) return Typed{std::move(value.pattern), wanted};
    if (value.type.sort == word.sort) value.type = word;
  }

  if (std::optional<Typed> direct = builder.try_apply("convert", {&value, 1}, wanted))
    return direct;
  const std::optional<Typed> in_register = builder.try_apply("convert", {&value, 1}, word);
  return in_register ? builder.try_apply("convert", {&*in_register, 1}, wanted) : std::nullopt;
}

}  // namespace rulesmith::go
