#include "tools/enum/mode.h"

#include <algorithm>
#include <cassert>
#include <filesystem>
#include <string_view>

#include <fmt/core.h>

#include "enumerator/improve/workload/mining.h"
#include "enumerator/run/workload_files.h"
#include "solver/syntax/problem.h"
#include "tools/common/messages.h"

namespace rulesmith {
namespace {

void refuse_if(bool is_given, std::string_view flag, std::string_view reason) {
  if (is_given) throw UsageError(fmt::format("{}: {}", flag, reason));
}

bool is_workload(const EnumArguments& arguments) {
  const std::string& first = arguments.files.front();
  if (arguments.files.size() > 1 || is_module(first) || std::filesystem::is_directory(first))
    return true;
  // Some flags need the grammar that is made from a problem.
  const RunConfig& config = arguments.config;
  const bool needs_grammar = config.wants_conditions() || config.measure || arguments.print_grammar;
  return config.improving && !needs_grammar && has_extension(first, ".smt2") &&
         is_problem(Source::read(first));
}

void check_workload(const std::vector<std::string>& files, const EnumArguments& arguments) {
  const RunConfig& config = arguments.config;
  refuse_if(config.wants_conditions(), "--conditions and --constants",
            "they need a grammar; in a workload, literals become symbolic constants by themselves");
  refuse_if(config.measure, "--measure", "it needs a grammar, and not a workload");
  refuse_if(arguments.print_grammar, "--print-grammar", "a workload has no grammar");
  refuse_if(config.max_size > kLargestFragment, "--max-size",
            fmt::format("a fragment of a workload has at most {} operators", kLargestFragment));
  for (const std::string& file : files) {
    refuse_if(has_sygus_extension(file), shortened(file),
              "a workload has SMT-LIB problems and LLVM modules, and a grammar stands alone");
    refuse_if(file == "-" || std::filesystem::is_other(file), shortened(file),
              "the files of a workload are read twice, so save this input to a file");
  }
  if (!config.rewriter.is_llvm() && std::ranges::any_of(files, is_module)) {
    tell(
        "warning: the rules for .ll files may bring in poison, unless the rewriter is LLVM's, as "
        "in --rewriter llvm:opt-22");
  }
}

}  // namespace

std::vector<std::string> settle_mode(EnumArguments& arguments) {
  assert(!arguments.files.empty());
  RunConfig& config = arguments.config;
  config.improving |= !config.cost.empty() || config.this_width;
  for (const std::string& file : arguments.files) {
    refuse_if(has_extension(file, ".bc"), shortened(file),
              "LLVM's bitcode is not read; llvm-dis turns it into a .ll file");
  }
  std::vector<std::string> workload;
  if (is_workload(arguments)) {
    config.improving = true;
    workload = workload_files(arguments.files);
    check_workload(workload, arguments);
  }
  if (!config.improving) return workload;

  refuse_if(config.shard.has_value(), "--shard", "a list for --improving is made as a whole");
  refuse_if(!arguments.explain.empty(), "--explain", "it takes a grammar, without --improving");
  refuse_if(config.sampler == Sampler::Model, "--sampler", "--improving needs sample points");
  return workload;
}

std::string name_of_input(const std::vector<std::string>& files) {
  assert(!files.empty());
  const std::filesystem::path first(files.front() == "-" ? "<stdin>" : files.front());
  const std::string name = first.has_filename() ? first.filename() : first.parent_path().filename();
  return files.size() == 1 ? name : fmt::format("{} and {} more", name, files.size() - 1);
}

}  // namespace rulesmith
