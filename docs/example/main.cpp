// A toy rewriter with one wrong rule, and Rulesmith's report on it.

#include <iostream>

#include <rulesmith/rulesmith.h>

using rulesmith::Term;

namespace {

constexpr const char* kGrammar = R"(
  (synth-fun f ((x (_ BitVec 8)) (y (_ BitVec 8))) (_ BitVec 8) ((T (_ BitVec 8)))
    ((T (_ BitVec 8) (x y #x00 #x01 (bvadd T T) (bvand T T) (bvudiv T T))))))";

Term simplify(const Term& given) {
  Term term{given.head};
  for (const Term& argument : given.arguments) term.arguments.push_back(simplify(argument));
  if (term.arguments.size() != 2) return term;
  Term& left = term.arguments[0];
  Term& right = term.arguments[1];
  if (term.head != "bvudiv" && left.text() < right.text()) std::swap(left, right);
  if (term.head == "bvadd" && right.head == "#x00") return left;
  if (term.head == "bvudiv" && left == right) return {"#x01"};  // Wrong at zero.
  return term;
}

}  // namespace

int main() {
  rulesmith::RunOptions options;
  options.max_size = 1;
  try {
    for (const auto& rule : rulesmith::find_missing_rules(kGrammar, simplify, options).found)
      std::cout << "missing: " << rule.lhs.text() << " = " << rule.rhs.text() << '\n';
    for (const auto& fault : rulesmith::find_unsound_rewrites(kGrammar, simplify, options).found) {
      std::cout << "unsound: " << fault.term << " -> " << fault.result;
      for (const auto& [name, value] : fault.counterexample)
        std::cout << ", " << name << " = " << value;
      std::cout << '\n';
    }
  } catch (const rulesmith::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
