#!/usr/bin/env bash
# Tests partitions and packet loss between network namespaces, where the system allows making them.
set -euo pipefail
if unshare --map-root-user --net sh -c 'ip link add hub type bridge && nft add table ip faults' 2>/dev/null; then
  go test ./tests -tags netns -run '^TestNetns' -count 1 -exec 'unshare --map-root-user --net'
else
  echo "test:netns is skipped: it needs Linux, ip, nft, and the right to make network namespaces"
fi
