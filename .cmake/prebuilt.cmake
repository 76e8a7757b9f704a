# The library's slowest templates, compiled once for double. The project's own programs link
# `prebuilt` in place of `restock::restock`; users get the plain headers.
#
# For each header below, `prebuilt` puts a namesake first on the include path: the real header,
# followed by `extern template` for the functions listed. It suits only programs that share its
# macros, so none with OpenMP or with another layout of Eigen's. Link it first, so that its
# namesakes are found.
set(prebuilt_folder ${PROJECT_BINARY_DIR}/prebuilt)
set(prebuilt_source "")

function(prebuild header)
  set(namesake "#pragma once\n#include \"${PROJECT_SOURCE_DIR}/include/restock/${header}\"\n")
  string(APPEND prebuilt_source "#include <restock/${header}>\n")
  foreach(signature ${ARGN})
    string(APPEND namesake "namespace restock { extern template ${signature}; }\n")
    string(APPEND prebuilt_source "namespace restock { template ${signature}; }\n")
  endforeach()
  file(CONFIGURE OUTPUT ${prebuilt_folder}/restock/${header} CONTENT "${namesake}")
  set(prebuilt_source "${prebuilt_source}" PARENT_SCOPE)
endfunction()

prebuild(demand/fit.hpp "Distribution<> fit(Family, const double&, const double&)")
prebuild(model/fit.hpp "Distribution<> fit(Family, Warehouse<>, Units)")
prebuild(model/performance.hpp
  "Performance<> performance(const Network<>&, Eigen::Index, const double&, const double&)")
prebuild(solve/baseline.hpp "Plan<> baseline(const Network<>&, const Options<>&)")
prebuild(solve/evaluate.hpp
  "Plan<> evaluate(const Network<>&, const double&, const Options<>&)"
  "Plan<> evaluate(const Network<>&, const double&, const Vector<double>&, const Options<>&)")
prebuild(solve/fill_rate.hpp "Plan<> solve_fill_rate(const Network<>&, const double&, const Options<>&)")
prebuild(solve/separate.hpp "Plan<> solve_separately(const Network<>&, const Options<>&)")
prebuild(solve/solve.hpp
  "void solve(const Network<>&, const Options<>&, Plan<>&)"
  "void solve(const std::vector<Warehouse<>>&, Shortage, const Options<>&, Plan<>&)")
prebuild(solve/solve_newton.hpp "Plan<> solve_newton(const Network<>&, const Options<>&, newton::Options<>)")
prebuild(location/locate.hpp "Design<> locate(const LocationProblem<>&, const LocateOptions<>&)")
prebuild(simulation/replay.hpp
  "Replay<> replay(const Warehouse<>&, const std::vector<double>&, const double&, const double&, const ReplayOptions&)")
prebuild(simulation/simulate.hpp
  "Simulation<> simulate(const Network<>&, Eigen::Index, const double&, const double&, const SimulationOptions&)")

file(CONFIGURE OUTPUT ${prebuilt_folder}/prebuilt.cpp CONTENT "${prebuilt_source}")
add_library(prebuilt STATIC ${prebuilt_folder}/prebuilt.cpp)
target_link_libraries(prebuilt PUBLIC restock::restock)
target_include_directories(prebuilt BEFORE INTERFACE ${prebuilt_folder})
restock_optimise(prebuilt Release -O2 Sanitize -O1)
# The linker keeps the first copy of each inline function, and these are the optimised ones.
target_link_options(prebuilt INTERFACE $<TARGET_OBJECTS:prebuilt>)
