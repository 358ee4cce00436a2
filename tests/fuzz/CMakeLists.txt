# Only the readers are linked, so that a build for the fuzzers is short.
add_library(rulesmith_fuzz OBJECT readers.cpp)
target_link_libraries(rulesmith_fuzz PUBLIC rulesmith_formats)
# Tests may include from any layer.
target_include_directories(rulesmith_fuzz PUBLIC ${PROJECT_SOURCE_DIR})

if(RULESMITH_SANITIZE MATCHES fuzzer-no-link)
  # There is a target for each folder of seeds.
  file(GLOB readers RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/inputs CONFIGURE_DEPENDS inputs/*)
  foreach(reader IN LISTS readers)
    add_executable(fuzz-${reader} target.cpp)
    target_compile_definitions(fuzz-${reader} PRIVATE RULESMITH_READER="${reader}")
    target_link_libraries(fuzz-${reader} PRIVATE rulesmith_fuzz -fsanitize=fuzzer)
  endforeach()
  target_sources(rulesmith_fuzz PRIVATE
    ../../enumerator/terms/grammar/grammar.cpp ../../enumerator/terms/grammar/defaults.cpp)
else()
  add_library(rulesmith_fuzz_target OBJECT target.cpp)
  target_compile_definitions(rulesmith_fuzz_target PRIVATE RULESMITH_READER="smtlib")
  target_include_directories(rulesmith_fuzz_target PRIVATE ${PROJECT_SOURCE_DIR})
endif()
