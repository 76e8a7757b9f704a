#pragma once

// Only other projects' headers, so that a change to restock does not rebuild it.
#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <random>

#include "support/catch.hpp"
