#!/usr/bin/env bash
# Compiles paper.tex and every table of five reports, in one column and in two, and fails on
# anything that leaves the page. PYTHON has paretolab and pymoo. The PDFs stay in FOLDER, if given.
# Usage: test-paper.sh PARETOLAB PYTHON [FOLDER]
set -euo pipefail
program=$1
python=$2
scripts=$(cd "$(dirname "$0")" && pwd)
work=${3:-$(mktemp -d)}
[ $# -gt 2 ] || trap 'rm -rf "$work"' EXIT
mkdir -p "$work"
cd "$work"

"$program" study quick --runs 6 --budget-scale 0.02 --out built-in >/dev/null
"$python" "$scripts/paper_inputs.py"
"$program" compare pymoo.csv --reference true-fronts.csv --convention pymoo --out pymoo >/dev/null
"$program" compare hostile.csv --column 'own_#1 50%=score-up' --out hostile-scores >/dev/null
"$program" compare hostile-fronts.csv --out hostile-fronts >/dev/null

# The second pass settles the references.
compile() {
  if ! { pdflatex -interaction=batchmode -halt-on-error -draftmode "$1.tex" &&
    pdflatex -interaction=batchmode -halt-on-error "$1.tex"; } >/dev/null; then
    echo "$PWD/$1.tex does not compile:"
    grep -A5 '^!' "$1.log"
    return 1
  fi
  if grep -E -A2 'Overfull|Float too large|undefined|multiply|Missing character' "$1.log"; then
    echo "$PWD/$1.tex has the faults above"
    return 1
  fi
}

check() {
  cd "$1"
  compile paper
  # Without its own margins, the paper has the narrow page of LaTeX's article.
  sed -e 's/\[twocolumn\]//' -e '/{geometry}/d' paper.tex >paper-onecolumn.tex
  compile paper-onecolumn
  for columns in onecolumn twocolumn; do
    {
      printf '\\documentclass[%s]{article}\n\\begin{document}\n' "$columns"
      printf '\\input{%s}\\clearpage\n' tables/*.tex | sed 's/~/\\string~/'
      printf '\\end{document}\n'
    } >"tables-$columns.tex"
    compile "tables-$columns"
  done
  cp tables/ranking.tex alone.tex
  compile alone
}

checks=()
for report in built-in own pymoo hostile-scores hostile-fronts; do
  check "$report" &
  checks+=($!)
done
status=0
for id in "${checks[@]}"; do
  wait "$id" || status=1
done
exit "$status"
