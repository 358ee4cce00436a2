#include "enumerator/runtime/json.h"

#include <algorithm>

#include <fmt/core.h>

namespace rulesmith {

Json parse_versioned(const Source& source, const char* key, std::string_view what) {
  const std::string_view text = source.text();
  Json document;
  try {
    document = Json::parse(text);
  } catch (const Json::parse_error& error) {
    source.fail(text.substr(std::min(error.byte - 1, text.size()), 1),
                fmt::format("this is not {}: it is not JSON", what));
  }

  const bool is_newer =
      document.is_object() && document["format"].is_number() && document["format"] > 1;
  if (is_newer) {
    source.fail(text.substr(0, 1), fmt::format("this has format {}, which needs a newer Rulesmith",
                                               dump(document["format"])));
  }
  if (!document.is_object() || document["format"] != 1 || !document[key].is_array()) {
    source.fail(text.substr(0, 1), fmt::format("this is not {}", what),
                fmt::format(R"(expected {{"format": 1, "{}": [...]}})", key));
  }
  return document;
}

}  // namespace rulesmith
