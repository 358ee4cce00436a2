#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "enumerator/runtime/machine.h"
#include "enumerator/runtime/shard.h"
#include "enumerator/terms/grammar/grammar.h"
#include "enumerator/terms/sampling/sampler.h"
#include "solver/rewriter/groups.h"

// What a user can choose about a run, as plain data. The commands fill it in from their flags, the
// library from its options, and the database stores it with each run. job_options.h turns it into
// the objects that a job works with.

namespace rulesmith {

/// Settings that do not go together. The message names them by their flags.
class UsageError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// `--rewriter` and `--prover` name another program by this prefix, followed by the program's
/// command line.
constexpr std::string_view kCommandPrefix = "cmd:";
/// `--rewriter` has two more: for a program that gets a new process for each batch of terms, and
/// for LLVM's `opt`.
constexpr std::string_view kBatchPrefix = "batch:";
constexpr std::string_view kLlvmPrefix = "llvm:";

struct RewriterConfig {
  /// `none`, `std`, `ext`, or a prefix and a command. If it is empty, the rewriter has
  /// `default_groups`.
  std::string name{};
  Groups default_groups = Groups::all();
  /// The groups of `ext` to add, and then the groups to leave out.
  std::vector<Group> with{};
  std::vector<Group> without{};
  /// How many seconds a command may take for one term.
  std::optional<double> timeout{};
  /// Files with more rules, which are applied on top of the rewriter.
  std::vector<std::string> rule_files{};
  /// The sort of the variables in a rule file that has no sorts.
  std::optional<Sort> sort{};
  /// The names or files of semantics, which add to those that a rule language brings.
  std::vector<std::string> semantics{};

  bool is_batch() const { return name.starts_with(kBatchPrefix); }
  bool is_llvm() const { return name.starts_with(kLlvmPrefix); }
  /// Whether the rewriter is another program of any kind.
  bool is_command() const { return name.starts_with(kCommandPrefix) || is_batch() || is_llvm(); }
  /// The groups of `ext` that are on.
  Groups groups() const;
};

/// A setting that is empty has the default of the job. Each setting has the name of its flag.
struct RunConfig {
  RewriterConfig rewriter{};

  // The terms.
  std::string function{};
  bool ignore_constraints = false;
  std::optional<Size> max_size{};
  /// The filters to use, as names from `kFilterNames`. If the list is empty, all filters are on.
  std::vector<std::string> filter{};

  // The conditions.
  bool conditions = false;
  std::optional<uint32_t> constants{};
  /// The sorts of the first symbolic constants. The others have the last of these sorts.
  std::vector<Sort> constant_sort{};
  /// A SyGuS file whose grammar generates the atoms of conditions. Empty for the default atoms.
  std::string predicates{};

  // The list.
  bool improving = false;
  /// The costs of operators, each as `NAME=N`.
  std::vector<std::string> cost{};
  bool this_width = false;

  // The points.
  std::optional<Sampler> sampler{};
  std::optional<size_t> samples{};
  std::optional<uint64_t> seed{};

  // The proofs.
  bool no_prove = false;
  std::optional<uint64_t> steps{};
  /// Another solver for the pairs that stay undecided, as `cmd:COMMAND`. Empty if there is none.
  std::string prover{};
  std::optional<double> prover_timeout{};

  // The extent of the run.
  bool measure = false;
  std::optional<Shard> shard{};
  std::optional<double> time_limit{};      // In seconds.
  std::optional<uint64_t> memory_limit{};  // In megabytes.
  unsigned jobs = available_cores();

  /// Whether any setting asks for rules with conditions.
  bool wants_conditions() const { return conditions || constants || !predicates.empty(); }
};

/// The largest value of `RunConfig::constants`.
constexpr uint32_t kMostConstants = 8;

constexpr std::array<std::string_view, 5> kFilterNames{"order", "congruence", "match", "derive",
                                                       "none"};

struct NamedSampler {
  std::string_view name;
  Sampler sampler;
};
constexpr std::array<NamedSampler, 4> kSamplers{{{"edge", Sampler::Edge},
                                                 {"random", Sampler::Random},
                                                 {"grammar", Sampler::Grammar},
                                                 {"model", Sampler::Model}}};

/// Reads a sort as `flag` gives it. Throws InputError.
Sort parse_sort(const std::string& text, const std::string& flag = "--sort");

}  // namespace rulesmith
