# Each target is also a test: a short run from a fixed seed. docs/contributing.md has the long runs.
function(restock_fuzzer name library runs)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  target_link_libraries(${name}_fuzzer PRIVATE ${library})
  target_include_directories(${name}_fuzzer PRIVATE ..)
  target_compile_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  # The first folder receives new inputs; the others are only read.
  set(corpus ${CMAKE_CURRENT_BINARY_DIR}/${name}_corpus)
  file(MAKE_DIRECTORY ${corpus})
  add_test(NAME ${name}_fuzzer COMMAND ${name}_fuzzer -seed=1 -runs=${runs} ${corpus} ${ARGN})
endfunction()

restock_fuzzer(solve restock::restock 20000) # Not `prebuilt`, whose branches libFuzzer would not see.
if(RESTOCK_BUILD_CLI)
  restock_fuzzer(number cli_base 50000)
  restock_fuzzer(date cli_base 50000)
  restock_fuzzer(workbook "cli_base;PkgConfig::ZIP" 2000)
  restock_fuzzer(table cli 300 ${PROJECT_SOURCE_DIR}/examples/data)
endif()
