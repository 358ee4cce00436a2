#include <cstdint>
#include <memory>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "enumerator/run/grammar_file.h"
#include "enumerator/run/partial_operators.h"
#include "enumerator/targets/llvm_module.h"
#include "enumerator/targets/llvm_rewriter.h"
#include "solver/formats/llvm/ir/body.h"
#include "solver/formats/llvm/ir/module_reader.h"
#include "solver/formats/llvm/ir/operation_meaning.h"
#include "solver/formats/llvm/ir/speller.h"
#include "solver/formats/llvm/ir/term_reader.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;
using TextPairs = std::vector<std::pair<std::string, std::string>>;

bool has_opt() { return run({"sh", "-c", "command -v opt-22"}).exit_code == 0; }

/// Each first term must give the second, and so must the second.
void expect_results(const std::string& command, const TextPairs& pairs) {
  Workbench bench;
  const Budget budget;
  const std::unique_ptr<Rewriter> rewriter = llvm_rewriter({command}, budget)(bench.terms);
  std::vector<TermId> batch;
  for (const auto& [given, result] : pairs) {
    batch.push_back(bench.parse(given));
    batch.push_back(bench.parse(result));
  }
  rewriter->rewrite_all(batch);
  for (size_t i = 0; i < batch.size(); ++i)
    EXPECT_EQ(to_smtlib(bench.terms, batch[i]), pairs[i / 2].second) << pairs[i / 2].first;
}

std::vector<std::string> texts_of(const TermStore& terms, const Problem& problem) {
  std::vector<std::string> texts;
  texts.reserve(problem.terms.size());
  for (const TermId term : problem.terms) texts.push_back(to_smtlib(terms, term));
  return texts;
}

TEST(LlvmRewriter, GivesAnOperatorForEachInstruction) {
  if (!has_opt()) GTEST_SKIP() << "opt-22 is not installed";
  expect_results("opt-22",
                 {{"(bvnot s)", "(bvxor s #xff)"},
                  {"(bvmul s #xff)", "(bvsub #x00 s)"},
                  {"(bvudiv s s)", "#x01"},
                  {"(bvadd (bvlshr s #x01) #x01)", "(bvadd (bvlshr s #x01) #x01)"},
                  {"(not (bvuge s t))", "(bvult s t)"},
                  {"(bvand (ite p #xff #x02) #x01)", "(ite p #x01 #x00)"},
                  {"(ite p false true)", "(not p)"},
                  {"(ite (bvuge t s) s t)", "(ite (bvult t s) t s)"},
                  {"(bvor (bvshl s #x03) (bvlshr s #x05))", "((_ rotate_left 3) s)"},
                  {"(bvor (bvshl s #x03) (bvlshr t #x05))", "((_ extract 12 5) (concat s t))"},
                  {"(distinct (bvudiv (bvmul s t) s) t)", "(bvumulo s t)"},
                  {"((_ extract 7 0) (concat s t))", "t"},
                  // InstCombine alone does not see that the two operands are one.
                  {"(bvsub (bvor s #x01) (bvor #x01 s))", "#x00"}});
}

TEST(LlvmRewriter, KeepsTheFlagsThatTheGrammarHas) {
  const Source source = with_semantics({"g.sy", R"((set-info :semantics llvm)
      (define-fun mul ((a (_ BitVec 8)) (b (_ BitVec 8))) (_ BitVec 8) (bvsub a b))
      (synth-fun f ((x (_ BitVec 8))) (_ BitVec 8) ((S (_ BitVec 8)))
        ((S (_ BitVec 8) (x (add S S) (add.nsw S S) (mul S S) (ctlz S))))))"},
                                       {});
  GrammarFile file(source, "", GrammarFile::Constraints::Ignored, [](const std::string&) {});
  const TermId x = file.grammar.variables.front();
  std::vector<TermId> batch;
  for (const Production& production : file.grammar.symbols[kStart].productions) {
    if (production.arguments.empty()) continue;
    batch.push_back(file.terms.make(production.head, TermList(production.arguments.size(), x)));
  }
  const Budget budget;
  llvm_rewriter({"sed 's/add /add nuw /' #"}, budget)(file.terms)->rewrite_all(batch);
  // The grammar's own `mul` is not LLVM's.
  EXPECT_THAT(texts_of(file.terms, {batch, ""}),
              ElementsAre("(add x x)", "(add.nsw x x)", "(bvsub x x)", "(ctlz x)"));
}

TEST(LlvmRewriter, InstructionsHaveTheValueOfTheirTermWhereTheyAreDefined) {
  Workbench bench;
  TermStore& terms = bench.terms;
  const TermList bytes{bench.parse("s"), bench.parse("t")};
  std::mt19937 random(1);
  for (const char* text : {"(bvsmod s t)",
                           "(bvnand s (bvneg t))",
                           "(concat s t s)",
                           "((_ extract 5 2) s)",
                           "((_ repeat 3) s)",
                           "((_ rotate_right 11) s)",
                           "((_ rotate_left 8) s)",
                           "(bvcomp s t)",
                           "((_ extract 9 2) (concat s t))",
                           "((_ sign_extend 0) s)",
                           "(bvredand (bvor s t))",
                           "(=> (bvult s t) (bvslt s t) (bvsaddo s t))",
                           "(distinct s t #x00)",
                           "(bvadd s t s)",
                           "(= (bvcomp s t) #b1)",
                           "(= (bvcomp s t) #b0)",
                           "(ite (bvsle s t) #b1 #b0)",
                           "(ite (bvsle s t) #b0 #b1)",
                           "(ite (bvult s t) #x00 (bvsub s t))",
                           "(bvsdivo s t)"}) {
    const TermId term = bench.parse(text);
    const llvm::TermFunction function = llvm::Speller(terms).function_of(term);
    std::vector<llvm::Outcome> arguments;
    arguments.reserve(function.inputs.size());
    for (const TermId input : function.inputs)
      arguments.push_back({input, terms.constant(true), terms.constant(true)});
    const llvm::Outcome outcome = llvm::outcome_of(terms, function.body, arguments);
    const TermId is_same = terms.make(Op::Equal, {outcome.value, llvm::as_bits(terms, term)});
    const TermId is_right = terms.make(Op::And, {outcome.is_defined, is_same});

    int tested = 0;
    for (int round = 0; round < 200; ++round) {
      Assignment point;
      // Small numbers of either sign make equal operands likely.
      for (const TermId byte : bytes) {
        const auto number = static_cast<int64_t>(random() % (round % 2 == 0 ? 256 : 5));
        point.values[byte] = BitVector(8, number - 2);
      }
      if (!evaluate(terms, outcome.is_safe, point).boolean()) continue;
      ++tested;
      ASSERT_TRUE(evaluate(terms, is_right, point).boolean()) << text;
    }
    EXPECT_GT(tested, 100) << text;
  }
}

/// A function that applies `opcode` to its parameters, at widths for which llvm.sem defines it. It
/// has no values if there are no such widths.
llvm::Body body_that_applies(const llvm::Opcode& opcode) {
  const std::vector<std::pair<uint32_t, llvm::Widths>> signatures{
      {32, {16}},    {8, {16}},         {16, {16}},        {16, {16, 16}},
      {1, {16, 16}}, {16, {1, 16, 16}}, {16, {16, 16, 16}}};
  llvm::Body body;
  for (const auto& [width, operands] : signatures) {
    if (llvm::OperationMeaning::find(opcode, 0, width, operands) == nullptr) continue;
    llvm::Instruction operation{llvm::Instruction::Kind::Operation, width, &opcode};
    for (const uint32_t operand : operands) {
      body.parameters.push_back(body.add({llvm::Instruction::Kind::Input, operand}));
      operation.operands.push_back(body.parameters.back());
    }
    body.result = body.add(operation);
    break;
  }
  return body;
}

std::string text_of(const llvm::Body& body, const std::vector<std::string>& registers) {
  std::string text;
  std::set<std::string> declarations;
  llvm::write_function(body, {"@f", registers}, text, declarations);
  return text;
}

TEST(LlvmRewriter, EveryOpcodeIsSpelledAsItselfAndReadBack) {
  using Form = llvm::Opcode::Form;
  for (const llvm::Opcode& opcode : llvm::all_opcodes()) {
    // No term stands for these.
    if (opcode.form == Form::Freeze || opcode.form == Form::Poison ||
        opcode.form == Form::Attribute)
      continue;
    SCOPED_TRACE(std::string(opcode.name));
    const llvm::Body body = body_that_applies(opcode);
    ASSERT_FALSE(body.values.empty());

    TermStore terms;
    TermList variables;
    for (const llvm::ValueId id : body.parameters) {
      variables.push_back(
          terms.variable(fmt::format("a{}", id), Sort::bit_vector(body.values[id].width)));
    }
    const std::vector<std::string> registers = llvm::registers_for(terms, variables);
    const Sort sort = Sort::bit_vector(body.values[body.result].width);
    llvm::TermReader reader(terms);
    const TermId term = reader.term_of(body, variables, sort);
    ASSERT_NE(term, kNoTerm);

    const std::string text = text_of(llvm::Speller(terms).function_of(term).body, registers);
    EXPECT_EQ(text, text_of(body, registers));
    TermList read_back;
    llvm::for_each_function(text, [&](llvm::ModuleFunction& function) {
      read_back.push_back(reader.term_of(function.body, variables, sort));
    });
    EXPECT_THAT(read_back, ElementsAre(term));
  }
}

TEST(LlvmRewriter, NoRuleMayBringInPoisonOrATrap) {
  Workbench bench;
  const Budget budget;
  DiscoveryOptions options;
  require_defined_results(Loaded::shipped("llvm-bytes.sy").grammar, bench.terms,
                          {.name = "llvm:opt"}, budget, options);
  const auto keeps = [&](const char* lhs, const char* rhs, const char* condition = "true") {
    const Claim claim =
        make_claim(bench.terms, {bench.parse(lhs), bench.parse(rhs)}, bench.parse(condition));
    return options.keeps_defined(bench.terms, claim);
  };
  EXPECT_TRUE(keeps("(bvand s t)", "(bvor t s)"));
  EXPECT_FALSE(keeps("(bvsub s s)", "(bvsub t t)"));
  EXPECT_TRUE(keeps("(bvlshr s (bvor t u))", "(bvshl s t)"));
  EXPECT_FALSE(keeps("(bvlshr s (bvand t u))", "(bvshl s t)"));
  EXPECT_TRUE(keeps("(bvlshr s (bvand t u))", "(bvshl s t)", "(bvult t #x08)"));
  EXPECT_FALSE(keeps("(bvlshr s (bvor t #x08))", "#x00"));
  EXPECT_FALSE(keeps("(bvlshr s t)", "#x00", "(bvuge t #x08)"));
  EXPECT_TRUE(keeps("(and p q)", "(ite p q false)"));
  EXPECT_FALSE(keeps("(ite p q false)", "(and p q)"));
  EXPECT_TRUE(keeps("(bvsdiv s t)", "(bvurem s t)"));
  EXPECT_FALSE(keeps("(bvurem s t)", "(bvsdiv s t)"));
  // A divisor that is poison traps, though it cannot be zero.
  EXPECT_FALSE(keeps("(bvadd s t)", "(bvudiv s (bvor t #x01))"));
}

constexpr const char* kModule = R"(source_filename = "a define in a string"
%pair = type { i8, i8 }
declare i8 @other(i8)
define dso_local { i8, i1 } @"odd name"(ptr noundef align 8 %p, i8 range(i8 0, 9) %n) unnamed_addr {
entry:
  br label %first
second:  ; It comes before the block that defines its operands.
  %sum = add nuw nsw i8 %half, %loaded, !dbg !1
  %big = icmp samesign ugt i8 %sum, 7
  switch i8 %sum, label %dead [
    i8 1, label %first
  ]
first:
  %loaded = load i8, ptr %p, align 1
  %half = lshr exact i8 %n, 1
    #dbg_value(i8 %half, !2, !DIExpression(), !1)
  %least = tail call noundef i8 @llvm.umin.i8(i8 %n, i8 -3) #1
  %still = freeze i8 %least
  %wide = sext i8 %still to i16
  %lanes = insertelement <2 x i16> poison, i16 %wide, i64 0
  %twice = add <2 x i16> %lanes, %lanes
  %null = icmp eq ptr %p, null
  %both = select i1 %null, i1 %big, i1 false
  %pair = call { i8, i1 } @llvm.sadd.with.overflow.i8(i8 %n, i8 %loaded)
  %over = extractvalue { i8, i1 } %pair, 1
  %pick = select i1 %over, float 1.0e+00, float 2.0e+00
  br i1 %both, label %second, label %dead
dead:
  %loop = xor i8 %loop, 1
  %result = call i8 @other(i8 %loop)
  ret { i8, i1 } %pair
})";

TEST(LlvmModule, HasTheValuesThatLeaveIntegerInstructions) {
  TermStore terms;
  const Problem problem = read_module({"m.ll", kModule}, terms);
  const std::string sum = "(bvadd (bvlshr odd_name%n #x01) odd_name%loaded)";
  EXPECT_THAT(texts_of(terms, problem),
              testing::UnorderedElementsAre(
                  sum, "(ite (bvult odd_name%n #xfd) odd_name%n #xfd)",
                  "((_ sign_extend 8) odd_name%still)", "(bvsaddo odd_name%n odd_name%loaded)",
                  fmt::format("(ite odd_name%null (bvugt {} #x07) false)", sum),
                  "(bvxor odd_name%loop #x01)"));
  EXPECT_THAT(read_module({"m.ll", "hello"}, terms).warning, HasSubstr("no integer instructions"));
}

TEST(LlvmModule, MayBeDamagedOrDeep) {
  std::mt19937 random(1);
  size_t found = 0;
  for (int round = 0; round < 2000; ++round) {
    std::string text = kModule;
    for (int edit = 0; edit < 4; ++edit) {
      const std::string piece = text.substr(random() % text.size(), random() % 8);
      text.replace(random() % text.size(), random() % 8, piece);
    }
    TermStore terms;
    found += read_module({"m.ll", text}, terms).terms.size();
  }
  EXPECT_GT(found, 2000U);

  constexpr int kDepth = 50000;
  std::string deep = "define i8 @f(i8 %v0) {\n";
  for (int i = kDepth; i > 0; --i) deep += fmt::format("%v{0} = mul i8 %v{1}, %v{1}\n", i, i - 1);
  TermStore terms;
  EXPECT_EQ(
      read_module({"m.ll", fmt::format("{}ret i8 %v{}\n}}", deep, kDepth)}, terms).terms.size(),
      1U);
  EXPECT_GT(terms.size(), size_t{kDepth});
}

TEST(LlvmModule, IsReadAsOptLeavesIt) {
  if (!has_opt()) GTEST_SKIP() << "opt-22 is not installed";
  const Budget budget;
  TermStore terms;
  const Source module("m.ll",
                      "define i8 @f(i8 %x) local_unnamed_addr {\n%y = add i8 %x, %x\nret i8 %y\n}");
  EXPECT_THAT(texts_of(terms, optimised_module(module, {"opt-22"}, terms, budget)),
              ElementsAre("(bvshl f%x #x01)"));
  EXPECT_THAT([&] { optimised_module({"bad.ll", "\nhello"}, {"opt-22"}, terms, budget); },
              ThrowsMessage<RewriterFailure>(HasSubstr("bad.ll:2:1: error")));
  EXPECT_THAT([&] { optimised_module(module, {"echo"}, terms, budget); },
              ThrowsMessage<RewriterFailure>(HasSubstr("printed no module")));
}

}  // namespace
}  // namespace rulesmith::test
