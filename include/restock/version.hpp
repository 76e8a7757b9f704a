#pragma once

// CMake reads the project's version from these lines.
#define RESTOCK_VERSION_MAJOR 1
#define RESTOCK_VERSION_MINOR 2
#define RESTOCK_VERSION_PATCH 0
