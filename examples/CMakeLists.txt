foreach(name quick_start newton_solver own_search)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE restock::restock)
  restock_optimise_lightly(${name})
endforeach()
target_compile_definitions(own_search PRIVATE RESTOCK_EXAMPLE_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

if(RESTOCK_BUILD_CLI) # The study draws with the command's charts.
  add_executable(study study/main.cpp study/experiments.cpp study/figures.cpp)
  target_link_libraries(study PRIVATE cli_base)
  set_target_properties(study PROPERTIES UNITY_BUILD ON)
  restock_optimise_lightly(study)
endif()
