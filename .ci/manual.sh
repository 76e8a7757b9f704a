#!/usr/bin/env bash
# Runs the manual. A `cpp` or `python` block is a program, and a `sh` block is commands. A `text` block straight
# after either is what it must print. `bash` blocks are slow or need other files, and are not run.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
ln -s "$root/examples" examples
printf '#!/bin/sh\nexec "%s/run" "$@"\n' "$root" >run
chmod +x run

headings_of() { sed -nE '/^#+ /{s/^#+ //; s/[^[:alnum:]_ -]//g; s/ /-/g; s/.*/\L&/p}' "$1"; }

for page in "$root/README.md" "$root"/docs/*.md; do
  awk -v page="$(basename "$page" .md)" '
    /^```/ && inside { inside = 0; next }
    /^```/ {
      inside = 1; kind = substr($0, 4); file = ""
      if (kind == "cpp" || kind == "sh" || kind == "python") { last = sprintf("%s_%04d", page, NR); file = last "." kind }
      else { if (kind == "text" && last) file = last ".expected"; last = "" }
      next
    }
    inside && file { print >file }
    !inside && NF { last = "" }' "$page"
  { grep -oP '[^[]\]\(\K(?!https?:)[^)]+' "$page" || true; } | while IFS='#' read -r target heading; do
    file=$(dirname "$page")/${target:-$(basename "$page")}
    [[ -e $file ]] && { [[ -z $heading ]] || headings_of "$file" | grep -Fx "$heading" >/dev/null; } && continue
    echo "$page links to a missing $target#$heading" >&2 && exit 1
  done
done

./run restock --version >/dev/null # It builds the solvers, which the programs link.
built=$root/build/release
read -ra eigen < <(pkg-config --cflags-only-I eigen3)
printf '%s\0' *.cpp | xargs -0 -P "$(getconf _NPROCESSORS_ONLN)" -I {} \
  g++ -std=c++17 -I"$built/prebuilt" -I"$root/include" -isystem "${eigen[0]#-I}" -Wall -Wextra -Werror \
  {} "$built/libprebuilt.a" -o {}.exe

for block in *.cpp *.sh *.python; do
  echo "manual: $block"
  case $block in
    *.cpp) "./$block.exe" ;;
    *.sh) bash -eo pipefail "$block" ;;
    *) ./run python "$block" ;;
  esac >printed 2>said ||
    { cat said >&2 && exit 1; }
  [[ ! -f ${block%.*}.expected ]] || diff "${block%.*}.expected" printed
done
