#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "solver/formats/semantics/semantics.h"

// The semantics that a run has: those that are compiled in, and those that the user names.

namespace rulesmith {

/// The names of the `.sem` files under solver/formats, without that extension.
std::vector<std::string_view> shipped_semantics();

/// Loads semantics, each only once. Threads may share one.
class SemanticsLibrary {
 public:
  /// `additions` are the words that `--semantics` gives: names of shipped semantics, or files.
  explicit SemanticsLibrary(std::vector<std::string> additions = {})
      : additions_(std::move(additions)) {}

  /// The shipped semantics `name`, or none if that is empty, with the additions on top. Throws
  /// InputError.
  std::shared_ptr<const Semantics> load(const std::string& name = "");

 private:
  std::vector<std::string> additions_;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<const Semantics>> loaded_;
};

}  // namespace rulesmith
