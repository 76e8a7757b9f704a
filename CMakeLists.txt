cmake_minimum_required(VERSION 3.21...3.31)

file(STRINGS include/restock/version.hpp version REGEX "^#define RESTOCK_VERSION_")
list(TRANSFORM version REPLACE ".* " "")
list(JOIN version . version)
project(restock VERSION ${version} LANGUAGES CXX
  DESCRIPTION "Order quantities, reorder points and a shared service level, at least cost")

option(RESTOCK_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(RESTOCK_BUILD_CLI "Build the restock command" ${RESTOCK_BUILD_EXAMPLES})
option(RESTOCK_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RESTOCK_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(RESTOCK_BUILD_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(RESTOCK_INSTALL "Add install and package rules" ${PROJECT_IS_TOP_LEVEL})
option(RESTOCK_WARNINGS_AS_ERRORS "Fail on warnings in restock's own programs" OFF)

include(.cmake/restockDependencies.cmake)
if(restock_problem)
  message(FATAL_ERROR "${restock_problem}")
endif()

include(GNUInstallDirs)
add_library(restock INTERFACE)
add_library(restock::restock ALIAS restock)
target_compile_features(restock INTERFACE cxx_std_17)
target_include_directories(restock INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# An installed restock finds its own, which may be other targets than these.
target_link_libraries(restock INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:${restock_boost}>)

if(RESTOCK_INSTALL)
  include(.cmake/install.cmake)
endif()

# From here on, settings reach only restock's own programs.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow
    $<$<BOOL:${RESTOCK_WARNINGS_AS_ERRORS}>:-Werror>)
endif()
# Collecting garbage less often saves GCC a tenth of its time on Eigen, for up to 1 GB a process.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)
# GCC 12 warns about its own AVX-512 header wherever Eigen sums a vector or copies a short one.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13
    AND CMAKE_CXX_FLAGS MATCHES "-march|-mavx512")
  add_compile_options(-Wno-uninitialized -Wno-maybe-uninitialized -Wno-array-bounds)
endif()

# restock_optimise(TARGET Release -O1 Sanitize -O0): a level for each build type.
function(restock_optimise target)
  cmake_parse_arguments(level "" "Release;Sanitize" "" ${ARGN})
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:GNU,Clang>:$<$<CONFIG:Release>:${level_Release}>$<$<CONFIG:Sanitize>:${level_Sanitize}>>")
endfunction()

if(RESTOCK_BUILD_CLI OR RESTOCK_BUILD_EXAMPLES OR RESTOCK_BUILD_TESTS OR RESTOCK_BUILD_BENCHMARKS)
  include(.cmake/prebuilt.cmake)
endif()
if(RESTOCK_BUILD_CLI)
  add_subdirectory(cli)
endif()
if(RESTOCK_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(RESTOCK_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RESTOCK_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
  add_subdirectory(benchmarks/accuracy)
endif()
if(RESTOCK_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
