#include "solver/formats/isle/isle_format.h"

#include <algorithm>
#include <string_view>

#include "solver/formats/isle/isle.h"

namespace rulesmith {
namespace {

/// Whether a line starts with `(rule`, and the first list in that is a call of `simplify`.
bool looks_like_isle(const Source& source) {
  const std::string_view text = source.text();
  for (size_t at = text.find("(rule"); at != text.npos; at = text.find("(rule", at + 1)) {
    const size_t before = at == 0 ? text.npos : text.find_last_not_of(" \t", at - 1);
    if (before != text.npos && text[before] != '\n') continue;
    const std::string_view list = text.substr(std::min(text.find('(', at + 1), text.size()));
    for (const std::string_view opening :
         {"(simplify ", "(simplify\n", "(simplify\r", "(simplify\t", "(simplify_skeleton"}) {
      if (list.starts_with(opening)) return true;
    }
  }
  return false;
}

}  // namespace

RuleFormat isle_format() {
  return {.name = "isle",
          .extensions = {".isle"},
          .recognises = looks_like_isle,
          .read = isle::read_rules,
          .write = isle::write_rules,
          .write_guard = isle::write_guard,
          .grammar_semantics = "cranelift",
          .is_among_sources = true,
          .is_saturating = true};
}

}  // namespace rulesmith
