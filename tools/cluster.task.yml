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
      - bash tools/test-netns.sh
