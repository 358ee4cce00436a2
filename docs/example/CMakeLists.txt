cmake_minimum_required(VERSION 3.21)
project(CheckMyRewriter LANGUAGES CXX)

set(RULESMITH_GIT_URL "" CACHE STRING "Build Rulesmith from this repository, and not use an installed one")
if(RULESMITH_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Rulesmith GIT_REPOSITORY ${RULESMITH_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Rulesmith)
else()
  find_package(Rulesmith 0.1 REQUIRED)
endif()

add_executable(check-my-rewriter main.cpp)
target_link_libraries(check-my-rewriter PRIVATE Rulesmith::rulesmith)
