#include <gmock/gmock.h>

#include "rewrite-db/store/rules.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

using db::Database;

class Migration : public testing::Test {
 protected:
  Database open_with(std::initializer_list<const char*> later) const {
    std::vector<const char*> scripts(db::migrations().begin(), db::migrations().end());
    scripts.insert(scripts.end(), later);
    return {path, Database::IfMissing::Fail, scripts};
  }

  TempFolder folder;
  std::string path =
      folder.write("rules.db", read_file(RULESMITH_SOURCE_DIR "/tests/rewrite-db/version-1.db"));
};

TEST_F(Migration, RunsEachLaterScriptOnce) {
  const char* const add_column = "ALTER TABLE rules ADD COLUMN extra DEFAULT 1";
  open_with({add_column});
  Database upgraded = open_with({add_column, "UPDATE rules SET extra = extra + 1"});
  EXPECT_EQ(upgraded.query_integer("SELECT sum(extra) FROM rules"),
            2 * std::ssize(read_rules(upgraded)));
  EXPECT_THROW(open_with({}), db::DatabaseError);
}

TEST_F(Migration, ThatFailsLeavesTheFileAsItWas) {
  const std::string before = read_file(path);
  EXPECT_THROW(open_with({"DROP TABLE events", "DROP TABLE no_such_table"}), db::DatabaseError);
  EXPECT_EQ(read_file(path), before);
}

}  // namespace
}  // namespace rulesmith::test
