#!/usr/bin/env bash
# Runs clang-tidy on all the code. All sources are joined in one translation unit, so that each
# header is read, and each template instantiated, once.
set -euo pipefail
cd "$(dirname "$0")/.."
cmake --preset lint >/dev/null
joined=build/lint/everything.cpp

# A source without a namespace of its own is given one, so that its names meet no others. The counter
# of allocations and the bindings define global names on purpose.
mapfile -t sources < <(find tests examples benchmarks cli python -name '*.cpp' | sort)
mapfile -t wrapped < <(grep -LE '^namespace [a-z0-9_:]+ \{|^PYBIND11_MODULE|__wrap_' "${sources[@]}")
mapfile -t plain < <(printf '%s\n' "${sources[@]}" | grep -vxF -f <(printf '%s\n' "${wrapped[@]}"))

print_includes() { # SOURCE; they must be read before its namespace opens.
  local header
  grep '^#include <' "$1" || true
  { grep -oP '^#include "\K[^"]+' "$1" || true; } | while read -r header; do
    if [[ -f ${1%/*}/$header ]]; then header=$PWD/${1%/*}/$header; fi
    echo "#include \"$header\""
  done
}

print_source() { # SOURCE BEFORE AFTER; each entry point gets a name of its own.
  local name=${1//[\/.]/_}
  echo '#pragma clang diagnostic push'
  # Renamed, `main` no longer returns 0 by itself.
  if grep -q '^int main(' "$1"; then echo '#pragma clang diagnostic ignored "-Wreturn-type"'; fi
  printf '%s\n' "#define main main_$name" "#define LLVMFuzzerTestOneInput LLVMFuzzer_$name" \
    "${2//NAME/$name}" "#include \"$PWD/$1\"" "$3" '#undef main' '#undef LLVMFuzzerTestOneInput' \
    '#pragma clang diagnostic pop'
}

{
  find include -name '*.hpp' -printf '#include <%P>\n' | sort
  for source in "${wrapped[@]}"; do print_includes "$source"; done
  for source in "${wrapped[@]}"; do print_source "$source" 'namespace NAME {' '}'; done
  for source in "${plain[@]}"; do print_source "$source" '' ''; done
} >"$joined"

# Every flag that some program has, but for those that change the library.
python=$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')
mapfile -t flags < <(sed 's/-isystem /-isystem/g; s/\\\\\\"/"/g' build/lint/compile_commands.json |
  grep -oP ' \K-(I|isystem|D|W|std=)\S+' | grep -vE 'prebuilt|ROW_MAJOR' | sort -u)
# From version 22 it skips other projects' headers, and takes a fifth of the time. The compiler's own
# folder has OpenMP's and libFuzzer's. Catch2's __COUNTER__ counts as an extension, and GCC 12's
# std::stable_sort as deprecated; the compilers check both in our own code.
tidy=$(command -v clang-tidy-22 || command -v clang-tidy)
"$tidy" --quiet "$joined" -- "${flags[@]}" -fopenmp -Wno-c2y-extensions -Wno-deprecated-declarations -Wno-unknown-warning-option -isystem"$python" \
  -idirafter "$(clang++ -print-resource-dir)/include" 2>&1 | sed '/warnings\{0,1\} generated/d'

# No other step compiles the benchmarks, and joined they would hide a missing include.
compile=(clang++ -fsyntax-only -fopenmp -Ibuild/lint/prebuilt "${flags[@]}")
"${compile[@]}" benchmarks/{locate,together}.cpp benchmarks/accuracy/*.cpp
printf '#include "%s"\n' "$PWD"/benchmarks/*.cpp | grep -vE "(locate|together).cpp" | "${compile[@]}" -x c++ -
