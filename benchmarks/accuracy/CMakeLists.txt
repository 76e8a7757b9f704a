# Reports on how well the models keep their promises. Nothing here is timed.
find_package(fmt 8 REQUIRED)

foreach(name model_fit review_grid)
  add_executable(${name} ${name}.cpp)
  target_include_directories(${name} PRIVATE ../../tests)
  target_link_libraries(${name} PRIVATE prebuilt fmt::fmt)
endforeach()

if(RESTOCK_BUILD_CLI)
  add_executable(histories histories.cpp)
  target_link_libraries(histories PRIVATE prebuilt cli_base)
  add_executable(hub hub.cpp)
  target_include_directories(hub PRIVATE ../../tests)
  target_link_libraries(hub PRIVATE prebuilt cli_base)
  add_executable(backtest backtest.cpp)
  target_include_directories(backtest PRIVATE ../../tests)
  target_link_libraries(backtest PRIVATE prebuilt cli)
endif()
