#include "solver/formats/egglog/egglog_format.h"

#include <algorithm>
#include <array>

#include "solver/formats/egglog/egglog.h"

namespace rulesmith {
namespace {

/// Whether a line starts with a command that only egglog has, or the file has egglog's extension
/// and none of egg's arrows.
bool has_egglog_command(const Source& source) {
  constexpr auto kCommands =
      std::to_array<std::string_view>({"(rewrite", "(birewrite", "(datatype", "(datatype*",
                                       "(constructor", "(relation", "(function", "(sort"});
  if (source.name().ends_with(".egg") && source.text().find("=>") == Place::npos) return true;
  for (Place rest = source.text(); !rest.empty();) {
    Place line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (std::ranges::count(kCommands, line.substr(0, line.find_first_of(" \t\r"))) > 0) return true;
  }
  return false;
}

}  // namespace

RuleFormat egglog_format() {
  return {.name = "egglog",
          .recognises = has_egglog_command,
          .read = egglog::read,
          .write = egglog::write,
          .write_condition = egglog::write_facts,
          .grammar_semantics = "egglog",
          .is_among_sources = true,
          .is_saturating = true};
}

}  // namespace rulesmith
