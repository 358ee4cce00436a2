#include <algorithm>
#include <cassert>
#include <iterator>
#include <map>
#include <utility>
#include <vector>

#include "solver/eval/meanings.h"

// The functions of meanings.h on sequences and sets.

namespace rulesmith::meaning {
namespace {

/// Gives each element a character of its own, so that sequences can be treated as strings.
class Alphabet {
 public:
  String spell(const Compound& sequence) {
    String text;
    for (const Value& element : sequence.parts()) text += character_of(element);
    return text;
  }

  Compound read(Sort sort, const String& text) const {
    std::vector<Value> elements;
    elements.reserve(text.size());
    for (const char32_t character : text) elements.push_back(*letters_[character]);
    return Compound::collection(sort, std::move(elements));
  }

 private:
  /// Most sequences have so few different elements that a search is quicker than hashing.
  static constexpr size_t kMostSearched = 16;

  char32_t character_of(const Value& element) {
    const size_t searched = std::min(letters_.size(), kMostSearched);
    for (char32_t character = 0; character < searched; ++character) {
      if (*letters_[character] == element) return character;
    }
    const auto next = static_cast<char32_t>(letters_.size());
    const char32_t character =
        searched < kMostSearched ? next : later_.try_emplace(element, next).first->second;
    if (character == next) letters_.push_back(&element);
    return character;
  }

  absl::InlinedVector<const Value*, kMostSearched> letters_;
  std::map<Value, char32_t> later_;
};

}  // namespace

Value as_on_strings(Op op, Values arguments) {
  assert(on_strings(op) != op);
  Alphabet alphabet;
  absl::InlinedVector<Value, 3> spelt;
  for (const Value& argument : arguments) {
    const bool is_sequence = argument.kind() == SortKind::Seq;
    spelt.push_back(is_sequence ? Value(alphabet.spell(argument.compound())) : argument);
  }
  Value result = of(on_strings(op), spelt, {});
  if (result.kind() != SortKind::String) return result;
  return alphabet.read(arguments.front().sort(), result.string());
}

std::optional<Value> nth(const Compound& sequence, const Integer& position) {
  if (position < 0 || position >= count(sequence)) return std::nullopt;
  return sequence.parts()[position.to_unsigned<size_t>()];
}

Integer count(const Compound& collection) { return std::ssize(collection.parts()); }

Compound joined(const Compound& a, Values more) {
  std::vector<Value> elements(a.parts().begin(), a.parts().end());
  elements.insert(elements.end(), more.begin(), more.end());
  return Compound::collection(a.sort(), std::move(elements));
}

Compound filtered(const Compound& a, const Compound& b, bool is_in_b) {
  std::vector<Value> elements;
  std::ranges::copy_if(a.parts(), std::back_inserter(elements),
                       [&](const Value& element) { return b.contains(element) == is_in_b; });
  return Compound::collection(a.sort(), std::move(elements));
}

}  // namespace rulesmith::meaning
