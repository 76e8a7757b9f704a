#!/usr/bin/env bash
# What only a real process shows: descriptors, pipes, links and owners.
# Usage: system_test.sh PATH/TO/restock
set -euxo pipefail
restock=$1
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
{
  echo warehouse,demand_mean,demand_sd,lead_time,order_cost,holding_cost,penalty_cost
  seq -f 'W%g,1200,24,2,1000,1,20' 3000
} >in.csv
"$restock" solve in.csv >expected

echo first >log
"$restock" solve in.csv -o /dev/stdout >>log
echo first | cat - expected | cmp - log

"$restock" solve in.csv --report page.html | head -1
grep -q '</html>' page.html
[[ -z $(find . -name '.restock-*') ]]

mkdir folder
ln -s folder/new link
"$restock" solve in.csv -o link
[[ -L link ]]
cmp expected folder/new

if ((EUID == 0)); then
  chown 1234:1235 log
  "$restock" solve in.csv -o log
  [[ -n $(find log -user 1234 -group 1235) ]]
  cmp expected log
fi
