#include "enumerator/prove/verdict.h"

#include <cstdlib>

namespace rulesmith {

std::string_view describe(Method method) {
  switch (method) {
    case Method::NormalForms: return "normal forms";
    case Method::RingForm: return "the laws of a ring";
    case Method::BitAutomaton: return "an automaton over bits";
    case Method::BitByBit: return "the bits at unknown positions";
    case Method::Integers: return "arithmetic with 2^w as an unknown";
    case Method::IntegersAndBits: return "arithmetic with lemmas about single bits";
    case Method::Languages: return "the algebra of languages";
    case Method::WordEquations: return "cases on word equations";
    case Method::IntegerCases: return "cases on signs and residues";
    case Method::Lemmas: return "rules that were proved before";
    case Method::AllInputs: return "trying every input";
    case Method::Solver: return "the solver";
    case Method::ShiftCases: return "cases on the amounts of shifts";
    case Method::ExternalSolver: return "the external prover";
  }
  std::abort();
}

}  // namespace rulesmith
