find_package(Catch2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)

add_library(test_main INTERFACE)
target_include_directories(test_main INTERFACE .)
target_compile_definitions(test_main INTERFACE CATCH_CONFIG_FAST_COMPILE
  RESTOCK_CATCH_MAJOR=${Catch2_VERSION_MAJOR} RESTOCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
if(NOT TARGET Catch2::Catch2WithMain) # Version 2 is often installed without it.
  add_library(catch_main STATIC support/main.cpp)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  add_library(Catch2::Catch2WithMain ALIAS catch_main)
endif()
target_link_libraries(test_main INTERFACE Catch2::Catch2WithMain restock::restock nlohmann_json::nlohmann_json)

# Eigen, Boost.Math and Catch2 are read once, for the tests that have the usual flags.
add_library(test_headers OBJECT support/precompiled.cpp)
target_link_libraries(test_headers PRIVATE test_main)
target_precompile_headers(test_headers PRIVATE support/precompiled.hpp)
restock_optimise(test_headers Release -Og)

# restock_test(NAME SOURCES... [LINK targets...] [OWN_FLAGS] [SLOW])
#
# A program is one translation unit, so its files share their templates. GCC slows down more than in
# proportion to Eigen's types, though, so tests of different matrices are different programs.
# OWN_FLAGS ones set their own macros or optimisation, so they cannot use the precompiled header.
# SLOW ones take long to compile: build `slow_tests`, and run `ctest -C Slow -L slow`.
add_custom_target(slow_tests)
function(restock_test name)
  cmake_parse_arguments(test "SLOW;OWN_FLAGS" "" LINK ${ARGN})
  add_executable(${name} ${test_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE ${test_LINK} test_main)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 EXCLUDE_FROM_ALL ${test_SLOW})
  restock_optimise(${name} Release -Og) # As quick to compile as -O0, and several times as quick to run.
  if(NOT test_OWN_FLAGS)
    target_precompile_headers(${name} REUSE_FROM test_headers)
  endif()
  if(test_SLOW)
    add_dependencies(slow_tests ${name})
    add_test(NAME ${name} COMMAND ${name} CONFIGURATIONS Slow)
    set_tests_properties(${name} PROPERTIES LABELS slow)
  else()
    # Tests tagged [long] repeat what others run, on many more cases. Sanitized, they would take minutes.
    add_test(NAME ${name} COMMAND ${name} $<$<CONFIG:Sanitize>:~[long]> COMMAND_EXPAND_LISTS)
  endif()
endfunction()

restock_test(location_tests OWN_FLAGS
  location/evaluator_test.cpp location/limits_test.cpp location/locate_test.cpp
  location/stores_test.cpp LINK prebuilt)
restock_optimise(location_tests Release -O1 Sanitize -O1) # Their time goes into enumerating.
restock_test(library_tests
  demand/distributions_test.cpp demand/estimate_test.cpp demand/history_test.cpp
  demand/large_counts_test.cpp
  model/network_test.cpp model/review_test.cpp
  solve/edges_test.cpp solve/idle_limits_test.cpp solve/reference_test.cpp solve/search_test.cpp
  solve/solve_test.cpp solve/storage_test.cpp solve/true_cost_test.cpp simulation/simulate_test.cpp
  LINK prebuilt)
restock_test(planning_tests
  planning/backtest_test.cpp planning/catalogue_test.cpp planning/forecast_test.cpp
  planning/limits_test.cpp planning/orders_test.cpp planning/periods_test.cpp
  planning/together_test.cpp LINK prebuilt)
restock_test(hub_tests OWN_FLAGS hub/reference_test.cpp hub/solve_test.cpp LINK prebuilt)
restock_optimise(hub_tests Release -O1 Sanitize -O1) # Their time goes into simulating.
restock_test(newton_tests newton/find_root_test.cpp newton/minimize_test.cpp)
restock_test(matrix_tests newton/arrowhead_test.cpp newton/sparse_test.cpp)

restock_test(functor_tests SLOW model/functors_test.cpp)
restock_test(scalar_tests SLOW OWN_FLAGS model/scalars_test.cpp LINK prebuilt)
restock_test(api_tests SLOW OWN_FLAGS api/released_test.cpp api/released_1_1_test.cpp api/released_1_2_test.cpp LINK prebuilt)
restock_test(hard_newton_tests SLOW OWN_FLAGS newton/edges_test.cpp newton/false_ends_test.cpp
  newton/mgh_test.cpp)
restock_test(row_major_tests SLOW OWN_FLAGS location/evaluator_test.cpp location/locate_test.cpp)
target_compile_definitions(row_major_tests PRIVATE EIGEN_DEFAULT_TO_ROW_MAJOR)
restock_optimise(scalar_tests Release -O0)
restock_optimise(api_tests Release -O0)
restock_optimise(row_major_tests Release -O1)

restock_test(thread_tests OWN_FLAGS solve/threads_test.cpp
  LINK Threads::Threads $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_library(allocation_counter OBJECT support/allocations.cpp) # The linker wraps only between files.
  target_include_directories(allocation_counter PRIVATE .)
  restock_test(allocation_tests solve/allocation_test.cpp LINK prebuilt allocation_counter)
  target_link_options(allocation_tests PRIVATE LINKER:--wrap=malloc,--wrap=calloc)
endif()

if(RESTOCK_BUILD_CLI)
  restock_test(cli_tests
    cli/commands_test.cpp cli/forecast_test.cpp cli/hub_test.cpp cli/layouts_test.cpp cli/orders_test.cpp
    cli/output_test.cpp cli/plan_test.cpp
    cli/reading_test.cpp cli/real_files_test.cpp cli/together_test.cpp cli/workbook_test.cpp
    LINK prebuilt cli PkgConfig::ZIP)
  add_test(NAME system_tests
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/cli/system_test.sh $<TARGET_FILE:restock_command>)
endif()

# The C++ side of python/tests/test_same_numbers.py.
add_executable(same_numbers EXCLUDE_FROM_ALL ../python/tests/same_numbers.cpp)
target_link_libraries(same_numbers PRIVATE prebuilt)
restock_optimise(same_numbers Release -O0)

if(RESTOCK_BUILD_EXAMPLES)
  foreach(example quick_start newton_solver own_search)
    add_test(NAME ${example} COMMAND ${example})
  endforeach()
  # The chain's shape is from mpmath's findroot.
  set_tests_properties(quick_start PROPERTIES PASS_REGULAR_EXPRESSION "level 0.921364, cost 4391.73")
  set_tests_properties(newton_solver PROPERTIES
    PASS_REGULAR_EXPRESSION "a = 4.89472, lowest at x = 4.17653.lowest at .0.5, 0.25.")
endif()

if(TARGET study)
  add_test(NAME study COMMAND study ${CMAKE_CURRENT_BINARY_DIR}/study)
  set_tests_properties(study PROPERTIES PASS_REGULAR_EXPRESSION "definite at the optimum . 54 of 54")
endif()
