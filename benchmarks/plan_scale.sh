#!/usr/bin/env bash
# Times `restock plan` on invented seasonal catalogues of two sizes, and R's forecast::ets on some of
# their items. Needs GNU time, and for the peer Debian's r-cran-forecast.
# Usage: benchmarks/plan_scale.sh PATH/TO/restock
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

invent() { # ITEMS LABEL PERIODS PERIODS_PER_YEAR
  awk -v items="$1" -v label="$2" -v periods="$3" -v year="$4" 'BEGIN {
    srand(1)
    printf "product"
    for (t = 1; t <= periods; t++) printf ",%s %d", label, t
    for (i = 0; i < items; i++) {
      level = 2 * 250 ^ rand()
      printf "\nP%d", i
      for (t = 1; t <= periods; t++) {
        level *= 0.95 + 0.1 * rand()
        printf ",%d", level * (1 + 0.4 * sin(6.2832 * t / year)) * (0.4 + 1.2 * rand()) + rand()
      }
    }
    print ""
  }'
}

# Prints the CPU seconds per item for one fit and forecast, and for one at each replayed plan and now.
time_ets() { # FILE PERIODS_PER_YEAR PLANS PERIODS_PER_PLAN
  command -v Rscript >/dev/null || { echo 'nan nan' && return; }
  Rscript - "$@" <<'END'
suppressMessages(library(forecast))
args <- commandArgs(TRUE)
year <- as.integer(args[2])
demand <- as.matrix(read.csv(args[1], nrows = 10)[, -1])
seconds <- function(ends) {
  fit <- function(y) suppressWarnings(forecast(ets(ts(y, frequency = year)), h = 8, PI = FALSE))
  used <- system.time(for (i in seq_len(nrow(demand))) for (end in ends) fit(demand[i, 1:end]))
  used[["user.self"]] / nrow(demand)
}
invisible(seconds(ncol(demand))) # R compiles its code on first use.
cat(seconds(ncol(demand)), seconds(ncol(demand) - as.integer(args[4]) * 0:as.integer(args[3])), "\n")
END
}

echo '| History | Items | CPU seconds | Peak MB | One fit of ets, over ours per item | A fit at each plan |'
echo '|---|--:|--:|--:|--:|--:|'
for shape in 'Week 156 52 13 4' 'Month 72 12 24 1'; do
  read -r label periods year plans step <<<"$shape"
  invent 10 "$label" "$periods" "$year" >"$folder/in.csv"
  read -r once rolling < <(time_ets "$folder/in.csv" "$year" "$plans" "$step")
  for items in 2000 20000; do
    invent "$items" "$label" "$periods" "$year" >"$folder/in.csv"
    env time -o "$folder/time" -f '%U %S %M' "$1" plan "$folder/in.csv" --fill-rate 95% --format csv \
      --set lead_time=14days --set order_cost=20 --set holding_cost=2/year >/dev/null 2>&1
    awk -v name="$periods ${label,}s" -v items="$items" -v once="$once" -v rolling="$rolling" '{
      ours = ($1 + $2) / items
      printf "| %s | %d | %.1f | %d | %.0f | %.0f |\n", name, items, $1 + $2, $3 / 1000, once / ours, rolling / ours
    }' "$folder/time"
  done
done
