#include "solver/formats/semantics/shipped/semantics_library.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <set>

#include <fmt/format.h>

#include "solver/formats/semantics/semantics_reader.h"

namespace rulesmith {
namespace {

/// The path and the text of each `.sem` file, as the build has written them out.
constexpr auto kShippedFiles = std::to_array<std::pair<std::string_view, std::string_view>>({
#include <embedded/semantics.inc>
});

std::string_view stem_of(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  return path.substr(0, path.rfind('.'));
}

std::string shipped_in_prose() {
  return fmt::format("the shipped semantics are {}", fmt::join(shipped_semantics(), ", "));
}

/// Reads files into one Semantics.
class SemanticsLoader {
 public:
  /// Returns whether a shipped semantics has that name. One that was added before is passed over.
  bool add_shipped(std::string_view name) {
    const auto* file = std::ranges::find_if(
        kShippedFiles, [&](const auto& each) { return stem_of(each.first) == name; });
    if (file == kShippedFiles.end()) return false;
    if (added_.insert(file->first).second) add(Source(std::string(file->first), file->second));
    return true;
  }

  void add(const Source& source) {
    read_semantics(source, *semantics_, [&](const Source& at, const SExpr& name) {
      if (add_shipped(name.name())) return;
      at.fail(name.text(), fmt::format("no semantics is named '{}'", name.name()),
              shipped_in_prose());
    });
  }

  std::shared_ptr<const Semantics> result() const { return semantics_; }

 private:
  std::shared_ptr<Semantics> semantics_ = std::make_shared<Semantics>();
  std::set<std::string_view> added_;
};

}  // namespace

std::vector<std::string_view> shipped_semantics() {
  std::vector<std::string_view> names;
  names.reserve(kShippedFiles.size());
  for (const auto& [path, text] : kShippedFiles) names.push_back(stem_of(path));
  std::ranges::sort(names);
  return names;
}

std::shared_ptr<const Semantics> SemanticsLibrary::load(const std::string& name) {
  const std::lock_guard lock(mutex_);
  if (const auto found = loaded_.find(name); found != loaded_.end()) return found->second;

  SemanticsLoader loader;
  if (!name.empty() && !loader.add_shipped(name))
    throw std::logic_error("no semantics is named " + name);
  for (const std::string& addition : additions_) {
    if (loader.add_shipped(addition)) continue;
    if (std::error_code ignored; !std::filesystem::exists(addition, ignored)) {
      throw InputError(fmt::format("--semantics: '{}' is no file, and {}", shortened(addition),
                                   shipped_in_prose()));
    }
    loader.add(Source::read(addition));
  }
  return loaded_[name] = loader.result();
}

}  // namespace rulesmith
