#!/usr/bin/env bash
# Installs the command and the Python package in each way, and runs them in an empty folder.
# Usage: check-install.sh [rust] [python]
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target}

try() {
  mkdir "$2" && (cd "$2" && "$1" study --runs 1 --budget-scale 0.05 && test -s reports/quick/plots/box-d1.png)
}

check_rust() {
  cargo install --locked --git "file://$PWD" --root "$work/git" paretolab
  try "$work/git/bin/paretolab" "$work/from-git"
  # Packaging also builds each crate from its package alone.
  cargo package --workspace --exclude paretolab-python
  try "$CARGO_TARGET_DIR/debug/paretolab" "$work/from-package"
}

try_pip() {
  local home=$work/$1
  python3 -m venv "$home"
  (cd "$home" && bin/pip install -q "$2" &&
    bin/python -c 'import paretolab as pl; print(pl.solve("taillard:1", evaluations=1000).schedule(0)[:1])')
  try "$home/bin/paretolab" "$home/run"
}

check_python() {
  python3 -m venv "$work/tools"
  "$work/tools/bin/pip" install -q maturin
  "$work/tools/bin/maturin" build --release --out "$work/dist"
  "$work/tools/bin/maturin" sdist --out "$work/dist"
  try_pip wheel "$work"/dist/*-abi3-*.whl
  try_pip source "$work"/dist/*.tar.gz
  try_pip clone "git+file://$PWD"
}

[ $# -gt 0 ] || set -- rust python
for part in "$@"; do
  case $part in
    rust) check_rust ;;
    python) check_python ;;
    *) echo "There is no part $part." >&2 && exit 2 ;;
  esac
done
