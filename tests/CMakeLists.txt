find_package(Catch2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)

add_library(test_main STATIC support/main.cpp)
target_include_directories(test_main PUBLIC .)
target_compile_definitions(test_main PUBLIC
  RESTOCK_CATCH_MAJOR=${Catch2_VERSION_MAJOR} RESTOCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_main PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
target_link_libraries(test_main PUBLIC Catch2::Catch2 restock::restock nlohmann_json::nlohmann_json)

# SLOW ones take minutes to compile: build `slow_tests`, and run `ctest -C Slow -L slow`.
add_custom_target(slow_tests)
function(restock_test name)
  cmake_parse_arguments(test SLOW "" "" ${ARGN})
  add_executable(${name} ${test_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE test_main)
  # One translation unit per program: Eigen, Boost and Catch2 are then read once.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 EXCLUDE_FROM_ALL ${test_SLOW})
  restock_optimise_lightly(${name})
  if(test_SLOW)
    add_dependencies(slow_tests ${name})
    add_test(NAME ${name} COMMAND ${name} CONFIGURATIONS Slow)
    set_tests_properties(${name} PROPERTIES LABELS slow)
  else()
    add_test(NAME ${name} COMMAND ${name})
  endif()
endfunction()

restock_test(newton_tests
  newton/arrowhead_test.cpp newton/find_root_test.cpp newton/minimize_test.cpp)
restock_test(library_tests
  demand/distributions_test.cpp demand/estimate_test.cpp demand/history_test.cpp
  model/network_test.cpp model/review_test.cpp
  solve/edges_test.cpp solve/reference_test.cpp solve/search_test.cpp solve/solve_test.cpp
  solve/storage_test.cpp simulation/simulate_test.cpp)
restock_test(location_tests location/evaluator_test.cpp location/limits_test.cpp location/locate_test.cpp)

restock_test(model_tests SLOW model/functors_test.cpp model/scalars_test.cpp)
restock_test(api_tests SLOW api/released_test.cpp api/released_1_1_test.cpp)
restock_test(hard_newton_tests SLOW newton/edges_test.cpp newton/mgh_test.cpp)
restock_test(row_major_tests SLOW location/evaluator_test.cpp location/locate_test.cpp)
target_compile_definitions(row_major_tests PRIVATE EIGEN_DEFAULT_TO_ROW_MAJOR)

# Unoptimised, as under the sanitizers, their brute force would take many minutes.
foreach(name library_tests location_tests)
  target_compile_options(${name} PRIVATE $<$<AND:$<CONFIG:None>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)
endforeach()
# Their work is slight, and is compiled for several types.
foreach(name model_tests api_tests)
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
endforeach()

restock_test(thread_tests solve/threads_test.cpp)
target_link_libraries(thread_tests PRIVATE Threads::Threads $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  restock_test(allocation_tests solve/allocation_test.cpp support/allocations.cpp)
  target_link_options(allocation_tests PRIVATE LINKER:--wrap=malloc,--wrap=calloc)
  set_target_properties(allocation_tests PROPERTIES UNITY_BUILD OFF)
endif()

if(RESTOCK_BUILD_CLI)
  restock_test(cli_tests
    cli/commands_test.cpp cli/output_test.cpp cli/plan_test.cpp cli/reading_test.cpp
    cli/real_files_test.cpp cli/workbook_test.cpp)
  target_link_libraries(cli_tests PRIVATE cli PkgConfig::ZIP)
  target_compile_options(cli_tests PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  add_test(NAME system_tests
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/cli/system_test.sh $<TARGET_FILE:restock_command>)
endif()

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
