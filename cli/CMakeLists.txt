find_package(CLI11 2 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET GLOBAL libzip)
find_package(EXPAT REQUIRED)
find_package(Threads REQUIRED)

# The parts that know nothing of inventory. The study draws with them, and the fuzzers read.
add_library(cli_base STATIC
  log.cpp parallel.cpp text.cpp unicode.cpp
  table/archive.cpp table/bytes.cpp table/date.cpp table/number.cpp table/period.cpp table/table.cpp
  table/workbook.cpp
  input/histories/dates.cpp input/fields/field_names.cpp input/fields/fields.cpp input/fields/labels.cpp input/fields/layout.cpp
  input/fields/number_columns.cpp input/fields/reader.cpp input/fields/sheet.cpp
  output/destination.cpp output/grid.cpp output/page.cpp output/staged_file.cpp output/svg.cpp)
target_include_directories(cli_base PUBLIC .)
target_link_libraries(cli_base PUBLIC fmt::fmt restock::restock
  PRIVATE Iconv::Iconv PkgConfig::UTF8PROC PkgConfig::ZIP EXPAT::EXPAT Threads::Threads)

add_library(cli STATIC
  cli.cpp output/json.cpp
  input/warehouses/distributions.cpp input/histories/history.cpp input/histories/history_checks.cpp input/histories/items.cpp
  input/places/pairs.cpp input/places/places.cpp input/warehouses/stock_columns.cpp input/warehouses/warehouse_list.cpp input/warehouses/warehouses.cpp
  commands/estimate/estimate.cpp commands/flags.cpp commands/locate/locate.cpp commands/model_fit.cpp
  commands/plan/plan.cpp commands/plan/report.cpp commands/plan_view.cpp commands/planning.cpp
  commands/policies.cpp commands/simulate/simulate.cpp commands/solve/solve.cpp commands/solve/report.cpp
  commands/timeline.cpp commands/plan/trials.cpp)
target_link_libraries(cli PUBLIC cli_base nlohmann_json::nlohmann_json PRIVATE CLI11::CLI11)

# Eigen and Boost.Math are then read once, which builds the command several times as fast.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(cli_base cli PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
foreach(name cli_base cli)
  target_compile_options(${name} PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-O2>)
endforeach()
# CLI11 is slow to optimise, and has next to nothing to do.
set_source_files_properties(commands/flags.cpp PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)

add_executable(restock_command main.cpp)
target_link_libraries(restock_command PRIVATE cli)
set_target_properties(restock_command PROPERTIES OUTPUT_NAME restock)
if(RESTOCK_INSTALL)
  install(TARGETS restock_command)
endif()
