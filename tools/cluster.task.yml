version: "3"

tasks:
  cluster:demo:
    desc: Start three nodes on this machine, solve on them, and kill one mid-search
    cmds:
      - bash tools/cluster-demo.sh

  cluster:bench:
    desc: Time a solve on 1, 2, 3 and 5 nodes beside a local run
    cmds:
      - go test ./tests -run '^$' -bench '^BenchmarkCluster$' -benchtime 5x

  test:netns:
    desc: Test partitions and packet loss between network namespaces (Linux, with iproute2 and nftables)
    cmds:
      - |
        if unshare --map-root-user --net sh -c 'ip link add hub type bridge && nft add table ip faults' 2>/dev/null; then
          go test ./tests -tags netns -run '^TestNetns' -count 1 -exec 'unshare --map-root-user --net'
        else
          echo "test:netns is skipped: it needs Linux, ip, nft, and the right to make network namespaces"
        fi
    silent: true
