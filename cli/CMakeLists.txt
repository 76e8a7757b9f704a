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
file(GLOB base_sources CONFIGURE_DEPENDS table/*.cpp input/fields/*.cpp output/*.cpp)
add_library(cli_base STATIC log.cpp parallel.cpp text.cpp unicode.cpp ${base_sources})
target_include_directories(cli_base PUBLIC .)
target_link_libraries(cli_base PUBLIC fmt::fmt restock::restock
  PRIVATE Iconv::Iconv PkgConfig::UTF8PROC PkgConfig::ZIP EXPAT::EXPAT Threads::Threads
  nlohmann_json::nlohmann_json)
restock_optimise(cli_base Release -O2)

# CLI11 is slow to optimise, and has next to nothing to do.
add_library(cli_flags STATIC commands/flags.cpp)
target_link_libraries(cli_flags PRIVATE cli_base CLI11::CLI11)
restock_optimise(cli_flags Release -O0)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS input/*.cpp commands/*.cpp)
list(FILTER sources EXCLUDE REGEX "input/fields/|commands/flags.cpp")
add_library(cli STATIC cli.cpp ${sources})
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
