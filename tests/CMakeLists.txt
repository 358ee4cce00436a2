find_package(GTest REQUIRED)
include(GoogleTest)

add_subdirectory(fuzz)
add_executable(rulesmith-example ../docs/example/main.cpp)
target_link_libraries(rulesmith-example PRIVATE rulesmith)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(rulesmith-tests ${sources})
rulesmith_unite(rulesmith-tests)
target_link_libraries(rulesmith-tests PRIVATE rulesmith_cli rulesmith_fuzz rulesmith GTest::gmock GTest::gtest_main)
target_compile_definitions(rulesmith-tests PRIVATE
  RULESMITH_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RULESMITH_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
# The time goes into the libraries, and the tests' macros are slow to optimise.
target_compile_options(rulesmith-tests PRIVATE -O0)
target_precompile_headers(rulesmith-tests PRIVATE ${common_headers} <filesystem> <gmock/gmock.h>)
add_dependencies(rulesmith-tests rewrite-enum rewrite-check rewrite-db rewrite-solve)
set(seconds 300)
if(RULESMITH_SANITIZE)
  set(seconds 3000)
endif()
gtest_discover_tests(rulesmith-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT ${seconds})

# These drive the commands, a server and a browser. Debian's packages are for its own Python.
find_program(RULESMITH_PYTHON python3 HINTS /usr/bin REQUIRED)
set(environment
  RULESMITH_BIN_DIR=${PROJECT_BINARY_DIR}/bin PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts
  RULESMITH_SANITIZE=${RULESMITH_SANITIZE} RULESMITH_ASSERTIONS=${RULESMITH_ASSERTIONS})
file(GLOB scripts CONFIGURE_DEPENDS */*_test.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  get_filename_component(folder ${script} DIRECTORY)
  add_test(NAME Commands.${name} COMMAND ${RULESMITH_PYTHON} -B -m unittest -v ${name}
    WORKING_DIRECTORY ${folder})
  set_tests_properties(Commands.${name} PROPERTIES TIMEOUT ${seconds} ENVIRONMENT "${environment}")
endforeach()
