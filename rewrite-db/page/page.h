#pragma once

#include "rewrite-db/review/decisions.h"

namespace rulesmith::db {

/// The review page, with its style and scripts inside. It asks the server for the rules.
std::string live_page();
/// The same page with the rules inside too, and read-only.
std::string offline_page(Database& database);

/// What the page shows, as `Overview` in assets/data.js. Its rules are arrays, which a browser
/// reads twice as fast as the objects of the reports.
std::string page_data(Database& database, std::string_view file, std::string_view revision);
/// `Receipt` in assets/data.js.
std::string receipt_json(Database& database, const Receipt& receipt);
/// The error, the ids in conflict, and those rules as they are now.
std::string conflict_json(Database& database, const Conflict& conflict);

}  // namespace rulesmith::db
