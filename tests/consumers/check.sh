#!/usr/bin/env bash
# Solves a network from an outside project, in every way that restock can be taken in.
# Usage: tests/consumers/check.sh BUILD_FOLDER, with the command built there.
set -euo pipefail
built=$(realpath "$1")
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

consume() { # NAME CMAKE_OPTIONS...; the packages of the tests and examples are put out of reach.
  echo "consumer: $1"
  cmake -S "$here" -B "build-$1" -G Ninja --no-warn-unused-cli -Werror=dev "${@:2}" \
    -DCMAKE_DISABLE_FIND_PACKAGE_{Catch2,CLI11,fmt,nlohmann_json,benchmark}=ON >/dev/null
  cmake --build "build-$1" >/dev/null
  "build-$1/consumer"
}

consume_package() { # NAME PREFIX
  consume "$1" -DWAY=package -DCMAKE_PREFIX_PATH="$2"
  grep -q "^restock_DIR.*=$2/" "build-$1/CMakeCache.txt"
  "$2/bin/restock" solve "$root/examples/data/warehouses.csv" --format json | grep total_cost >/dev/null
}

same_files() { # PREFIX; a package holds what the install does.
  echo "consumer: $1"
  diff -r "$work/moved/include" "$1/include"
  diff -r "$work/moved/share/cmake" "$1/share/cmake"
  "$1/bin/restock" plan "$root/examples/data/seasonal.csv" --fill-rate 95% 2>/dev/null | grep replayed >/dev/null
}

cmake --install "$built" --prefix "$work/installed" >/dev/null
mv installed moved
consume_package moved "$work/moved"

echo 'consumer: pkg-config'
read -ra flags < <(PKG_CONFIG_PATH=$work/moved/share/pkgconfig pkg-config --cflags restock)
c++ -std=c++17 "${flags[@]}" "$here/main.cpp" -o plain
./plain

consume subdirectory -DWAY=subdirectory -DSOURCE="$root" -DFETCHED=ON -DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON

# A repository of the files as they stand, committed or not.
git init -q -b main repository
cp -r "$root"/{CMakeLists.txt,LICENSE,.cmake,include,cli,examples,tests} repository
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.invalid commit -qm test
consume fetch -DWAY=fetch -DSOURCE="file://$work/repository" -DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON

cpack --config "$built/CPackConfig.cmake" -B packages >/dev/null
dpkg-deb --extract packages/*.deb deb
same_files "$work/deb/usr"
mkdir tarball
tar -xf packages/*.tar.gz -C tarball --strip-components=1
same_files "$work/tarball"
