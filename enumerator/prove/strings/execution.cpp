#include "enumerator/prove/strings/execution.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <utility>

// The meaning of each operator, as cases and constraints of a Branch.

namespace rulesmith::nielsen {

SymbolicProgram Execution::compile(TermStore& terms, const Claim& claim) {
  using enum Op;
  constexpr std::array kOperators{Neg,         Sub,         Add,         Mul,        Abs,
                                  Le,          Lt,          Ge,          Gt,         StrConcat,
                                  StrLen,      StrAt,       StrSubstr,   StrToInt,   StrFromInt,
                                  StrPrefixOf, StrSuffixOf, StrContains, StrIndexOf, StrReplace};
  return {terms, claim, kOperators, std::array{Sort::integer(), Sort::string()}};
}

CaseState Execution::step(Choices& choices) {
  branch_.decide_by(choices);
  if (!branch_.transform()) {
    if (values_.size() < program_->instructions.size()) {
      execute_next();
    } else if (!branch_.refine()) {
      return CaseState::Open;
    }
  }
  branch_.propagate();
  return branch_.is_closed() ? CaseState::Closed : CaseState::Running;
}

/// Executes instructions up to one with arguments.
void Execution::execute_next() {
  bool is_leaf = true;
  while (is_leaf && values_.size() < program_->instructions.size() && !branch_.is_closed()) {
    const size_t place = values_.size();
    const SymbolicProgram::Instruction& instruction = program_->instructions[place];
    is_leaf = instruction.arguments.empty();
    values_.push_back(is_leaf ? leaf(instruction.term) : apply(instruction));
    const Word* word = std::get_if<Word>(&values_.back());
    if (word != nullptr && word->size() > kLongestWord) throw TooLarge();
    const bool* truth = std::get_if<bool>(&values_.back());
    if (truth != nullptr && program_->rules_out(place, *truth)) branch_.close();
  }
}

Execution::Symbolic Execution::leaf(TermId term) {
  const TermStore& terms = program_->terms;
  const Sort sort = terms.sort(term);
  if (!terms.is_constant(term)) {
    if (sort == Sort::string()) return branch_.unknown(branch_.natural());
    if (sort == Sort::integer()) return any_integer();
    return branch_.choose();
  }

  const Value& value = terms.value(term);
  if (sort == Sort::string()) return branch_.literal(value.string());
  if (sort == Sort::boolean()) return value.boolean();
  constexpr int64_t kLargestLiteral = 1 << 24;
  if (value.integer().abs() > kLargestLiteral) throw TooLarge();
  return Affine(static_cast<int32_t>(value.integer().to_int64().value()));
}

Execution::Symbolic Execution::apply(const SymbolicProgram::Instruction& instruction) {
  const auto value = [&](size_t i) -> const Symbolic& { return values_[instruction.arguments[i]]; };
  const auto truth = [&](size_t i) { return std::get<bool>(value(i)); };
  const auto number = [&](size_t i) -> const Affine& { return std::get<Affine>(value(i)); };
  const auto text = [&](size_t i) -> const Word& { return std::get<Word>(value(i)); };
  switch (program_->terms.op(instruction.term)) {
    case Op::Not: return !truth(0);
    case Op::Implies: return !truth(0) || truth(1);
    case Op::And: return truth(0) && truth(1);
    case Op::Or: return truth(0) || truth(1);
    case Op::Xor: return truth(0) != truth(1);
    case Op::Equal: return are_equal(value(0), value(1));
    case Op::Distinct: return !are_equal(value(0), value(1));
    case Op::Ite: return value(truth(0) ? 1 : 2);

    case Op::Neg: return number(0) * -1;
    case Op::Sub: return number(0) - number(1);
    case Op::Add: return number(0) + number(1);
    case Op::Mul: return product(number(0), number(1));
    case Op::Abs: return number(0) * (branch_.is_less(number(0), 0) ? -1 : 1);
    case Op::Le: return branch_.is_at_most(number(0), number(1));
    case Op::Lt: return branch_.is_less(number(0), number(1));
    case Op::Ge: return branch_.is_at_most(number(1), number(0));
    case Op::Gt: return branch_.is_less(number(1), number(0));

    case Op::StrConcat: return text(0) + text(1);
    case Op::StrLen: return branch_.length(text(0));
    case Op::StrAt: return substring(text(0), number(1), 1);
    case Op::StrSubstr: return substring(text(0), number(1), number(2));
    case Op::StrPrefixOf: return has_at(text(1), text(0), 0);
    case Op::StrSuffixOf:
      return has_at(text(1), text(0), branch_.length(text(1)) - branch_.length(text(0)));
    case Op::StrContains: return find(text(0), text(1)).has_value();
    case Op::StrIndexOf: return index_of(text(0), text(1), number(2));
    case Op::StrReplace: return replace(text(0), text(1), text(2));
    case Op::StrToInt: return to_int(text(0));
    case Op::StrFromInt: return from_int(number(0));
    default: std::abort();  // `compile` leaves no other operator.
  }
}

bool Execution::are_equal(const Symbolic& a, const Symbolic& b) {
  if (std::holds_alternative<bool>(a) || a == b) return a == b;
  if (std::holds_alternative<Affine>(a))
    return branch_.is_equal(std::get<Affine>(a), std::get<Affine>(b));

  const bool is_equal = branch_.choose();
  if (is_equal) {
    branch_.assume_equal(std::get<Word>(a), std::get<Word>(b));
  } else {
    branch_.assume_different(std::get<Word>(a), std::get<Word>(b));
  }
  return is_equal;
}

Affine Execution::any_integer() {
  const Affine natural = branch_.natural();
  return branch_.choose() ? Affine(-1) - natural : natural;
}

/// A product that is not linear is taken as an unknown.
Affine Execution::product(const Affine& a, const Affine& b) {
  if (a.is_constant()) return b * a.constant();
  return b.is_constant() ? a * b.constant() : any_integer();
}

/// The `count` characters of `text` from `start` on. They must lie within it.
Word Execution::piece(const Word& text, const Affine& start, const Affine& count) {
  const Affine size = branch_.length(text);
  if (count == size) return text;
  const Word before = branch_.unknown(start);
  Word middle = branch_.unknown(count);
  const Word after = branch_.unknown(size - start - count);
  branch_.assume_equal(text, before + middle + after);
  return middle;
}

Word Execution::substring(const Word& text, const Affine& start, const Affine& count) {
  const Affine rest = branch_.length(text) - start;
  if (branch_.is_less(start, 0) || branch_.is_less(count, 1) || branch_.is_less(rest, 1)) return {};
  return piece(text, start, branch_.is_at_most(count, rest) ? count : rest);
}

/// Whether `pattern` occurs in `text` at `start`, which is at one of its ends if it fits.
bool Execution::has_at(const Word& text, const Word& pattern, const Affine& start) {
  const Affine size = branch_.length(pattern);
  return branch_.is_at_most(size, branch_.length(text)) &&
         are_equal(piece(text, start, size), pattern);
}

/// The first occurrence of `pattern` in `text`, in the case that there is one.
std::optional<Execution::Occurrence> Execution::find(const Word& text, const Word& pattern) {
  const Affine size = branch_.length(text);
  if (!branch_.choose()) {
    branch_.assume_at_most(1, branch_.length(pattern));
    branch_.assume_absent(text, pattern, size + 1);
    return std::nullopt;
  }

  const Affine position = branch_.natural();
  Word before = branch_.unknown(position);
  Word after = branch_.unknown(size - position - branch_.length(pattern));
  branch_.assume_equal(text, before + pattern + after);
  branch_.assume_absent(text, pattern, position);
  return Occurrence{std::move(before), std::move(after)};
}

Affine Execution::index_of(const Word& text, const Word& pattern, const Affine& start) {
  const Affine rest = branch_.length(text) - start;
  if (branch_.is_less(start, 0) || branch_.is_less(rest, 0)) return -1;
  const std::optional<Occurrence> first = find(piece(text, start, rest), pattern);
  return first ? start + branch_.length(first->before) : -1;
}

Word Execution::replace(const Word& text, const Word& pattern, const Word& replacement) {
  const std::optional<Occurrence> first = find(text, pattern);
  return first ? first->before + replacement + first->after : text;
}

Affine Execution::to_int(const Word& text) {
  if (!branch_.choose()) {
    branch_.assume_no_numeral(text);
    return -1;
  }
  const Affine number = branch_.natural();
  branch_.assume_numeral(text, number, false);
  return number;
}

Word Execution::from_int(const Affine& number) {
  if (branch_.is_less(number, 0)) return {};
  if (number.is_constant()) {
    const std::string digits = std::to_string(number.constant());
    return branch_.literal(String(digits.begin(), digits.end()));
  }
  Word digits = branch_.unknown(branch_.natural());
  branch_.assume_numeral(digits, number, true);
  return digits;
}

std::vector<Value> Execution::point(Terms variables) const {
  std::vector<Value> point;
  std::vector<Word> words;
  std::vector<size_t> places_of_words;
  for (const TermId variable : variables) {
    const auto& instructions = program_->instructions;
    const auto found =
        std::ranges::find(instructions, variable, &SymbolicProgram::Instruction::term);
    point.push_back(Value::numbered(program_->terms.sort(variable), 0));
    if (found == instructions.end()) continue;

    const Symbolic& value = values_[static_cast<size_t>(found - instructions.begin())];
    if (const bool* truth = std::get_if<bool>(&value)) point.back() = *truth;
    if (const Affine* sum = std::get_if<Affine>(&value))
      point.back() = Integer(branch_.value(*sum));
    if (const Word* word = std::get_if<Word>(&value)) {
      words.push_back(*word);
      places_of_words.push_back(point.size() - 1);
    }
  }

  std::vector<String> texts = branch_.values(words);
  for (size_t i = 0; i < texts.size(); ++i) point[places_of_words[i]] = std::move(texts[i]);
  return point;
}

}  // namespace rulesmith::nielsen
