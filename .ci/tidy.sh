#!/usr/bin/env bash
# Runs clang-tidy on all the code. Its checks walk through Eigen, Boost and every instantiated
# template, so all sources are joined in one translation unit, and each header is seen once.
set -euo pipefail
cd "$(dirname "$0")/.."
cmake --preset lint >/dev/null
joined=build/lint/everything.cpp

# These define what their headers declare, and share no names with one another.
mapfile -t together < <(
  find cli -name '*.cpp' ! -name main.cpp
  grep -l '"bench.hpp"\|"prepared.hpp"\|"scaled_problem.hpp"' benchmarks/*.cpp
  printf '%s\n' tests/support/allocations.cpp python/src/module.cpp
)
# Each of the others gets a namespace of its own, so its headers must have been read before.
mapfile -t apart < <(find cli python examples tests benchmarks -name '*.cpp' |
  grep -vxF -f <(printf '%s\n' "${together[@]}") | sort)

{
  find include -name '*.hpp' -printf '#include <%P>\n' | sort
  for source in "${apart[@]}"; do
    grep '^#include <' "$source" || true
    { grep -oP '^#include "\K[^"]+' "$source" || true; } | while read -r header; do
      if [[ -f ${source%/*}/$header ]]; then header=$PWD/${source%/*}/$header; fi
      echo "#include \"$header\""
    done
  done | awk '!seen[$0]++'
  for index in "${!apart[@]}"; do
    echo '#pragma clang diagnostic push'
    # In a namespace, `main` no longer returns 0 by itself.
    if grep -q '^int main(' "${apart[index]}"; then echo '#pragma clang diagnostic ignored "-Wreturn-type"'; fi
    echo "#define LLVMFuzzerTestOneInput LLVMFuzzerTestOneInput$index"
    printf 'namespace file_%s {\n#include "%s"\n}\n' "$index" "$PWD/${apart[index]}"
    printf '#undef LLVMFuzzerTestOneInput\n#pragma clang diagnostic pop\n'
  done
  printf "#include \"$PWD/%s\"\n" "${together[@]}"
} >"$joined"

# Every flag that some program has, but for those that change the library.
python=$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')
mapfile -t flags < <(sed 's/-isystem /-isystem/g; s/\\\\\\"/"/g' build/lint/compile_commands.json |
  grep -oP ' \K-(I|isystem|D|W|std=)\S+' | grep -vE 'prebuilt|ROW_MAJOR' | sort -u)
clang-tidy --quiet "$joined" -- "${flags[@]}" -fopenmp -isystem"$python" 2>&1 |
  sed '/warnings\{0,1\} generated/d'
