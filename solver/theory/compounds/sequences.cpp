#include "solver/theory/compounds/sequences.h"

#include <cassert>
#include <set>

namespace rulesmith {

void Sequences::add_value(TermId term) {
  family_of(terms_.sort(term)).sequences.push_back(term);
  const TermId spelling = spell(term);
  spellings_.emplace(term, spelling);
  base_.pending.terms.push_back(spelling);
}

void Sequences::add_application(TermId term) {
  if (terms_.op(term) != Op::SeqNth) {
    if (!terms_.sort(term).is(SortKind::Seq)) base_.state(base_.equal(term, on_spellings(term)));
    return;
  }
  const TermId text = spellings_.at(terms_.argument(term, 0));
  const TermId position = terms_.argument(term, 1);
  const TermId is_inside =
      base_.make(Op::And, {base_.make(Op::Ge, {position, base_.integer(0)}),
                           base_.make(Op::Lt, {position, base_.make(Op::StrLen, {text})})});
  const TermId is_there = base_.equal(letter_of(term), base_.make(Op::StrAt, {text, position}));
  base_.state(base_.make(Op::Implies, {is_inside, is_there}));
}

/// The arguments of `sequence` must have been spelt.
TermId Sequences::spell(TermId sequence) {
  const Op op = terms_.op(sequence);
  if (op == Op::SeqUnit) return letter_of(terms_.argument(sequence, 0));
  if (op == Op::Constant) {
    String text;
    for (const Value& element : terms_.value(sequence).compound().parts())
      text += terms_.value(letter_of(terms_.constant(element))).string();
    return terms_.constant(text);
  }
  const TermId text = on_strings(op) != op
                          ? on_spellings(sequence)
                          : base_.call_hidden("@spelling", sequence, Sort::string());
  if (op != Op::SeqConcat) confine(text, terms_.sort(sequence).element());
  return text;
}

TermId Sequences::on_spellings(TermId application) {
  TermList arguments;
  for (const TermId argument : terms_.arguments(application))
    arguments.push_back(terms_.sort(argument).is(SortKind::Seq) ? spellings_.at(argument)
                                                                : argument);
  return base_.normaliser.make(on_strings(terms_.op(application)), arguments);
}

TermId Sequences::letter_of(TermId element) {
  Family& family = family_of(Sort::sequence(terms_.sort(element)));
  if (const auto known = family.letters.find(element); known != family.letters.end())
    return known->second;
  if (family.letters.size() > kMaxCodePoint) throw Exhausted(/*by_caller=*/false);

  TermId letter = kNoTerm;
  if (terms_.is_constant(element)) {
    letter = terms_.constant(String(1, family.next_character));
    ++family.next_character;
  } else {
    letter = base_.call_hidden("@letter", element, Sort::string());
    base_.state(base_.equal(base_.make(Op::StrLen, {letter}), base_.integer(1)));
    confine(letter, terms_.sort(element));
  }
  family.letters.emplace(element, letter);
  return letter;
}

/// If there are few elements, states that `text` has no more different characters.
void Sequences::confine(TermId text, Sort element) {
  if (element.cardinality() > kMaxCodePoint) return;
  const auto last = static_cast<char32_t>(element.cardinality() - 1);
  const TermId alphabet =
      base_.make(Op::ReRange, {terms_.constant(String(1, 0)), terms_.constant(String(1, last))});
  base_.state(base_.make(Op::StrInRe, {text, base_.make(Op::ReStar, {alphabet})}));
}

/// The element that each letter stands for. Defers a lemma wherever that is not one to one.
std::map<char32_t, Value> Sequences::match_letters(const Family& family,
                                                   const std::vector<Value>& values) {
  using Entry = std::pair<TermId, TermId>;  // An element and its letter.
  std::map<Value, Entry> by_element;
  std::map<char32_t, Entry> by_character;
  std::map<char32_t, Value> elements;
  const auto value_of = [&](TermId term) -> const Value& { return base_.value_of(term, values); };
  // The constants go first, so that the lemmas are about them where they can be.
  for (const bool constants : {true, false}) {
    for (const auto& [element, letter] : family.letters) {
      if (terms_.is_constant(element) != constants) continue;
      const char32_t character = value_of(letter).string().at(0);
      elements.try_emplace(character, value_of(element));
      const Entry twin = by_element.try_emplace(value_of(element), element, letter).first->second;
      const Entry rival = by_character.try_emplace(character, element, letter).first->second;
      if (value_of(twin.second) != value_of(letter))
        base_.search.defer(
            {Inference::Letters, {}, {{twin.first, element}}, {{twin.second, letter}}});
      if (value_of(rival.first) != value_of(element))
        base_.search.defer(
            {Inference::Letters, {}, {{rival.second, letter}}, {{rival.first, element}}});
    }
  }
  return elements;
}

void Sequences::check(uint32_t depth, std::vector<Value>& values) {
  for (const auto& [key, family] : families_) {
    if (key.first != depth) continue;
    const Sort sort = Sort::from_code(key.second);
    base_.search.meter.tick(family.letters.size() + family.sequences.size());
    std::map<char32_t, Value> elements = match_letters(family, values);
    if (base_.search.has_deferred()) return;

    // A character that is the letter of no term stands for an element that no term has.
    std::set<Value> used;
    for (const auto& entry : elements) used.insert(entry.second);
    uint64_t number = 0;
    const auto element_for = [&](char32_t character) {
      while (!elements.contains(character)) {
        Value fresh = Value::numbered(sort.element(), number);
        // A spelling may be beyond the alphabet until its membership has been refined.
        if (!used.contains(fresh) || number >= sort.element().cardinality())
          elements.emplace(character, std::move(fresh));
        ++number;
      }
      return elements.at(character);
    };
    for (const TermId sequence : family.sequences) {
      std::vector<Value> parts;
      for (const char32_t character : base_.value_of(spellings_.at(sequence), values).string())
        parts.push_back(element_for(character));
      base_.search.meter.tick(parts.size());
      values[base_.egraph.find(sequence)] = Compound::collection(sort, std::move(parts));
    }
  }
}

}  // namespace rulesmith
