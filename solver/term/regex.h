#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace rulesmith {

/// A string of SMT-LIB: code points up to `kMaxCodePoint`.
using String = std::u32string;
constexpr char32_t kMaxCodePoint = 0x2ffff;

/// An immutable regular expression. Unions and intersections are kept flat, sorted and free of
/// repeats, which is what makes the set of an expression's derivatives finite.
///
/// A concatenation has a head and a tail, so one of many parts is a chain through its tails. Such a
/// chain can be millions long: follow it with a loop, and not by recursion.
class Regex {
 public:
  enum class Kind : uint8_t { None, Word, Range, Concat, Union, Inter, Complement, Loop };
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  Regex(const Regex&) = default;
  Regex(Regex&&) noexcept = default;
  Regex& operator=(Regex other) noexcept {
    node_.swap(other.node_);
    return *this;
  }
  ~Regex() {
    if (node_ && node_->kind == Kind::Concat) release_chain();
  }

  // The functions below simplify, so the result may be of another Kind than the name suggests.
  static Regex none();
  static Regex all();
  /// Accepts exactly `text`.
  static Regex word(String text);
  /// Accepts one character from `low` to `high`, both included.
  static Regex range(char32_t low, char32_t high);
  static Regex concat(const Regex& head, const Regex& tail);
  /// The union.
  static Regex either(std::span<const Regex> options);
  /// The intersection.
  static Regex both(std::span<const Regex> conditions);
  static Regex complement(const Regex& inner);
  /// From `low` to `high` repetitions of `body`. `high` may be kUnbounded.
  static Regex loop(const Regex& body, uint32_t low, uint32_t high);

  Kind kind() const { return node_->kind; }
  /// The characters of a word. Empty for any other kind.
  const String& text() const { return node_->text; }
  /// The first and last character of a range, or the least and greatest count of a loop.
  uint32_t low() const { return node_->low; }
  uint32_t high() const { return node_->high; }
  std::span<const Regex> children() const { return node_->children; }
  bool accepts_empty() const { return node_->accepts_empty; }
  uint64_t hash() const { return node_->hash; }

  /// Compares the syntax; `same_language` compares the meaning.
  friend bool operator==(const Regex& a, const Regex& b);

 private:
  struct Node {
    Kind kind;
    bool accepts_empty;
    uint32_t low = 0;
    uint32_t high = 0;
    String text{};
    std::vector<Regex> children{};
    uint64_t hash = 0;
  };

  explicit Regex(Node node);
  /// A concatenation of exactly these two, without any simplification.
  static Regex link(const Regex& head, const Regex& tail);
  void release_chain();
  /// A union or an intersection, as `kind` says.
  static Regex combine(Kind kind, std::span<const Regex> operands, const Regex& neutral,
                       const Regex& absorbing);
  bool is_empty_word() const { return kind() == Kind::Word && text().empty(); }

  std::shared_ptr<const Node> node_;
};

}  // namespace rulesmith
