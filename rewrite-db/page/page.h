#pragma once

#include <string>
#include <string_view>

#include "rewrite-db/review/decisions.h"

// Makes the HTML of the review page from the files in assets/, and the JSON that its scripts read.

namespace rulesmith::db {

/// The review page, with its style and scripts inlined. It asks the server for the rules.
std::string live_page();
/// A read-only version of the page that also has the rules inlined, and so needs no server.
std::string offline_page(Database& database);

/// All that the page shows, as the type `Overview` in assets/data.js. `file` identifies the
/// database, and `revision` its contents. Each rule is a JSON array, which a browser reads twice as
/// fast as the objects of the reports.
std::string page_data(Database& database, std::string_view file, std::string_view revision);
/// The answer to a decision or an undo, as the type `Receipt` in assets/data.js.
std::string receipt_json(Database& database, const Receipt& receipt);
/// The answer to a request that is in conflict: the message, the ids in conflict, and the present
/// state of those rules.
std::string conflict_json(Database& database, const Conflict& conflict);

}  // namespace rulesmith::db
