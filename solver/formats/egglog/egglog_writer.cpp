#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include <fmt/core.h>
#include <fmt/format.h>

#include "solver/formats/egg/egg.h"
#include "solver/formats/egg/egg_terms.h"
#include "solver/formats/egglog/egglog.h"
#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/phrasing.h"
#include "solver/formats/semantics/typing.h"
#include "solver/syntax/printer.h"

// Writes a program with one datatype, `Term`, whose constructors are those that the rules use. What
// is made only of constants is computed by primitives, inside a `Num`.

namespace rulesmith::egglog {
namespace {

/// The operands that each constructor is declared with.
using Constructors = std::map<std::string, std::string>;

class RuleWriter {
 public:
  /// `is_signed` is as in EggSpelling.
  RuleWriter(const Semantics& semantics, const Phraser& phraser, const RewriteRule& rule, Sort sort,
             bool is_signed, Constructors& constructors)
      : semantics_(semantics),
        phraser_(phraser),
        rule_(rule),
        sort_(sort),
        is_signed_(is_signed),
        number_type_(semantics.type(sort == Sort::real() ? "f64" : "i64")),
        constructors_(constructors) {
    for (const Parameter& parameter : rule.parameters)
      types_.push_back(parameter.is_constant ? number_type_
                                             : Type{.name = "Term", .sort = parameter.sort});
  }

  std::string rewrite() {
    if (!rule_.lhs.is(Pattern::Kind::Application))
      throw Unsupported("its left side has no operator");
    for (uint32_t i = 0; i < rule_.parameters.size(); ++i) {
      bool occurs = false;
      rule_.lhs.for_each([&](const Pattern& part) { occurs |= part == Pattern::of_parameter(i); });
      if (!occurs) throw Unsupported("its left side lacks a variable");
    }
    const std::string sides = fmt::format("(rewrite {} {}", term(rule_.lhs), term(rule_.rhs));
    const std::string when = facts();
    return when.empty() ? sides + ')' : fmt::format("{} :when ({}))", sides, when);
  }

  std::string facts() {
    std::vector<std::string> facts;
    // An i64 stands for a bit-vector modulo 2^width, and primitives compare it as it is.
    for (const Parameter& parameter : rule_.parameters) {
      const uint32_t width = parameter.sort.sort.width();
      if (!parameter.is_constant || width == 0 || !rule_.condition) continue;
      facts.push_back(fmt::format("(>= {} 0)", parameter.name));
      if (width < 63)
        facts.push_back(fmt::format("(< {} {})", parameter.name, int64_t{1} << width));
    }
    for (const Pattern* conjunct : rule_.conjuncts()) facts.push_back(fact(*conjunct));
    return fmt::format("{}", fmt::join(facts, " "));
  }

 private:
  bool has_parameter(const Pattern& part, bool is_constant) const {
    if (part.is(Pattern::Kind::Parameter))
      return rule_.parameters[part.parameter].is_constant == is_constant;
    return std::ranges::any_of(
        part.children, [&](const Pattern& child) { return has_parameter(child, is_constant); });
  }
  bool is_computed(const Pattern& part) const {
    return has_parameter(part, true) && !has_parameter(part, false);
  }

  std::string fact(const Pattern& conjunct) {
    if (!is_computed(conjunct))
      return fmt::format("(= {} {})", term(conjunct), construct("True", {}));
    if (conjunct.applies(Op::Not) && conjunct.children[0].applies(Op::Equal))
      return fact(Pattern::apply(Op::Distinct, conjunct.children[0].children));
    static const std::map<Op, std::string_view> kRelations{
        {Op::Equal, "="}, {Op::Distinct, "!="}, {Op::Lt, "<"},    {Op::Le, "<="},
        {Op::Gt, ">"},    {Op::Ge, ">="},       {Op::BvUlt, "<"}, {Op::BvUle, "<="},
        {Op::BvUgt, ">"}, {Op::BvUge, ">="}};
    const auto relation = kRelations.find(conjunct.op);
    if (relation == kRelations.end() || conjunct.children.size() != 2)
      return fmt::format("(guard {})", primitive(conjunct, semantics_.type("bool"), false));
    return fmt::format("({} {} {})", relation->second,
                       primitive(conjunct.children[0], number_type_, false),
                       primitive(conjunct.children[1], number_type_, false));
  }

  std::string primitive(const Pattern& part, const Type& type, bool is_signed) const {
    const auto number = [&](const Phrase& leaf) -> std::optional<std::string> {
      if (!leaf.value || leaf.value->kind() == SortKind::Bool) return std::nullopt;
      return literal(*leaf.value, is_signed);
    };
    return spell(semantics_, phraser_.phrase_term(part, type, rule_.parameters, types_), number);
  }

  static std::string literal(const Value& value, bool is_signed) {
    Rational number = value.number();
    if (value.kind() == SortKind::BitVec && (is_signed || value.bits().width() >= 64))
      number = value.bits().as_signed();
    if (!number.numerator().to_int64()) throw Unsupported("a constant does not fit 64 bits");
    if (value.kind() != SortKind::Real) return number.numerator().to_string();
    if (!number.is_integer()) throw Unsupported("egglog has no literal for a fraction");
    return number.numerator().to_string() + ".0";
  }

  std::string construct(const std::string& name, const std::vector<std::string>& operands,
                        std::string_view operand_sort = "Term") {
    std::string sorts;
    for (size_t i = 0; i < operands.size(); ++i) sorts += fmt::format(" {}", operand_sort);
    if (constructors_.try_emplace(name, sorts).first->second != sorts)
      throw Unsupported(fmt::format("another rule has {} with other operands", name));
    return fmt::format("({}{}{})", name, operands.empty() ? "" : " ", fmt::join(operands, " "));
  }

  std::string term(const Pattern& part) {
    const GradualSort sort = sort_of(semantics_, rule_.parameters, part);
    if (part.is(Pattern::Kind::Constant) && part.value.kind() == SortKind::Bool)
      return construct(part.value.boolean() ? "True" : "False", {});
    if (part.is(Pattern::Kind::Constant) || (is_computed(part) && sort.sort != Sort::boolean())) {
      const bool is_number = sort.sort.is_numeric() || sort.sort.is(SortKind::BitVec);
      const bool is_usual =
          sort.sort == sort_ || (sort.sort == Sort::integer() && !sort_.is(SortKind::BitVec));
      if (!is_number || !is_usual) throw Unsupported("it has a constant of sort " + sort.name());
      return construct("Num", {primitive(part, number_type_, is_signed_)}, number_type_.name);
    }
    if (part.is(Pattern::Kind::Parameter)) {
      if (is_computed(part)) throw Unsupported("it has a symbolic constant of sort Bool");
      return rule_.parameters[part.parameter].name;
    }
    if (!part.is(Pattern::Kind::Application) || part.index_count() > 0)
      throw Unsupported("a constructor has no indices");

    const Pattern binary = in_binary_form(part);
    if (info(binary.op).arity != Arity::Fixed && binary.children.size() != 2)
      throw Unsupported("a constructor has a fixed number of operands");
    std::vector<std::string> operands;
    operands.reserve(binary.children.size());
    for (const Pattern& child : binary.children) operands.push_back(term(child));
    return construct(egg_symbol(semantics_, rule_, binary), operands);
  }

  const Semantics& semantics_;
  const Phraser& phraser_;
  const RewriteRule& rule_;
  Sort sort_;
  bool is_signed_;
  const Type& number_type_;
  Constructors& constructors_;
  std::vector<Type> types_;
};

}  // namespace

WrittenRules write(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("egglog");
  const Phraser phraser(*semantics);
  std::map<uint32_t, Constructors> by_sort;
  SortedFile file =
      write_at_best_sort(rules, options.sort, "; ", [&](const RuleToWrite& given, Sort sort) {
        if (given.usual_sort != sort && given.usual_sort != Sort::boolean())
          throw Unsupported("the terms of this file have sort " + sort.name());
        return RuleWriter(*semantics, phraser, given.rule, sort, given.at_every_width.has_value(),
                          by_sort[sort.code()])
            .rewrite();
      });

  std::string variants;
  for (const auto& [name, operands] : by_sort[file.sort.code()])
    variants += fmt::format("\n  ({}{})", name, operands);
  file.rules.text = fmt::format("; {}\n(datatype Term\n  (Var String){})\n\n{}",
                                comment_on_sort(file.sort), variants, file.rules.text);
  return std::move(file.rules);
}

std::string write_facts(const RewriteRule& rule, const Source& /*source*/,
                        const FormatOptions& options) {
  const std::shared_ptr<const Semantics> semantics = options.semantics.load("egglog");
  const auto is_real = [](const Parameter& parameter) {
    return parameter.sort.sort == Sort::real();
  };
  const Sort sort = std::ranges::any_of(rule.parameters, is_real) ? Sort::real() : Sort::integer();
  Constructors constructors;
  return RuleWriter(*semantics, Phraser(*semantics), rule, sort, false, constructors).facts();
}

}  // namespace rulesmith::egglog
