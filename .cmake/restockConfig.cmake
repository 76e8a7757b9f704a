include(CMakeFindDependencyMacro)

# No one version range takes both Eigen 3.4.0 and Eigen 5, so the version is checked afterwards.
if(NOT TARGET Eigen3::Eigen)
  find_dependency(Eigen3 NO_MODULE)
  if(Eigen3_VERSION VERSION_LESS 3.4)
    set(restock_FOUND FALSE)
    set(restock_NOT_FOUND_MESSAGE "restock needs Eigen 3.4 or later, but found ${Eigen3_VERSION}")
    return()
  endif()
endif()
if(NOT TARGET Boost::headers)
  find_dependency(Boost 1.74)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/restockTargets.cmake")
