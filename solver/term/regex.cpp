#include "solver/term/regex.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <absl/container/inlined_vector.h>

#include "solver/term/hash.h"

// The simplifying constructors of Regex, and its equality. Matching is in
// solver/eval/regex_matching.

namespace rulesmith {

Regex::Regex(Node node) {
  node.hash = mix(mix(static_cast<uint64_t>(node.kind), uint64_t{node.low} << 32 | node.high),
                  hash_characters(node.text));
  for (const Regex& child : node.children) node.hash = mix(node.hash, child.hash());
  node_ = std::make_shared<const Node>(std::move(node));
}

// Each thread has its own copy, so that threads do not fight over a reference count.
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

  // If the head is itself a short chain, (a b) c becomes a (b c). A long head stays nested: copying
  // it would take quadratic time in nested concatenations, and exponential time if they share
  // operands.
  constexpr size_t kLongestCopied = 64;
  absl::InlinedVector<const Regex*, 8> parts;
  const Regex* last = &head;
  while (last->kind() == Kind::Concat) {
    if (parts.size() == kLongestCopied) return link(head, tail);
    parts.push_back(&last->children()[0]);
    last = &last->children()[1];
  }

  Regex chain = link(*last, tail);
  for (size_t i = parts.size(); i > 0; --i) chain = link(*parts[i - 1], chain);
  return chain;
}

Regex Regex::link(const Regex& head, const Regex& tail) {
  return Regex(Node{.kind = Kind::Concat,
                    .accepts_empty = head.accepts_empty() && tail.accepts_empty(),
                    .children = {head, tail}});
}

/// Frees a chain of concatenations in a loop. Each tail is kept alive while the node before it is
/// freed, so destructors do not nest and the stack cannot overflow.
void Regex::release_chain() {
  while (node_.use_count() == 1 && node_->kind == Kind::Concat) {
    std::shared_ptr<const Node> tail = node_->children[1].node_;
    node_ = std::move(tail);
  }
}

Regex Regex::combine(Kind kind, std::span<const Regex> operands, const Regex& neutral,
                     const Regex& absorbing) {
  assert(kind == Kind::Union || kind == Kind::Inter);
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
  // Repetitions that accept the empty word can make up any shortfall in the count.
  if (body.accepts_empty()) low = 0;
  return Regex(Node{
      .kind = Kind::Loop, .accepts_empty = low == 0, .low = low, .high = high, .children = {body}});
}

bool operator==(const Regex& a, const Regex& b) {
  const Regex::Node* left = a.node_.get();
  const Regex::Node* right = b.node_.get();
  // The loop follows the tails of concatenations, and recursion compares all other children.
  while (left != right) {
    if (left->hash != right->hash || left->kind != right->kind) return false;
    if (left->kind != Regex::Kind::Concat) {
      return left->low == right->low && left->high == right->high && left->text == right->text &&
             left->children == right->children;
    }
    if (left->children[0] != right->children[0]) return false;
    left = left->children[1].node_.get();
    right = right->children[1].node_.get();
  }
  return true;
}

}  // namespace rulesmith
