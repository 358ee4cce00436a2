#pragma once

#include <nlohmann/json.hpp>

#include "solver/syntax/source.h"

// The library's header is slow to compile, so no other header includes this one.

namespace rulesmith {

using Json = nlohmann::ordered_json;

/// On one line. A file's name need not be UTF-8, and what is not gets the replacement character.
inline std::string dump(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// An object of format 1 with an array at `key`. Throws InputError, which says that the file is not
/// `what`.
Json parse_versioned(const Source& source, const char* key, std::string_view what);

}  // namespace rulesmith
