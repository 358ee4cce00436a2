find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(rulesmith-tests ${sources})
target_link_libraries(rulesmith-tests PRIVATE rulesmith_cli GTest::gmock GTest::gtest_main)
target_compile_definitions(rulesmith-tests PRIVATE
  RULESMITH_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RULESMITH_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
# The time goes into the libraries, and the tests' macros are slow to optimise.
target_compile_options(rulesmith-tests PRIVATE -O0)
target_precompile_headers(rulesmith-tests PRIVATE ${common_headers} <filesystem> <gmock/gmock.h>)
add_dependencies(rulesmith-tests rewrite-enum rewrite-check rewrite-solve)
gtest_discover_tests(rulesmith-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)
