# Stands in for a fetched Eigen, which gives a target and no version.
find_path(eigen_headers Eigen/Core PATH_SUFFIXES eigen3 REQUIRED)
add_library(eigen INTERFACE)
add_library(Eigen3::Eigen ALIAS eigen)
target_include_directories(eigen SYSTEM INTERFACE ${eigen_headers})
