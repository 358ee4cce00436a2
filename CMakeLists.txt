cmake_minimum_required(VERSION 3.21)
project(Rulesmith VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Finds the rules that a rewriter is missing")

option(RULESMITH_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RULESMITH_WERROR "Treat compiler warnings as errors" OFF)
option(RULESMITH_UNITY "Compile each folder, or layer, as one unit" ON)
option(RULESMITH_ASSERTIONS "Check assertions, whatever the build type" OFF)
set(RULESMITH_SANITIZE "" CACHE STRING "For -fsanitize, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The layers go into the shared library, which shows only what its header declares.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release or RelWithDebInfo" FORCE)
elseif(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O3 -DNDEBUG)
endif()
if(RULESMITH_ASSERTIONS)
  add_compile_options(-UNDEBUG)
endif()
if(RULESMITH_SANITIZE)
  add_compile_options(-fsanitize=${RULESMITH_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${RULESMITH_SANITIZE})
endif()
find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these, ccache passes over every file that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
endif()

add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${RULESMITH_WERROR}>:-Werror>)
# A switch that lists an enum's cases is how the compiler finds the places that a new operator or sort
# must be added to.
add_compile_options(-Werror=switch)
add_compile_definitions(RULESMITH_VERSION="${PROJECT_VERSION}")
# GCC 12 raises false alarms inside std::string (its bug 105329) and absl::InlinedVector.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overflow;-Wno-maybe-uninitialized>")
# GCC first collects its garbage at twice this many kilobytes. Its default costs a tenth of the build.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=400000>)
# Each shared library that is loaded adds to the start of a command.
add_link_options(LINKER:--as-needed)

find_package(absl REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmp)
pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

# Parsing these takes longer than compiling most files does.
set(common_headers
  <algorithm> <chrono> <deque> <functional> <map> <memory> <optional> <span> <string> <variant>
  <vector> <absl/container/flat_hash_map.h> <absl/container/flat_hash_set.h>
  <absl/container/inlined_vector.h> <absl/functional/function_ref.h> <fmt/core.h>)

# Most of the time goes into templates that each source of a folder would instantiate again.
function(rulesmith_unite target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${RULESMITH_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Lets `target` and its users include the headers of `folder`, by their paths from the project's root.
# The root itself is on no include path. Each target has a tree with one link, to its own folder, so
# a header of a layer that it does not link is not found.
function(rulesmith_expose target folder)
  cmake_path(ABSOLUTE_PATH folder NORMALIZE)
  file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${folder})
  set(tree ${PROJECT_BINARY_DIR}/layers/${target})
  cmake_path(GET path PARENT_PATH parent)
  file(MAKE_DIRECTORY ${tree}/${parent})
  file(CREATE_LINK ${folder} ${tree}/${path} SYMBOLIC)
  target_include_directories(${target} PUBLIC ${tree})
endfunction()

# A layer is the sources of one folder, and may use only the layers and libraries that it names.
function(rulesmith_layer name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(rulesmith_${name} STATIC ${sources})
  rulesmith_expose(rulesmith_${name} ${folder})
  target_link_libraries(rulesmith_${name} PUBLIC ${ARGN})
  rulesmith_unite(rulesmith_${name})
  if(name STREQUAL "term")
    target_precompile_headers(rulesmith_term PRIVATE ${common_headers})
  else()
    target_precompile_headers(rulesmith_${name} REUSE_FROM rulesmith_term)
  endif()
endfunction()

# For targets that read, direct and report, and leave the long loops to other layers. They are half
# of the code, and compile a third faster if they are optimised less.
function(rulesmith_optimise_lightly)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endforeach()
endfunction()

# Writes <embedded/NAME.inc> for a layer: a pair of path and text for each file that matches.
function(rulesmith_embed layer name)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  foreach(file IN LISTS files)
    file(READ ${file} text)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${file})
    string(APPEND pairs "{\"${path}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  # Left untouched if nothing changed, so that nothing is compiled again.
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/embedded/${name}.inc CONTENT "@pairs@" @ONLY)
  target_include_directories(rulesmith_${layer} PRIVATE ${PROJECT_BINARY_DIR}/generated)
endfunction()

include(GNUInstallDirs)
add_subdirectory(solver)
add_subdirectory(enumerator)
add_subdirectory(rewrite-db)
add_subdirectory(tools)
include(tools/install.cmake)

# These layers have a dozen small folders each, and compile a quarter faster as one unit.
set_target_properties(rulesmith_formats rulesmith_rewriter rulesmith_prove PROPERTIES
  UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE 0)

if(RULESMITH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
