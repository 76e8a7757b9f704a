#!/usr/bin/env bash
# Compiles the quick start, and a program that only uses Eigen/Core and a Boost.Math normal quantile.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cat >"$folder/plain.cpp" <<'END'
#include <Eigen/Core>
#include <boost/math/distributions/normal.hpp>
#include <iostream>
int main(int argc, char**) {
  const Eigen::VectorXd x = Eigen::VectorXd::Constant(argc, quantile(boost::math::normal(), 0.9 / argc));
  std::cout << x.sum() << '\n';
}
END
read -ra eigen < <(pkg-config --cflags eigen3)

milliseconds() { # The least of five.
  for _ in 1 2 3 4 5; do
    start=$(date +%s%N)
    "$@" -std=c++17 -Iinclude "${eigen[@]}" -c -o "$folder/out.o"
    echo $((($(date +%s%N) - start) / 1000000))
  done | sort -n | sed -n 1p
}

echo '| Compiler | Quick start, ms | Plain, ms | Ratio |'
echo '|---|--:|--:|--:|'
for compiler in g++ clang++; do
  for level in -O0 -O2 -O3; do
    ours=$(milliseconds "$compiler" "$level" examples/quick_start.cpp)
    plain=$(milliseconds "$compiler" "$level" "$folder/plain.cpp")
    echo "| $compiler $level | $ours | $plain | $(awk "BEGIN { printf \"%.2f\", $ours / $plain }") |"
  done
done
