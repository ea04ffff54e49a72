#!/usr/bin/env bash
# Starts three nodes on loopback, solves on them, then kills one in the middle of a longer search.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
nodes=()
trap 'kill ${nodes[@]+"${nodes[@]}"} 2>/dev/null || true; wait; rm -rf "$work"' EXIT
go build -o "$work/adopt" ./cmd/adopt
PATH=$work:$PATH

say() { printf '\n$ %s\n' "$*"; }

# await runs a command until it succeeds, for up to 30 s.
await() {
  for _ in {1..300}; do
    if "$@"; then return; fi
    sleep 0.1
  done
  cat "$work"/*.log >&2
  echo "gave up waiting for: $*" >&2
  exit 1
}

seed=
for number in 1 2 3; do
  log=$work/node$number.log
  say adopt node --listen 127.0.0.1:0 ${seed:+--join "$seed"} '&'
  adopt node --listen 127.0.0.1:0 ${seed:+--join "$seed"} 2>"$log" &
  nodes+=($!)
  await grep -s 'node ready' "$log"
  seed=${seed:-$(sed -n 's/.*node ready" address=\([^ ]*\).*/\1/p' "$log")}
done

say adopt solve examples/meetings.yaml --cluster "$seed"
adopt solve examples/meetings.yaml --cluster "$seed"

adopt generate coloring --variables 70 --density 3 --colors 3 --seed 1 -o "$work/graph.yaml"
say adopt solve graph.yaml --cluster "$seed" '&'
adopt solve "$work/graph.yaml" --cluster "$seed" --quiet >"$work/result" &
solver=$!
has_second_job() { (($(grep -c 'agents started' "$work/node3.log") == 2)); }
await has_second_job

say adopt cluster status --cluster "$seed"
adopt cluster status --cluster "$seed"

say kill -9 "${nodes[2]}"
disown "${nodes[2]}"
kill -9 "${nodes[2]}"
unset 'nodes[2]'
wait $solver
head -n 1 "$work/result"
