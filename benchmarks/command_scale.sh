#!/usr/bin/env bash
# Times `restock solve` on invented files of growing length. Needs GNU time.
# Usage: benchmarks/command_scale.sh PATH/TO/restock
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
echo '| Rows | Rows per product | Format | Seconds | Peak MB |'
echo '|--:|--:|---|--:|--:|'
for shape in '100000 100000' '1000000 1000000' '1000000 20' '1000000 1'; do
  read -r rows group <<<"$shape"
  awk -v rows="$rows" -v group="$group" 'BEGIN {
    print "product,warehouse,demand_mean,demand_sd,lead_time,order_cost,holding_cost,penalty_cost"
    for (i = 0; i < rows; i++) {
      d = 500 + 4500 * rand()
      printf "P%d,W%d,%.2f,%.2f,%.2f,%d,1.25,20\n", i / group, i % group, d, d / 5, 1 + 4 * rand(), 500 + i % 999
    }
  }' >"$folder/in.csv"
  for format in table csv json; do
    env time -o "$folder/time" -f '%e %M' "$1" solve "$folder/in.csv" --format "$format" >/dev/null
    read -r seconds kilobytes <"$folder/time"
    echo "| $rows | $group | $format | $seconds | $((kilobytes / 1000)) |"
  done
done
