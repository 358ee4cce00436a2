find_package(SQLite3 REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)

rulesmith_layer(store store rulesmith_syntax SQLite::SQLite3)
rulesmith_embed(store schema store/schema/*.sql)
rulesmith_layer(review review rulesmith_store rulesmith_enumerator)
rulesmith_layer(report report rulesmith_review)
# Only rewrite-db links this, since httplib brings OpenSSL, which is slow to load.
rulesmith_layer(page page rulesmith_report PkgConfig::HTTPLIB)
rulesmith_embed(page page page/assets/*)
