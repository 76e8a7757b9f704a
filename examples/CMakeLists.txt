foreach(name quick_start newton_solver own_search)
  add_executable(${name} ${name}.cpp)
  restock_optimise(${name} Release -Og)
endforeach()
# Your own project links restock::restock. `prebuilt` is the same, with its solvers compiled once.
target_link_libraries(quick_start PRIVATE prebuilt)
target_link_libraries(newton_solver PRIVATE restock::restock)
target_link_libraries(own_search PRIVATE prebuilt)
target_compile_definitions(own_search PRIVATE RESTOCK_EXAMPLE_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

if(RESTOCK_BUILD_CLI) # The study draws with the command's charts.
  add_executable(study study/main.cpp study/experiments.cpp study/figures.cpp)
  target_link_libraries(study PRIVATE prebuilt cli_base)
  set_target_properties(study PROPERTIES UNITY_BUILD ON)
  restock_optimise(study Release -Og)
endif()
