find_package(CLI11 2 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET GLOBAL libzip)
find_package(EXPAT REQUIRED)
find_package(Threads REQUIRED)

# The pages' style and script become constants. A page allows only the script with this hash.
set(assets ${CMAKE_CURRENT_SOURCE_DIR}/output/assets)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets}/page.css ${assets}/explorer.js)
file(READ ${assets}/page.css style)
file(READ ${assets}/explorer.js script)
string(SHA256 script_hash "${script}")
string(REGEX REPLACE "(..)" "\\\\x\\1" script_hash ${script_hash})
configure_file(${assets}/assets.hpp.in generated/output/assets.hpp @ONLY)

# The parts that know nothing of inventory. The study draws with them, and the fuzzers read.
add_library(cli_base STATIC
  log.cpp parallel.cpp text.cpp unicode.cpp
  table/archive.cpp table/bytes.cpp table/date.cpp table/number.cpp table/number_format.cpp
  table/period.cpp table/table.cpp table/workbook.cpp
  input/fields/field_names.cpp input/fields/fields.cpp input/fields/groups.cpp
  input/fields/header_rows.cpp input/fields/labels.cpp input/fields/layout.cpp input/fields/stack.cpp
  input/fields/totals.cpp
  input/fields/number_columns.cpp input/fields/reader.cpp input/fields/sheet.cpp
  output/destination.cpp output/grid.cpp output/json.cpp output/page.cpp output/staged_file.cpp output/svg.cpp)
target_include_directories(cli_base PUBLIC . PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(cli_base PUBLIC fmt::fmt restock::restock
  PRIVATE Iconv::Iconv PkgConfig::UTF8PROC PkgConfig::ZIP EXPAT::EXPAT Threads::Threads
  nlohmann_json::nlohmann_json)
restock_optimise(cli_base Release -O2)

# CLI11 is slow to optimise, and has next to nothing to do.
add_library(cli_flags STATIC commands/flags.cpp)
target_link_libraries(cli_flags PRIVATE cli_base CLI11::CLI11)
restock_optimise(cli_flags Release -O0)

add_library(cli STATIC
  cli.cpp
  input/histories/dates.cpp input/histories/history.cpp input/histories/history_checks.cpp
  input/histories/in_stock.cpp input/histories/items.cpp input/histories/movements.cpp
  input/histories/stock_rows.cpp
  input/places/pairs.cpp input/places/places.cpp
  input/warehouses/distributions.cpp input/warehouses/hub_rows.cpp
  input/warehouses/stock_columns.cpp input/warehouses/warehouse_list.cpp
  input/warehouses/warehouses.cpp
  commands/limit_flags.cpp commands/limit_view.cpp
  commands/hub_plans.cpp commands/hub_view.cpp commands/joint_plans.cpp commands/model_fit.cpp commands/plan_view.cpp commands/planning.cpp commands/policies.cpp
  commands/negatives.cpp commands/timeline.cpp
  commands/estimate/estimate.cpp commands/locate/design_view.cpp commands/locate/locate.cpp
  commands/locate/report.cpp
  commands/plan/catalogue_view.cpp commands/plan/messages.cpp commands/plan/own_forecast.cpp
  commands/plan/orders.cpp commands/plan/plan.cpp commands/plan/report.cpp commands/plan/report_data.cpp
  commands/plan/summary.cpp
  commands/simulate/simulate.cpp commands/simulate/with_hub.cpp
  commands/solve/report.cpp commands/solve/solve.cpp)
target_link_libraries(cli PRIVATE prebuilt cli_flags PUBLIC cli_base)
restock_optimise(cli Release -O2)

# Eigen and Boost.Math are then read once, which builds the command several times as fast.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(cli_base cli PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

add_executable(restock_command main.cpp)
target_link_libraries(restock_command PRIVATE cli)
set_target_properties(restock_command PROPERTIES OUTPUT_NAME restock)
if(RESTOCK_INSTALL)
  install(TARGETS restock_command)
endif()
