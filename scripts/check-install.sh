#!/usr/bin/env bash
# Installs from git and from the packages, and runs each binary in an empty folder.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$work/target

try() {
  mkdir "$2" && (cd "$2" && "$1" study --runs 1 --budget-scale 0.05 && test -s reports/quick/plots/box-d1.png)
}

cargo install --locked --git "file://$PWD" --root "$work/git" paretolab
try "$work/git/bin/paretolab" "$work/from-git"
# Packaging also builds each crate from its package alone.
cargo package --workspace
try "$CARGO_TARGET_DIR/debug/paretolab" "$work/from-package"
