# shellcheck shell=bash
# need PACKAGE...: installs those that are missing. In A/B, B stands in where there is no A.

# One list for all but the benchmarks, so that they share one build folder.
# shellcheck disable=SC2034
usual=(g++ cmake ninja-build libeigen3-dev libboost-dev libcli11-dev libfmt-dev nlohmann-json3-dev
  libutf8proc-dev libzip-dev libexpat1-dev pkg-config libcatch2-dev/catch2)

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]; }

need() {
  if ! command -v apt-get >/dev/null; then
    echo "run: this needs your system's equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "${package%/*}" || is_installed "${package#*/}" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "run: installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { echo "run: that needs root or sudo" >&2 && exit 1; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq </dev/null >&2 || echo "run: going on with the old package lists" >&2
  for package in "${!missing[@]}"; do
    if [[ $(apt-cache show "${missing[package]%/*}" 2>/dev/null) ]]; then
      missing[package]=${missing[package]%/*}
    else
      missing[package]=${missing[package]#*/}
    fi
  done
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" </dev/null >&2
}
