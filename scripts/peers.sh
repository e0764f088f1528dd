#!/usr/bin/env bash
# Measures paretolab beside its peers, for docs/performance.md.
# Usage: PARETOLAB_CONFORMANCE=DATA peers.sh [searches] [job_shops] [real_shops] [late_and_staffed] [kernels] [baselines] [python]
set -euo pipefail
cd "$(dirname "$0")/.."
python3 -m venv target/peers
target/peers/bin/pip install -q numpy==2.4.6 pymoo==0.6.2 ortools==9.15.6755 pyjobshop==0.0.9 moocore==0.3.2 pygmo==2.20.0 \
  platypus-opt==1.4.1 pandas .
cargo build --release
cargo build --release --locked --manifest-path scripts/heuropt/Cargo.toml --target-dir target/peers
[ $# -gt 0 ] || set -- searches job_shops real_shops late_and_staffed kernels baselines python
for part in "$@"; do
  target/peers/bin/python "scripts/peer_$part.py"
done
