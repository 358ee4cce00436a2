# Loading the shared library would add a sixth to the start of rewrite-enum.
find_library(SQLITE_LIBRARY NAMES libsqlite3.a sqlite3 REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)

rulesmith_layer(store store rulesmith_syntax ${SQLITE_LIBRARY} ${CMAKE_DL_LIBS})
rulesmith_embed(store schema store/schema/*.sql)
rulesmith_layer(review review rulesmith_store rulesmith_run)
rulesmith_layer(report report rulesmith_review)
# Only rewrite-db links this, since httplib brings OpenSSL, which is slow to load.
rulesmith_layer(page page rulesmith_report PkgConfig::HTTPLIB)
rulesmith_embed(page page page/assets/*)
rulesmith_optimise_lightly(rulesmith_store rulesmith_review rulesmith_report rulesmith_page)
