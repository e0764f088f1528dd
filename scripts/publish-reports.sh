#!/usr/bin/env bash
# Rebuilds reports/published from scaled-down presets, whose whole studies stay in reports/scaled.
# Usage: publish-reports.sh [PRESET...]
set -euo pipefail
cd "$(dirname "$0")/.."
program=${PARETOLAB:-target/release/paretolab}
declare -A scales=(
  [quick]="--add auto"
  [single-machine]="--add auto --runs 2 --budget-scale 0.003"
  [weighted-ga]="--add auto"
  [crossovers]="--runs 5"
  [no-wait]="--add auto --runs 1 --budget-scale 0.008"
  [no-wait-makespan]="--add auto --runs 1 --budget-scale 0.25"
  [job-shop]="--add auto --runs 1 --budget-scale 0.15"
)
[ $# -gt 0 ] || set -- "${!scales[@]}"
work=reports/scaled
for preset in "$@"; do
  out=reports/published/$preset
  rm -rf "${work:?}/$preset"
  read -ra flags <<<"${scales[$preset]}"
  summary=$("$program" study "$preset" "${flags[@]}" --out "$work/$preset" | grep -v '^Report:')
  rm -rf "$out" && mkdir -p "$out"
  printf 'paretolab study %s %s\n\n%s\n' "$preset" "${flags[*]}" "$summary" >"$out/summary.txt"
  cp "$work/$preset"/tables/{ranking,summary-*,kruskal-wallis*,significant-pairs}.csv "$out"
  find "$work/$preset/tables" -name gain-over-start.csv -exec cp {} "$out" \;
  find "$work/$preset/plots" \( -name 'box-*gap.png' -o -name progress-time.png \) -exec cp {} "$out" \;
done
