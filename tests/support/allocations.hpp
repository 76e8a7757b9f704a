#pragma once

#include <cstddef>

/// The heap allocations so far, by `new` and by Eigen, in a program linked with allocations.cpp.
std::size_t allocations();
