#include "solver/term/regex.h"

#include <algorithm>

#include "solver/term/hash.h"

namespace rulesmith {

Regex::Regex(Node node) {
  node.hash = mix(mix(static_cast<uint64_t>(node.kind), uint64_t{node.low} << 32 | node.high),
                  hash_characters(node.text));
  for (const Regex& child : node.children) node.hash = mix(node.hash, child.hash());
  node_ = std::make_shared<const Node>(std::move(node));
}

// One copy a thread, so that threads do not fight over a reference count.
Regex Regex::none() {
  thread_local const Regex regex(Node{.kind = Kind::None, .accepts_empty = false});
  return regex;
}

Regex Regex::all() {
  thread_local const Regex regex = complement(none());
  return regex;
}

Regex Regex::word(String text) {
  return Regex(Node{.kind = Kind::Word, .accepts_empty = text.empty(), .text = std::move(text)});
}

Regex Regex::range(char32_t low, char32_t high) {
  if (low > high) return none();
  return Regex(Node{.kind = Kind::Range, .accepts_empty = false, .low = low, .high = high});
}

Regex Regex::concat(const Regex& head, const Regex& tail) {
  if (head.kind() == Kind::None || tail.is_empty_word()) return head;
  if (tail.kind() == Kind::None || head.is_empty_word()) return tail;
  if (head.kind() == Kind::Concat) {
    return concat(head.children()[0], concat(head.children()[1], tail));
  }
  return Regex(Node{.kind = Kind::Concat,
                    .accepts_empty = head.accepts_empty() && tail.accepts_empty(),
                    .children = {head, tail}});
}

Regex Regex::combine(Kind kind, std::span<const Regex> operands, const Regex& neutral,
                     const Regex& absorbing) {
  std::vector<Regex> flat;
  for (const Regex& operand : operands) {
    if (operand == absorbing) return absorbing;
    if (operand.kind() == kind) {
      flat.insert(flat.end(), operand.children().begin(), operand.children().end());
    } else if (operand != neutral) {
      flat.push_back(operand);
    }
  }
  std::ranges::sort(flat, {}, &Regex::hash);
  flat.erase(std::unique(flat.begin(), flat.end()), flat.end());
  if (flat.size() < 2) return flat.empty() ? neutral : flat.front();
  const bool accepts_empty = kind == Kind::Union ? std::ranges::any_of(flat, &Regex::accepts_empty)
                                                 : std::ranges::all_of(flat, &Regex::accepts_empty);
  return Regex(Node{.kind = kind, .accepts_empty = accepts_empty, .children = std::move(flat)});
}

Regex Regex::either(std::span<const Regex> options) {
  return combine(Kind::Union, options, none(), all());
}

Regex Regex::both(std::span<const Regex> conditions) {
  return combine(Kind::Inter, conditions, all(), none());
}

Regex Regex::complement(const Regex& inner) {
  if (inner.kind() == Kind::Complement) return inner.children()[0];
  return Regex(
      Node{.kind = Kind::Complement, .accepts_empty = !inner.accepts_empty(), .children = {inner}});
}

Regex Regex::loop(const Regex& body, uint32_t low, uint32_t high) {
  if (low > high) return none();
  if (high == 0 || body.is_empty_word()) return word({});
  if (body.kind() == Kind::None) return low == 0 ? word({}) : body;
  if (low == 1 && high == 1) return body;
  if (body.accepts_empty()) low = 0;
  return Regex(Node{
      .kind = Kind::Loop, .accepts_empty = low == 0, .low = low, .high = high, .children = {body}});
}

bool operator==(const Regex& a, const Regex& b) {
  if (a.node_ == b.node_) return true;
  return a.hash() == b.hash() && a.kind() == b.kind() && a.low() == b.low() &&
         a.high() == b.high() && a.text() == b.text() &&
         std::ranges::equal(a.children(), b.children());
}

}  // namespace rulesmith
