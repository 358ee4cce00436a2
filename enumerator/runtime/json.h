#pragma once

#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

#include "solver/syntax/source.h"

// Reads and writes JSON. The header of the JSON library is slow to compile, so no other header
// includes this one.

namespace rulesmith {

using Json = nlohmann::ordered_json;

/// The value as text on one line. Bytes that are not UTF-8, as in some file names, become the
/// replacement character.
inline std::string dump(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Parses a document of the form `{"format": 1, key: [...]}`. For anything else it throws an
/// InputError, which says that the file is not `what`, such as "a baseline", or that its format
/// needs a newer Rulesmith.
Json parse_versioned(const Source& source, const char* key, std::string_view what);

}  // namespace rulesmith
