#!/usr/bin/env bash
# Includes point one way, each public header compiles alone, and all link from two translation units.
set -euo pipefail
cd "$(dirname "$0")/../include"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

declare -A may_use=(
  [detail]='detail'
  [newton]='detail|newton'
  [demand]='detail|demand'
  [model]='detail|newton|demand|model'
  [solve]='detail|newton|demand|model|solve'
  [location]='detail|newton|demand|model|solve|location'
  [simulation]='detail|demand|model|simulation'
  [hub]='detail|newton|demand|model|solve|simulation|hub'
  [planning]='detail|newton|demand|model|solve|simulation|planning'
)
for folder in restock/*/; do
  layer=$(basename "$folder")
  # A name without a folder or an extension is a standard header. Linux's sched.h counts the cores.
  if grep -rn '#include' "$folder" |
    grep -Ev "<(restock/(${may_use[$layer]})/.*|Eigen/.*|boost/math/.*|[a-z_]+|sched\.h)>"; then
    echo "$layer may include only ${may_use[$layer]}, Eigen, Boost.Math and the standard library" >&2
    exit 1
  fi
done
if grep -rnE '<(iostream|fstream|filesystem)>|\b(f?printf|f?puts|fopen)\b' restock; then
  echo 'the library reads no file and prints nothing' >&2
  exit 1
fi

while read -r header; do
  if grep -q '^namespace restock::detail {' "$header"; then kind=private; else kind=public; fi
  if [[ $header == */detail/* ]]; then place=private; else place=public; fi
  [[ $kind == "$place" ]] || { echo "$header is $kind, but lies among $place headers" >&2 && exit 1; }
done < <(find restock -name '*.hpp')

# only FOLDER SCOPE ALLOWED: of the includes that begin with SCOPE, those in FOLDER must go on with
# ALLOWED. A FOLDER that ends in /. stands for the files at its top.
only() {
  local depth=()
  [[ -d $1 ]] || { echo "$1 is no folder" >&2 && exit 1; }
  [[ $1 != */. ]] || depth=(-maxdepth 1)
  if find "$1" "${depth[@]}" -name '*.[ch]pp' -exec grep -HnE "#include $2" {} + | grep -Ev "#include $2($3)"; then
    echo "${1#../} includes against the direction in docs/contributing.md" >&2
    exit 1
  fi
}
top='\w+\.hpp' # The headers at the top of a folder, which its rooms share.

rooms=restock/location/detail
only $rooms/. "<$rooms/" "$top"
only $rooms/evaluator "<$rooms/" "$top|evaluator/"
only $rooms/search "<$rooms/" "$top|search/"
only $rooms/bound "<$rooms/" "$top|search/|bound/"
only $rooms '<restock/location/' 'detail/|(problem|demand_table)\.hpp'
for room in "$rooms"/*/; do
  [[ $room =~ /(evaluator|search|bound)/$ ]] || { echo "$room has no rule for its includes" >&2 && exit 1; }
done

only ../cli/table '("|<restock/)' '(log|parallel|text|unicode)\.hpp|table/'
only ../cli/output '("|<restock/)' '(log|parallel|text|unicode)\.hpp|output/'
only ../cli/input '"' '(log|parallel|text|unicode)\.hpp|table/|input/'
only ../cli/input/fields '("input/|<restock/)' 'fields/'
only ../cli/input/warehouses '"input/' 'fields/|warehouses/'
only ../cli/input/histories '"input/' 'fields/|warehouses/|histories/'
only ../cli/input/places '"input/' 'fields/|warehouses/|places/'
only ../cli/commands '"' '(log|parallel|text|unicode)\.hpp|(table|input|output|commands)/'
only ../cli/commands/. '"commands/' "$top"
for folder in ../cli/commands/*/; do only "$folder" '"commands/' "$top|$(basename "$folder")/"; done
if grep -rnE 'restock::detail|<restock/.*detail/' ../cli ../examples ../python/src; then
  echo 'the command, the bindings and the examples use only public names' >&2
  exit 1
fi

read -ra eigen < <(pkg-config --cflags-only-I eigen3)
flags=(-I. -isystem "${eigen[0]#-I}" -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
find restock -name '*.hpp' -printf '#include <%p>\n' | sort >"$work/all.hpp"
# Eigen and Boost are most of the time, so they are compiled once; the rest of what a header needs,
# it must include itself.
printf '#include <%s>\n' Eigen/Core boost/math/special_functions/{erf,gamma,beta}.hpp >"$work/others.hpp"
clang++ -std=c++17 "${flags[@]}" -fpch-instantiate-templates "$work/others.hpp" -o "$work/others.pch"
grep -v /detail/ "$work/all.hpp" | split -l 1 --additional-suffix=.cpp - "$work/alone_"
printf '%s\0' "$work"/alone_* |
  xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" clang++ -std=c++17 "${flags[@]}" -include-pch "$work/others.pch" -fsyntax-only

echo '#include "all.hpp"' >"$work/first.cpp"
# The second has the macros of windows.h, which the standard library there is proof against.
cat >"$work/second.cpp" <<'END'
#include <bits/stdc++.h>
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#define near
#define far
#include "all.hpp"
int main() {}
END
g++ -std=c++20 "${flags[@]}" "$work/first.cpp" "$work/second.cpp" -o "$work/linked"
